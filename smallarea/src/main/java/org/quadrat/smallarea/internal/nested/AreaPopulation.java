package org.quadrat.smallarea.internal.nested;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.internal.Vectors;

/** The areas whose means a nested-error model estimates, known only by their places, sizes and covariate means. */
public final class AreaPopulation {
    public final NestedFitter fitter;
    private final SurveyUnits survey;
    private final Nesting nesting;
    private final List<Nesting.Place> places;
    private final double[][] means;
    private final double[] sizes;

    /** The surveyed areas that are not to be estimated, although their units inform the model. */
    private final List<Nesting.Place> others;

    /**
     * Describes the areas.
     *
     * @param means the covariates' population means, indexed by predictor and then by area
     * @param sizes each area's number of units, which is infinite if it was not given
     */
    public AreaPopulation(NestedFitter fitter, List<Nesting.Place> places, double[][] means, double[] sizes) {
        this.fitter = fitter;
        this.survey = fitter.data;
        this.nesting = fitter.nesting;
        this.places = places;
        this.means = means;
        this.sizes = sizes;
        Set<String> listed = places.stream()
                .map(place -> place.labels().get(nesting.areaLevel))
                .collect(Collectors.toSet());
        others = survey.areas.labels().stream()
                .filter(label -> !listed.contains(label))
                .map(label -> nesting.place(List.of(), label, ""))
                .toList();
    }

    int[] units(int d) {
        return units(places.get(d));
    }

    private int[] units(Nesting.Place place) {
        int area = place.nodes()[nesting.areaLevel];
        return area < 0 ? new int[0] : survey.areas.members(area);
    }

    private double trend(int d, double[] coefficients) {
        return Vectors.sum(coefficients.length, c -> means[c][d] * coefficients[c]);
    }

    public double[] estimates(NestedFitter.Fit fit, double[] y) {
        double[] trend = fitter.trend(fit.coefficients());
        return Vectors.of(sizes.length, d -> {
            double effect = fit.effect(places.get(d));
            return trend(d, fit.coefficients())
                    + effect
                    + Arrays.stream(units(d))
                                    .mapToDouble(unit -> y[unit] - trend[unit] - effect)
                                    .sum()
                            / sizes[d];
        });
    }

    /**
     * Draws one bootstrap population and its survey, refits the model, and returns each area's squared error. The
     * variance factors of unsampled units are unknown, so their mean square is taken to be the sample's.
     */
    public Replicate replicate(NestedFitter.Fit fit, UniformRandomProvider random) {
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
        double[] y = fitter.trend(fit.coefficients());
        double clusterVariance = nesting.hasClusters() ? fit.variances()[nesting.depth() - 1] : 0;
        double[] clusterEffects = Vectors.of(
                nesting.hasClusters() ? nesting.finest().count() : 0,
                cluster -> Math.sqrt(clusterVariance) * normal.sample());
        double otherVariance =
                fit.unitVariance() * Vectors.dot(survey.factors, survey.factors) / y.length + clusterVariance;
        Map<List<String>, Double> drawn = new HashMap<>();
        double[] truth = new double[sizes.length];
        for (int d = 0; d < truth.length + others.size(); d++) {
            boolean isListed = d < truth.length;
            Nesting.Place place = isListed ? places.get(d) : others.get(d - truth.length);
            double effect = 0;
            for (int level = 0; level <= nesting.areaLevel; level++) {
                double sd = Math.sqrt(fit.variances()[level]);
                effect += drawn.computeIfAbsent(place.labels().subList(0, level + 1), path -> sd * normal.sample());
            }
            if (isListed) {
                truth[d] = trend(d, fit.coefficients())
                        + effect
                        + normal.sample() * Math.sqrt(otherVariance * (1 - units(d).length / sizes[d]) / sizes[d]);
            }
            for (int unit : units(place)) {
                double error = survey.factors[unit] * Math.sqrt(fit.unitVariance()) * normal.sample()
                        + (nesting.hasClusters()
                                ? clusterEffects[nesting.finest().groupOf(unit)]
                                : 0);
                y[unit] += effect + error;
                if (isListed) {
                    truth[d] += error / sizes[d];
                }
            }
        }
        NestedFitter.Fit refitted = fitter.refit(y, fit);
        double[] estimates = estimates(refitted, y);
        return new Replicate(
                Vectors.of(truth.length, d -> Vectors.square(estimates[d] - truth[d])), refitted.converged());
    }

    public record Replicate(double[] squaredErrors, boolean converged) {}
}
