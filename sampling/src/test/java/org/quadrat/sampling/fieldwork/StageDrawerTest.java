package org.quadrat.sampling.fieldwork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.estimation.Estimate;

class StageDrawerTest {
    private static final Country COUNTRY = new Country(false);
    private static final Table HOUSEHOLDS = COUNTRY.listings.get(0);
    private static final Table PERSONS = persons();

    /** One household in ten has no adult. */
    private static Table persons() {
        Random random = new Random(2);
        double[] ids = HOUSEHOLDS.numbers("id");
        double[] incomes = HOUSEHOLDS.numbers("income");
        int[] rows = IntStream.range(0, ids.length)
                .flatMap(row -> IntStream.range(0, random.nextInt(10) == 0 ? 0 : 1 + random.nextInt(4))
                        .map(k -> row))
                .toArray();
        return Table.ofRows("persons", rows.length)
                .with("person", Vectors.indices(rows.length))
                .with("id", Vectors.select(ids, rows))
                .with("hours", Vectors.of(rows.length, k -> incomes[rows[k]] / 4 + 15 * random.nextGaussian()));
    }

    private static DrawnSample areasInDistricts(long seed) {
        DrawnSample districts = SampleDrawer.ofSize(20)
                .draw(
                        SamplingFrame.of(
                                Table.ofRows("districts", 41).with("district", Vectors.indices(41)), "district"),
                        seed);
        return StageDrawer.within(districts.design())
                .withTake(3)
                .proportionalTo("households")
                .with(new AbsentClusters(List.of(AbsentClusters.REST), List.of()))
                .draw(COUNTRY.areas(0), seed);
    }

    private static DrawnSample adults(long seed) {
        DrawnSample areas = areasInDistricts(seed);
        DrawnSample households = ListingDrawer.after(areas.design()).draw(COUNTRY.listing(0, areas), seed);
        double[] parents = PERSONS.numbers("id");
        Set<Double> chosen =
                households.design().ids().stream().map(Double::valueOf).collect(Collectors.toSet());
        return StageDrawer.within(households.design())
                .with(new AbsentClusters(List.of(AbsentClusters.REST), List.of()))
                .draw(
                        SamplingFrame.of(
                                PERSONS.select(Vectors.where(parents.length, row -> chosen.contains(parents[row]))),
                                "person"),
                        seed);
    }

    /** Areas of over 40 households are cut in three, and their first third is richer. */
    private static DrawnSample segmented(long seed) {
        DrawnSample areas = COUNTRY.firstStage(FieldSchedule.standard(), seed);
        Table all = COUNTRY.listing(0, areas).table();
        Groups labels = all.groups("ea");
        double[] ids = all.numbers("id");
        Random random = new Random(seed * 7919);
        int[] listed =
                IntStream.range(0, labels.count()).map(c -> random.nextInt(3)).toArray();
        IntPredicate large = row -> labels.size(labels.groupOf(row)) > 40;
        Table listing = all.with("share", Vectors.of(ids.length, row -> large.test(row) ? 1.0 / 3 : 1))
                .with("rent", Vectors.of(ids.length, row -> rent(ids[row])))
                .select(Vectors.where(
                        ids.length, row -> !large.test(row) || ids[row] % 3 == listed[labels.groupOf(row)]));
        return ListingDrawer.after(areas.design()).withSegmentShares("share").draw(SamplingFrame.of(listing), seed);
    }

    private static double rent(double id) {
        return id % 3 == 0 ? 30 : 10;
    }

    private static DrawnSample unequal(long seed) {
        DrawnSample areas = COUNTRY.firstStage(FieldSchedule.standard(), seed);
        Table listing = COUNTRY.listing(0, areas).table();
        double[] ids = listing.numbers("id");
        return ListingDrawer.after(areas.design())
                .proportionalTo("children")
                .withStrata("floor")
                .sortedBy(List.of("income"))
                .draw(
                        SamplingFrame.of(listing.with(
                                        "children",
                                        Vectors.of(ids.length, row -> ids[row] % 16 == 0 ? -1 : ids[row] % 4))
                                .with("floor", Vectors.of(ids.length, row -> ids[row] % 7 == 0 ? 1 : 2))),
                        seed);
    }

    @Test
    void weightsAreTheProductOfFourStages() {
        DrawnSample adults = adults(1);
        assertThat(adults.design().design().stages()).hasSize(4);
        Table rows = adults.toTable();
        Groups households = PERSONS.groups("id");
        Table frame = COUNTRY.frames.get(0);
        for (int row = 0; row < rows.rowCount(); row += 25) {
            Table area = frame.where("ea", Integer.toString((int) rows.numbers("id")[row] / 10_000));
            double[] sizes =
                    frame.where("district", area.column("district").label(0)).numbers("households");
            if (3 * Vectors.max(sizes) < Vectors.sum(sizes)) {
                assertThat(rows.numbers("weight")[row])
                        .isCloseTo(
                                41.0
                                        / 20
                                        * Vectors.sum(sizes)
                                        / 3
                                        / 6
                                        * households.size(households.indexOf(
                                                rows.column("id").label(row))),
                                within(1e-8));
            }
        }
    }

    @Test
    void aSegmentsShareMustBeAProbability() {
        DrawnSample areas = COUNTRY.firstStage(FieldSchedule.standard(), 1);
        Table listing = COUNTRY.listing(0, areas).table();
        assertThatThrownBy(() -> ListingDrawer.after(areas.design())
                        .withSegmentShares("share")
                        .draw(SamplingFrame.of(listing.with("share", Vectors.filled(listing.rowCount(), 25))), 1))
                .hasMessageContaining("'25' is not a segment's probability")
                .hasMessageContaining("0.25");
    }

    @Test
    void aListingFarBelowTheFramesCountIsQuestioned() {
        DrawnSample areas = COUNTRY.firstStage(FieldSchedule.standard(), 1);
        Table listing = COUNTRY.listing(0, areas).table();
        assertThat(ListingDrawer.after(areas.design())
                        .draw(
                                SamplingFrame.of(
                                        listing.select(Vectors.where(listing.rowCount(), row -> row % 4 == 0))),
                                1)
                        .notices())
                .anyMatch(notice ->
                        notice.kind() == Notice.Kind.WARNING && notice.text().contains("If only a segment was"));
    }

    @Test
    void aSubstituteStandsForItsHousehold() {
        DrawnSample areas = COUNTRY.firstStage(FieldSchedule.standard(), 1);
        DrawnDesign households = ListingDrawer.after(areas.design())
                .draw(COUNTRY.listing(0, areas), 1)
                .design();
        Map.Entry<String, List<String>> substitute =
                households.substitutes().entrySet().iterator().next();
        List<String> parents = households.ids().stream()
                .map(id -> id.equals(substitute.getValue().get(0)) ? substitute.getKey() : id)
                .toList();
        Table members = Table.ofRows("members", parents.size()).with("id", parents);
        DrawnSample drawn = StageDrawer.within(households).draw(SamplingFrame.withoutIdentifiers(members), 1);
        assertThat(drawn.design().design().weights())
                .containsExactly(households.design().weights(), within(1e-9));
        assertThatThrownBy(() ->
                        StageDrawer.within(households).draw(SamplingFrame.withoutIdentifiers(members.head(400)), 1))
                .hasMessageContaining("'rest'");
    }

    private static void assertUnbiasedAndCovering(LongFunction<DrawnSample> draw, String variable, double truth) {
        int draws = 1000;
        List<Estimate> totals = Execution.standard().map("Drawing", draws, r -> {
            DrawnSample sample = draw.apply(r);
            return SurveyEstimator.of(Measure.total(variable))
                    .estimate(sample.toTable(), sample.design())
                    .byDomain()
                    .values()
                    .iterator()
                    .next();
        });
        double[] values = totals.stream().mapToDouble(Estimate::value).toArray();
        assertThat(Vectors.mean(values)).isCloseTo(truth, within(3.5 * Math.sqrt(Vectors.variance(values) / draws)));
        assertThat(totals.stream()
                        .filter(each -> each.lower() <= truth && truth <= each.upper())
                        .count())
                .isBetween(930L, 975L);
    }

    @Test
    @Tag("simulation")
    void oneAdultInFourStagesCovers() {
        assertUnbiasedAndCovering(StageDrawerTest::adults, "hours", Vectors.sum(PERSONS.numbers("hours")));
    }

    @Test
    @Tag("simulation")
    void segmentsCover() {
        assertUnbiasedAndCovering(
                StageDrawerTest::segmented,
                "rent",
                Arrays.stream(HOUSEHOLDS.numbers("id"))
                        .map(StageDrawerTest::rent)
                        .sum());
    }

    @Test
    @Tag("simulation")
    void unequalChancesInAListingCover() {
        assertUnbiasedAndCovering(StageDrawerTest::unequal, "income", Vectors.sum(HOUSEHOLDS.numbers("income")));
    }
}
