package org.quadrat.kriging.prediction;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.Places;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.kriging.internal.Trend;

/**
 * One request for area means: it chooses the observations that predict each area, and gathers the results.
 *
 * <p>All points of an area are kriged from the same observations, so that the variance is exactly that of the
 * predictor which is used. A neighbourhood estimates the trend afresh, since the trend's error does not average out.
 */
final class BlockKriging {
    /** Areas that share the global solver are whitened together, which is much faster than one by one. */
    private static final int BATCH = 16;

    /** The covariances among so many points take 800 MB. */
    private static final int MOST_TRANSFORMED_POINTS = 10_000;

    /** An automatic neighbourhood takes fewer neighbours of each point until it is no larger than this. */
    private static final int LARGE_NEIGHBOURHOOD = 2000;

    private final KrigingData data;
    private final Kriging.Settings settings;
    private final Blocks blocks;
    private final Embedding embedding;
    private final Trend trend;
    private final Predictors predictors;
    private final KdTree tree;
    private final Locations centres;
    private final Points centrePoints;
    private final Set<Integer> fallbacks = ConcurrentHashMap.newKeySet();
    private double @Nullable [] globalCoefficients;

    BlockKriging(
            KrigingData data,
            Kriging.Settings settings,
            Blocks blocks,
            Embedding embedding,
            Trend trend,
            Predictors predictors) {
        this.data = data;
        this.settings = settings;
        this.blocks = blocks;
        this.embedding = embedding;
        this.trend = trend;
        this.predictors = predictors;
        this.tree = new KdTree(data.points());
        this.centres = blocks.centres();
        this.centrePoints = embedding.apply(centres);
    }

    /**
     * @param global the solver of all observations, or null for a neighbourhood for each area
     * @param scale the scale to undo, or null to stay on the formula's
     * @param earlier notices that come before those of this step
     */
    BlockMeans predict(
            @Nullable GlobalSolver global, @Nullable ResponseScale scale, String quantity, List<Notice> earlier) {
        boolean transformed = scale != null && scale.transformation() != ResponseScale.Transformation.NONE;
        List<Block.Mean> means = settings
                .execution()
                .mapBlocks(
                        "Kriging area means",
                        blocks.size(),
                        global == null || transformed ? 1 : BATCH,
                        (start, end) -> {
                            List<Block> batch = IntStream.range(start, end)
                                    .mapToObj(area -> block(area, global, transformed))
                                    .toList();
                            return scale != null && transformed
                                    ? List.of(batch.get(0).originalMean(scale))
                                    : Block.means(batch).stream()
                                            .map(mean -> inOriginalUnits(mean, scale))
                                            .toList();
                        })
                .stream()
                .flatMap(List::stream)
                .toList();
        if (!means.stream().allMatch(mean -> Double.isFinite(mean.value() + mean.variance()))) {
            throw new InputException(
                    "The area means overflow. Check that the variogram is that of the formula's response, and that the predictors have the same units in both files.",
                    "variogram");
        }
        List<Notice> notices = new ArrayList<>(earlier);
        notices.addAll(global == null ? neighbourhoodNotices() : Cholesky.notices(data.size()));
        notices.addAll(blocks.isFinite() ? sharedPlaceNotices() : gridNotices(means));
        return new BlockMeans(
                centres,
                means.stream().mapToDouble(Block.Mean::value).toArray(),
                means.stream().mapToDouble(Block.Mean::variance).toArray(),
                means.stream().mapToInt(Block.Mean::points).toArray(),
                quantity,
                notices);
    }

    /** Undoes a shift or a factor, which commute with the mean. */
    private static Block.Mean inOriginalUnits(Block.Mean mean, @Nullable ResponseScale scale) {
        return scale == null
                ? mean
                : new Block.Mean(
                        scale.original(mean.value()),
                        scale.covariance(0, 0, mean.variance()),
                        mean.points(),
                        mean.isCoarse());
    }

    private Block block(int area, @Nullable GlobalSolver global, boolean transformed) {
        Points points = embedding.apply(blocks.points(area));
        int size = points.size();
        int[] rows = blocks.rows(area, size);
        double[][] basisRows = Arrays.stream(rows)
                .mapToObj(row -> KrigingData.withoutRoundOff(trend.toBasis(predictors.row(row))))
                .toArray(double[][]::new);
        double[] known = Vectors.of(size, i -> predictors.offset(rows[i]) + trend.at(basisRows[i]));
        IntFunction<double[]> basisRow = i -> basisRows[i];
        GlobalSolver solver = global;
        if (solver == null) {
            int[] near = neighbourhood(area, points);
            solver = GlobalSolver.allowingAliases(data.select(near), settings.execution());
            if (!Arrays.stream(basisRows).allMatch(solver::isEstimable)) {
                fallbacks.add(area);
                double[] coefficients = globalCoefficients();
                Arrays.setAll(known, i -> known[i] + Vectors.dot(basisRows[i], coefficients));
                KrigingData level = data.select(near).around(coefficients);
                solver = new GlobalSolver(level, settings.execution());
                basisRow = i -> Vectors.of(level.basis().length, k -> 1);
            }
        }
        if (transformed) {
            requireRoom(area, size, solver.size());
        }
        boolean newUnits = settings.newUnits() || !blocks.isFinite();
        int[] observed = newUnits ? new int[0] : observedPlaces(points);
        return new Block(
                solver,
                new Targets(points, basisRow, newUnits, data.unitNugget()),
                known,
                blocks.isFinite(),
                i -> !newUnits && observed[i] >= 0);
    }

    private void requireRoom(int area, int points, int observations) {
        String remedy =
                blocks.isFinite() ? "use smaller areas, or a formula without a log or a root" : "use fewer points";
        String option = blocks.isFinite() ? "by" : "points";
        if (points > MOST_TRANSFORMED_POINTS) {
            throw new InputException(
                    blocks.name(area) + " has " + Text.count(points, "point")
                            + ". On the original scale every pair of them counts, so "
                            + Text.rounded(MOST_TRANSFORMED_POINTS) + " is the most: " + remedy + ".",
                    option);
        }
        Require.memory(
                8.0
                        * points
                        * (points + observations)
                        * Math.min(blocks.size(), settings.execution().threads()),
                "The mean of " + Text.count(points, "point") + " on the original scale",
                remedy,
                option);
    }

    /** For each point, an observation at its place, or −1. */
    private int[] observedPlaces(Points points) {
        KdTree.Search search = tree.search(1);
        return IntStream.range(0, points.size())
                .map(i -> search.nearest(points, i) > 0 && search.squaredDistance(0) == 0 ? search.index(0) : -1)
                .toArray();
    }

    private int[] neighbourhood(int area, Points points) {
        if (settings.rule() == Kriging.NeighbourhoodRule.NEAREST) {
            return nearest(centrePoints.select(new int[] {area}), settings.nearest());
        }
        int[] near = nearest(points, settings.nearest());
        for (int each = settings.nearest() / 2; each > 0 && near.length > LARGE_NEIGHBOURHOOD; each /= 2) {
            near = nearest(points, each);
        }
        return near;
    }

    private int[] nearest(Points points, int count) {
        KdTree.Search search = tree.search(count);
        BitSet found = new BitSet();
        for (int i = 0; i < points.size(); i++) {
            IntStream.range(0, search.nearest(points, i)).forEach(rank -> found.set(search.index(rank)));
        }
        return found.stream().toArray();
    }

    private synchronized double[] globalCoefficients() {
        if (globalCoefficients == null) {
            globalCoefficients = LocalSolver.generalisedLeastSquares(data, settings.execution());
        }
        return globalCoefficients;
    }

    private List<Notice> neighbourhoodNotices() {
        List<Notice> notices = new ArrayList<>();
        notices.add(Notice.approximation(
                settings.rule() == Kriging.NeighbourhoodRule.NEAREST
                        ? "Each area is predicted from the " + Text.count(settings.nearest(), "observation")
                                + " nearest to its centre. An area that holds more than that needs a larger neighbourhood."
                        : "Kriging from all " + Text.count(data.size(), "observation")
                                + " would be slow, so each area is predicted, and its trend estimated, from up to "
                                + settings.nearest() + " nearest to each of its points."));
        if (!fallbacks.isEmpty()) {
            notices.add(
                    Notice.warning(
                            "For " + Text.count(fallbacks.size(), "area")
                                    + ", the nearest observations could not estimate the trend, so the trend fitted to all observations was used. The variance leaves out the error of its slopes."));
        }
        return notices;
    }

    /** Flats at one address would all be taken to equal the one that was observed, which understates the variance. */
    private List<Notice> sharedPlaceNotices() {
        if (settings.newUnits() || data.unitNugget() == 0) {
            return List.of();
        }
        Places places = Places.of(data.points());
        int[] spare = new int[places.count()];
        IntStream.range(0, data.size()).forEach(i -> spare[places.placeOf(i)]++);
        Arrays.stream(observedPlaces(embedding.apply(blocks.places())))
                .filter(observation -> observation >= 0)
                .forEach(observation -> spare[places.placeOf(observation)]--);
        long crowded = Arrays.stream(spare).filter(count -> count < 0).count();
        return crowded == 0
                ? List.of()
                : List.of(Notice.warning("At " + Text.count(crowded, "place")
                        + " there are more units than observations, and all were taken to equal what was observed there. That understates the variance: treat them as new units"
                        + Settings.see("new-units") + "."));
    }

    private List<Notice> gridNotices(List<Block.Mean> means) {
        List<Notice> notices = new ArrayList<>();
        double typical =
                Vectors.median(means.stream().mapToDouble(Block.Mean::points).toArray());
        notices.add(Notice.approximation(
                "Each mean is over a regular grid of about " + Text.count(Math.round(typical), "point")
                        + ". It weights all ground alike, inhabited or not, and the nugget averages out."));
        long coarse = means.stream().filter(Block.Mean::isCoarse).count();
        if (coarse > 0) {
            notices.add(Notice.warning("In " + Text.count(coarse, "area")
                    + ", the grid is so coarse beside the variogram's range that it may overstate the variance by over 5%. Use more points"
                    + Settings.see("points") + "."));
        }
        return notices;
    }
}
