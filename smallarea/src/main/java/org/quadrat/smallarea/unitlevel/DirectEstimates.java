package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.HashMap;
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
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.internal.checks.SurveyComparison;
import org.quadrat.smallarea.internal.checks.Verdict;

/**
 * A survey's design-based means. Their variances take the clusters, or the units if there are none, as drawn with
 * replacement: m/(m − 1) times the sum of the squares of each one's Σ w·(y − ȳ)/Σw.
 */
record DirectEstimates(UnitData survey, double[] weights) {
    /**
     * A weighted mean.
     *
     * @param variance NaN if there is only one cluster
     */
    record Mean(double value, double variance, int clusters) {
        static final Mean NONE = new Mean(Double.NaN, Double.NaN, 0);

        double standardError() {
            return Math.sqrt(variance);
        }
    }

    static DirectEstimates of(UnitData survey) {
        return new DirectEstimates(survey, survey.weightsOrOnes());
    }

    /** Returns the mean in the area with this label, which is unknown if the area has no sample. */
    Mean inArea(String label, IntToDoubleFunction value) {
        int area = survey.areas.indexOf(label);
        return area < 0 ? Mean.NONE : over(survey.areas.members(area), value);
    }

    Mean over(int[] units, IntToDoubleFunction value) {
        double[] values = Arrays.stream(units).mapToDouble(value).toArray();
        double total = Vectors.sum(Vectors.select(weights, units));
        double mean = Vectors.sum(units.length, k -> weights[units[k]] * values[k]) / total;
        Groups clusters = survey.clusters.orElse(null);
        double[] parts = new double[units.length];
        Map<Integer, Integer> positions = new HashMap<>();
        for (int k = 0; k < units.length; k++) {
            int at = clusters == null
                    ? k
                    : positions.computeIfAbsent(clusters.groupOf(units[k]), next -> positions.size());
            parts[at] += weights[units[k]] * (values[k] - mean) / total;
        }
        int m = clusters == null ? units.length : positions.size();
        return new Mean(mean, m < 2 ? Double.NaN : Vectors.sum(m, k -> parts[k] * parts[k]) * m / (m - 1.0), m);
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
    Optional<Verdict> inAggregate(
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
    Optional<Verdict> acrossAreas(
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
