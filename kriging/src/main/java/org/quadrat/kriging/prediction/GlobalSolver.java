package org.quadrat.kriging.prediction;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.variogram.Field;
import org.quadrat.kriging.variogram.Whitening;

/**
 * Kriging from all observations, with one Cholesky factorisation K = LL' of their covariance matrix.
 *
 * <p>Multiplying by L⁻¹ is called whitening, since it makes the observations' errors independent. Let X hold their
 * predictors, with L⁻¹X = QR. For a target with the covariances c and the predictors x, put w = L⁻¹c and g = R'⁻¹x −
 * Q'w. Its kriging variance is C(0) − w'w + g'g, where w'w is what the observations explain and g'g is the price of
 * estimating the trend.
 */
final class GlobalSolver implements Solver {
    private static final int BLOCK = 1024;

    private final KrigingData data;
    private final Field field;
    private final int size;
    private final int[] everyone;
    private final Cholesky factor;
    private final LeastSquares trend;
    private final double[] coefficients;
    private final double[] whitenedResiduals;

    GlobalSolver(KrigingData data, Execution execution) {
        this(data, false, execution);
    }

    /** For a neighbourhood, which may lack a category. It serves only targets that it {@link #isEstimable can estimate}. */
    static GlobalSolver allowingAliases(KrigingData data, Execution execution) {
        return new GlobalSolver(data, true, execution);
    }

    private GlobalSolver(KrigingData data, boolean allowsAliases, Execution execution) {
        this.data = data;
        size = data.size();
        Require.memory(
                16.0 * size * size + 8.0 * BLOCK * size * execution.threads(),
                "Kriging from all " + Text.count(size, "observation"),
                "use only the nearest ones",
                "nearest");
        field = Field.of(data.model(), data.domain());
        everyone = Vectors.indices(size);
        factor = field.factor(execution).orElseThrow(KrigingData::singular);
        Whitening.Whitened whitened = Whitening.by(factor, data.basis(), data.residuals());
        trend = new LeastSquares(whitened.columns());
        if (!allowsAliases && IntStream.range(0, trend.columnCount()).anyMatch(trend::isAliased)) {
            throw new InputException(
                    "Once observations at one place are averaged, the predictors are aliased. Give the variogram a nugget, or simplify the formula.",
                    "variogram");
        }
        coefficients = trend.coefficients(whitened.response());
        whitenedResiduals = trend.residuals(whitened.response());
    }

    @Override
    public List<Notice> predict(Targets targets, Execution execution) {
        Field at = field.at(targets.points());
        execution.forEachBlock("Kriging", at.size(), BLOCK, (start, end) -> {
            double[] whitened = new double[(end - start) * size];
            for (int t = start; t < end; t++) {
                targets.variance()[t] = covariances(targets, at, t, whitened, (t - start) * size);
            }
            factor.whiten(whitened, end - start);
            for (int t = start; t < end; t++) {
                int offset = (t - start) * size;
                double[] row = targets.basisRow().apply(t);
                double[] gap = trendGap(row, whitened, offset);
                targets.mean()[t] =
                        Vectors.dot(row, coefficients) + Vectors.dot(whitened, offset, whitenedResiduals, 0, size);
                targets.variance()[t] += Vectors.dot(gap, gap) - Vectors.dot(whitened, offset, whitened, offset, size);
            }
        });
        return Cholesky.notices(size);
    }

    /** In the terms of the class comment, a target's weights are L'⁻¹(w + Qg). */
    double[][] weights(Targets targets) {
        Field at = field.at(targets.points());
        double[] whitened = new double[at.size() * size];
        IntStream.range(0, at.size()).forEach(t -> covariances(targets, at, t, whitened, t * size));
        factor.whiten(whitened, at.size());
        return IntStream.range(0, at.size())
                .mapToObj(t -> {
                    double[] sum = Arrays.copyOfRange(whitened, t * size, (t + 1) * size);
                    double[] gap = trendGap(targets.basisRow().apply(t), sum, 0);
                    IntStream.range(0, gap.length).forEach(k -> Vectors.addScaled(sum, gap[k], trend.basis()[k]));
                    return factor.solveTransposed(sum);
                })
                .toArray(double[][]::new);
    }

    /** The number of observations. */
    int size() {
        return size;
    }

    boolean isEstimable(double[] basisRow) {
        return trend.isEstimable(basisRow);
    }

    Field fieldAt(Points points) {
        return field.at(points);
    }

    /** Writes a target's covariances with all observations from the given offset, and returns its own variance. */
    double covariances(Targets targets, Field at, int target, double[] out, int offset) {
        return targets.covariances(at, target, field, everyone, size, out, offset);
    }

    /** Several targets' predictions, with the w_s'w_t (a lower triangle by rows) and the g of the class comment. */
    record Joint(double[] means, double[] products, double[][] gaps) {
        /** Returns what the observations take off the covariance of two targets, for t up to s. */
        double explained(int s, int t) {
            return products[s * means.length + t] - Vectors.dot(gaps[s], gaps[t]);
        }
    }

    /** Solves for targets whose covariances with the observations are laid end to end. These are overwritten. */
    Joint solve(double[] covariances, int count, IntFunction<double[]> basisRow) {
        factor.whiten(covariances, count);
        return new Joint(
                Vectors.of(
                        count,
                        t -> Vectors.dot(basisRow.apply(t), coefficients)
                                + Vectors.dot(covariances, t * size, whitenedResiduals, 0, size)),
                factor.innerProducts(covariances, count),
                IntStream.range(0, count)
                        .mapToObj(t -> trendGap(basisRow.apply(t), covariances, t * size))
                        .toArray(double[][]::new));
    }

    /** Returns g of the class comment, for a target whose whitened covariances w start at the given offset. */
    private double[] trendGap(double[] row, double[] whitened, int offset) {
        double[] gap = trend.toBasis(row);
        Arrays.setAll(gap, k -> gap[k] - Vectors.dot(trend.basis()[k], 0, whitened, offset, size));
        return gap;
    }

    /**
     * Finds all leave-one-out errors from the one factorisation (Dubrule 1983). With P = K⁻¹ − K⁻¹X(X'K⁻¹X)⁻¹X'K⁻¹, the
     * error of observation i is (Py)_i/P_ii, and its variance is 1/P_ii.
     */
    @Override
    public List<Notice> leaveOneOut(Targets observations, Execution execution) {
        double[] projected = factor.solveTransposed(whitenedResiduals);
        double[] noPredictors = new double[trend.columnCount()];
        execution.forEachBlock("Cross-validating", size, BLOCK / 2, (start, end) -> {
            double[] whitened = new double[(end - start) * size];
            for (int i = start; i < end; i++) {
                whitened[(i - start) * size + i] = 1;
            }
            factor.whiten(whitened, end - start);
            for (int i = start; i < end; i++) {
                int offset = (i - start) * size;
                double[] gap = trendGap(noPredictors, whitened, offset);
                double whole = Vectors.dot(whitened, offset, whitened, offset, size);
                double precision = whole - Vectors.dot(gap, gap);
                observations.variance()[i] = precision > 1e-10 * whole ? 1 / precision : Double.NaN;
                observations.mean()[i] -= projected[i] / precision;
            }
        });
        return Cholesky.notices(size);
    }

    /**
     * Returns the correlations between the targets' errors, without their nuggets. In the terms of the class comment,
     * the errors at s and t have the covariance C(s, t) − w_s'w_t + g_s'g_t.
     */
    double[][] errorCorrelation(Points points, IntFunction<double[]> basisRow) {
        Field at = field.at(points);
        int count = at.size();
        double[] whitened = new double[count * size];
        Arrays.setAll(whitened, k -> at.covariance(k / size, field, k % size));
        factor.whiten(whitened, count);
        double[] explained = factor.innerProducts(whitened, count);
        double[][] gaps = IntStream.range(0, count)
                .mapToObj(t -> trendGap(basisRow.apply(t), whitened, t * size))
                .toArray(double[][]::new);
        // An error that is 0 up to rounding, as at an observed place without a nugget, is correlated with nothing.
        double[] inverseSd = Vectors.of(count, t -> {
            double variance = at.variance(t) - explained[t * count + t] + Vectors.dot(gaps[t], gaps[t]);
            return variance > 1e-10 * at.variance(t) ? 1 / Math.sqrt(variance) : 0;
        });
        double[][] correlation = new double[count][count];
        for (int s = 0; s < count; s++) {
            for (int t = 0; t < s; t++) {
                double covariance = at.covariance(s, at, t) - explained[s * count + t] + Vectors.dot(gaps[s], gaps[t]);
                correlation[s][t] = Math.max(-1, Math.min(1, covariance * inverseSd[s] * inverseSd[t]));
                correlation[t][s] = correlation[s][t];
            }
            correlation[s][s] = 1;
        }
        return correlation;
    }

    /** A fold G has the errors P_GG⁻¹·(Py)_G, with the covariance P_GG⁻¹. No fold needs a factorisation of all the rest. */
    @Override
    public List<Notice> leaveFoldsOut(Targets observations, Groups folds, Execution execution) {
        double[] projected = factor.solveTransposed(whitenedResiduals);
        double[] noPredictors = new double[trend.columnCount()];
        execution.forEachBlock("Cross-validating", folds.count(), 1, (fold, next) -> {
            int[] members = folds.members(fold);
            int count = members.length;
            double[] whitened = new double[count * size];
            IntStream.range(0, count).forEach(k -> whitened[k * size + members[k]] = 1);
            factor.whiten(whitened, count);
            double[] precision = factor.innerProducts(whitened, count);
            double[][] gaps = IntStream.range(0, count)
                    .mapToObj(k -> trendGap(noPredictors, whitened, k * size))
                    .toArray(double[][]::new);
            // A category that only this fold has makes P_GG singular. Filling its null space changes only the errors
            // of the members that cannot be predicted anyway.
            FoldTrend left = new FoldTrend(data, folds, fold);
            List<double[]> lost = left.lostColumns(members);
            double filling = Vectors.sum(count, k -> precision[k * count + k]) / count;
            for (int s = 0; s < count; s++) {
                for (int t = 0; t <= s; t++) {
                    precision[s * count + t] -= Vectors.dot(gaps[s], gaps[t]);
                    for (double[] column : lost) {
                        precision[s * count + t] += filling * column[s] * column[t];
                    }
                }
            }
            Cholesky own = Cholesky.factor(precision, count).orElseThrow(KrigingData::singular);
            double[] errors = own.solveTransposed(own.whitened(Vectors.select(projected, members)));
            double[] inverse = Vectors.of(count * count, k -> k / count == k % count ? 1 : 0);
            own.whiten(inverse, count);
            for (int k = 0; k < count; k++) {
                observations.mean()[members[k]] -= errors[k];
                // One observation of a cluster has more nugget than the cluster's mean.
                double ownNugget = data.model().nugget() - field.nugget(members[k]);
                observations.variance()[members[k]] = left.isEstimable(members[k])
                        ? Vectors.dot(inverse, k * count, inverse, k * count, count) + ownNugget
                        : Double.NaN;
            }
        });
        return Cholesky.notices(size);
    }
}
