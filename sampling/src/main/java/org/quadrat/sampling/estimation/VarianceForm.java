package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.sampling.internal.calibration.KnownTotals;
import org.quadrat.sampling.internal.variance.BalancedVariance;
import org.quadrat.sampling.internal.variance.LocalVariance;
import org.quadrat.sampling.internal.variance.Pool;
import org.quadrat.sampling.internal.variance.PooledVariance;
import org.quadrat.sampling.internal.variance.Pools;

/**
 * The formula for the variance of an estimated total. Below, t = w·y is a unit's weighted value and π its inclusion
 * probability.
 */
public final class VarianceForm {
    /** The formulas on offer. */
    public enum Kind {
        STAGES,
        SYSTEMATIC,
        LOCAL,
        SEN_YATES_GRUNDY,
        POISSON,
        BALANCED
    }

    private final Kind kind;
    private final @Nullable Spread spread;
    private final double[][] joint;

    private final @Nullable Auxiliaries auxiliaries;

    private VarianceForm(Kind kind, @Nullable Spread spread, double[][] joint) {
        this(kind, spread, joint, null);
    }

    private VarianceForm(Kind kind, @Nullable Spread spread, double[][] joint, @Nullable Auxiliaries auxiliaries) {
        this.auxiliaries = auxiliaries;
        this.kind = kind;
        this.spread = spread;
        this.joint = joint;
    }

    /** The usual sum over strata and stages, with finite-population corrections where they are known. */
    public static VarianceForm stages() {
        return new VarianceForm(Kind.STAGES, null, new double[0][]);
    }

    /** The same formula, reported as an approximation: a systematic sample has no unbiased variance estimator. */
    public static VarianceForm systematic() {
        return new VarianceForm(Kind.SYSTEMATIC, null, new double[0][]);
    }

    /**
     * Returns the local-mean estimator for a well-spread sample of single units (Grafström and Schelin 2014). It is Σ(1
     * − π)·m/(m − 1)·(t − local mean)², where the m members of a unit's neighbourhood are itself and its nearest others
     * in the stratum.
     *
     * @param spread the position of each sampled row, in the space over which the sample was spread
     */
    public static VarianceForm local(Spread spread) {
        return new VarianceForm(Kind.LOCAL, spread, new double[0][]);
    }

    /**
     * Returns the Sen–Yates–Grundy estimator for a design of fixed size: Σ over pairs of (π_i·π_j/π_ij − 1)(t_i −
     * t_j)². Each of the design's weights must be 1/π_i.
     *
     * @param jointProbabilities a symmetric matrix of the probabilities π_ij that two sampled rows are both included,
     *     with π_i on its diagonal
     * @throws InputException if the matrix is not square and symmetric, or a π_ij is not above 0 or exceeds π_i or π_j
     */
    public static VarianceForm senYatesGrundy(double[][] jointProbabilities) {
        int n = jointProbabilities.length;
        double[][] copy = new double[n][];
        for (int i = 0; i < n; i++) {
            Require.sameSize(n, jointProbabilities[i].length, "joint probabilities in row " + (i + 1));
            copy[i] = Require.all(
                    jointProbabilities[i],
                    p -> p > 0 && p <= 1,
                    "The joint probability of unit " + (i + 1) + " and the one",
                    "above 0 and at most 1");
            for (int j = 0; j < i; j++) {
                boolean possible = Math.abs(copy[i][j] - copy[j][i]) <= 1e-9
                        && copy[i][j] <= Math.min(copy[i][i], copy[j][j]) * (1 + 1e-6);
                Require.that(
                        possible,
                        copy[i][j],
                        "The joint probability of rows " + (j + 1) + " and " + (i + 1),
                        "the same both ways, and at most each one's own probability");
            }
        }
        return new VarianceForm(Kind.SEN_YATES_GRUNDY, null, copy);
    }

    /** Σ(1 − 1/w)·t², as if each unit had been drawn independently. It needs only weights, and ignores clustering. */
    public static VarianceForm poisson() {
        return new VarianceForm(Kind.POISSON, null, new double[0][]);
    }

    /**
     * Returns the estimator for a sample that was balanced or calibrated on some variables: only what they do not explain
     * counts as error (Deville and Tillé 2005). It serves one stage or several.
     *
     * @param auxiliaries the variables, for each sampled row
     * @param spread each row's position, or its cluster's, if the first stage was spread as well
     */
    public static VarianceForm balanced(Auxiliaries auxiliaries, Optional<Spread> spread) {
        return new VarianceForm(Kind.BALANCED, spread.orElse(null), new double[0][], auxiliaries);
    }

    /** The variables of the balanced form. */
    public Optional<Auxiliaries> auxiliaries() {
        return Optional.ofNullable(auxiliaries);
    }

    /**
     * This form of a sample of clusters, for rows that lie within those clusters.
     *
     * @param shares for each row, the part of its cluster's auxiliary values that each unit it stands for carries
     */
    VarianceForm expanded(int[] clusterOfRow, double[] shares) {
        return switch (kind) {
            case STAGES, SYSTEMATIC -> this;
            case LOCAL, BALANCED ->
                balanced(
                        auxiliaries()
                                .map(known -> Auxiliaries.of(
                                        known.known().select(clusterOfRow).scaledBy(shares)))
                                .orElse(Auxiliaries.none(shares.length)),
                        spread().map(space -> space.select(clusterOfRow)));
            default ->
                throw new InputException(
                        "A second stage cannot follow a design whose variance form is " + Text.label(kind) + ".");
        };
    }

    private Bound bindBalanced(Auxiliaries known, double[] weights, Pools pools, List<Notice> notices) {
        Require.sameSize(weights.length, known.rowCount(), "rows of auxiliary variables");
        Require.sameSize(weights.length, spread == null ? weights.length : spread.size(), "positions");
        Points positions = spread == null ? null : spread.points();
        BalancedVariance variance = new BalancedVariance(pools, weights, known.known(), positions);
        if (!variance.isEstimable()) {
            variance = new BalancedVariance(pools, weights, KnownTotals.none(weights.length), positions);
            notices.add(
                    Notice.warning(
                            "The sample is too small to show what it gained from balance, so its standard errors are too large."));
        }
        notices.add(Notice.approximation(
                "The sample is balanced, so variances come from what its auxiliary variables leave unexplained"
                        + (spread == null ? "." : ", compared between neighbours.")));
        return new Bound(
                variance,
                Math.max(1, pools.degreesOfFreedom() - variance.slopes()),
                pools::inclusionProbability,
                notices);
    }

    public Kind kind() {
        return kind;
    }

    /** Where the units lie, for the local form. */
    public Optional<Spread> spread() {
        return Optional.ofNullable(spread);
    }

    /**
     * A formula prepared for one sample.
     *
     * @param variance gives the variance of a total from each sampled row's weighted value
     * @param inclusionProbability each row's π as the formula's finite-population correction uses it; 0 if it has none
     */
    record Bound(
            ToDoubleFunction<double[]> variance,
            int degreesOfFreedom,
            IntToDoubleFunction inclusionProbability,
            List<Notice> notices) {}

    /** Prepares the formula. The pools are asked for only by the forms that use strata and stages. */
    Bound bind(double[] weights, Supplier<Pools> unfolding) {
        int n = weights.length;
        if (kind == Kind.POISSON) {
            Require.all(weights, w -> w >= 1, "For the Poisson variance, the weight", "1 or more");
            return new Bound(
                    t -> Vectors.sum(n, i -> (1 - 1 / weights[i]) * t[i] * t[i]),
                    n - 1,
                    i -> 1 / weights[i],
                    List.of(Notice.approximation(
                            "Variances are those of Poisson sampling, which ignores strata and clusters.")));
        }
        if (kind == Kind.SEN_YATES_GRUNDY) {
            Require.sameSize(n, joint.length, "rows of joint probabilities");
            for (int i = 0; i < n; i++) {
                Require.that(
                        Math.abs(weights[i] * joint[i][i] - 1) < 1e-4,
                        weights[i],
                        "The weight in row " + (i + 1),
                        "one over its probability, " + Text.exact(joint[i][i]));
            }
            return new Bound(this::senYatesGrundyVariance, n - 1, i -> joint[i][i], List.of());
        }
        Pools pools = unfolding.get();
        List<Notice> notices = new ArrayList<>(pools.notices());
        if (auxiliaries != null) {
            return bindBalanced(auxiliaries, weights, pools, notices);
        }
        if (spread != null) {
            Require.sameSize(n, spread.size(), "positions");
            notices.add(
                    Notice.approximation(
                            "The sample is spatially balanced, so variances come from differences between neighbouring units."));
            return new Bound(
                    new LocalVariance(pools, spread.points()),
                    pools.degreesOfFreedom(),
                    pools::inclusionProbability,
                    notices);
        }
        if (pools.all().stream().anyMatch(Pool::isOrdered)) {
            notices.add(
                    Notice.approximation(
                            "The sample is systematic in a sorted list, so variances come from differences between successive units."));
        } else if (kind == Kind.SYSTEMATIC) {
            notices.add(
                    Notice.approximation(
                            "The sample is systematic, and its variance is estimated as if the frame's order were random. That is too large if the order follows the variable, and can be too small if it is periodic."));
        }
        if (pools.hasUnequalProbabilities()) {
            notices.add(Notice.approximation(
                    "Probabilities are unequal, so variances use Brewer's approximation to the joint probabilities."));
        }
        return new Bound(new PooledVariance(pools), pools.degreesOfFreedom(), pools::inclusionProbability, notices);
    }

    private double senYatesGrundyVariance(double[] t) {
        double variance = Vectors.sum(
                t.length,
                i -> Vectors.sum(i, j -> (joint[i][i] * joint[j][j] / joint[i][j] - 1) * Vectors.square(t[i] - t[j])));
        if (variance < -1e-12 * Vectors.dot(t, t)) {
            throw new InputException(
                    "The Sen-Yates-Grundy variance is negative, because some joint probabilities exceed the product of the single ones. Use another variance form.",
                    "variance");
        }
        return Math.max(0, variance);
    }
}
