package org.quadrat.kriging.prediction;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.Places;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.internal.ClusterMeans;
import org.quadrat.kriging.internal.Trend;
import org.quadrat.kriging.variogram.VariogramModel;

/** A variogram joined to observations, ready to predict. */
public final class FittedKriging {
    private static final int MOST_GLOBAL_OBSERVATIONS = 5000;
    private static final int MOST_GLOBAL_CLUSTERS = 2000;

    /**
     * By default all observations are used while their number squared, times the targets, is at most this. OpenBLAS
     * does that much in under a minute.
     */
    private static final double MOST_GLOBAL_OPERATIONS = 1.5e12;

    /** The same for a map that serves a design, which takes about a second. */
    private static final double MOST_QUICK_OPERATIONS = 4e10;

    private final Kriging.Settings settings;
    private final Observations observations;
    private final Embedding embedding;
    private final Trend trend;
    private final KrigingData data;

    /** Which row of the kriging data holds each observation: its own, unless places or clusters were averaged. */
    private final IntUnaryOperator dataRow;

    private final List<Notice> notices = new ArrayList<>();
    private @Nullable GlobalSolver global;
    private @Nullable LocalSolver local;

    FittedKriging(Kriging.Settings settings, Observations observations, boolean merging) {
        this.settings = settings;
        this.observations = observations;
        this.embedding = Embedding.centredOn(observations.locations());
        notices.addAll(observations.notices());
        this.trend = new Trend(observations.regression());
        if (!settings.model().family().hasSill()) {
            trend.requireConstant();
        }
        Points points = embedding.apply(observations.locations());
        KrigingData all =
                new KrigingData(settings.model(), points, trend.basis(), trend.residuals(), trend.hasConstant());
        Places places = Places.of(points);
        boolean averaged = settings.model().nugget() == 0 && places.count() < points.size();
        Optional<ClusterMeans> means =
                merging && !averaged && settings.newUnits() && settings.rule() != Kriging.NeighbourhoodRule.NEAREST
                        ? ClusterMeans.of(observations, points, trend)
                        : Optional.empty();
        data = averaged ? all.averagedOver(places) : means.map(all::mergedInto).orElse(all);
        dataRow = averaged
                ? places::placeOf
                : means.isPresent() ? means.get().clusters()::placeOf : IntUnaryOperator.identity();
        if (averaged) {
            notices.add(Notice.warning(
                    "The variogram has no nugget, so observations at one place were averaged: " + points.size()
                            + " became " + places.count() + ". With a nugget they would count as distinct units."));
        }
    }

    /**
     * Predicts the rows of a table.
     *
     * @param targets the formula's predictors, and coordinates in the columns {@code x, y} or {@code lon, lat}
     * @return predictions and kriging variances on the scale of the formula's response; see
     *     {@link Predictions#onOriginalScale}
     * @throws InputException if a predictor is missing, a category was never observed, or the kriging system is
     *     singular
     */
    public Predictions predict(Table targets) {
        return predict(targets, Locations.from(targets));
    }

    /** Like {@link #predict(Table)}, with a location given for each row, in the observations' coordinate system. */
    public Predictions predict(Table table, Locations locations) {
        Require.sameSize(table.rowCount(), locations.size(), "locations");
        Predictors predictors = observations.regression().predictorsFor(table);
        Targets targets = targets(predictors, locations);
        Points points = targets.points();
        List<Notice> resultNotices = predictionNotices();
        Solver solver = usesPatches(points.size()) ? patches(resultNotices) : solver(points.size(), resultNotices);
        resultNotices.addAll(solver.predict(targets, settings.execution()));
        resultNotices.addAll(Extrapolation.notices(observations, data.points(), predictors, points));
        double[] mean = Vectors.of(
                points.size(),
                t -> predictors.offset(t) + trend.at(targets.basisRow().apply(t)) + targets.mean()[t]);
        return predictions(
                locations,
                mean,
                targets.variance(),
                targets.nugget(),
                resultNotices,
                errorCorrelations(table, locations));
    }

    private Function<int[], double[][]> errorCorrelations(Table table, Locations locations) {
        boolean exact = !usesPatches(locations.size()) && usesAll(locations.size());
        return units -> {
            // The few units' points and predictors are made again, since keeping all would double the map's memory.
            Targets few = targets(table.select(units), locations.select(units));
            return exact
                    ? global().errorCorrelation(few.points(), few.basisRow())
                    : localErrorCorrelation(few.points());
        };
    }

    /** Gives a stored map of a table's first rows the correlations that {@link #predict} gives their errors. */
    @Internal
    public Predictions correlate(Predictions stored, Table table, Locations locations) {
        return stored.withErrorCorrelation(errorCorrelations(table, locations));
    }

    private Targets targets(Table table, Locations locations) {
        return targets(observations.regression().predictorsFor(table), locations);
    }

    private Targets targets(Predictors predictors, Locations locations) {
        return new Targets(
                embedding.apply(locations),
                t -> trend.toBasis(predictors.row(t)),
                settings.newUnits(),
                data.unitNugget());
    }

    /**
     * Predicts the mean of the formula's response over each area, by block kriging. The mean of a logarithm is not the
     * logarithm of a mean: for the quantity itself, use {@link #predictOriginalMeans}.
     *
     * <p>{@link Kriging#withNearest} takes the observations nearest to each area's centre, as gstat does.
     */
    public BlockMeans predictMeans(Blocks blocks) {
        return predictMeans(blocks, null);
    }

    /**
     * Predicts the mean of the original quantity over each area, such as that of the price under {@code log(price)}.
     * It is the mean of the points' {@link Predictions#onOriginalScale predictions on that scale}, and its variance
     * sums the covariances of all pairs of them. Errors on the formula's scale are taken to be normal.
     *
     * @throws InputException under a logarithm or a root, if an area has over 10,000 units, or if the areas are
     *     polygons or rectangles and the formula has predictors, whose spread within an area would be needed
     */
    public BlockMeans predictOriginalMeans(Blocks blocks) {
        return predictMeans(blocks, observations.formula().responseScale());
    }

    private BlockMeans predictMeans(Blocks blocks, @Nullable ResponseScale scale) {
        Formula formula = observations.formula();
        boolean transformed = scale != null && scale.transformation() != ResponseScale.Transformation.NONE;
        List<Notice> resultNotices = predictionNotices();
        if (!blocks.isFinite() && !formula.predictorColumns().isEmpty()) {
            if (transformed) {
                throw new InputException(
                        "An area's mean on the original scale depends on how " + Text.list(formula.predictorColumns())
                                + " varies within it, which one row cannot tell. Give a table of units with a column of area labels, or use the formula '"
                                + formula.response() + " ~ 1'.",
                        "by");
            }
            resultNotices.add(
                    Notice.warning(
                            "Each area's row of predictors is taken to hold throughout it. That is right only if each term of the formula, such as a logarithm, then equals its mean over the area."));
        }
        Predictors predictors = observations.regression().predictorsFor(blocks.table());
        resultNotices.addAll(
                Extrapolation.notices(observations, data.points(), predictors, embedding.apply(blocks.places())));
        return new BlockKriging(data, settings, blocks, embedding, trend, predictors)
                .predict(
                        usesAll(transformed ? blocks.pointCount() : blocks.size()) ? global() : null,
                        scale,
                        scale == null ? formula.response() : scale.quantity(),
                        resultNotices);
    }

    private List<Notice> predictionNotices() {
        List<Notice> all = new ArrayList<>(notices);
        VariogramModel model = settings.model();
        if (model.measurementError() > 0) {
            all.add(
                    Notice.warning(
                            "Of the nugget of " + Text.rounded(model.nugget()) + ", "
                                    + Text.rounded(model.measurementError())
                                    + " is taken as measurement error. Predictions and their variances are of the error-free value, so a survey that measures with the same error will vary more than they state."));
        }
        return all;
    }

    /**
     * Predicts each observation from all the others, as a new unit. The variogram is not refitted. The variances include
     * any measurement error, since the observations do.
     */
    public CrossValidation crossValidate() {
        if (isMerged()) {
            return unmerged().crossValidate();
        }
        return crossValidate(
                "it, as with the only member of a category",
                (solver, left) -> solver.leaveOneOut(left, settings.execution()));
    }

    /**
     * Predicts each observation from those of the other folds only. Where observations come in clusters, make the folds of
     * whole clusters: leaving one observation out would let its cluster predict it, which no new cluster will.
     *
     * <p>The result is that of kriging each fold, as new units, from the others with the same variogram. Observations
     * whose trend the others cannot estimate, as in a category that only their fold has, are left out with a warning.
     *
     * @param folds each observation's fold; at least two
     */
    public CrossValidation crossValidate(Groups folds) {
        Require.sameSize(observations.size(), folds.rowCount(), "fold labels");
        int[] foldOfRow = new int[data.size()];
        IntStream.range(0, observations.size()).forEach(i -> foldOfRow[dataRow.applyAsInt(i)] = folds.groupOf(i));
        Groups own = Groups.numbered(foldOfRow);
        Require.atLeast(2, own.count(), "The number of folds");
        boolean split = IntStream.range(0, observations.size())
                .anyMatch(i -> foldOfRow[dataRow.applyAsInt(i)] != folds.groupOf(i));
        if (split && isMerged()) {
            return unmerged().crossValidate(folds);
        }
        return crossValidate("its fold, as with a category that no other fold has", (solver, left) -> {
            List<Notice> found = new ArrayList<>(solver.leaveFoldsOut(left, own, settings.execution()));
            if (split) {
                found.add(
                        Notice.warning(
                                "Observations that were averaged at one place were in different folds. They were left out together, with the fold of the last."));
            }
            return found;
        });
    }

    private boolean isMerged() {
        return data.counts().length > 0;
    }

    /** For leaving out a part of a cluster. */
    private FittedKriging unmerged() {
        return new FittedKriging(settings, observations, false);
    }

    private CrossValidation crossValidate(String leftOut, BiFunction<Solver, Targets, List<Notice>> leaveOut) {
        if (data.size() < 2) {
            throw new InputException("Cross-validation needs observations at two places or more.");
        }
        Targets left = new Targets(
                data.points(),
                data::basisRow,
                true,
                settings.model().nugget(),
                data.residuals().clone(),
                new double[data.size()]);
        List<Notice> resultNotices = new ArrayList<>(notices);
        resultNotices.addAll(leaveOut.apply(solver(data.size(), resultNotices), left));
        int[] rows = IntStream.range(0, observations.size())
                .filter(i -> !Double.isNaN(left.variance()[dataRow.applyAsInt(i)]))
                .toArray();
        if (rows.length == 0) {
            throw new InputException(
                    "No observation can be predicted from the others. Add observations, or simplify the formula.");
        }
        if (rows.length < observations.size()) {
            resultNotices.add(Notice.warning(Text.count(observations.size() - (long) rows.length, "observation")
                    + " could not be cross-validated, because the trend cannot be estimated without " + leftOut + "."));
        }
        double[] observed = Vectors.select(observations.regression().response(), rows);
        double[] mean = Vectors.of(
                rows.length, k -> observed[k] - trend.residuals()[rows[k]] + left.mean()[dataRow.applyAsInt(rows[k])]);
        double[] variance = Vectors.of(rows.length, k -> left.variance()[dataRow.applyAsInt(rows[k])]);
        return new CrossValidation(
                rows,
                observed,
                predictions(observations.locations().select(rows), mean, variance, left.nugget(), resultNotices, null));
    }

    private Predictions predictions(
            Locations locations,
            double[] mean,
            double[] rawVariance,
            double nugget,
            List<Notice> resultNotices,
            @Nullable Function<int[], double[][]> errorCorrelation) {
        double[] variance = Vectors.of(mean.length, t -> Math.max(0, rawVariance[t]));
        IntToDoubleFunction shared = t -> Math.max(0, variance[t] - nugget);
        return new Predictions(
                locations, mean, variance, shared, observations.formula(), errorCorrelation, resultNotices);
    }

    private boolean usesAll(double targets) {
        boolean affordable = data.size() <= (isMerged() ? MOST_GLOBAL_CLUSTERS : MOST_GLOBAL_OBSERVATIONS)
                && Vectors.square(data.size()) * targets <= MOST_GLOBAL_OPERATIONS;
        Kriging.NeighbourhoodRule rule = settings.rule();
        return rule == Kriging.NeighbourhoodRule.ALL
                || (rule == Kriging.NeighbourhoodRule.AUTOMATIC && affordable)
                || settings.nearest() >= data.size();
    }

    private Solver solver(int targets, List<Notice> resultNotices) {
        if (usesAll(targets)) {
            return global();
        }
        if (settings.rule() == Kriging.NeighbourhoodRule.AUTOMATIC) {
            resultNotices.add(Notice.approximation("Kriging from all "
                    + Text.count(data.size(), isMerged() ? "cluster" : "observation")
                    + " would be slow, so each "
                    + (settings.effort() == Kriging.Effort.THOROUGH ? "prediction" : "cross-validated prediction")
                    + " uses the " + settings.nearest()
                    + " nearest, around a trend fitted to all."));
        }
        return local();
    }

    private boolean usesPatches(double targets) {
        return settings.rule() == Kriging.NeighbourhoodRule.AUTOMATIC
                && settings.effort() != Kriging.Effort.THOROUGH
                && data.size() > PatchSolver.FOR_MEANS
                && (!usesAll(targets)
                        || (settings.effort() != Kriging.Effort.USUAL
                                && Vectors.square(observations.size()) * targets > MOST_QUICK_OPERATIONS));
    }

    private Solver patches(List<Notice> resultNotices) {
        resultNotices.add(Notice.approximation(
                "Kriging from all " + Text.count(data.size(), isMerged() ? "cluster" : "observation")
                        + " would be slow, so each patch of the map uses " + PatchSolver.FOR_MEANS
                        + " near it, around a trend fitted to all."));
        return new PatchSolver(data, local());
    }

    private synchronized LocalSolver local() {
        if (local == null) {
            local = new LocalSolver(
                    data,
                    settings.nearest(),
                    settings.rule() == Kriging.NeighbourhoodRule.NEAREST,
                    settings.execution());
        }
        return local;
    }

    /**
     * Returns each target's weights on all the observations, which must be at distinct places. A prediction less its offset is
     * the weighted sum of the responses less theirs.
     */
    @Internal
    public double[][] weights(Table table, Locations locations) {
        return global().weights(targets(table, locations));
    }

    private synchronized GlobalSolver global() {
        if (global == null) {
            global = new GlobalSolver(data, settings.execution());
        }
        return global;
    }

    /**
     * Approximates the correlations between the errors of local kriging. They are those of ordinary kriging from one set of
     * observations, made up of the two nearest to each target.
     */
    private double[][] localErrorCorrelation(Points points) {
        KdTree.Search search = new KdTree(data.points()).search(2);
        int[] near = IntStream.range(0, points.size())
                .flatMap(t -> IntStream.range(0, search.nearest(points, t)).map(search::index))
                .distinct()
                .toArray();
        KrigingData thinned = new KrigingData(
                data.model(),
                data.points().select(near),
                data.countsOf(near),
                new double[][] {Vectors.of(near.length, k -> 1)},
                new double[near.length],
                true);
        return new GlobalSolver(thinned, settings.execution()).errorCorrelation(points, t -> new double[] {1});
    }
}
