package org.quadrat.smallarea.unitlevel;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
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

/** A group's Gini coefficient and quantiles, which have no closed form and are simulated on a sample of its units. */
final class Inequality {
    /**
     * What to simulate.
     *
     * @param mostKept the most units of a group to simulate on; 0 for no inequality at all
     */
    record Settings(double[] levels, int mostKept, int simulations) implements Serializable {
        boolean isWanted() {
            return mostKept > 0;
        }

        List<String> names() {
            return isWanted()
                    ? Stream.concat(
                                    Stream.of("gini"),
                                    Arrays.stream(levels).mapToObj(Inequality::quantileName))
                            .toList()
                    : List.of();
        }
    }

    private final Worlds worlds;
    private final List<CensusUnit> units;
    private final Settings settings;
    private final RandomStreams random;
    private final double[] unitWeights;
    private final Groups areas;
    private final double redrawnShare;

    Inequality(Worlds worlds, Tally group, Settings settings, RandomStreams random) {
        this.worlds = worlds;
        this.units = group.kept();
        // Redrawing a share q of n units adds q(2 − q) times the variance of a sample of n; a sample from N has 1 − n/N
        // of it.
        this.redrawnShare = 1 - Math.sqrt((double) units.size() / group.count());
        this.settings = settings;
        this.random = random;
        unitWeights = units.stream().mapToDouble(CensusUnit::weight).toArray();
        areas = Groups.of(units.stream().map(CensusUnit::area).toList());
    }

    static String quantileName(double level) {
        return "quantile_" + Text.rounded(100 * level);
    }

    private double[] trend(int world) {
        double[] coefficients = Vectors.of(worlds.coefficients.length, c -> worlds.coefficients[c][world]);
        return units.stream()
                .mapToDouble(unit -> unit.offset() + Vectors.dot(unit.x(), coefficients))
                .toArray();
    }

    /** The indicators of a simulated world's own census, which differs from the kept units as the whole group would. */
    double[] truth(int world) {
        if (!settings.isWanted()) {
            return new double[0];
        }
        UniformRandomProvider generator = random.stream("units").stream(world).generator();
        int[] rows = IntStream.range(0, units.size())
                .map(i -> generator.nextDouble() < redrawnShare ? generator.nextInt(units.size()) : i)
                .toArray();
        return indicators(
                world,
                rows,
                trend(worlds.ell ? world : 0),
                Vectors.of(areas.count(), d -> worlds.effects(areas.label(d))[world]),
                worlds.errors(random.stream("truth").stream(world)));
    }

    /** The mean over censuses drawn given a world's survey. */
    double[] estimate(int world) {
        if (!settings.isWanted()) {
            return new double[0];
        }
        NestedFitter.Fit fit = worlds.fits.get(world);
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(
                random.stream("estimate").stream(world).generator());
        int[] inSurvey = areas.labels().stream().mapToInt(worlds.areas::indexOf).toArray();
        double[] trend = trend(world);
        double[] mean = new double[1 + settings.levels.length];
        for (int simulation = 0; simulation < settings.simulations; simulation++) {
            double[] effects = Vectors.of(
                    inSurvey.length,
                    d -> fit.effect(inSurvey[d]) + Math.sqrt(fit.effectVariance(inSurvey[d])) * normal.sample());
            Vectors.addScaled(
                    mean,
                    1.0 / settings.simulations,
                    indicators(
                            world,
                            Vectors.indices(units.size()),
                            trend,
                            effects,
                            () -> Math.sqrt(fit.unitVariance()) * normal.sample()));
        }
        return mean;
    }

    private double[] indicators(int world, int[] rows, double[] trend, double[] effects, DoubleSupplier errors) {
        double[] weights = Vectors.select(unitWeights, rows);
        double[] welfare = Vectors.of(rows.length, k -> {
            CensusUnit unit = units.get(rows[k]);
            return unit.surveyed() >= 0
                    ? worlds.surveyed(world, unit.surveyed())
                    : worlds.scale.back(
                            trend[rows[k]] + effects[areas.groupOf(rows[k])] + unit.factor() * errors.getAsDouble());
        });
        WeightedDistribution distribution = new WeightedDistribution(welfare, weights);
        double gini = Vectors.dot(weights, distribution.absoluteDifferences())
                / (2 * Vectors.sum(weights) * Vectors.dot(weights, welfare));
        return Vectors.of(
                1 + settings.levels.length, k -> k == 0 ? gini : distribution.quantile(settings.levels[k - 1]));
    }
}
