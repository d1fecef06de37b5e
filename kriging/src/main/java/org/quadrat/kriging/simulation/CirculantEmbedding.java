package org.quadrat.kriging.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jtransforms.fft.DoubleFFT_1D;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * Simulates a field on a grid by the fast Fourier transform (Dietrich and Newsam 1997).
 *
 * <p>The grid is made a corner of a larger one whose opposite edges are joined, a torus. There the covariance matrix is
 * circulant, so its eigenvalues are the Fourier transform of one row. The simulation is exact if none of them is
 * negative. Negative ones are set to 0, and their sum measures the error.
 *
 * <p>Ever larger tori are tried until one is exact. So is the cut-off embedding of Gneiting and others (2006), which
 * changes the covariance only at distances beyond the grid's diagonal, where no two cells are affected.
 */
final class CirculantEmbedding {
    private static final double EXACT = 1e-9;
    private static final int[] ENLARGEMENTS = {2, 3, 4, 6, 8, 16};

    /** A torus is not enlarged beyond this many cells, which take 400 MB. */
    private static final long MOST_CELLS = 17_000_000;

    private final int columns;
    private final int rows;
    private final int width;
    private final int height;
    private final Execution execution;

    /** The standard deviation of each Fourier coefficient. */
    private final double[][] amplitudes;

    private final double error;

    private CirculantEmbedding(
            int columns, int rows, int width, int height, DoubleBinaryOperator covariance, Execution execution) {
        this.columns = columns;
        this.rows = rows;
        this.width = width;
        this.height = height;
        this.execution = execution;
        double[][] table = new double[height][2 * width];
        execution.forEachBlock("", height, 64, (start, end) -> {
            for (int row = start; row < end; row++) {
                for (int column = 0; column < width; column++) {
                    table[row][2 * column] = covariance.applyAsDouble(column, row);
                }
            }
        });
        double variance = table[0][0];
        transform(table, width);
        double negative = 0;
        amplitudes = new double[height][width];
        for (int row = 0; row < height; row++) {
            for (int column = 0; column < width; column++) {
                double share = table[row][2 * column] / width / height;
                negative -= Math.min(0, share);
                amplitudes[row][column] = Math.sqrt(Math.max(0, share));
            }
        }
        error = negative / variance;
    }

    /** Returns the first embedding that is exact or, if memory allows none, the one with the least error. */
    static CirculantEmbedding best(VariogramModel model, int columns, int rows, double cellSize, Execution execution) {
        double sin = Math.sin(Math.toRadians(model.anisotropy().azimuth()));
        double cos = Math.cos(Math.toRadians(model.anisotropy().azimuth()));
        double ratio = model.anisotropy().ratio();
        DoubleBinaryOperator distance = (east, north) -> cellSize
                * Math.sqrt(
                        Vectors.square((east * cos - north * sin) / ratio) + Vectors.square(east * sin + north * cos));
        DoubleUnaryOperator covariance = h -> model.psill() - model.spatialSemivariance(h);
        double diagonal = Math.max(distance.applyAsDouble(columns, rows), distance.applyAsDouble(columns, -rows));
        CirculantEmbedding best = null;
        for (int enlargement : ENLARGEMENTS) {
            // Beyond the first try, the short side of a narrow grid gets as much room as the long one.
            int room = (enlargement - 1) * Math.max(columns, rows);
            int width = smoothNumber(enlargement == 2 ? 2 * columns : columns + room);
            int height = smoothNumber(enlargement == 2 ? 2 * rows : rows + room);
            if (best != null && (best.isExact() || (long) width * height > MOST_CELLS)) {
                break;
            }
            List<DoubleBinaryOperator> candidates =
                    new ArrayList<>(List.of((column, row) -> covariance.applyAsDouble(distance.applyAsDouble(
                            column <= width / 2.0 ? column : column - width,
                            row <= height / 2.0 ? row : row - height))));
            if (enlargement > 2 && room * cellSize > diagonal) {
                candidates.add(0, cutOff(covariance, distance, diagonal, room * cellSize, width, height));
            }
            for (DoubleBinaryOperator candidate : candidates) {
                if (best == null || !best.isExact()) {
                    CirculantEmbedding tried =
                            new CirculantEmbedding(columns, rows, width, height, candidate, execution);
                    best = best == null || tried.error < best.error ? tried : best;
                }
            }
        }
        return Objects.requireNonNull(best);
    }

    /**
     * Returns the cut-off covariance on the torus. Up to the grid's diagonal it is the model's. Beyond that it follows
     * a parabola with the same value and slope, which levels off at the cut-off radius. What lies above that level is
     * summed over the four ways round the torus, which makes the function periodic.
     */
    private static DoubleBinaryOperator cutOff(
            DoubleUnaryOperator covariance,
            DoubleBinaryOperator distance,
            double diagonal,
            double cutOffRadius,
            int width,
            int height) {
        double fall =
                (covariance.applyAsDouble(diagonal * (1 - 1e-5)) - covariance.applyAsDouble(diagonal * (1 + 1e-5)))
                        / (2e-5 * diagonal);
        double level = covariance.applyAsDouble(diagonal) - fall * (cutOffRadius - diagonal) / 2;
        DoubleUnaryOperator excess = h -> h <= diagonal
                ? covariance.applyAsDouble(h) - level
                : h >= cutOffRadius ? 0 : fall * Vectors.square(cutOffRadius - h) / (2 * (cutOffRadius - diagonal));
        return (column, row) -> {
            double sum = level;
            for (int image = 0; image < 4; image++) {
                sum += excess.applyAsDouble(
                        distance.applyAsDouble(column - (image & 1) * width, row - (image >> 1) * height));
            }
            return sum;
        };
    }

    /** The least number from the given one up with no prime factor above 5, for which the transform is fast. */
    private static int smoothNumber(int least) {
        for (int candidate = least; ; candidate++) {
            int rest = candidate;
            for (int prime : new int[] {2, 3, 5}) {
                while (rest % prime == 0) {
                    rest /= prime;
                }
            }
            if (rest == 1) {
                return candidate;
            }
        }
    }

    /**
     * Replaces a table by its two-dimensional Fourier transform. Each row holds real and imaginary parts in turn. Only
     * the real parts of the first {@code wantedColumns} columns are finished, since nothing else is read.
     */
    private void transform(double[][] table, int wantedColumns) {
        DoubleFFT_1D across = new DoubleFFT_1D(width);
        DoubleFFT_1D down = new DoubleFFT_1D(height);
        execution.forEachBlock(
                "",
                height,
                256,
                (start, end) -> IntStream.range(start, end).forEach(row -> across.complexForward(table[row])));
        execution.forEachBlock("", wantedColumns, 256, (start, end) -> {
            double[] line = new double[2 * height];
            for (int column = start; column < end; column++) {
                for (int row = 0; row < height; row++) {
                    line[2 * row] = table[row][2 * column];
                    line[2 * row + 1] = table[row][2 * column + 1];
                }
                down.complexForward(line);
                for (int row = 0; row < height; row++) {
                    table[row][2 * column] = line[2 * row];
                }
            }
        });
    }

    boolean isExact() {
        return error <= EXACT;
    }

    /** A bound on any covariance's error, as a share of the variance. */
    double error() {
        return error;
    }

    double[] draw(UniformRandomProvider random) {
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
        double[][] table = new double[height][2 * width];
        for (int row = 0; row < height; row++) {
            for (int k = 0; k < 2 * width; k++) {
                table[row][k] = amplitudes[row][k / 2] * normal.sample();
            }
        }
        transform(table, columns);
        return Vectors.of(columns * rows, cell -> table[cell / columns][2 * (cell % columns)]);
    }
}
