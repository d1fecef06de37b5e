package org.quadrat.smallarea.internal.means;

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
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.internal.checks.Finding;
import org.quadrat.smallarea.internal.checks.SurveyComparison;
import org.quadrat.smallarea.internal.nested.SurveyUnits;

/**
 * A survey's design-based means.
 *
 * <p>A cluster with the share a of a set's weights pulls the mean towards itself, so its squared total of weighted residuals is
 * divided by 1 − 2a + a²/s, where s is its share of the mean's variance. That is unbiased for single units however uneven their weights, and
 * for like clusters it is the usual n/(n − 1). The totals are summed as if clusters, or units if there are none, were drawn with
 * replacement, unless the whole design is known.
 */
public final class DirectEstimates {
    /** A usual correlation of welfare within clusters. It matters only to how unequal clusters share the variance. */
    private static final double CORRELATION = 0.2;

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

    /**
     * Some of the survey's units.
     *
     * @param shares each one's share of their weights
     * @param corrections the factor on each cluster's residuals
     */
    private record Part(int[] units, double[] shares, int[] clusterOf, double[] corrections) {
        Mean mean(IntToDoubleFunction value, Optional<SurveyDesign> design) {
            double[] values = Arrays.stream(units).mapToDouble(value).toArray();
            double mean = Vectors.min(values) == Vectors.max(values) ? values[0] : Vectors.dot(shares, values);
            if (corrections.length < 2) {
                return new Mean(mean, Double.NaN, corrections.length);
            }
            double[] scores = new double[design.isPresent() ? units.length : corrections.length];
            for (int k = 0; k < units.length; k++) {
                scores[design.isPresent() ? k : clusterOf[k]] +=
                        shares[k] * (values[k] - mean) * corrections[clusterOf[k]];
            }
            return new Mean(
                    mean,
                    design.map(whole -> whole.varianceOfTotal(units, scores))
                            .orElseGet(() -> Vectors.dot(scores, scores)),
                    corrections.length);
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
        double total = Vectors.sum(units.length, k -> weights[units[k]]);
        double[] shares = Vectors.of(units.length, k -> weights[units[k]] / total);
        Map<Integer, Integer> numbers = new HashMap<>();
        int[] clusterOf = Arrays.stream(units)
                .map(unit -> numbers.computeIfAbsent(
                        survey.clusters.map(all -> all.groupOf(unit)).orElse(unit), any -> numbers.size()))
                .toArray();
        double[] held = new double[numbers.size()];
        IntStream.range(0, units.length).forEach(k -> held[clusterOf[k]] += shares[k]);
        double[] variances = Vectors.of(held.length, c -> CORRELATION * held[c] * held[c]);
        IntStream.range(0, units.length)
                .forEach(k -> variances[clusterOf[k]] += (1 - CORRELATION) * shares[k] * shares[k]);
        double whole = Vectors.sum(variances);
        return new Part(
                units,
                shares,
                clusterOf,
                Vectors.of(
                        held.length,
                        c -> survey.release != Release.CURRENT
                                ? Math.sqrt(held.length / (held.length - 1.0))
                                : 1
                                        / Math.sqrt(Math.max(
                                                1e-12, 1 - 2 * held[c] + held[c] * held[c] * whole / variances[c]))));
    }

    /** Returns the mean in the area with this label, which is unknown if the area has no sample. */
    public Mean inArea(String label, IntToDoubleFunction value) {
        int area = survey.areas.indexOf(label);
        return area < 0 ? Mean.NONE : areas.get(area).mean(value, survey.design);
    }

    /** Returns the mean in one of the survey's areas, with the variance that its own weights and clusters give. That is quick enough for a bootstrap. */
    public Mean inArea(int area, IntToDoubleFunction value) {
        return areas.get(area).mean(value, Optional.empty());
    }

    public Mean over(int[] units, IntToDoubleFunction value) {
        return units.length == 0 ? Mean.NONE : part(units).mean(value, survey.design);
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
        boolean positive = areas.stream().allMatch(area -> area.estimate() >= 0);
        if (survey.release != Release.CURRENT) {
            return Optional.of(comparison
                    .alone()
                    .inAggregate(direct + excess.value, direct, excess.standardError(), tolerated, positive));
        }
        // A sample that misses a rare, large value has both too low a mean and too low an error.
        double shortfall = positive && direct > 0 && excess.value > 0 ? Math.min(2, 1 + excess.value / direct) : 1;
        return Optional.of(comparison.inAggregate(
                direct + excess.value,
                direct,
                shortfall * excess.standardError(),
                excess.clusters - 1,
                tolerated,
                positive));
    }

    /**
     * Tests the stated MSEs in the areas that have two clusters or more, each weighted by its degrees of freedom.
     *
     * @param fitted the estimates before any check raised their MSEs
     * @param areas the same estimates, with their MSEs as they now stand
     * @param isBest whether the estimates use their own areas' samples as a best predictor does
     * @param censusUnits by area, the units whose own errors are in its MSE although no sample shares them; infinite if none are
     */
    public Optional<Finding> acrossAreas(
            SurveyComparison comparison,
            List<AreaEstimate> fitted,
            List<AreaEstimate> areas,
            IntToDoubleFunction value,
            boolean isBest,
            IntToDoubleFunction censusUnits) {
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
        boolean current = survey.release == Release.CURRENT;
        return (current ? comparison : comparison.alone())
                .acrossAreas(
                        Arrays.stream(usable)
                                .mapToDouble(d -> Vectors.square(areas.get(d).estimate() - means.get(d).value)
                                        - means.get(d).variance
                                        + shared
                                                * (2 * fitted.get(d).mse().orElseThrow()
                                                        - spread(areas.get(d).area(), value, means.get(d))
                                                                / (current
                                                                        ? censusUnits.applyAsDouble(d)
                                                                        : Double.POSITIVE_INFINITY)))
                                .toArray(),
                        Arrays.stream(usable)
                                .mapToDouble(d -> areas.get(d).mse().orElseThrow())
                                .toArray(),
                        Arrays.stream(usable)
                                .mapToDouble(d -> means.get(d).clusters - 1)
                                .toArray());
    }

    /** The variance of a value among the units of a surveyed area. */
    private double spread(String area, IntToDoubleFunction value, Mean mean) {
        Part part = areas.get(survey.areas.indexOf(area));
        return Vectors.sum(
                        part.units.length,
                        k -> part.shares[k] * Vectors.square(value.applyAsDouble(part.units[k]) - mean.value))
                / (1 - Vectors.dot(part.shares, part.shares));
    }
}
