package org.quadrat.kriging.autocorrelation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.work.Execution;

/**
 * Moran's I = Σ w_ij z_i z_j / Σ z_i², for centred values z and weights whose rows sum to 1. Its moments are those
 * under randomisation (Cliff and Ord 1981). Units with no neighbour are treated as spdep's {@code zero.policy} does.
 */
public final class Moran {
    private static final int BLOCK = 512;

    private final Neighbours neighbours;
    private final Execution execution;

    private Moran(Neighbours neighbours, Execution execution) {
        this.neighbours = neighbours;
        this.execution = execution;
    }

    /** Returns the test under these neighbours. Their weights are scaled so that each unit's add up to 1. */
    public static Moran using(Neighbours neighbours) {
        return new Moran(neighbours, Execution.standard());
    }

    public Moran with(Execution how) {
        return new Moran(neighbours, how);
    }

    /**
     * Tests the least-squares residuals as if they were plain values. Unlike spdep's {@code lm.morantest}, it does not
     * adjust the moments for the predictors; a notice says so.
     */
    public MoranTest test(Regression regression) {
        regression.requireVariation();
        List<Notice> notices = new ArrayList<>();
        if (regression.predictors().columnCount() > 1) {
            notices.add(
                    Notice.approximation(
                            "The residuals are tested as if they were exchangeable, which holds when coefficients are few beside the observations."));
        }
        return test(regression.residuals(), notices);
    }

    /**
     * Tests values for spatial autocorrelation.
     *
     * @param values a finite value for each unit, in the order of the neighbours' units
     * @throws InputException if the values are constant, fewer than 4 units have neighbours, or the neighbours leave I
     *     no room to vary
     */
    public MoranTest test(double[] values) {
        return test(Require.allFinite(values, "The value"), new ArrayList<>());
    }

    private MoranTest test(double[] values, List<Notice> notices) {
        int size = values.length;
        Require.sameSize(neighbours.size(), size, "values");
        if (size == 0 || Vectors.min(values) == Vectors.max(values)) {
            throw new InputException("Moran's I is undefined for constant values.");
        }
        double mean = Vectors.mean(values);
        double[] z = Vectors.of(size, i -> values[i] - mean);
        double[] rowSums = new double[size];
        double[] lag = new double[size];
        execution.forEachBlock(
                "Averaging neighbours",
                size,
                BLOCK,
                (start, end) -> IntStream.range(start, end).forEach(i -> {
                    neighbours.forEach(i, (j, weight) -> {
                        rowSums[i] += weight;
                        lag[i] += weight * z[j];
                    });
                    lag[i] = rowSums[i] > 0 ? lag[i] / rowSums[i] : 0;
                }));
        double n = (double) Arrays.stream(rowSums).filter(sum -> sum > 0).count();
        if (n < 4) {
            throw new InputException(
                    "Moran's I needs at least 4 units with neighbours, and there are " + (int) n + ".", "neighbours");
        }
        notices.addAll(neighbours.notices());
        if (n < size) {
            notices.add(Notice.warning(Text.count(size - (long) n, "unit") + " of " + size
                    + " had no neighbour, and count only towards the mean and the variance."));
        }
        double squares = Vectors.dot(z, z);
        double kurtosis = size * Vectors.sum(size, i -> Vectors.square(z[i] * z[i] / squares));
        double variance = variance(n, kurtosis, rowSums);
        if (!(variance > 1e-14)) {
            throw new InputException(
                    "With these neighbours Moran's I cannot vary, so there is nothing to test. Use fewer neighbours.",
                    "neighbours");
        }
        return new MoranTest(
                Vectors.dot(z, lag) / squares,
                -1 / (n - 1),
                variance,
                Arrays.stream(z).boxed().toList(),
                Arrays.stream(lag).boxed().toList(),
                notices);
    }

    /**
     * Returns Cliff and Ord's variance of I under randomisation, for n units with neighbours. Their sum of all weights
     * S₀ is n here, since each row adds up to 1. The other two sums are S₁ = ½Σ(w_ij + w_ji)² and S₂ = Σ(row sum +
     * column sum)².
     */
    private double variance(double n, double kurtosis, double[] rowSums) {
        int size = rowSums.length;
        double[] s1Terms = new double[size];
        double[] columnSums = new double[size];
        execution.progress().update("Summing weights", 0, size);
        for (int unit = 0; unit < size; unit++) {
            int i = unit;
            neighbours.forEach(i, (j, weight) -> {
                double forward = weight / rowSums[i];
                double back = rowSums[j] > 0 ? neighbours.weight(j, i) / rowSums[j] : 0;
                s1Terms[i] += forward * (forward + back);
                columnSums[j] += forward;
            });
            execution.progress().update("Summing weights", unit + 1L, size);
        }
        double s1 = Vectors.sum(s1Terms);
        double s2 = Vectors.sum(size, i -> Vectors.square((rowSums[i] > 0 ? 1 : 0) + columnSums[i]));
        double normalPart = n * ((n * n - 3 * n + 3) * s1 - n * s2 + 3 * n * n);
        double kurtosisPart = kurtosis * ((n * n - n) * s1 - 2 * n * s2 + 6 * n * n);
        return (normalPart - kurtosisPart) / ((n - 1) * (n - 2) * (n - 3) * n * n) - 1 / Vectors.square(n - 1);
    }
}
