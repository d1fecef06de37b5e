package org.quadrat.design.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.internal.planning.Shares;

/**
 * A frame's first-stage units, with the terms that each adds to the variance of a balanced and calibrated total.
 *
 * <p>Households have errors of standard deviation s, with the correlation ρ within a cluster. A cluster with the
 * probability π adds (1/π − 1)·A + B/π. Here A = ρ(Σs)² + (1 − ρ)Σs² is the variance of its total error. B is that of the
 * second stage: with probabilities p within the cluster and the response rate r, B = Σs²·((1/r − ρ)/p − (1 − ρ)). A design in one stage is the case of one household a cluster.
 *
 * <p>If an area's listed count has the variance V, then A gains V·(ρs² + d²), where d is its prediction less the overall mean.
 */
public final class VarianceTerms {
    /** No household of a subsampled cluster is made certain, which could leave a single one to show the variance. */
    private static final double MOST_WITHIN = 0.9;

    final MappedFrame frame;
    final int take;
    final double responseRate;
    final double weightLimit;
    final Groups cells;
    final double[] households;

    /** For each variable and unit: the predicted total, Σs, Σs², A, and B at the usual take. */
    final double[][] predicted;

    final double[][] deviations;
    final double[][] squares;
    final double[][] between;
    final double[][] within;

    /** For each variable and unit, the sum of squares of its households' predictions around their mean. */
    final double[][] predictedSpread;

    /** For each unit, the least probability of a household in it, over that which equal probabilities would give. */
    final double[] leastShare;

    private final Optional<double[]> importances;
    /** The terms that these differ from only in their limit and importances, which work out and keep what the two share. */
    private final @Nullable VarianceTerms source;

    private @Nullable Map<String, double[]> candidates;
    private final Map<Integer, List<Residuals>> residuals = new HashMap<>();

    /**
     * Works out the terms.
     *
     * @param take the usual number of households from a cluster; 1 for a design in one stage
     * @param weightLimit no weight may exceed this many times that of equal probabilities. Each of two stages gets its root
     */
    public VarianceTerms(MappedFrame frame, int take, double responseRate, double weightLimit) {
        this(frame, take, responseRate, weightLimit, Optional.empty(), null);
    }

    /** The same frame with another limit on the weights. */
    public VarianceTerms limitedTo(double limit) {
        return new VarianceTerms(frame, take, responseRate, limit, importances, this);
    }

    /** The same frame, where each variable's variance of a total counts by its given weight. */
    VarianceTerms weighing(double[] weights) {
        return new VarianceTerms(frame, take, responseRate, weightLimit, Optional.of(weights), this);
    }

    private VarianceTerms(
            MappedFrame frame,
            int take,
            double responseRate,
            double weightLimit,
            Optional<double[]> importances,
            @Nullable VarianceTerms source) {
        this.source = source;
        this.importances = importances;
        this.frame = frame;
        this.take = take;
        this.responseRate = responseRate;
        this.weightLimit = weightLimit;
        cells = source == null ? frame.ofUnits(frame.cells()) : source.cells;
        double[] counts = frame.households();
        households = source == null ? frame.unitSums(row -> counts[row]) : source.households;
        int variables = frame.maps().size();
        predicted = new double[variables][];
        deviations = new double[variables][];
        squares = new double[variables][];
        between = new double[variables][];
        predictedSpread = new double[variables][];
        for (int k = 0; k < variables; k++) {
            if (source == null) {
                addVariable(k);
            } else {
                predicted[k] = source.predicted[k];
                deviations[k] = source.deviations[k];
                squares[k] = source.squares[k];
                between[k] = source.between[k];
                predictedSpread[k] = source.predictedSpread[k];
            }
        }
        double[] probabilities =
                withinProbabilities(IntStream.range(0, size()).map(unit -> take).toArray());
        within = secondStage(probabilities);
        leastShare = Vectors.of(size(), unit -> 1);
        for (int row = 0; row < counts.length; row++) {
            int unit = frame.unitOf(row);
            leastShare[unit] = Math.min(leastShare[unit], probabilities[row] * Math.max(1, households[unit] / take));
        }
    }

    private void addVariable(int k) {
        double[] counts = frame.households();
        double[] means = frame.maps().get(k).meansInPlace();
        double[] variances = frame.maps().get(k).variancesInPlace();
        double correlation = frame.correlations()[k];
        predicted[k] = frame.unitSums(row -> counts[row] * means[row]);
        deviations[k] = frame.unitSums(row -> counts[row] * Math.sqrt(variances[row]));
        squares[k] = frame.unitSums(row -> counts[row] * variances[row]);
        between[k] = Vectors.of(
                size(),
                unit -> correlation * Vectors.square(deviations[k][unit]) + (1 - correlation) * squares[k][unit]);
        predictedSpread[k] = frame.unitSums(row -> counts[row] == 0
                ? 0
                : counts[row]
                        * Vectors.square(means[row] - predicted[k][frame.unitOf(row)] / households[frame.unitOf(row)]));
        double overall = Vectors.sum(predicted[k]) / Vectors.sum(households);
        frame.listing()
                .ifPresent(listing -> Vectors.addScaled(
                        between[k],
                        1,
                        Vectors.of(
                                size(),
                                area -> listing.countVariances()[area]
                                        * (correlation * variances[area] + Vectors.square(means[area] - overall)))));
    }

    /** Each row's claim to be chosen within its cluster: the root of the sum of its variables' relative error variances. */
    private double[] claims() {
        double[] claims = new double[frame.households().length];
        for (int k = 0; k < variableCount(); k++) {
            Vectors.addScaled(claims, importance(k), frame.maps().get(k).variancesInPlace());
        }
        double floor = 1e-6 * Math.sqrt(Vectors.mean(claims)) + 1e-150;
        Arrays.setAll(claims, row -> Math.max(floor, Math.sqrt(claims[row])));
        return claims;
    }

    /** Whether every unit gives the usual take. */
    boolean hasUsual(int[] takes) {
        return Arrays.stream(takes).allMatch(each -> each == take);
    }

    /** By default one over a named variable's squared total, which makes variances into squared CVs. A total near 0 gives way to Σs. */
    double importance(int variable) {
        if (importances.isPresent() || variable >= frame.named()) {
            return importances.map(given -> given[variable]).orElse(0.0);
        }
        return 1
                / Math.max(
                        1e-150,
                        Vectors.square(Math.max(
                                Math.abs(Vectors.sum(predicted[variable])), 0.1 * Vectors.sum(deviations[variable]))));
    }

    public int size() {
        return households.length;
    }

    int variableCount() {
        return predicted.length;
    }

    /** How many times the usual take a unit can give. */
    double mostVisits(int unit) {
        return Math.max(1, households[unit] / take);
    }

    /** Each row's probability once its unit is chosen, given how many households each unit gives. */
    double[] withinProbabilities(int[] takes) {
        IntToDoubleFunction equal = row -> Math.min(1, takes[frame.unitOf(row)] / households[frame.unitOf(row)]);
        if (frame.clusters().isEmpty() || weightLimit <= 1) {
            return Vectors.of(frame.households().length, equal);
        }
        // Each cluster's claims give way to its probabilities.
        double[] values = claims();
        for (int unit = 0; unit < size(); unit++) {
            double rate = takes[unit] / households[unit];
            int[] rows = frame.clusters().get().members(unit);
            double[] shares = rate < MOST_WITHIN
                    ? Shares.of(Vectors.select(values, rows), takes[unit], rate / Math.sqrt(weightLimit), MOST_WITHIN)
                    : Vectors.of(rows.length, k -> equal.applyAsDouble(rows[k]));
            for (int k = 0; k < rows.length; k++) {
                values[rows[k]] = shares[k];
            }
        }
        return values;
    }

    /** B for each variable and unit. */
    double[][] secondStage(double[] withinProbabilities) {
        double[] counts = frame.households();
        return IntStream.range(0, variableCount())
                .mapToObj(k -> {
                    double[] variances = frame.maps().get(k).variancesInPlace();
                    double correlation = frame.correlations()[k];
                    boolean follow = frame.listing()
                            .filter(MappedFrame.Listing::takesFollow)
                            .isPresent();
                    double unexplained = unexplained(k);
                    return frame.unitSums(row -> unexplained
                            * counts[row]
                            * variances[row]
                            * ((1 / responseRate - correlation)
                                            * (follow ? Math.sqrt(ageing(row)) : ageing(row))
                                            / withinProbabilities[row]
                                    - (1 - correlation)));
                })
                .toArray(double[][]::new);
    }

    /** The expected square of an area's listed count, over the square of its expectation. A fixed take's variance grows by it. */
    double ageing(int unit) {
        return frame.listing().isPresent() && households[unit] > 0
                ? 1 + frame.listing().get().countVariances()[unit] / Vectors.square(households[unit])
                : 1;
    }

    /** The share of B that is left after calibration to the listing. */
    double unexplained(int variable) {
        return frame.listing().map(listing -> listing.unexplained()[variable]).orElse(1.0);
    }

    /** The covariates that a plan may calibrate to. */
    synchronized Map<String, double[]> candidates() {
        if (candidates == null) {
            candidates = source == null ? FurtherTotals.candidatesIn(frame) : source.candidates();
        }
        return candidates;
    }

    /** What the named totals and some of the first candidates leave of each variable's predictions. */
    synchronized List<Residuals> residualsAfter(Map<String, double[]> further) {
        return source != null
                ? source.residualsAfter(further)
                : residuals.computeIfAbsent(
                        further.size(),
                        any -> Residuals.ofMaps(
                                this,
                                variableCount(),
                                frame.households(),
                                frame.cells(),
                                Stream.concat(namedMeans().stream(), further.values().stream())
                                        .toList()));
    }

    List<double[]> namedMeans() {
        return frame.maps().stream()
                .limit(frame.named())
                .map(Predictions::meansInPlace)
                .toList();
    }

    /**
     * B where a fixed take is drawn at random, so that the households' predictions vary in the sample too.
     *
     * @param spread the sum of squares of those predictions around their mean, or of what calibration leaves of them
     */
    double randomSecondStage(int variable, int unit, int taken, double spread) {
        double correlation = frame.correlations()[variable];
        double size = households[unit];
        double inverse = Math.max(1, size / taken);
        return squares[variable][unit] * ((1 / responseRate - correlation) * inverse * ageing(unit) - (1 - correlation))
                + spread * size / Math.max(1, size - 1) * (inverse / responseRate - 1);
    }

    /** What a unit adds to A where a domain with this mean is not balanced on the predictions. */
    double imbalance(int variable, int unit, double mean) {
        return Vectors.square(predicted[variable][unit] - households[unit] * mean)
                + predictedSpread[variable][unit] * (mostVisits(unit) - 1);
    }

    /** The number of households in some units. */
    public double householdsIn(int[] units) {
        return Vectors.sum(units.length, k -> households[units[k]]);
    }

    /** A variable's predicted mean over the households of some units. */
    public double meanIn(int variable, int[] units) {
        return Vectors.sum(units.length, k -> predicted[variable][units[k]]) / householdsIn(units);
    }
}
