package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.sampling.internal.statistics.Intervals;
import org.quadrat.sampling.internal.variance.PrimaryUnits;

/** How a sample's errors are measured: its design, its replicates if variances come from them, and a confidence level. */
@Internal
public final class Inference {
    private final SurveyDesign design;
    private final Optional<Replicates> replicates;
    private final double confidence;
    private final boolean weightsCount;
    private final int degreesOfFreedom;

    public Inference(SurveyDesign design, Optional<Replicates> replicates, double confidence) {
        this.design = design;
        this.replicates = replicates;
        this.confidence = Intervals.requireLevel(confidence);
        double[] weights = design.sharedWeights();
        // A unit stands at least for itself, so weights that count units are seldom below 1, even after calibration.
        weightsCount = Vectors.mean(weights) > 1.01
                && Arrays.stream(weights).filter(w -> w > 0 && w < 1 - 1e-9).count() <= 0.1 * weights.length;
        degreesOfFreedom = Math.min(
                design.degreesOfFreedom(),
                isSupplied() ? replicates.orElseThrow().count() - 1 : Integer.MAX_VALUE);
    }

    public SurveyDesign design() {
        return design;
    }

    public Optional<Replicates> replicates() {
        return replicates;
    }

    public double confidence() {
        return confidence;
    }

    /** Those of the whole sample. Replicates that came with a file give at most their number less one. */
    public int degreesOfFreedom() {
        return degreesOfFreedom;
    }

    public boolean isSupplied() {
        return replicates.filter(Replicates::areSupplied).isPresent();
    }

    boolean weightsCount() {
        return weightsCount;
    }

    /** Whether the variance has terms for the sampling within a cluster. */
    boolean seesWithinClusters() {
        return replicates.isEmpty()
                && design.stages().size() > 1
                && design.stages().get(0).isWithoutReplacement();
    }

    public PrimaryUnits.Support support(int[] rows) {
        return design.primaryUnits().of(rows, degreesOfFreedom);
    }

    /** The variance from a statistic's scores, or from its value in each replicate. Only the one in use is read. */
    public double variance(Supplier<double[]> scores, double[] replicated) {
        return replicates.isPresent() ? replicates.get().variance(replicated) : design.varianceOfTotal(scores.get());
    }

    /** A statistic's value in each replicate, made ready for {@link #variance}. */
    public double[] centred(double[] replicated, double full) {
        return replicates.map(each -> each.centred(replicated, full)).orElse(replicated);
    }

    /** An estimate to first order: its standard error, and its scores or its centred replicates. */
    public record Linear(double error, Supplier<double[]> scores, double[] replicated) {}

    public double covariance(Linear a, Linear b) {
        if (a.error == 0 || b.error == 0) {
            return 0;
        }
        // In units of their standard errors, the difference has the variance 2 − 2ρ.
        BinaryOperator<double[]> apart = (x, y) -> Vectors.of(x.length, i -> x[i] / a.error - y[i] / b.error);
        double variance =
                variance(() -> apart.apply(a.scores.get(), b.scores.get()), apart.apply(a.replicated, b.replicated));
        return a.error * b.error * Math.max(-1, Math.min(1, 1 - variance / 2));
    }

    /** The covariance matrix of some estimates. */
    public double[][] covariances(List<Linear> estimates, Execution execution) {
        int count = estimates.size();
        Require.memory(
                replicates.isPresent() ? 0 : 8.0 * count * design.size(),
                "The covariances of " + Text.count(count, "figure"),
                "ask for fewer",
                "by");
        List<Linear> held = execution.silent().map("", count, k -> {
            Linear own = estimates.get(k);
            double[] scores = replicates.isPresent() ? new double[0] : own.scores.get();
            return new Linear(own.error, () -> scores, own.replicated);
        });
        List<double[]> lower = execution.map(
                "Finding covariances",
                count,
                k -> Vectors.of(
                        k + 1, l -> l == k ? Vectors.square(held.get(k).error) : covariance(held.get(k), held.get(l))));
        return IntStream.range(0, count)
                .mapToObj(k -> Vectors.of(count, l -> lower.get(Math.max(k, l))[Math.min(k, l)]))
                .toArray(double[][]::new);
    }

    public List<Notice> notices() {
        List<Notice> notices =
                new ArrayList<>(replicates.map(Replicates::notices).orElseGet(design::notices));
        if (!weightsCount && !design.stages().get(0).isWithoutReplacement()) {
            notices.add(
                    Notice.approximation(
                            "The weights average " + Text.rounded(Vectors.mean(design.sharedWeights()))
                                    + ", and seem not to add up to a population. Design effects compare with sampling with replacement, and a total is not the population's."));
        }
        return notices;
    }

    /** An estimate with Student's interval. */
    public Estimate estimate(
            double value, double variance, int n, PrimaryUnits.Support support, List<String> weaknesses) {
        double error = Math.sqrt(Math.max(0, variance));
        double halfWidth = Intervals.critical(support.degreesOfFreedom(), confidence) * error;
        return new Estimate(
                value,
                error,
                value - halfWidth,
                value + halfWidth,
                OptionalDouble.empty(),
                n,
                List.of(),
                reliability(support, weaknesses));
    }

    /** A figure's own weaknesses, and any that all figures share. */
    Reliability reliability(PrimaryUnits.Support support, List<String> weaknesses) {
        Stream<String> shared = replicates.filter(Replicates::haveDoubtfulScale).stream()
                .map(any -> "the replicates' scale is in doubt");
        return new Reliability(
                support.degreesOfFreedom(),
                support.clusters(),
                confidence,
                Stream.concat(weaknesses.stream(), shared).distinct().toList());
    }

    /** The first less the second. It has the lesser degrees of freedom of the two, and the weaknesses of both. */
    public Estimate difference(Estimate first, Estimate second, double variance) {
        Reliability a = first.reliability();
        Reliability b = second.reliability();
        return estimate(
                first.value() - second.value(),
                variance,
                Math.min(first.n(), second.n()),
                new PrimaryUnits.Support(
                        Math.min(a.clusters(), b.clusters()),
                        Math.min(a.degreesOfFreedom(), b.degreesOfFreedom()),
                        false),
                Stream.concat(a.weaknesses().stream(), b.weaknesses().stream())
                        .distinct()
                        .toList());
    }
}
