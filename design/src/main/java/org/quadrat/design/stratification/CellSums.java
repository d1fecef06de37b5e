package org.quadrat.design.stratification;

import java.util.Arrays;
import java.util.List;
import org.quadrat.core.internal.Vectors;

/**
 * The covariance sums of a {@link CellModel}.
 *
 * <p>Twice the covariance of units i and j is ρ·(a_i·b_j + b_i·a_j), with the weights a and b of {@link Units} and the
 * correlation ρ of their cells. Its sum over a stratum therefore needs only Σρ·a_j and Σρ·b_j, which are the same for
 * all units of one cell. Those two sums are kept for each stratum and cell.
 *
 * <p>A move changes the sums of every cell. Units are visited cell by cell, however, so the moves within a cell are
 * collected, and passed on to the other cells once, on leaving it.
 */
final class CellSums implements CovarianceModel.Sums {
    private final double[] a;
    private final double[] b;
    private final int[] cellOf;
    private final double[][] correlation;
    private final Channel ofA;
    private final Channel ofB;
    private final List<Channel> channels;
    private int cell;

    /**
     * The sums for one of the two weights. By stratum, {@code field} holds each cell's sum, {@code here} the up-to-date
     * sum of the current cell, and {@code pending} the weight that has moved in this cell but is not yet in
     * {@code field}.
     */
    private static final class Channel {
        private final double[][] field;
        private final double[] here;
        private final double[] pending;

        Channel(int strata, int cells) {
            field = new double[strata][cells];
            here = new double[strata];
            pending = new double[strata];
        }

        void add(int stratum, double weight, double ownCorrelation) {
            pending[stratum] += weight;
            here[stratum] += weight * ownCorrelation;
        }

        void leave(double[] correlations, int nextCell) {
            for (int h = 0; h < pending.length; h++) {
                if (pending[h] != 0) {
                    Vectors.addScaled(field[h], pending[h], correlations);
                    pending[h] = 0;
                }
                here[h] = field[h][nextCell];
            }
        }
    }

    CellSums(CellModel model, int[] labels, int strata) {
        a = model.units().a();
        b = model.units().b();
        cellOf = model.cellOf();
        correlation = model.correlation();
        boolean sameWeights = Arrays.equals(a, b);
        ofA = new Channel(strata, correlation.length);
        ofB = sameWeights ? ofA : new Channel(strata, correlation.length);
        channels = sameWeights ? List.of(ofA) : List.of(ofA, ofB);
        for (int unit = 0; unit < labels.length; unit++) {
            visit(unit);
            add(unit, labels[unit], 1);
        }
    }

    private void visit(int unit) {
        if (cellOf[unit] != cell) {
            for (Channel channel : channels) {
                channel.leave(correlation[cell], cellOf[unit]);
            }
            cell = cellOf[unit];
        }
    }

    private void add(int unit, int stratum, double sign) {
        ofA.add(stratum, sign * a[unit], correlation[cell][cell]);
        if (channels.size() > 1) {
            ofB.add(stratum, sign * b[unit], correlation[cell][cell]);
        }
    }

    @Override
    public void get(int unit, int own, double[] out) {
        visit(unit);
        for (int h = 0; h < out.length; h++) {
            out[h] = a[unit] * ofB.here[h] + b[unit] * ofA.here[h];
        }
        out[own] -= 2 * a[unit] * b[unit] * correlation[cell][cell];
    }

    @Override
    public void move(int unit, int from, int to) {
        add(unit, from, -1);
        add(unit, to, 1);
    }
}
