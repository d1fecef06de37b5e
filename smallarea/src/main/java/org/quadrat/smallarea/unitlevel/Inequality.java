package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.WeightedDistribution;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;

/** The Gini coefficient and quantiles of a group of cells, which have no closed form and are simulated on kept units. */
final class Inequality {
    private final Worlds worlds;
    private final double[] levels;
    private final List<Cell.Unit> units = new ArrayList<>();
    private final double[] weights;
    private final Groups areas;

    /** Each cell's kept units stand for all of it. */
    Inequality(Worlds worlds, List<Cell> cells, double[] levels) {
        this.worlds = worlds;
        this.levels = levels;
        cells.forEach(cell -> units.addAll(cell.kept));
        weights = cells.stream()
                .flatMapToDouble(cell -> {
                    double expansion = cell.weight
                            / cell.kept.stream().mapToDouble(Cell.Unit::weight).sum();
                    return cell.kept.stream().mapToDouble(unit -> unit.weight() * expansion);
                })
                .toArray();
        areas = Groups.of(cells.stream()
                .flatMap(cell -> Collections.nCopies(cell.kept.size(), cell.area).stream())
                .toList());
    }

    private double[] trend(int world) {
        double[] coefficients = Vectors.of(worlds.coefficients.length, c -> worlds.coefficients[c][world]);
        return units.stream()
                .mapToDouble(unit -> unit.offset() + Vectors.dot(unit.x(), coefficients))
                .toArray();
    }

    /** The indicators of a simulated world's own census. */
    double[] truth(int world, RandomStreams random) {
        return indicators(
                world,
                trend(worlds.ell ? world : 0),
                Vectors.of(areas.count(), d -> worlds.effects(areas.label(d))[world]),
                worlds.errors(random.stream("truth").stream(world)));
    }

    /** The mean over censuses drawn given a world's survey. */
    double[] estimate(int world, int simulations, RandomStreams random) {
        NestedFitter.Fit fit = worlds.fits.get(world);
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(
                random.stream("estimate").stream(world).generator());
        int[] inSurvey = areas.labels().stream()
                .mapToInt(worlds.fitter.data.areas::indexOf)
                .toArray();
        double[] trend = trend(world);
        double[] mean = new double[1 + levels.length];
        for (int simulation = 0; simulation < simulations; simulation++) {
            double[] effects = Vectors.of(
                    inSurvey.length,
                    d -> fit.effect(inSurvey[d]) + Math.sqrt(fit.effectVariance(inSurvey[d])) * normal.sample());
            Vectors.addScaled(
                    mean,
                    1.0 / simulations,
                    indicators(world, trend, effects, () -> Math.sqrt(fit.unitVariance()) * normal.sample()));
        }
        return mean;
    }

    private double[] indicators(int world, double[] trend, double[] effects, DoubleSupplier errors) {
        double[] welfare = Vectors.of(
                trend.length,
                i -> units.get(i).surveyed() >= 0
                        ? worlds.surveyed(world, units.get(i).surveyed())
                        : worlds.scale.back(trend[i]
                                + effects[areas.groupOf(i)]
                                + units.get(i).factor() * errors.getAsDouble()));
        WeightedDistribution distribution = new WeightedDistribution(welfare, weights);
        double gini = Vectors.dot(weights, distribution.absoluteDifferences())
                / (2 * Vectors.sum(weights) * Vectors.dot(weights, welfare));
        return Vectors.of(1 + levels.length, k -> k == 0 ? gini : distribution.quantile(levels[k - 1]));
    }
}
