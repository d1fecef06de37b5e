package org.quadrat.smallarea.unitlevel;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.WeightedDistribution;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.internal.census.CensusUnit;
import org.quadrat.smallarea.internal.census.Tally;
import org.quadrat.smallarea.internal.nested.NestedFitter;
import org.quadrat.smallarea.internal.nested.Nesting;

/**
 * Simulates a group's Gini coefficient and quantiles. Their expectations have no closed form, so they are averaged over
 * simulated welfare values for a random subsample of the group's census units.
 */
final class Inequality {
    /**
     * The options of the simulation.
     *
     * @param levels the quantiles' levels, between 0 and 1
     * @param mostKept the most units of a group to simulate on; 0 means that inequality is not wanted
     * @param simulations the number of simulated censuses over which each estimate is averaged
     */
    record Settings(double[] levels, int mostKept, int simulations) implements Serializable {
        boolean isWanted() {
            return mostKept > 0;
        }

        List<String> names() {
            return isWanted()
                    ? Stream.concat(Stream.of("gini"), Arrays.stream(levels).mapToObj(Inequality::quantileName))
                            .toList()
                    : List.of();
        }
    }

    private final BootstrapPopulations populations;
    private final List<CensusUnit> units;
    private final Settings settings;
    private final RandomStreams random;
    private final double[] unitWeights;
    private final List<Nesting.Place> places;

    /** The kept units' groups at each level. A unit whose cluster is not known has one of its own. */
    private final List<Groups> groups;

    /** For each kept unit, the sum of its true effects in each replicate. */
    private final List<double[]> trueEffects;

    private final double redrawnShare;

    Inequality(
            BootstrapPopulations populations, CensusCoder coder, Tally group, Settings settings, RandomStreams random) {
        this.populations = populations;
        this.units = group.kept();
        // The MSE must include the error of using only n of the group's N units, which is 1 − n/N times the variance
        // of a sample of n. Replacing a share q of the kept units by random ones adds q(2 − q) times that variance.
        // The two agree when q = 1 − √(n/N).
        this.redrawnShare = 1 - Math.sqrt((double) units.size() / group.count());
        this.settings = settings;
        this.random = random;
        unitWeights = units.stream().mapToDouble(CensusUnit::weight).toArray();
        places = units.stream().map(coder::place).toList();
        groups = IntStream.range(0, settings.isWanted() ? populations.nesting.depth() : 0)
                .mapToObj(level -> Groups.of(units.size(), unit -> {
                    String label = places.get(unit).labels().get(level);
                    return label.isEmpty() ? Integer.toString(unit) : label;
                }))
                .toList();
        Map<List<String>, double[]> drawn = new HashMap<>();
        trueEffects = places.stream()
                .map(place -> drawn.computeIfAbsent(place.labels(), labels -> populations.effects(place)))
                .toList();
    }

    static String quantileName(double level) {
        return "quantile_" + Text.rounded(100 * level);
    }

    private double[] trend(int replicate) {
        double[] coefficients =
                Vectors.of(populations.coefficients.length, c -> populations.coefficients[c][replicate]);
        return units.stream()
                .mapToDouble(unit -> unit.offset() + Vectors.dot(unit.x(), coefficients))
                .toArray();
    }

    /**
     * Returns the true indicators of a bootstrap population. Some kept units are replaced by others at random, so that
     * the result differs from that of the kept units as much as the whole group's would.
     */
    double[] truth(int replicate) {
        if (!settings.isWanted()) {
            return new double[0];
        }
        UniformRandomProvider generator =
                random.stream("units").stream(replicate).generator();
        int[] rows = IntStream.range(0, units.size())
                .map(i -> generator.nextDouble() < redrawnShare ? generator.nextInt(units.size()) : i)
                .toArray();
        RandomStreams stream = random.stream("truth").stream(replicate);
        DoubleSupplier unknownClusters = populations.unknownClusters(stream);
        return indicators(
                replicate,
                rows,
                trend(populations.ell ? replicate : 0),
                unit -> trueEffects.get(unit)[replicate]
                        + (units.get(unit).cluster().isEmpty() ? unknownClusters.getAsDouble() : 0),
                populations.errors(stream));
    }

    /**
     * Returns the best predictor in a replicate: the mean of the indicators over censuses that are drawn given that
     * replicate's survey.
     */
    double[] estimate(int replicate) {
        if (!settings.isWanted()) {
            return new double[0];
        }
        NestedFitter.Fit fit = populations.fits.get(replicate);
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(
                random.stream("estimate").stream(replicate).generator());
        double[] trend = trend(replicate);
        double[] mean = new double[1 + settings.levels.length];
        for (int simulation = 0; simulation < settings.simulations; simulation++) {
            double[] effects = effectsGivenSurvey(fit, normal);
            Vectors.addScaled(
                    mean,
                    1.0 / settings.simulations,
                    indicators(
                            replicate,
                            Vectors.indices(units.size()),
                            trend,
                            unit -> effects[unit],
                            () -> Math.sqrt(fit.unitVariance()) * normal.sample()));
        }
        return mean;
    }

    /**
     * Draws each kept unit's sum of effects given the survey. A group keeps the share 1 − γ of its parent's deviation
     * from the prediction, and adds its own with the variance (1 − γ)·σ².
     */
    private double[] effectsGivenSurvey(NestedFitter.Fit fit, ZigguratSampler.NormalizedGaussian normal) {
        double[] deviations = new double[units.size()];
        for (int level = 0; level < groups.size(); level++) {
            double[] draws = Vectors.of(groups.get(level).count(), group -> normal.sample());
            for (int unit = 0; unit < deviations.length; unit++) {
                int node = places.get(unit).nodes()[level];
                double kept = node < 0 ? 1 : 1 - fit.gamma()[level][node];
                deviations[unit] = kept * deviations[unit]
                        + Math.sqrt(kept * fit.variances()[level])
                                * draws[groups.get(level).groupOf(unit)];
            }
        }
        return Vectors.of(deviations.length, unit -> fit.effect(places.get(unit)) + deviations[unit]);
    }

    private double[] indicators(
            int replicate, int[] rows, double[] trend, IntToDoubleFunction effects, DoubleSupplier errors) {
        double[] weights = Vectors.select(unitWeights, rows);
        double[] welfare = Vectors.of(rows.length, k -> {
            CensusUnit unit = units.get(rows[k]);
            return unit.price()
                    * (unit.surveyed() >= 0
                            ? populations.surveyed(replicate, unit.surveyed())
                            : populations.scale.back(trend[rows[k]]
                                    + effects.applyAsDouble(rows[k])
                                    + unit.factor() * errors.getAsDouble()));
        });
        WeightedDistribution distribution = new WeightedDistribution(welfare, weights);
        double gini = Vectors.dot(weights, distribution.absoluteDifferences())
                / (2 * Vectors.sum(weights) * Vectors.dot(weights, welfare));
        return Vectors.of(
                1 + settings.levels.length, k -> k == 0 ? gini : distribution.quantile(settings.levels[k - 1]));
    }
}
