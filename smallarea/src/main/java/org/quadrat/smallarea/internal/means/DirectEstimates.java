package org.quadrat.smallarea.internal.means;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.internal.checks.Finding;
import org.quadrat.smallarea.internal.checks.SurveyComparison;
import org.quadrat.smallarea.internal.nested.SurveyUnits;

/**
 * A survey's design-based means. Each set of units is a {@link SurveyDesign} of its own, whose clusters, or units if
 * there are none, are taken as drawn with replacement.
 */
public final class DirectEstimates {
    /**
     * A weighted mean.
     *
     * @param variance NaN if there is only one cluster
     */
    public record Mean(double value, double variance, int clusters) {
        public static final Mean NONE = new Mean(Double.NaN, Double.NaN, 0);

        public double standardError() {
            return Math.sqrt(variance);
        }
    }

    /** Some of the survey's units, as a sample by themselves. */
    private record Part(int[] units, double[] weights, SurveyDesign design, int clusters) {
        Mean mean(IntToDoubleFunction value) {
            double[] values = Arrays.stream(units).mapToDouble(value).toArray();
            double total = Vectors.sum(weights);
            double mean = Vectors.sum(units.length, k -> weights[k] * values[k]) / total;
            return new Mean(
                    mean,
                    clusters < 2
                            ? Double.NaN
                            : design.varianceOfTotal(
                                    Vectors.of(units.length, k -> weights[k] * (values[k] - mean) / total)),
                    clusters);
        }
    }

    private final SurveyUnits survey;
    private final double[] weights;
    private final List<Part> areas;

    public DirectEstimates(SurveyUnits survey, double[] weights) {
        this.survey = survey;
        this.weights = weights;
        this.areas = IntStream.range(0, survey.areas.count())
                .mapToObj(area -> part(survey.areas.members(area)))
                .toList();
    }

    static DirectEstimates of(SurveyUnits survey) {
        return new DirectEstimates(survey, survey.weightsOrOnes());
    }

    SurveyUnits survey() {
        return survey;
    }

    public double[] weights() {
        return weights;
    }

    private Part part(int[] units) {
        double[] own = Vectors.select(weights, units);
        Optional<Groups> clusters = survey.clusters.map(all -> all.select(units));
        Stage stage = clusters.map(Stage::ofClusters).orElseGet(() -> Stage.ofUnits(units.length));
        return new Part(
                units,
                own,
                SurveyDesign.of(own, List.of(stage)),
                clusters.map(Groups::count).orElse(units.length));
    }

    /** Returns the mean in the area with this label, which is unknown if the area has no sample. */
    public Mean inArea(String label, IntToDoubleFunction value) {
        int area = survey.areas.indexOf(label);
        return area < 0 ? Mean.NONE : inArea(area, value);
    }

    /** Returns the mean in one of the survey's areas. */
    public Mean inArea(int area, IntToDoubleFunction value) {
        return areas.get(area).mean(value);
    }

    public Mean over(int[] units, IntToDoubleFunction value) {
        return units.length == 0 ? Mean.NONE : part(units).mean(value);
    }

    /** Returns the units of the areas whose labels pass a test. */
    int[] unitsIn(Predicate<String> isWanted) {
        return IntStream.range(0, survey.size())
                .filter(unit -> isWanted.test(survey.areas.labelOf(unit)))
                .toArray();
    }

    /**
     * Compares a model's figures with the survey's over all surveyed areas that are not withheld. Each area counts in
     * both by its share of the survey's weights, so the two agree on average however the sample was allocated.
     */
    public Optional<Finding> inAggregate(
            SurveyComparison comparison, List<AreaEstimate> areas, IntToDoubleFunction value, double tolerated) {
        Map<String, Double> modelled = areas.stream()
                .filter(area -> !area.withheld())
                .collect(Collectors.toMap(AreaEstimate::area, AreaEstimate::estimate));
        int[] units = unitsIn(modelled::containsKey);
        Mean excess =
                over(units, unit -> modelled.getOrDefault(survey.areas.labelOf(unit), 0.0) - value.applyAsDouble(unit));
        if (excess.clusters < 2) {
            return Optional.empty();
        }
        double direct = over(units, value).value;
        return Optional.of(comparison.inAggregate(
                direct + excess.value,
                direct,
                excess.standardError(),
                tolerated,
                areas.stream().allMatch(area -> area.estimate() >= 0)));
    }

    /**
     * Tests the stated MSEs in the areas that have two clusters or more, each weighted by its degrees of freedom.
     *
     * @param fitted the estimates before any check raised their MSEs
     * @param areas the same estimates, with their MSEs as they now stand
     * @param isBest whether the estimates use their own areas' samples as a best predictor does
     */
    public Optional<Finding> acrossAreas(
            SurveyComparison comparison,
            List<AreaEstimate> fitted,
            List<AreaEstimate> areas,
            IntToDoubleFunction value,
            boolean isBest) {
        List<Mean> means =
                areas.stream().map(area -> inArea(area.area(), value)).toList();
        int[] usable = IntStream.range(0, areas.size())
                .filter(d -> means.get(d).clusters > 1
                        && areas.get(d).mse().isPresent()
                        && !areas.get(d).withheld())
                .toArray();
        // A predictor shares no more of the direct estimates' errors than they have, even if it overstates its own.
        ToDoubleFunction<IntToDoubleFunction> pooled = term -> Arrays.stream(usable)
                .mapToDouble(d -> (means.get(d).clusters - 1) * term.applyAsDouble(d))
                .sum();
        double shared = isBest
                ? Math.min(
                        1,
                        pooled.applyAsDouble(d -> means.get(d).variance)
                                / Math.max(
                                        Double.MIN_NORMAL,
                                        pooled.applyAsDouble(
                                                d -> fitted.get(d).mse().orElseThrow())))
                : 0;
        return comparison.acrossAreas(
                Arrays.stream(usable)
                        .mapToDouble(d -> Vectors.square(areas.get(d).estimate() - means.get(d).value)
                                - means.get(d).variance
                                + 2 * shared * fitted.get(d).mse().orElseThrow())
                        .toArray(),
                Arrays.stream(usable)
                        .mapToDouble(d -> areas.get(d).mse().orElseThrow())
                        .toArray(),
                Arrays.stream(usable)
                        .mapToDouble(d -> means.get(d).clusters - 1)
                        .toArray());
    }
}
