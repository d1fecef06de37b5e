package org.quadrat.sampling.allocation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;

/**
 * Finds the best whole-numbered allocation when costs differ between strata, starting from the greedy one.
 *
 * <p>Let λ be the fall in variance from the greedy method's next unit, divided by that unit's cost. The greedy
 * allocation that stops just short of the goal minimises variance + λ·cost. Call an allocation's distance above that
 * minimum its excess. An allocation that beats the greedy ones has an excess below the next unit's fall in variance,
 * which leaves only a few sample sizes to try in each stratum. Dynamic programming combines them, one stratum at a
 * time.
 */
final class Knapsack {
    private static final int MOST_STATES = 20_000;

    /**
     * An allocation to the strata handled so far. It holds their total cost, variance and excess, the sample size of
     * the latest stratum, and a link to the state that holds the earlier ones.
     */
    private record State(
            double cost,
            double variance,
            double excess,
            int size,
            @Nullable State previous) {}

    private final int count;
    private final List<State> frontier;

    /** Lists the allocations worth comparing, given the greedy sizes and the stratum that would get the next unit. */
    Knapsack(AllocationProblem problem, int[] greedy, int next, List<Notice> notices) {
        count = problem.count();
        double allowed = problem.gain(next, greedy[next]) * (1 + 1e-9);
        double price = problem.gain(next, greedy[next]) / problem.unitCost(next);
        List<State> states = List.of(new State(0, 0, 0, 0, null));
        boolean thinned = false;
        for (int h = 0; h < count; h++) {
            List<State> extended = new ArrayList<>();
            for (int direction : new int[] {1, -1}) {
                for (int n = direction > 0 ? greedy[h] : greedy[h] - 1;
                        n >= problem.least(h) && n <= problem.most(h);
                        n += direction) {
                    double excess = problem.variance(h, n)
                            - problem.variance(h, greedy[h])
                            + price * problem.unitCost(h) * (n - greedy[h]);
                    if (excess > allowed || (price == 0 && direction > 0 && n > greedy[h])) {
                        break;
                    }
                    for (State state : states) {
                        if (state.excess + excess <= allowed) {
                            extended.add(new State(
                                    state.cost + n * problem.unitCost(h),
                                    state.variance + problem.variance(h, n),
                                    state.excess + excess,
                                    n,
                                    state));
                        }
                    }
                    extended = extended.size() > 10 * MOST_STATES ? undominated(extended) : extended;
                }
            }
            states = undominated(extended);
            if (states.size() > MOST_STATES) {
                thinned = true;
                states = states.stream()
                        .sorted(Comparator.comparingDouble(State::excess))
                        .limit(MOST_STATES)
                        .toList();
            }
        }
        frontier = new ArrayList<>(states);
        // The greedy answers on both sides of the goal always remain, however the states were thinned.
        frontier.add(stateOf(problem, greedy, -1));
        frontier.add(stateOf(problem, greedy, next));
        if (thinned) {
            notices.add(
                    Notice.approximation(
                            "There were too many near-equal allocations to compare them all. This one is within one unit's cost of the best."));
        }
    }

    private static State stateOf(AllocationProblem problem, int[] sizes, int enlarged) {
        State state = new State(0, 0, 0, 0, null);
        for (int h = 0; h < sizes.length; h++) {
            int n = sizes[h] + (h == enlarged ? 1 : 0);
            state = new State(
                    state.cost + n * problem.unitCost(h), state.variance + problem.variance(h, n), 0, n, state);
        }
        return state;
    }

    /** Keeps the states for which no other is both as cheap and as precise. */
    private static List<State> undominated(List<State> states) {
        states.sort(Comparator.comparingDouble(State::cost).thenComparingDouble(State::variance));
        List<State> kept = new ArrayList<>();
        for (State state : states) {
            if (kept.isEmpty() || state.variance < kept.get(kept.size() - 1).variance) {
                kept.add(state);
            }
        }
        return kept;
    }

    int[] leastVariance(double budget) {
        return best(
                state -> state.cost <= budget,
                Comparator.comparingDouble(State::variance).thenComparingDouble(State::cost));
    }

    int[] leastCost(double variance) {
        return best(
                state -> state.variance <= variance,
                Comparator.comparingDouble(State::cost).thenComparingDouble(State::variance));
    }

    private int[] best(Predicate<State> feasible, Comparator<State> order) {
        State state = frontier.stream().filter(feasible).min(order).orElseThrow();
        int[] sizes = new int[count];
        for (int h = count - 1; h >= 0; h--) {
            sizes[h] = state.size;
            state = Objects.requireNonNull(state.previous);
        }
        return sizes;
    }
}
