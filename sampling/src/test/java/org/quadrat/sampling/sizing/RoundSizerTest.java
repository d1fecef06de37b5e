package org.quadrat.sampling.sizing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.Statistic;
import org.quadrat.sampling.estimation.SurveyDesign;

class RoundSizerTest {
    private static final int ROWS = 1200;
    private static final Groups STRATA = Groups.of(ROWS, i -> "s" + i / 300);
    private static final Groups REGIONS = Groups.of(ROWS, i -> i < 600 ? "north" : "south");
    private static final Groups CLUSTERS = Groups.of(ROWS, i -> "" + i / 5);
    private static final double[] WEIGHTS =
            Vectors.of(ROWS, i -> 1e7 * (1 + Math.floorDiv(i, 300)) * (1 + i / 5 % 3 * 0.2));
    private static final PastRound PAST = PastRound.of(STRATA, CLUSTERS, WEIGHTS);

    private static double[] variable(long seed) {
        Random random = new Random(seed);
        double[] spreads = random.doubles(4, 0.2, 1).toArray();
        double[] effects = Vectors.of(ROWS / 5, c -> random.nextGaussian());
        return Vectors.of(ROWS, i -> Math.exp(spreads[i / 300] * (0.6 * effects[i / 5] + random.nextGaussian())));
    }

    private static List<PrecisionTarget> targets(double cv) {
        return Stream.of(
                        PrecisionTarget.inEach(REGIONS, "a", variable(1), cv),
                        PrecisionTarget.inEach(REGIONS, "b", variable(2), cv),
                        List.of(PrecisionTarget.overall("a", variable(1), 0.7 * cv)))
                .flatMap(List::stream)
                .toList();
    }

    @Test
    void repeatingTheLastRoundForeseesItsOwnCvs() {
        RoundSize same = RoundSizer.from(PAST, stratum -> Fieldwork.of(5))
                .withMinimum(60)
                .size(targets(0.9));
        Estimate south = SurveyDesign.of(
                        WEIGHTS, List.of(Stage.ofClusters(CLUSTERS).within(STRATA)))
                .observe(variable(1))
                .estimate(Statistic.mean(), REGIONS)
                .byDomain()
                .get("south");
        assertThat(same.targets().get(1).cv()).isCloseTo(south.cv().orElseThrow(), withinPercentage(1e-4));
    }

    @Property(seed = "8", tries = 40)
    void theSolverIsWithinOneClusterOfTryingEverything(@ForAll long seed) {
        Random random = new Random(seed);
        double[] costs = random.doubles(3, 1, 4).toArray();
        List<StratumClusters.Constraint> constraints = IntStream.range(0, 4)
                .mapToObj(t -> new StratumClusters.Constraint(
                        Vectors.indices(3), random.doubles(3, 0, 10).toArray(), 1))
                .toList();
        Predicate<int[]> feasible =
                sizes -> constraints.stream().allMatch(constraint -> constraint.load(h -> sizes[h]) <= 1);
        ToDoubleFunction<int[]> cost = sizes -> Vectors.sum(3, h -> costs[h] * sizes[h]);
        double best = IntStream.range(0, 29 * 29 * 29)
                .mapToObj(k -> new int[] {2 + k % 29, 2 + k / 29 % 29, 2 + k / 841})
                .filter(feasible)
                .mapToDouble(cost)
                .min()
                .orElseThrow();
        StratumClusters solver = new StratumClusters(constraints, costs, new int[] {2, 2, 2}, new int[] {30, 30, 30});
        assertThat(feasible.test(solver.wholeSizes())).isTrue();
        assertThat(cost.applyAsDouble(solver.wholeSizes())).isBetween(best, best + Vectors.max(costs));
        assertThat(solver.leastPossibleCost()).isBetween(best - Vectors.sum(costs), best + 1e-6);
    }

    @Test
    void nonresponseAndLargerClustersCostHouseholds() {
        BiFunction<Integer, Double, RoundSize> sized = (take, rate) -> RoundSizer.from(
                        PAST, stratum -> new Fieldwork(take, rate, 0, 1, OptionalDouble.empty(), 1_000_000))
                .size(targets(0.02));
        RoundSize usual = sized.apply(5, 1.0);
        assertThat(usual.targets()).allMatch(each -> each.cv() <= each.target().cv());
        assertThat(usual.cost() / usual.leastPossibleCost()).isBetween(1.0, 1.005);
        // Half of ten respond: the same clusters, and twice the households.
        assertThat(sized.apply(10, 0.5).clusters()).isEqualTo(usual.clusters());
        assertThat((double) sized.apply(10, 1.0).households())
                .isBetween(1.2 * usual.households(), 2.0 * usual.households());
    }

    @Test
    void aTargetThatCannotBeMetIsNamed() {
        RoundSizer limited = RoundSizer.from(
                PAST, stratum -> new Fieldwork(5, 1, 0, 1, OptionalDouble.empty(), stratum.equals("s3") ? 5 : 10_000));
        assertThatThrownBy(() -> limited.size(targets(0.03)))
                .hasMessageContaining("a in 'south' (3.00% wanted")
                .hasMessageNotContaining("north");
    }

    @Test
    void aDomainThatLayInOneClusterIsRefused() {
        List<PrecisionTarget> targets =
                PrecisionTarget.inEach(Groups.of(ROWS, i -> i < 5 ? "tiny" : "rest"), "a", variable(1), 0.1);
        assertThatThrownBy(
                        () -> RoundSizer.from(PAST, stratum -> Fieldwork.of(5)).size(targets))
                .hasMessageContainingAll("'tiny'", "two clusters");
    }
}
