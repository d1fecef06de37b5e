package org.quadrat.design.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.internal.planning.Shares;

/**
 * A frame's first-stage units, with the terms that each adds to the variance of a balanced and calibrated total.
 *
 * <p>Households have errors of standard deviation s, with the correlation ρ within a cluster. A cluster with the
 * probability π adds (1/π − 1)·A + B/π. Here A = ρ(Σs)² + (1 − ρ)Σs² is the variance of its total error. B is that of the
 * second stage: with probabilities p within the cluster and the response rate r, B = Σs²·((1/r − ρ)/p − (1 − ρ)). A
 * design in one stage is the case of one household a cluster.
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

    /** Each row's claim to be chosen within its cluster: the root of the sum of its variables' relative error variances. */
    private final double[] claims;

    /**
     * Works out the terms.
     *
     * @param take the usual number of households from a cluster; 1 for a design in one stage
     * @param weightLimit no weight may exceed this many times that of equal probabilities. Each of two stages gets its root
     */
    public VarianceTerms(MappedFrame frame, int take, double responseRate, double weightLimit) {
        this.frame = frame;
        this.take = take;
        this.responseRate = responseRate;
        this.weightLimit = weightLimit;
        cells = frame.ofUnits(frame.cells());
        double[] counts = frame.households();
        households = frame.unitSums(row -> counts[row]);
        int variables = frame.maps().size();
        predicted = new double[variables][];
        deviations = new double[variables][];
        squares = new double[variables][];
        between = new double[variables][];
        predictedSpread = new double[variables][];
        claims = new double[counts.length];
        for (int k = 0; k < variables; k++) {
            addVariable(k);
        }
        double floor = 1e-6 * Math.sqrt(Vectors.mean(claims)) + 1e-150;
        Arrays.setAll(claims, row -> Math.max(floor, Math.sqrt(claims[row])));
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
        double[] means = frame.maps().get(k).means();
        double[] variances = frame.maps().get(k).variances();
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
        Vectors.addScaled(claims, importance(k), variances);
    }

    /** One over a variable's squared total, which makes variances into squared CVs. A total near 0 gives way to Σs. */
    double importance(int variable) {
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
        double[] counts = frame.households();
        double[] probabilities =
                Vectors.of(counts.length, row -> Math.min(1, takes[frame.unitOf(row)] / households[frame.unitOf(row)]));
        frame.clusters().ifPresent(clusters -> {
            for (int unit = 0; unit < size(); unit++) {
                double rate = takes[unit] / households[unit];
                if (rate < MOST_WITHIN && weightLimit > 1) {
                    int[] rows = clusters.members(unit);
                    double[] shares = Shares.of(
                            Vectors.select(claims, rows), takes[unit], rate / Math.sqrt(weightLimit), MOST_WITHIN);
                    IntStream.range(0, rows.length).forEach(k -> probabilities[rows[k]] = shares[k]);
                }
            }
        });
        return probabilities;
    }

    /** B for each variable and unit. */
    double[][] secondStage(double[] withinProbabilities) {
        double[] counts = frame.households();
        return IntStream.range(0, variableCount())
                .mapToObj(k -> {
                    double[] variances = frame.maps().get(k).variances();
                    double correlation = frame.correlations()[k];
                    return frame.unitSums(row -> counts[row]
                            * variances[row]
                            * ((1 / responseRate - correlation) / withinProbabilities[row] - (1 - correlation)));
                })
                .toArray(double[][]::new);
    }

    /** B where a unit's households are drawn at random, so that their predictions vary in the sample too. */
    double randomSecondStage(int variable, int unit, int taken) {
        double correlation = frame.correlations()[variable];
        double size = households[unit];
        double inverse = Math.max(1, size / taken);
        return squares[variable][unit] * ((1 / responseRate - correlation) * inverse - (1 - correlation))
                + predictedSpread[variable][unit] * size / Math.max(1, size - 1) * (inverse / responseRate - 1);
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
