package org.quadrat.kriging.prediction;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Vectors;
import org.quadrat.kriging.variogram.Field;

/**
 * One area's points under one kriging system, and the mean over them.
 *
 * <p>Kriging is linear, so the mean of N points is predicted like a single target that has their mean predictors and
 * their mean covariances with the observations. Its own variance is the mean of the N² covariances among the points.
 */
final class Block {
    /** On a linear variogram, a square cell's centre misses its mean by the semivariance at this share of its side. */
    private static final double CELL_EXTENSION = 0.23;

    /**
     * An area's predicted mean and its error variance.
     *
     * @param isCoarse whether the grid of points may account for over 5% of the variance
     */
    record Mean(double value, double variance, int points, boolean isCoarse) {}

    /** The area as one target: its covariances with the observations, predictors, known trend and own variance. */
    record Average(double[] covariances, double[] basisRow, double trend, double variance) {}

    private final GlobalSolver solver;
    private final Targets targets;
    private final Field field;
    private final double[] trend;
    private final boolean finite;
    private final IntPredicate isObserved;
    private final int size;

    /** The nugget in each point's variance. It is known once the point's covariances have been written. */
    private final double[] nuggets;

    /**
     * @param trend what to add to the solver's prediction of each point
     * @param finite whether the points are all the area's units, so that their nuggets do not average out
     * @param isObserved whether a point is taken to be what was observed at its place
     */
    Block(GlobalSolver solver, Targets targets, double[] trend, boolean finite, IntPredicate isObserved) {
        this.solver = solver;
        this.targets = targets;
        this.field = solver.fieldAt(targets.points());
        this.trend = trend;
        this.finite = finite;
        this.isObserved = isObserved;
        this.size = trend.length;
        this.nuggets = new double[size];
    }

    private void writeCovariances(int point, double[] out, int at) {
        nuggets[point] = solver.covariances(targets, field, point, out, at) - field.variance(point);
    }

    /** The covariance of two points before any observation. Units that stand for the same observations are one. */
    private double covariance(int i, int j) {
        boolean same = finite
                && (i == j || (isObserved.test(i) && targets.points().squaredDistance(i, targets.points(), j) == 0));
        return field.covariance(i, field, j) + (same ? nuggets[i] : 0);
    }

    Average average() {
        double[] covariances = new double[solver.size()];
        double[] own = new double[solver.size()];
        double[] row = new double[targets.basisRow().apply(0).length];
        double total = 0;
        for (int i = 0; i < size; i++) {
            writeCovariances(i, own, 0);
            Vectors.addScaled(covariances, 1.0 / size, own);
            Vectors.addScaled(row, 1.0 / size, targets.basisRow().apply(i));
            double sum = covariance(i, i);
            for (int j = 0; j < i; j++) {
                sum += 2 * covariance(i, j);
            }
            total += sum;
        }
        return new Average(covariances, row, Vectors.mean(trend), total / size / size);
    }

    /** Returns the means, on the formula's scale, of areas that have one solver. */
    static List<Mean> means(List<Block> blocks) {
        GlobalSolver solver = blocks.get(0).solver;
        int count = blocks.size();
        List<Average> averages = blocks.stream().map(Block::average).toList();
        GlobalSolver.Joint joint = solver.solve(
                averages.stream()
                        .flatMapToDouble(each -> Arrays.stream(each.covariances))
                        .toArray(),
                count,
                k -> averages.get(k).basisRow);
        return IntStream.range(0, count)
                .mapToObj(k -> {
                    double variance = averages.get(k).variance - joint.explained(k, k);
                    return blocks.get(k).mean(averages.get(k).trend + joint.means()[k], variance, variance);
                })
                .toList();
    }

    /**
     * Returns the mean of the original quantity y under a logarithm or a square root. Given the data, the points'
     * responses are normal with the means μ_i and the covariances c_ij of their kriging errors. The prediction is the
     * mean of the E y_i, and its variance the mean of the N² covariances of the y_i. Those are E y_i·E y_j·(exp(c_ij) − 1)
     * for a logarithm, and 4·μ_i·μ_j·c_ij + 2·c_ij² for a root.
     */
    Mean originalMean(ResponseScale scale) {
        double[] covariances = new double[size * solver.size()];
        for (int i = 0; i < size; i++) {
            writeCovariances(i, covariances, i * solver.size());
        }
        GlobalSolver.Joint joint = solver.solve(covariances, size, targets.basisRow());
        double[] mu = Vectors.of(size, i -> trend[i] + joint.means()[i]);
        // Even where the nuggets average out of the variance, they raise the expectation of every point.
        double[] variance = Vectors.of(size, i -> Math.max(0, field.variance(i) + nuggets[i] - joint.explained(i, i)));
        double linear = 0;
        double original = 0;
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                double c = covariance(i, j) - joint.explained(i, j);
                // The scale knows the covariance of two like responses. A logarithm's depends only on the pair's mean μ
                // and mean variance. For a root, μ_i·μ_j is the square of their mean less that of half their
                // difference.
                double pair = scale.covariance((mu[i] + mu[j]) / 2, (variance[i] + variance[j]) / 2, c);
                if (scale.transformation() == ResponseScale.Transformation.SQRT) {
                    pair -= scale.covariance((mu[i] - mu[j]) / 2, 0, c) - scale.covariance(0, 0, c);
                }
                linear += i == j ? c : 2 * c;
                original += i == j ? pair : 2 * pair;
            }
        }
        return mean(
                Vectors.sum(size, i -> scale.mean(mu[i], variance[i])) / size,
                original / size / size,
                linear / size / size);
    }

    /** A grid of N points adds about 1/N of one cell's extension variance (Matheron's approximation principle). */
    private Mean mean(double value, double variance, double varianceOnFormulaScale) {
        boolean coarse = !finite
                && field.model().spatialSemivariance(CELL_EXTENSION * spacing()) / size > 0.05 * varianceOnFormulaScale;
        return new Mean(value, Math.max(0, variance), size, coarse);
    }

    /** The grid's step, as the least distance between points that follow each other. */
    private double spacing() {
        return IntStream.range(1, size)
                .mapToDouble(i -> field.points().distance(i - 1, i))
                .min()
                .orElse(0);
    }
}
