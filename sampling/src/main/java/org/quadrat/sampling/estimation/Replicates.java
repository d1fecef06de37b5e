package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.internal.statistics.Intervals;
import org.quadrat.sampling.internal.variance.Pool;
import org.quadrat.sampling.internal.variance.Pools;

/**
 * Replicate weights. The variance of any statistic θ is Σ scale_r·(θ_r − θ̄)², where θ̄ is the replicates' mean, as in
 * R's survey package. Each replicate repeats the design's nonresponse adjustment and calibration.
 *
 * <p>Replicates resample the first-stage units, or the units within a cluster that was certain. The finite-population
 * correction is kept only where no later stage follows, since otherwise it would drop that stage's variance.
 */
public final class Replicates {
    /** Replicates are made here, or come with a file, whose scale may be in doubt. */
    private enum Source {
        MADE,
        SUPPLIED,
        DOUBTFUL
    }

    private final SurveyDesign design;
    private final double[] scales;

    /** Given a copy of the design weights and a replicate's number, changes the copy into that replicate's weights. */
    private final ObjIntConsumer<double[]> perturb;

    private final Execution execution;
    private final List<Notice> notices;
    private final Source source;
    private final ReplicateCentre centre;

    private Replicates(
            SurveyDesign design,
            double[] scales,
            ObjIntConsumer<double[]> perturb,
            Execution execution,
            List<Notice> notices,
            Source source,
            ReplicateCentre centre) {
        this.centre = centre;
        this.source = source;
        this.design = design;
        this.scales = scales;
        this.perturb = perturb;
        this.execution = execution;
        this.notices = List.copyOf(notices);
    }

    /**
     * Returns the stratified jackknife, which has a replicate for each primary sampling unit. The replicate drops that
     * unit, and multiplies the weights of the other n − 1 in its stratum by n/(n − 1).
     *
     * @throws InputException if a stratum is left with a single randomly drawn unit, or none has any
     */
    public static Replicates jackknife(SurveyDesign design) {
        List<Notice> notices = new ArrayList<>();
        List<Pool> pools = primaryPools(design, notices);
        List<Pool> poolOf = pools.stream()
                .flatMap(pool -> Collections.nCopies(pool.size(), pool).stream())
                .toList();
        int[] unitOf = pools.stream()
                .flatMapToInt(pool -> IntStream.range(0, pool.size()))
                .toArray();
        double[] scales = Vectors.of(unitOf.length, r -> {
            Pool pool = poolOf.get(r);
            return (pool.hasSubsampling() ? 1 : 1 - pool.inclusionProbabilities()[unitOf[r]])
                    * (pool.size() - 1)
                    / pool.size();
        });
        return new Replicates(
                design,
                scales,
                (weights, r) -> multiply(
                        weights,
                        poolOf.get(r),
                        u -> u == unitOf[r]
                                ? 0
                                : poolOf.get(r).size() / (poolOf.get(r).size() - 1.0)),
                Execution.standard(),
                notices,
                Source.MADE,
                ReplicateCentre.MEAN);
    }

    /**
     * Returns Rao and Wu's rescaled bootstrap. Each replicate draws n − 1 of a stratum's n primary sampling units, with
     * replacement. A unit drawn k times has its weights multiplied by 1 − λ + λ·k·n/(n − 1). The rescaling λ is √(1 −
     * f) for the sampling fraction f, or 1 if a later stage follows.
     *
     * @param count the number of replicates, at least 2
     * @param random fixes the replicates, whatever the number of threads
     * @throws InputException if a stratum is left with a single randomly drawn unit, or none has any
     */
    public static Replicates raoWu(SurveyDesign design, int count, RandomStreams random) {
        Require.atLeast(2, count, "The number of replicates");
        List<Notice> notices = new ArrayList<>();
        List<Pool> pools = primaryPools(design, notices);
        ObjIntConsumer<double[]> resample = (weights, r) -> {
            UniformRandomProvider generator = random.stream("rao-wu").stream(r).generator();
            for (Pool pool : pools) {
                int n = pool.size();
                int[] draws = new int[n];
                for (int k = 1; k < n; k++) {
                    draws[generator.nextInt(n)]++;
                }
                double rescaling =
                        pool.hasSubsampling() ? 1 : Math.sqrt(1 - Vectors.mean(pool.inclusionProbabilities()));
                multiply(weights, pool, u -> 1 - rescaling + rescaling * draws[u] * n / (n - 1));
            }
        };
        return new Replicates(
                design,
                Vectors.of(count, r -> 1.0 / (count - 1)),
                resample,
                Execution.standard(),
                notices,
                Source.MADE,
                ReplicateCentre.MEAN);
    }

    /**
     * Returns replicates that came with a file. The design's adjustments are repeated in each.
     *
     * @param weights for each replicate, a full weight for each sampled row. They are shared, and must not be changed
     * @param notices on how the scales were found
     */
    @Internal
    public static Replicates supplied(
            SurveyDesign design, List<double[]> weights, double[] scales, List<Notice> notices, boolean scaleInDoubt) {
        Require.sameSize(weights.size(), scales.length, "scales");
        return new Replicates(
                design,
                scales.clone(),
                (own, r) -> System.arraycopy(weights.get(r), 0, own, 0, own.length),
                Execution.standard(),
                Stream.concat(design.adjustmentNotices().stream(), notices.stream())
                        .toList(),
                scaleInDoubt ? Source.DOUBTFUL : Source.SUPPLIED,
                ReplicateCentre.MEAN);
    }

    boolean haveDoubtfulScale() {
        return source == Source.DOUBTFUL;
    }

    boolean areSupplied() {
        return source != Source.MADE;
    }

    private static List<Pool> primaryPools(SurveyDesign design, List<Notice> notices) {
        Pools all = design.pools();
        List<Pool> pools = all.primary();
        if (pools.isEmpty() || pools.stream().anyMatch(pool -> pool.size() == 1)) {
            throw new InputException(
                    "Replicate weights need at least two randomly drawn units in each stratum. Collapse lonely strata, or treat them as certain.",
                    "lonely");
        }
        notices.addAll(design.adjustmentNotices());
        notices.addAll(all.notices());
        if (pools.stream().anyMatch(pool -> pool.hasSubsampling() && Vectors.max(pool.inclusionProbabilities()) > 0)) {
            notices.add(
                    Notice.approximation(
                            "Replicates treat clusters as drawn with replacement, which overstates the variance where a large share of them was sampled."));
        }
        if (design.varianceForm().kind() != VarianceForm.Kind.STAGES) {
            notices.add(
                    Notice.approximation(
                            "Replicates treat selection as random within strata, so they do not show any gain from ordering or spreading."));
        }
        return pools;
    }

    private static void multiply(double[] weights, Pool pool, IntToDoubleFunction factorOfUnit) {
        for (int u = 0; u < pool.size(); u++) {
            double factor = factorOfUnit.applyAsDouble(u);
            for (int row : pool.units().get(u)) {
                weights[row] *= factor;
            }
        }
    }

    public Replicates with(Execution how) {
        return new Replicates(design, scales, perturb, how, notices, source, centre);
    }

    /** By default, estimates are measured from the replicates' mean. */
    public Replicates with(ReplicateCentre from) {
        return new Replicates(design, scales, perturb, execution, notices, source, from);
    }

    public int count() {
        return scales.length;
    }

    /**
     * Returns each replicate's factor scale_r in the variance. In R's survey package it is {@code scale} times
     * {@code rscales}.
     */
    public double[] scales() {
        return scales.clone();
    }

    /**
     * Computes one replicate's final weights, with a weight for each of the design's rows. Where a calibration has no
     * solution in this replicate, it is made linear and without bounds; a class that is left without respondents gives
     * its weight to the others. Estimates say how often that happened.
     *
     * @param replicate from 0 to {@link #count} − 1
     */
    public double[] weights(int replicate) {
        return weights(replicate, () -> {});
    }

    private double[] weights(int replicate, Runnable approximated) {
        double[] weights = design.designWeights();
        perturb.accept(weights, Objects.checkIndex(replicate, count()));
        return design.adjust(weights, approximated);
    }

    /** Like {@link SurveyDesign#observe}, with variances from these replicates. */
    public ObservedSample observe(double[] values) {
        return new ObservedSample(design, values, this, Intervals.USUAL_CONFIDENCE);
    }

    public List<Notice> notices() {
        return notices;
    }

    /** Computes some statistics under each replicate's weights, and notes the replicates whose adjustment fell short. */
    @Internal
    public List<double[]> apply(UnaryOperator<double[]> statistics, List<Notice> found) {
        Set<Integer> approximated = ConcurrentHashMap.newKeySet();
        List<double[]> values =
                execution.map("Replicating", count(), r -> statistics.apply(weights(r, () -> approximated.add(r))));
        if (!approximated.isEmpty()) {
            found.add(Notice.warning("The weighting could not be repeated exactly in " + approximated.size() + " of "
                    + Text.count(count(), "replicate")
                    + ". There the calibration was linear and without bounds, to the totals that still had units, and any class without respondents gave its weight to the others."
                    + (approximated.size() > count() / 10
                            ? " That is so many that the standard errors are in doubt: merge small categories, or widen the bounds."
                            : "")));
        }
        return values;
    }

    /** A statistic's value in each replicate as {@link #variance} takes it: less the full sample's, if that is the centre. */
    double[] centred(double[] values, double full) {
        return centre == ReplicateCentre.FULL ? Vectors.of(values.length, r -> values[r] - full) : values;
    }

    /** The variance of a statistic, from its {@link #centred} value in each replicate. Those that leave it undefined are left out. */
    @Internal
    public double variance(double[] values) {
        int[] defined = IntStream.range(0, count())
                .filter(r -> Double.isFinite(values[r]))
                .toArray();
        double mean = centre == ReplicateCentre.FULL
                ? 0
                : Vectors.sum(defined.length, i -> values[defined[i]]) / defined.length;
        return Vectors.sum(defined.length, i -> scales[defined[i]] * Vectors.square(values[defined[i]] - mean));
    }
}
