package org.quadrat.sampling.allocation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.quadrat.core.table.Groups;

class AllocatorTest {
    private static final Allocator NEYMAN = Allocator.by(AllocationMethod.NEYMAN);
    private static final Strata THREE =
            Strata.of(List.of(Stratum.of("A", 755, 0.31), Stratum.of("B", 368, 0.33), Stratum.of("C", 477, 0.36)));

    private static Strata random(Random random, boolean costs) {
        return Strata.of(IntStream.range(0, 4)
                .mapToObj(h -> Stratum.of(
                                "h" + h,
                                1 + random.nextInt(12),
                                random.nextInt(6) == 0 ? 0 : Math.exp(random.nextGaussian()))
                        .withMean(10)
                        .withCost(costs ? 0.5 + 9 * random.nextDouble() : 1))
                .toList());
    }

    private static List<Allocation> everyAllocation(Strata strata) {
        Stream<int[]> partial = Stream.of(new int[0]);
        for (Stratum stratum : strata.summaries()) {
            partial = partial.flatMap(sizes -> IntStream.rangeClosed(Math.min(2, stratum.size()), stratum.size())
                    .mapToObj(n -> IntStream.concat(Arrays.stream(sizes), IntStream.of(n))
                            .toArray()));
        }
        return partial.map(sizes -> Allocation.of(strata, sizes)).toList();
    }

    private static double least(
            List<Allocation> all, Predicate<Allocation> allowed, ToDoubleFunction<Allocation> measure) {
        return all.stream().filter(allowed).mapToDouble(measure).min().orElseThrow();
    }

    @Property(seed = "3", tries = 200)
    void everyGoalIsMetAsWellAsByTryingEverything(@ForAll long seed, @ForAll boolean costs) {
        Random random = new Random(seed);
        Strata strata = random(random, costs);
        List<Allocation> all = everyAllocation(strata);
        Allocation some = all.get(random.nextInt(all.size()));

        Allocation bySize = Allocation.neyman(strata, some.n());
        assertThat(bySize.n()).isEqualTo(some.n());
        assertThat(bySize.standardError())
                .isCloseTo(least(all, each -> each.n() == some.n(), Allocation::standardError), within(1e-12));

        double budget = some.cost() + 0.3;
        Allocation byBudget = NEYMAN.allocate(strata, Goal.budget(budget));
        assertThat(byBudget.cost()).isLessThanOrEqualTo(budget);
        assertThat(byBudget.standardError())
                .isCloseTo(least(all, each -> each.cost() <= budget, Allocation::standardError), within(1e-12));

        double margin = some.margin() * 1.01 + 1e-6;
        Allocation byMargin = NEYMAN.allocate(strata, Goal.margin(margin));
        assertThat(byMargin.margin()).isLessThanOrEqualTo(margin);
        assertThat(byMargin.cost())
                .isCloseTo(least(all, each -> each.margin() <= margin, Allocation::cost), within(1e-9));
    }

    /** The shares are 41.5, 20.2 and 26.2 in proportion; and 51.0, 12.9 and 23.6 times N squared S. */
    @Test
    void otherMethodsRoundTheirShares() {
        assertThat(Allocator.by(AllocationMethod.PROPORTIONAL)
                        .allocate(THREE, Goal.sampleSize(88))
                        .sizes())
                .containsExactly(42, 20, 26);
        assertThat(Allocator.by(AllocationMethod.EQUAL)
                        .allocate(THREE, Goal.sampleSize(88))
                        .sizes())
                .containsExactly(30, 29, 29);
        assertThat(Allocator.by(AllocationMethod.OSPATS_2015)
                        .allocate(THREE, Goal.sampleSize(88))
                        .sizes())
                .containsExactly(51, 13, 24);
    }

    @Test
    void aCvIsAMarginOnTheMean() {
        Strata one = Strata.of(List.of(Stratum.of("all", 10_000, 50).withMean(100)));
        // 1 / (2^2 / 50^2 + 1 / 10000) = 588.2
        assertThat(NEYMAN.allocate(one, Goal.cv(0.02)).n()).isEqualTo(589);
        assertThatThrownBy(() -> NEYMAN.allocate(THREE, Goal.cv(0.02))).hasMessageContaining("'mean'");
        assertThatThrownBy(() -> Goal.cv(4)).hasMessageContaining("0.04 for 4%");
    }

    @Test
    void refusesImpossibleSizes() {
        assertThatThrownBy(() -> Allocation.neyman(THREE, 1601)).hasMessageContainingAll("1601", "1600");
        assertThatThrownBy(() -> Allocation.neyman(THREE, 5)).hasMessageContaining("need 6");
    }

    @Test
    void strataSurviveTheirTableAndMustMatchTheirUnits() {
        List<Stratum> strata = List.of(
                Stratum.of("1", 2, 1).withMean(3).withCost(4),
                Stratum.of("2", 1, 0).withMean(1));
        assertThat(Strata.from(Strata.of(strata).toTable()).summaries()).isEqualTo(strata);
        assertThatThrownBy(() -> Strata.of(strata, Groups.numbered(new int[] {0, 1, 1})))
                .hasMessageContaining("not those of the frame");
    }
}
