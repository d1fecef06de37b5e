package org.quadrat.sampling.allocation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Precision;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/**
 * Shares a sample among strata in whole numbers. Starting from the minimum, each next unit goes to the stratum with the
 * strongest claim. The variance is convex in each n_h, so for Neyman's claim this is the exact optimum at every n.
 * Unequal costs make it a knapsack problem, which is then solved exactly from the greedy answer.
 */
public final class Allocator {
    public static final AllocationMethod DEFAULT_METHOD = AllocationMethod.NEYMAN;

    /** Two units are the fewest that can show a stratum's variance. */
    public static final int DEFAULT_MINIMUM = 2;

    /** Lets a budget or a variance that is met exactly count as met in spite of rounding. */
    private static final double ROUNDING = 1 + 1e-12;

    private final AllocationMethod method;
    private final int minimum;

    private Allocator(AllocationMethod method, int minimum) {
        this.method = method;
        this.minimum = minimum;
    }

    /**
     * Returns an allocator that gives each stratum at least 2 units, the fewest from which a variance can be estimated.
     */
    public static Allocator by(AllocationMethod method) {
        return new Allocator(method, DEFAULT_MINIMUM);
    }

    /** Sets the least number of units to sample from each stratum. A stratum smaller than that is taken whole. */
    public Allocator withMinimum(int units) {
        return new Allocator(method, Require.atLeast(1, units, "The minimum a stratum"));
    }

    public int minimum() {
        return minimum;
    }

    /**
     * Shares a sample among the strata. Costs count under a budget, a CV or a margin, but not under a fixed sample
     * size.
     *
     * @param goal a sample size to share out, a budget to stay within, or a precision. A precision is met by the
     *     smallest sample that the method allows, or by the cheapest if Neyman's method has unequal costs
     * @throws InputException if the sample size or budget cannot give each stratum its minimum, if the sample size is
     *     more than the population, or if a CV is asked for and the mean is unknown or 0
     */
    public Allocation allocate(Strata strata, Goal goal) {
        AllocationProblem problem = new AllocationProblem(strata, minimum);
        List<Notice> notices = new ArrayList<>();
        int[] sizes;
        if (goal instanceof Goal.SampleSize size) {
            sizes = forSize(problem, size.n(), strata.populationSize(), notices);
        } else if (goal instanceof Goal.Budget budget) {
            sizes = forBudget(problem, budget.amount() * ROUNDING, notices);
        } else {
            sizes = forVariance(problem, Vectors.square(standardError(strata, goal)) * ROUNDING, notices);
        }
        if (method == AllocationMethod.OSPATS_2015) {
            notices.add(
                    Notice.warning(
                            "The ospats-2015 allocation counts each stratum's size twice, and is less precise than Neyman's. Use it only to reproduce published work."));
        }
        List<String> lonely = IntStream.range(0, sizes.length)
                .filter(h -> sizes[h] == 1 && problem.most(h) > 1)
                .mapToObj(h -> strata.summaries().get(h).label())
                .toList();
        if (!lonely.isEmpty()) {
            notices.add(Notice.warning(
                    "One unit cannot show a variance, and only one is allocated to " + Text.list(lonely) + "."));
        }
        return new Allocation(strata, sizes, notices);
    }

    private static double standardError(Strata strata, Goal precision) {
        if (precision instanceof Goal.Margin margin) {
            return margin.margin() / Precision.Z_95;
        }
        double mean = strata.mean()
                .orElseThrow(() -> new InputException(
                        "A CV is relative to the mean, so the strata need a column 'mean'. Add it, or ask for a margin.",
                        "margin"));
        if (mean == 0) {
            throw new InputException("The mean is 0, so no CV exists. Ask for a margin.", "margin");
        }
        return ((Goal.Cv) precision).cv() * Math.abs(mean);
    }

    private int[] forSize(AllocationProblem problem, int n, long population, List<Notice> notices) {
        Greedy greedy = new Greedy(problem, false);
        long least = Arrays.stream(greedy.sizes).asLongStream().sum();
        if (n > population) {
            throw new InputException(
                    "A sample of " + n + " is more than the " + population + " units that there are. Ask for fewer.",
                    "n");
        }
        if (n < least) {
            throw new InputException(
                    "A sample of " + n + " is too small: " + Text.count(problem.count(), "stratum")
                            + " with a minimum of " + minimum + " need " + least
                            + ". Ask for more units, fewer strata or a lower minimum.",
                    "min");
        }
        for (long taken = least; taken < n; taken++) {
            greedy.take();
        }
        if (problem.costsDiffer()) {
            notices.add(
                    Notice.warning(
                            "With the sample size fixed, costs do not affect the allocation. They do with a budget, a CV or a margin."));
        }
        return greedy.sizes;
    }

    private int[] forBudget(AllocationProblem problem, double budget, List<Notice> notices) {
        Greedy greedy = new Greedy(problem, true);
        double spent = problem.cost(greedy.sizes);
        if (spent > budget) {
            throw new InputException(
                    "A budget of " + Text.rounded(budget) + " is too small: the minimum of " + minimum
                            + " a stratum costs " + Text.rounded(spent) + ".",
                    "budget");
        }
        while (greedy.hasNext()) {
            int next = greedy.next();
            // Rounding errors build up in the running cost, so close to the budget it is summed afresh.
            spent = spent + problem.unitCost(next) > budget * (1 - 1e-7) ? problem.cost(greedy.sizes) : spent;
            if (spent + problem.unitCost(next) > budget) {
                return needsKnapsack(problem)
                        ? new Knapsack(problem, greedy.sizes, next, notices).leastVariance(budget)
                        : greedy.sizes;
            }
            spent += problem.unitCost(next);
            greedy.take();
        }
        return greedy.sizes;
    }

    private int[] forVariance(AllocationProblem problem, double target, List<Notice> notices) {
        Greedy greedy = new Greedy(problem, true);
        double exact = problem.variance(greedy.sizes);
        double running = exact;
        int last = -1;
        while (exact > target) {
            last = greedy.next();
            running -= problem.gain(last, greedy.sizes[last]);
            greedy.take();
            // The running variance collects rounding errors, so only a fresh sum may decide that the target is met.
            if (running <= target + 1e-7 * exact) {
                exact = problem.variance(greedy.sizes);
                running = exact;
            }
        }
        if (last < 0 || !needsKnapsack(problem)) {
            return greedy.sizes;
        }
        greedy.sizes[last]--;
        return new Knapsack(problem, greedy.sizes, last, notices).leastCost(target);
    }

    private boolean needsKnapsack(AllocationProblem problem) {
        return method == AllocationMethod.NEYMAN && problem.costsDiffer();
    }

    /** Hands out one unit at a time. Equal claims go to the stratum with the lower sampling rate. */
    private final class Greedy {
        private final AllocationProblem problem;
        private final int[] sizes;
        private final PriorityQueue<Integer> open;

        Greedy(AllocationProblem problem, boolean countCosts) {
            int[] current = problem.smallest();
            this.problem = problem;
            this.sizes = current;
            this.open = new PriorityQueue<>(
                    Comparator.<Integer>comparingDouble(h -> -problem.claim(method, countCosts, h, current[h]))
                            .thenComparingDouble(h -> (current[h] + 0.5) / problem.most(h))
                            .thenComparingInt(h -> h));
            IntStream.range(0, current.length)
                    .filter(h -> current[h] < problem.most(h))
                    .forEach(open::add);
        }

        boolean hasNext() {
            return !open.isEmpty();
        }

        int next() {
            return open.element();
        }

        void take() {
            int h = open.remove();
            if (++sizes[h] < problem.most(h)) {
                open.add(h);
            }
        }
    }
}
