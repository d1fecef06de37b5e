package org.quadrat.sampling.fieldwork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.VarianceForm;
import org.quadrat.sampling.internal.panel.PlannedCluster;
import org.quadrat.sampling.selection.SelectionMethod;

class ListingDrawerTest {
    private static final Town CENSUS = Town.of(40, 40);
    private static final Town TODAY = CENSUS.next(0).next(0);
    private static final DrawnSample FIRST =
            SampleDrawer.ofSize(10).proportionalTo("households").draw(CENSUS.blocks(), 1);
    private static final String LOST = FIRST.design().ids().get(3);
    private static final SamplingFrame LACKING =
            TODAY.where(home -> !LOST.equals("B" + home.block())).frame();

    private static DrawnSample planned(int take) {
        return FIRST.asFirstStage(
                        Arrays.stream(FIRST.toTable().numbers("households"))
                                .mapToObj(count -> new PlannedCluster(count, take))
                                .toList(),
                        Optional.empty())
                .described("take", take);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 6, 7, 11})
    void anyTakeIsMetInEveryRoundAndTurnsOverInThree(int take) {
        SamplingFrame listing = TODAY.frame();
        DrawnSample drawn = ListingDrawer.after(planned(take).design()).draw(listing, 2);
        List<String> original = drawn.design().ids();
        for (int round = 1; round <= 4; round++, drawn = SampleDrawer.nextRound(drawn.design(), listing)) {
            assertThat(drawn.fieldLists().orElseThrow().clusters().numbers("selected"))
                    .containsOnly(take);
            assertThat(drawn.design().ids().stream().anyMatch(original::contains))
                    .isEqualTo(round < 4);
        }
    }

    @Test
    void aFixedTakeMovesTheWeightsAndAKeptRateDoesNot() {
        DrawnDesign design = planned(6).described("self_weighting", true).design();
        double weight = CENSUS.homes().size() / 60.0;
        assertThat(ListingDrawer.after(design).draw(TODAY.frame(), 2).toTable().numbers("weight"))
                .satisfies(weights -> assertThat(Vectors.min(weights)).isCloseTo(weight, within(1e-9)))
                .satisfies(weights -> assertThat(Vectors.max(weights)).isCloseTo(weight, within(1e-9)));

        DrawnSample fixed = ListingDrawer.after(design).with(TakeRule.FIXED).draw(TODAY.frame(), 2);
        Table clusters = fixed.fieldLists().orElseThrow().clusters();
        assertThat(Vectors.sum(fixed.toTable().numbers("weight")))
                .isCloseTo(
                        Vectors.sum(
                                10, c -> clusters.numbers("listed")[c] / clusters.numbers("cluster_probability")[c]),
                        within(1e-8));

        double[] plain = ListingDrawer.after(FIRST.design())
                .with(TakeRule.RATE)
                .draw(TODAY.frame(), 2)
                .toTable()
                .numbers("weight");
        assertThat(Vectors.min(plain)).isCloseTo(Vectors.max(plain), within(1e-9));
    }

    @Test
    void anAbsentClusterIsNamedWithBothRemedies() {
        assertThatThrownBy(() -> ListingDrawer.after(FIRST.design()).draw(LACKING, 2))
                .hasMessageContainingAll(LOST, "setting: empty-clusters", "setting: unlisted-clusters");
        assertThatThrownBy(() -> ListingDrawer.after(FIRST.design())
                        .with(new AbsentClusters(List.of(LOST), List.of()))
                        .draw(TODAY.frame(), 2))
                .hasMessageContainingAll(LOST, "with households in");
    }

    /** With whole clusters and equal probabilities, the textbook N²(1 − n/N)s²/n applies to the clusters' totals. */
    @Test
    void anEmptyClusterIsAZeroAndAnUnlistedOneIsLeftOut() {
        DrawnDesign first = SampleDrawer.ofSize(10).draw(CENSUS.blocks(), 1).design();
        String lost = first.ids().get(0);
        SamplingFrame listing =
                TODAY.where(home -> !lost.equals("B" + home.block())).frame();
        double[] totals = first.ids().stream()
                .mapToDouble(id -> id.equals(lost)
                        ? 0
                        : TODAY.where(home -> id.equals("B" + home.block())).total())
                .toArray();
        ListingDrawer whole = ListingDrawer.after(first).withTake(1000);

        DrawnSample empty =
                whole.with(new AbsentClusters(List.of(lost), List.of())).draw(listing, 2);
        assertThat(Town.totalOf(empty).value()).isCloseTo(40 * Vectors.mean(totals), withinPercentage(1e-9));
        assertThat(Town.totalOf(empty).variance())
                .isCloseTo(1600 * 0.75 * Vectors.variance(totals) / 10, withinPercentage(1e-9));
        assertThat(Town.totalOf(SampleDrawer.nextRound(empty.design(), listing)).variance())
                .isCloseTo(Town.totalOf(empty).variance(), withinPercentage(1e-9));

        double[] rest = Arrays.copyOfRange(totals, 1, 10);
        Estimate unlisted = Town.totalOf(
                whole.with(new AbsentClusters(List.of(), List.of(lost))).draw(listing, 2));
        assertThat(unlisted.value()).isCloseTo(40 * Vectors.mean(rest), withinPercentage(1e-9));
        assertThat(unlisted.variance())
                .isCloseTo(1600 * (1 - 9.0 / 40) * Vectors.variance(rest) / 9, withinPercentage(1e-9));
    }

    @Test
    void anEmptyClusterIsNoNonrespondent() {
        DrawnSample drawn = ListingDrawer.after(FIRST.design())
                .with(new AbsentClusters(List.of(LOST), List.of()))
                .draw(LACKING, 2);
        SurveyEstimates estimates = SurveyEstimator.of(Measure.total("income"))
                .estimate(drawn.toTable().head(50), drawn.design());
        assertThat(estimates.sample().sampled()).isEqualTo(54);
        assertThat(Vectors.sum(estimates.sample().design().weights()))
                .isCloseTo(Vectors.sum(drawn.toTable().numbers("weight")), withinPercentage(1e-9));
    }

    @Test
    void aBalancedFirstStageKeepsItsTotalsWithoutAnUnlistedCluster() {
        DrawnDesign first = SampleDrawer.ofSize(20)
                .with(SelectionMethod.BALANCED)
                .balancedOn(List.of("households"))
                .draw(CENSUS.blocks(), 1)
                .design();
        String lost = first.ids().get(0);
        DrawnSample drawn = ListingDrawer.after(first)
                .with(new AbsentClusters(List.of(), List.of(lost)))
                .draw(CENSUS.where(home -> !lost.equals("B" + home.block())).frame(), 2);
        assertThat(Vectors.sum(drawn.toTable().numbers("weight")))
                .isCloseTo(CENSUS.homes().size(), within(1e-4));
        assertThat(drawn.sample().design().varianceForm().kind()).isEqualTo(VarianceForm.Kind.BALANCED);
    }

    @Test
    void householdsGoOnRotatingInClustersThatANewFirstStageKeeps() {
        DrawnDesign last =
                ListingDrawer.after(FIRST.design()).draw(TODAY.frame(), 2).design();
        DrawnDesign renewed = SampleDrawer.ofSize(30).draw(CENSUS.blocks(), 5).design();
        DrawnSample next = NextRound.after(last).withFirstStage(renewed).draw(TODAY.frame());
        long shared =
                renewed.ids().stream().filter(FIRST.design().ids()::contains).count();
        assertThat(shared).isPositive();
        assertThat(next.design().ids().stream().filter(last.ids()::contains).count())
                .isEqualTo(4 * shared);
        assertThat(next.fieldLists().orElseThrow().clusters().numbers("cluster_probability"))
                .containsOnly(0.75);
    }

    @Test
    void aSortedDrawTakesEverySoManythAndDifferencesItsNeighbours() {
        Table table = Table.ofRows("frame", 100)
                .with(
                        "side",
                        IntStream.range(0, 100)
                                .mapToObj(k -> k % 2 == 0 ? "west" : "east")
                                .toList())
                .with("number", Vectors.of(100, k -> 99 - k))
                .with("income", Vectors.of(100, k -> (k % 2 == 0 ? 50 : 0) + Math.floorDiv(99 - k, 2)));
        DrawnSample drawn =
                SampleDrawer.ofSize(10).sortedBy(List.of("side", "number")).draw(SamplingFrame.of(table), 1);
        double[] incomes =
                Arrays.stream(drawn.toTable().numbers("income")).sorted().toArray();
        assertThat(incomes).isEqualTo(Vectors.of(10, k -> incomes[0] + 10 * k));
        // The list is a straight line, so the ten possible totals are 100 apart. The estimate allows for that trend.
        double truth = 100 * 100 * (10 * 10 - 1) / 12.0;
        assertThat(Town.totalOf(drawn).variance())
                .isCloseTo(10 / (18 + 1.0 / 3) * 0.9 * (9 * 100 * 100 + 900 * 900 / 6.0), within(1e-6))
                .isBetween(truth, 1.4 * truth);
    }
}
