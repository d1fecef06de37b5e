package org.quadrat.design.mapping;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.mapping.LinearMap;
import org.quadrat.kriging.prediction.Predictions;

/** How alike a map's errors are within a cluster or a small area. More households there cannot reduce that part. */
@Internal
public final class ErrorLikeness {
    private static final int CLUSTERS = 160;
    private static final int UNITS_A_CLUSTER = 6;

    /** Last round must have this many clusters or areas with more than one observation to show a correlation. */
    private static final int LEAST_GROUPS = 8;

    /** Incomes and house prices in four real populations had correlations from 0.03 to 0.2. Too high a one errs safely. */
    private static final double USUAL = 0.15;

    private static final double USUAL_SPREAD = 0.07;

    /** The usual relative variance of a cluster's squared error, and the number of clusters that it counts for. */
    private static final double USUAL_KURTOSIS = 10;

    private static final int CLUSTERS_WORTH = 200;

    private ErrorLikeness() {}

    /**
     * An intraclass correlation of errors.
     *
     * @param uncertainty the relative standard error of a standard error that is promised from it
     * @param observed whether last round's clusters had a say in it
     */
    public record Correlation(double value, double uncertainty, boolean observed) {}

    /** The variance of small areas' effects, as a share of an area's squared mean, with its standard error. */
    public record AreaVariance(double value, double standardError) {}

    /**
     * The correlation between two errors in one cluster, if there is any evidence on it. Whole clusters that were held
     * out show it directly. Otherwise it is that of the kriging errors, or what last round shows if that is more.
     *
     * @param clusters each frame unit's cluster; empty if the frame's units are clusters themselves
     */
    public static Optional<Correlation> withinClusters(
            CheckedMap map, Optional<Groups> clusters, RandomStreams random) {
        Optional<Correlation> seen = map.errors().flatMap(errors -> observed(errors, map.release()));
        if ((map.heldOutClusters() && seen.isPresent())
                || clusters.isEmpty()
                || !map.predictions().isKriged()) {
            return seen;
        }
        double modelled = modelled(map.predictions(), clusters.get(), random);
        return seen.filter(shown -> shown.value() > modelled)
                .or(() -> Optional.of(new Correlation(modelled, 0, seen.isPresent())));
    }

    /** Σ e_i·e_j over Σ s_i·s_j, for pairs in a cluster. A cluster counts by its weight over its mean s, as in a design. */
    public static Optional<Correlation> observed(HeldOutErrors evidence, Release release) {
        Groups clusters = evidence.clusters();
        List<int[]> groups = IntStream.range(0, clusters.count())
                .mapToObj(clusters::members)
                .filter(members -> members.length > 1)
                .toList();
        if (groups.size() < LEAST_GROUPS) {
            return Optional.empty();
        }
        double[] errors = evidence.errors();
        double[] sd = evidence.deviations();
        double[] weights = evidence.weights();
        double[] factors = groups.stream()
                .mapToDouble(own -> Vectors.mean(Vectors.select(weights, own))
                        / Vectors.mean(Vectors.select(sd, own))
                        / (own.length - 1))
                .toArray();
        double[] products =
                Vectors.of(factors.length, c -> factors[c] * pairSum(Vectors.select(errors, groups.get(c))));
        double[] most = Vectors.of(factors.length, c -> factors[c] * pairSum(Vectors.select(sd, groups.get(c))));
        double value = Vectors.sum(products) / Vectors.sum(most);
        double standardError =
                Math.sqrt(Vectors.sum(factors.length, c -> Vectors.square(products[c] - value * most[c])))
                        / Vectors.sum(most);
        double bounded = Math.max(0, Math.min(1, release == Release.CURRENT ? steadied(value, standardError) : value));
        // With b households a cluster the variance goes with 1 + (b − 1)ρ, and a standard error with its root.
        return Optional.of(new Correlation(
                bounded, (UNITS_A_CLUSTER - 1) * standardError / (1 + (UNITS_A_CLUSTER - 1) * bounded) / 2, true));
    }

    /**
     * Draws a noisy correlation towards the usual one, as Bayes's rule does. It moves by at most its own standard error, so
     * that an unusual population is still believed.
     */
    private static double steadied(double value, double standardError) {
        double move = (USUAL - value)
                * Vectors.square(standardError)
                / (Vectors.square(standardError) + Vectors.square(USUAL_SPREAD));
        return value + Math.max(-standardError, Math.min(standardError, move));
    }

    /**
     * Steadies the relative standard error u of a promise from m clusters. A round that missed the extreme households promises
     * too little, and seems sure of it; one that met them does the opposite. So 4mu² is drawn towards its usual value.
     */
    public static double steadiedUncertainty(double uncertainty, int clusters) {
        double own = (double) clusters / (clusters + CLUSTERS_WORTH);
        return Math.pow(uncertainty, own) * Math.pow(USUAL_KURTOSIS / (4.0 * clusters), (1 - own) / 2);
    }

    private static double pairSum(double[] values) {
        return Vectors.square(Vectors.sum(values)) - Vectors.dot(values, values);
    }

    /** The same ratio from the kriging errors' covariance, among a few units in each of some clusters drawn by size. */
    public static double modelled(Predictions map, Groups clusters, RandomStreams random) {
        UniformRandomProvider generator = random.stream("likeness").generator();
        List<int[]> groups = generator
                .ints(CLUSTERS, 0, map.size())
                .mapToObj(unit -> clusters.members(clusters.groupOf(unit)))
                .filter(members -> members.length > 1)
                .map(members -> Vectors.select(
                        members,
                        Vectors.randomSubset(members.length, Math.min(members.length, UNITS_A_CLUSTER), generator)))
                .toList();
        if (groups.isEmpty()) {
            return 0;
        }
        int[] units = groups.stream().flatMapToInt(Arrays::stream).toArray();
        double[][] correlation = map.errorCorrelation(units);
        double[] sd = Arrays.stream(Vectors.select(map.variances(), units))
                .map(Math::sqrt)
                .toArray();
        double[] shared = Arrays.stream(Vectors.select(map.sharedVariances(), units))
                .map(Math::sqrt)
                .toArray();
        double products = 0;
        double most = 0;
        int start = 0;
        for (int[] group : groups) {
            double[] own = Arrays.copyOfRange(sd, start, start + group.length);
            double factor = 1 / Math.max(1e-150, Vectors.mean(own)) / group.length / (group.length - 1);
            for (int i = start; i < start + group.length; i++) {
                for (int j = start; j < i; j++) {
                    products += 2 * factor * correlation[i][j] * shared[i] * shared[j];
                }
            }
            most += factor * pairSum(own);
            start += group.length;
        }
        return most > 0 ? Math.max(0, Math.min(1, products / most)) : 0;
    }

    /**
     * The variance of the area effects that a Fay–Herriot model with the formula's covariates would leave, as a share of
     * an area's squared mean. It comes from products of last round's residuals in one area but in different clusters.
     * Rows with no area have no part in it. Kriging is left out, since next round's model will not have next round's neighbours.
     *
     * @param column last round's column of areas
     */
    public static AreaVariance betweenAreas(CheckedMap map, String column) {
        PriorSample prior = map.prior()
                .filter(sample -> sample.rows().has(column))
                .orElseThrow(() -> new InputException(
                        "A target on small areas needs last round's observations, with the column " + Text.quote(column)
                                + ", to show how much areas differ.",
                        "small-area"));
        double[] values = prior.values();
        double[] weights = prior.weights();
        double[] trend = LinearMap.leastSquares(prior.observations(), false)
                .crossValidate(Optional.empty())
                .onOriginalScale()
                .predictions()
                .means();
        double level = Vectors.dot(weights, values) / Vectors.dot(weights, trend);
        Groups areas = Groups.of(values.length, prior.rows().column(column)::label);
        double[] products = new double[areas.count()];
        double[] squares = new double[areas.count()];
        int informative = 0;
        for (int d = 0; d < areas.count(); d++) {
            int[] rows = areas.members(d);
            Groups parts = prior.independentParts().select(rows);
            if (parts.count() > 1 && !areas.label(d).isEmpty()) {
                Function<IntToDoubleFunction, double[]> totals = value -> Vectors.of(
                        parts.count(),
                        c -> Arrays.stream(parts.members(c))
                                .mapToDouble(k -> weights[rows[k]] * value.applyAsDouble(rows[k]))
                                .sum());
                double[] fitted = totals.apply(row -> level * trend[row]);
                // Each area counts once, whatever its size and its mean.
                products[d] = pairSum(totals.apply(row -> values[row] - level * trend[row]))
                        / Vectors.square(Vectors.sum(fitted));
                squares[d] = pairSum(fitted) / Vectors.square(Vectors.sum(fitted));
                informative++;
            }
        }
        double value = Vectors.sum(products) / Vectors.sum(squares);
        if (informative < LEAST_GROUPS || !(value > 0)) {
            throw new InputException(
                    "Last round cannot show how much the areas of " + Text.quote(column)
                            + " differ beyond the covariates: it needs at least " + LEAST_GROUPS
                            + " areas with two clusters each, and some difference among them. Put the target on their direct estimates, as domains"
                            + Settings.see("by") + ".",
                    "small-area");
        }
        double scatter = Vectors.sum(products.length, d -> Vectors.square(products[d] - value * squares[d]));
        return new AreaVariance(value, Math.sqrt(scatter * informative / (informative - 1)) / Vectors.sum(squares));
    }
}
