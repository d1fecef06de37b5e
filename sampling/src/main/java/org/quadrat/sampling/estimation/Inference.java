package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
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
                new Reliability(support.degreesOfFreedom(), support.clusters(), confidence, weaknesses));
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
