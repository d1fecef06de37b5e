package org.quadrat.kriging.prediction;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.geometry.ZOrder;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.variogram.Field;
import org.quadrat.kriging.variogram.Vecchia;
import org.quadrat.kriging.variogram.Whitening;

/**
 * Kriging from each target's nearest observations. The trend is first fitted to all of them. Each neighbourhood then
 * re-estimates either the whole trend, as gstat does, or only its level. The level alone is also the fallback where a
 * neighbourhood cannot estimate the trend, as when it lacks the target's category.
 */
final class LocalSolver implements Solver {
    private static final int BLOCK = 2048;

    /** With this many observations the trend is well known, and a coarse likelihood fits that of each fold well enough. */
    private static final int MANY = 5000;

    private static final int FEW_NEIGHBOURS = 8;

    private final KrigingData data;
    private final Field field;
    private final KdTree tree;
    private final int nearest;
    private final boolean refitsTrend;
    /** The likelihood by which the trend is fitted, unless it is only a constant. */
    private final Optional<Vecchia> trendLikelihood;

    private final double[] globalCoefficients;
    private final double[] residuals;

    LocalSolver(KrigingData data, int nearest, boolean refitsTrend, Execution execution) {
        this(data, nearest, refitsTrend, () -> Vecchia.of(data.domain(), execution), execution);
    }

    private LocalSolver(
            KrigingData data, int nearest, boolean refitsTrend, Supplier<Vecchia> likelihood, Execution execution) {
        Require.memory(
                24.0 * nearest * nearest * execution.threads(),
                "Kriging from the " + nearest + " nearest observations",
                "use fewer",
                "nearest");
        this.data = data;
        this.field = Field.of(data.model(), data.domain());
        // As in gstat, nearness is plain distance even when the variogram is anisotropic.
        this.tree = new KdTree(data.points());
        this.nearest = nearest;
        boolean onlyConstant = data.basis().length == (data.hasConstant() ? 1 : 0);
        this.refitsTrend = refitsTrend && !onlyConstant;
        this.trendLikelihood = onlyConstant ? Optional.empty() : Optional.of(likelihood.get());
        this.globalCoefficients = trendLikelihood
                .map(vecchia -> generalisedLeastSquares(data, vecchia))
                .orElseGet(() -> new double[data.basis().length]);
        this.residuals =
                Vectors.of(data.size(), i -> data.residuals()[i] - Vectors.dot(data.basisRow(i), globalCoefficients));
    }

    KdTree tree() {
        return tree;
    }

    /** The observations' distances from the trend that is fitted to all of them. */
    double[] residuals() {
        return residuals;
    }

    double trendAt(double[] basisRow) {
        return Vectors.dot(basisRow, globalCoefficients);
    }

    static double[] generalisedLeastSquares(KrigingData data, Execution execution) {
        return generalisedLeastSquares(data, Vecchia.of(data.domain(), execution));
    }

    private static double[] generalisedLeastSquares(KrigingData data, Vecchia likelihood) {
        Whitening.Whitened whitened =
                likelihood.apply(data.model(), data.basis(), data.residuals()).orElseThrow(KrigingData::singular);
        return new LeastSquares(whitened.columns()).coefficients(whitened.response());
    }

    @Override
    public List<Notice> predict(Targets targets, Execution execution) {
        return notices(solve("Kriging", targets, false, execution));
    }

    @Override
    public List<Notice> leaveOneOut(Targets observations, Execution execution) {
        return notices(solve("Cross-validating", observations, true, execution));
    }

    /** Fills in the targets, and returns how many of them had to fall back on the trend of all observations. */
    private int solve(String step, Targets targets, boolean leaveOut, Execution execution) {
        Field at = field.at(targets.points());
        int[] order = ZOrder.of(targets.points());
        return execution
                .mapBlocks(step, at.size(), BLOCK, (start, end) -> {
                    Neighbourhood neighbourhood = new Neighbourhood(targets.points(), leaveOut);
                    int count = 0;
                    for (int k = start; k < end; k++) {
                        count += neighbourhood.predict(targets, at, order[k]) ? 0 : 1;
                    }
                    return count;
                })
                .stream()
                .mapToInt(Integer::intValue)
                .sum();
    }

    private List<Notice> notices(int fallbacks) {
        return fallbacks == 0
                ? List.of()
                : List.of(
                        Notice.warning(
                                "For " + Text.count(fallbacks, "target") + ", the " + nearest
                                        + " nearest observations could not estimate the trend, so the trend fitted to all observations was used."));
    }

    /** The trend as one neighbourhood estimates it, by least squares on whitened values. */
    private record LocalTrend(LeastSquares fit, double[] coefficients, double[] whitenedResiduals) {
        static LocalTrend of(double[][] whitenedColumns, double[] whitenedResponse) {
            LeastSquares fit = new LeastSquares(whitenedColumns);
            return new LocalTrend(fit, fit.coefficients(whitenedResponse), fit.residuals(whitenedResponse));
        }
    }

    /** One thread's workspace. It keeps the local trend for as long as the neighbours stay the same. */
    private final class Neighbourhood {
        private final MovingNeighbours neighbours;
        private final double[] covariances;
        private @Nullable LocalTrend wholeTrend;
        private @Nullable LocalTrend level;

        Neighbourhood(Points targets, boolean leaveOut) {
            neighbours = new MovingNeighbours(field, tree, data.points(), targets, nearest, leaveOut);
            covariances = new double[neighbours.count()];
        }

        /**
         * Fills in one target's mean and variance, by the formulas of {@link GlobalSolver} on its neighbours alone.
         *
         * @return false if the neighbours should have estimated the whole trend, but could estimate only its level
         */
        boolean predict(Targets targets, Field at, int target) {
            if (neighbours.moveTo(target)) {
                wholeTrend = null;
                level = null;
            }
            double variance =
                    targets.covariances(at, target, field, neighbours.members(), covariances.length, covariances, 0);
            neighbours.whiten(covariances);
            double[] row = KrigingData.withoutRoundOff(targets.basisRow().apply(target));
            boolean whole = refitsTrend && wholeTrend().fit.isEstimable(row);
            LocalTrend local = whole ? wholeTrend() : level();
            double[] localRow = whole ? row : Vectors.of(local.coefficients.length, k -> 1);
            double[] gap = local.fit.toBasis(localRow);
            Vectors.addScaled(gap, -1, local.fit.project(covariances));
            targets.mean()[target] = Vectors.dot(row, globalCoefficients)
                    + Vectors.dot(localRow, local.coefficients)
                    + Vectors.dot(covariances, local.whitenedResiduals);
            targets.variance()[target] = variance - Vectors.dot(covariances, covariances) + Vectors.dot(gap, gap);
            return whole || !refitsTrend;
        }

        private LocalTrend wholeTrend() {
            if (wholeTrend == null) {
                double[][] columns = Arrays.stream(data.basis())
                        .map(column -> neighbours.whiten(
                                KrigingData.withoutRoundOff(Vectors.select(column, neighbours.members()))))
                        .toArray(double[][]::new);
                wholeTrend = LocalTrend.of(columns, whitenedResiduals());
            }
            return wholeTrend;
        }

        private LocalTrend level() {
            if (level == null) {
                double[][] columns = data.hasConstant()
                        ? new double[][] {neighbours.whiten(Vectors.of(covariances.length, k -> 1))}
                        : new double[0][];
                level = LocalTrend.of(columns, whitenedResiduals());
            }
            return level;
        }

        private double[] whitenedResiduals() {
            return neighbours.whiten(Vectors.select(residuals, neighbours.members()));
        }
    }

    /** Each fold is kriged from the others alone, which also estimate the trend. */
    @Override
    public List<Notice> leaveFoldsOut(Targets observations, Groups folds, Execution execution) {
        Optional<Vecchia> ofMany = data.size() > MANY ? trendLikelihood : Optional.empty();
        List<Integer> fallbacks = execution.map("Cross-validating", folds.count(), fold -> {
            FoldTrend trend = new FoldTrend(data, folds, fold);
            int[] members = folds.members(fold);
            Arrays.stream(members).forEach(member -> observations.variance()[member] = Double.NaN);
            int[] held = Arrays.stream(members).filter(trend::isEstimable).toArray();
            if (held.length == 0) {
                return 0;
            }
            KrigingData others = trend.others();
            Targets targets =
                    new Targets(data.points().select(held), k -> trend.basisRow(held[k]), true, observations.nugget());
            int count = new LocalSolver(
                            others,
                            Math.min(nearest, others.size()),
                            refitsTrend,
                            () -> ofMany.map(all -> all.among(trend.rest(), FEW_NEIGHBOURS))
                                    .orElseGet(() -> Vecchia.of(others.domain(), execution)),
                            execution.silent())
                    .solve("", targets, false, execution.silent());
            for (int k = 0; k < held.length; k++) {
                observations.mean()[held[k]] = targets.mean()[k];
                observations.variance()[held[k]] = targets.variance()[k];
            }
            return count;
        });
        return notices(fallbacks.stream().mapToInt(Integer::intValue).sum());
    }
}
