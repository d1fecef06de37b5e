package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.scale.WelfareScale;

/**
 * Makes a map's additive indicators agree with the survey's own overall figures.
 *
 * <p>Every group's estimate θ becomes a + b·θ, so areas still add up to their levels. It is a plain ratio, with a = 0,
 * unless that would take a share above 1; the greatest share then goes to 1. The same is done in every bootstrap
 * replicate with that replicate's survey, so the MSE holds the benchmark's own sampling error.
 */
final class MapBenchmark {
    private final MapSurvey survey;
    private final BootstrapPopulations populations;
    private final List<CensusWork.Result> all;

    /** The areas whose mean is to equal the benchmark. */
    private final List<CensusWork.Result> covered;

    /** Each surveyed unit's weight in the benchmark. */
    private final double[] weights;

    /**
     * A survey with weights stands for the whole census. One without them may have been allocated in any way, so its
     * areas are weighted by their populations, and it stands for those areas alone.
     */
    MapBenchmark(MapSurvey survey, BootstrapPopulations populations, List<CensusWork.Result> all) {
        this.survey = survey;
        this.populations = populations;
        this.all = all;
        Groups surveyed = survey.data.areas;
        boolean isWeighted = survey.data.weights.isPresent();
        covered = MapFigures.inColumn(all, 0).stream()
                .filter(area -> isWeighted || surveyed.indexOf(area.group().label()) >= 0)
                .toList();
        weights = new double[survey.data.size()];
        for (CensusWork.Result area : covered) {
            int found = surveyed.indexOf(area.group().label());
            int[] units = found < 0 ? new int[0] : surveyed.members(found);
            double[] own = Vectors.select(survey.direct.weights(), units);
            double factor = isWeighted ? 1 : area.population() / Vectors.sum(own);
            IntStream.range(0, units.length).forEach(k -> weights[units[k]] = factor * own[k]);
        }
    }

    private record Line(double intercept, double slope) {
        double at(double estimate) {
            return intercept + slope * estimate;
        }
    }

    /** Changes the figures, and says what was done. */
    Notice apply(MapFigures figures) {
        List<String> factors = new ArrayList<>();
        for (int indicator = 0; indicator < WelfareScale.ADDITIVE; indicator++) {
            int k = indicator;
            double model = model(k, 0);
            double factor = target(k, 0) / model;
            if (!(factor > 0.5 && factor < 2)) {
                throw new InputException(
                        "The map's " + MapFigures.ADDITIVE.get(k).replace('_', ' ') + " of " + Text.rounded(model)
                                + " is too far from the survey's " + Text.rounded(target(k, 0))
                                + " to be benchmarked. Leave the benchmark out" + Settings.see("benchmark")
                                + ", and mend what the checks find.",
                        "benchmark");
            }
            factors.add(Text.fixed(factor, 3));
            List<Line> lines = IntStream.range(0, populations.count())
                    .mapToObj(r -> line(k, r))
                    .toList();
            int replicates = lines.size() - 1;
            figures.changeEach(
                    k,
                    (group, estimate) -> estimate.moved(
                            lines.get(0).at(estimate.estimate()),
                            Vectors.sum(
                                            replicates,
                                            r -> Vectors.square(lines.get(r + 1).at(estimated(group, k, r + 1))
                                                    - group.replicates()[1][WelfareScale.ADDITIVE * (r + 1) + k]))
                                    / replicates));
        }
        return Notice.approximation("Benchmarking multiplied the overall poverty rate, gap, severity and mean by "
                + String.join(", ", factors) + ", to agree with the survey's"
                + (survey.data.weights.isPresent()
                        ? " weighted figures, which must stand for the whole census."
                        : " figures for its own areas, weighted by their populations.")
                + " Other indicators are not benchmarked.");
    }

    private static double estimated(CensusWork.Result group, int k, int replicate) {
        return group.replicates()[0][WelfareScale.ADDITIVE * replicate + k];
    }

    private double model(int k, int replicate) {
        return Vectors.sum(covered.size(), d -> covered.get(d).population() * estimated(covered.get(d), k, replicate))
                / Vectors.sum(covered.size(), d -> covered.get(d).population());
    }

    private double target(int k, int replicate) {
        return Vectors.sum(
                        weights.length,
                        unit -> weights[unit] * survey.indicator(k, unit, populations.surveyed(replicate, unit)))
                / Vectors.sum(weights);
    }

    private Line line(int k, int replicate) {
        double model = model(k, replicate);
        double target = target(k, replicate);
        double greatest = all.stream()
                .mapToDouble(group -> estimated(group, k, replicate))
                .max()
                .orElseThrow();
        if (k == WelfareScale.MEAN || greatest > 1 || greatest * target <= model) {
            return new Line(0, model == 0 ? 1 : target / model);
        }
        double slope = (1 - target) / (greatest - model);
        return new Line(target - slope * model, slope);
    }
}
