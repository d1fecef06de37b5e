package org.quadrat.sampling.allocation;

import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/** The variance and cost of whole-numbered allocations, and the bounds on them. */
final class AllocationProblem {
    private final List<Stratum> strata;
    private final int minimum;

    /** For each stratum W_h²·S_h², where W_h is its share of the population and S_h its standard deviation. */
    private final double[] weightedVariance;

    AllocationProblem(Strata population, int minimum) {
        this.strata = population.summaries();
        this.minimum = minimum;
        double total = (double) population.populationSize();
        this.weightedVariance = strata.stream()
                .mapToDouble(s -> Vectors.square(s.size() / total * s.sd()))
                .toArray();
    }

    int count() {
        return strata.size();
    }

    int least(int h) {
        return Math.min(minimum, most(h));
    }

    int most(int h) {
        return strata.get(h).size();
    }

    int[] smallest() {
        return IntStream.range(0, count()).map(this::least).toArray();
    }

    double unitCost(int h) {
        return strata.get(h).cost();
    }

    boolean costsDiffer() {
        return strata.stream().anyMatch(stratum -> stratum.cost() != unitCost(0));
    }

    double cost(int[] sizes) {
        return Vectors.sum(count(), h -> sizes[h] * unitCost(h));
    }

    /** Returns what stratum h adds to the variance of the mean when n of its units are sampled. */
    double variance(int h, int n) {
        return weightedVariance[h] * (most(h) - n) / n / most(h);
    }

    double variance(int[] sizes) {
        return Vectors.sum(count(), h -> variance(h, sizes[h]));
    }

    /** Returns by how much the variance falls when stratum h goes from n sampled units to n + 1. */
    double gain(int h, int n) {
        return weightedVariance[h] / n / (n + 1.0);
    }

    /**
     * Returns the priority of stratum h, which has n sampled units, for getting the next one. Neyman's is the fall in
     * variance. The other methods divide the stratum's share by n + ½, which is Sainte-Laguë's rule for seats in a
     * parliament and rounds each share to the nearest whole number.
     */
    double claim(AllocationMethod method, boolean countCosts, int h, int n) {
        return switch (method) {
            case NEYMAN -> gain(h, n) / (countCosts ? unitCost(h) : 1);
            case PROPORTIONAL -> most(h) / (n + 0.5);
            case EQUAL -> 1 / (n + 0.5);
            case OSPATS_2015 -> most(h) * Math.sqrt(weightedVariance[h]) / (n + 0.5);
        };
    }
}
