package org.quadrat.sampling.internal.variance;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;

/**
 * The pools of a design. The variance of a total is the sum of a term for each.
 *
 * @param inclusionProbabilities each row's, as the stages state it
 * @param firstStageUnit each row's unit at the first stage, whether that was certain or not
 */
public record Pools(
        List<Pool> all,
        double[] inclusionProbabilities,
        int[] firstStageUnit,
        int firstStageUnits,
        List<Notice> notices) {

    /**
     * Returns the pools of primary sampling units: those of the first stage, and those within clusters that were
     * certain.
     */
    public List<Pool> primary() {
        return all.stream().filter(pool -> pool.parentProbability() == 1).toList();
    }

    /** Returns the number of primary sampling units less the number of their strata. */
    public int degreesOfFreedom() {
        return primary().stream().mapToInt(pool -> pool.size() - 1).sum();
    }

    /** Returns the row's inclusion probability as the stages state it, or 0 if any stage was drawn with replacement. */
    public double inclusionProbability(int row) {
        return inclusionProbabilities[row];
    }

    public boolean hasUnequalProbabilities() {
        return all.stream()
                .anyMatch(pool ->
                        Vectors.min(pool.inclusionProbabilities()) < Vectors.max(pool.inclusionProbabilities()));
    }

    /**
     * Returns the variance of Σ scores. A pool of n units adds p·n/(n − 1)·Σ(1 − π)(t − t̄)², where t is a unit's total
     * of the scores, π its inclusion probability at that stage, and p the pool's parent probability. With equal π this
     * is the usual unbiased estimator, and with unequal π it is Brewer's approximation.
     */
    public double variance(double[] scores) {
        return variance(scores, pool -> true);
    }

    /** The terms of the pools that pass the test. */
    public double variance(double[] scores, Predicate<Pool> counted) {
        return variance(
                Vectors.sum(scores), h -> counted.test(all.get(h)) ? all.get(h).totals(scores) : new double[0]);
    }

    /** The same from the sum of all scores, and each pool's units' totals. */
    double variance(double sum, IntFunction<double[]> totalsOfPool) {
        double grandMean = sum / firstStageUnits;
        double variance = 0;
        for (int h = 0; h < all.size(); h++) {
            Pool pool = all.get(h);
            double[] totals = totalsOfPool.apply(h);
            int n = totals.length;
            if (n > 1 && pool.isOrdered()) {
                variance += pool.parentProbability() * successiveDifferences(totals, pool.inclusionProbabilities());
                continue;
            }
            // A lonely pool is left only under the policy CENTRE. It has no mean of its own to be measured from.
            double centre = n > 1 ? Vectors.mean(totals) : pool.stage() == 0 ? grandMean : 0;
            double squares = 0;
            for (int u = 0; u < n; u++) {
                squares += (1 - pool.inclusionProbabilities()[u]) * Vectors.square(totals[u] - centre);
            }
            variance += pool.parentProbability() * squares * n / Math.max(1, n - 1);
        }
        return variance;
    }

    /**
     * n/(2(n − 1) + 1/3)·[Σ(1 − π)(t_k − t_(k−1))² + (1 − π)(t_n − t_1)²/6], with π the mean of the two units'
     * probabilities. The sum is the usual one (Wolter 2007, chapter 8). It misses a trend along the list, where one random
     * start moves all the units the same way and so adds about (t_n − t_1)²/12 to the variance; the last term is that.
     */
    private static double successiveDifferences(double[] totals, double[] probabilities) {
        int n = totals.length;
        ToDoubleBiFunction<Integer, Integer> difference =
                (j, k) -> (1 - (probabilities[j] + probabilities[k]) / 2) * Vectors.square(totals[k] - totals[j]);
        return n
                / (2.0 * (n - 1) + 1.0 / 3)
                * (Vectors.sum(n - 1, k -> difference.applyAsDouble(k, k + 1))
                        + difference.applyAsDouble(0, n - 1) / 6);
    }
}
