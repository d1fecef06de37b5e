package org.quadrat.sampling.fieldwork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.SurveyEstimator;

class NextAreasTest {
    private static final Country STEADY = new Country(false);
    private static final Country CHANGING = new Country(true);
    private static final FieldSchedule ROTATING =
            FieldSchedule.standard().withPanels(4).withPeriods(4);

    private static List<DrawnSample> years(Country country, int count, long seed) {
        List<DrawnSample> rounds = new ArrayList<>(List.of(country.firstStage(ROTATING, seed)));
        for (int year = 1; year < count; year++) {
            rounds.add(NextAreas.after(rounds.get(year - 1).design()).draw(country.areas(year), seed));
        }
        return rounds;
    }

    private static Map<String, String> by(DrawnSample sample, String column) {
        Table rows = sample.toTable();
        return IntStream.range(0, rows.rowCount())
                .boxed()
                .collect(Collectors.toMap(rows.column("ea")::label, rows.column(column)::label));
    }

    @Test
    void panelsAndPeriodsAreEvenAndLeaveTheSampleAsItWas() {
        DrawnSample first = STEADY.firstStage(ROTATING, 1);
        assertThat(first.design().ids())
                .isEqualTo(
                        STEADY.firstStage(FieldSchedule.standard(), 1).design().ids());
        Table rows = first.toTable();
        for (String part : List.of("1", "2", "3", "4")) {
            assertThat(rows.where("panel", part).where("region", "east").rowCount())
                    .isBetween(10, 11);
            assertThat(rows.where("period", part).where("region", "west").rowCount())
                    .isBetween(9, 10);
            assertThat(rows.where("period", part).where("panel", "2").rowCount())
                    .isEqualTo(5);
            Table own = rows.where("period", part);
            assertThat(4 * Vectors.dot(own.numbers("weight"), own.numbers("wealth")))
                    .isCloseTo(Vectors.sum(STEADY.frames.get(0).numbers("wealth")), withinPercentage(1.5));
        }
    }

    @Test
    void onlyTheOldestPanelLeavesAndItsAreasRest() {
        List<DrawnSample> rounds = years(STEADY, 9, 2);
        Set<String> left = new HashSet<>();
        for (int year = 1; year < rounds.size(); year++) {
            Map<String, String> before = by(rounds.get(year - 1), "panel");
            Map<String, String> periods = by(rounds.get(year - 1), "period");
            DrawnSample now = rounds.get(year);
            String oldest = Integer.toString((year - 1) % 4 + 1);
            assertThat(now.sample().size()).isEqualTo(80);
            before.keySet().stream()
                    .filter(id -> !before.get(id).equals(oldest))
                    .forEach(id -> {
                        assertThat(by(now, "panel")).containsEntry(id, before.get(id));
                        assertThat(by(now, "period")).containsEntry(id, periods.get(id));
                    });
            // In nine years an area has used three times its probability, so only one above a third must return.
            by(now, "inclusion_probability")
                    .forEach((id, p) -> assertThat(left.contains(id) && Double.parseDouble(p) < 1.0 / 3)
                            .isFalse());
            before.keySet().stream()
                    .filter(id -> !now.design().ids().contains(id))
                    .forEach(left::add);
        }
        assertThat(left).hasSizeGreaterThan(140);
    }

    @Test
    void aSampleWithoutPanelsCanBeginToRotate() {
        DrawnDesign first = STEADY.firstStage(FieldSchedule.standard(), 3).design();
        assertThatThrownBy(() -> NextAreas.after(first).draw(STEADY.areas(0), 1))
                .hasMessageContaining("number of panels");
        NextAreas next = NextAreas.after(first).with(ROTATING);
        assertThatThrownBy(() -> next.draw(CHANGING.areas(3), 1))
                .hasMessageContaining("does not give its probabilities");
        DrawnSample second = next.draw(STEADY.areas(0), 1);
        assertThat(second.toTable().where("entry", "new").rowCount()).isBetween(18, 20);
        assertThat(second.design()
                        .design()
                        .varianceForm()
                        .auxiliaries()
                        .orElseThrow()
                        .names())
                .containsExactly("wealth");
        assertThat(NextAreas.after(
                                CHANGING.firstStage(FieldSchedule.standard(), 3).design())
                        .with(ROTATING)
                        .lastDrawnFrom(CHANGING.frames.get(0))
                        .draw(CHANGING.areas(1), 1)
                        .overlap()
                        .orElseThrow())
                .isBetween(0.65, 0.8);
    }

    @Test
    void aQuarterIsDrawnAndEstimatedAlone() {
        DrawnSample areas = STEADY.firstStage(ROTATING, 4);
        SamplingFrame listing = STEADY.listing(0, areas);
        DrawnSample year = ListingDrawer.after(areas.design()).draw(listing, 5);
        DrawnSample quarter =
                ListingDrawer.after(areas.design()).inPeriods(List.of(2)).draw(listing, 5);
        Table returns = year.toTable().where("period", "2");
        assertThat(quarter.design().ids()).isEqualTo(returns.column("id").identifiers());
        SurveyEstimator mean = SurveyEstimator.of(Measure.mean("income"));
        assertThatThrownBy(() -> mean.estimate(returns, year.design()))
                .hasMessageContaining("Period 1,3,4 has no returns")
                .hasMessageContaining("only the periods 2");
        assertThat(Vectors.sum(mean.estimate(year.toTable(), year.design().inPeriods(List.of(2)))
                        .sample()
                        .design()
                        .weights()))
                .isCloseTo(STEADY.listings.get(0).rowCount(), withinPercentage(3));
        assertThatThrownBy(() -> NextRound.after(quarter.design())).hasMessageContaining("only period 2");
    }

    /** Each count is binomial, so the squared standardised misses average 1 if the probabilities are right. */
    private static void assertFrequencies(Map<String, Double> probabilities, Map<String, Integer> counts, int draws) {
        double[] misses = probabilities.entrySet().stream()
                .filter(each -> each.getValue() < 1)
                .mapToDouble(each -> Vectors.square(counts.getOrDefault(each.getKey(), 0) - draws * each.getValue())
                        / (draws * each.getValue() * (1 - each.getValue())))
                .toArray();
        assertThat(Vectors.mean(misses)).isCloseTo(1, within(4 * Math.sqrt(2.0 / misses.length)));
        assertThat(Vectors.max(misses)).isLessThan(25);
    }

    @Test
    @Tag("simulation")
    void frequenciesMatchProbabilitiesInEveryYear() {
        int draws = 1000;
        for (Country country : List.of(STEADY, CHANGING)) {
            List<List<Map<String, String>>> histories = Execution.standard()
                    .map(
                            "Drawing",
                            draws,
                            r -> years(country, Country.YEARS, r).stream()
                                    .map(round -> by(round, "inclusion_probability"))
                                    .toList());
            for (int year = 0; year < Country.YEARS; year++) {
                Map<String, Double> probabilities = new HashMap<>();
                Map<String, Integer> counts = new HashMap<>();
                for (List<Map<String, String>> history : histories) {
                    history.get(year).forEach((id, p) -> {
                        probabilities.put(id, Double.valueOf(p));
                        counts.merge(id, 1, Integer::sum);
                    });
                }
                assertThat(probabilities).hasSize(country.frames.get(year).rowCount());
                assertFrequencies(probabilities, counts, draws);
            }
        }
    }

    @Test
    @Tag("simulation")
    void avoidingKeepsProbabilities() {
        int draws = 2000;
        Map<String, Double> probabilities = new HashMap<>();
        Map<String, Integer> counts = new HashMap<>();
        for (int r = 0; r < draws; r++) {
            DrawnDesign first = STEADY.firstStage(FieldSchedule.standard(), r).design();
            DrawnDesign second = STEADY.firstStage(FieldSchedule.standard().avoiding(first), r)
                    .design();
            by(STEADY.firstStage(FieldSchedule.standard().avoiding(second).avoiding(first), r), "inclusion_probability")
                    .forEach((id, p) -> {
                        probabilities.put(id, Double.valueOf(p));
                        counts.merge(id, 1, Integer::sum);
                        assertThat((first.ids().contains(id) || second.ids().contains(id))
                                        && Double.parseDouble(p) < 1.0 / 3)
                                .isFalse();
                    });
        }
        assertFrequencies(probabilities, counts, draws);
    }

    /** For each year of one history: the estimates of the level, of a quarter's, and of the change since the year before. */
    private static List<double[][]> surveyed(long seed) {
        List<DrawnSample> areas = years(CHANGING, Country.YEARS, seed);
        List<double[][]> found = new ArrayList<>();
        SurveyEstimator mean = SurveyEstimator.of(Measure.mean("income"))
                .with(Execution.standard().withThreads(1));
        Function<Table, double[]> figures = table ->
                new double[] {table.numbers("estimate")[0], table.numbers("lower")[0], table.numbers("upper")[0]};
        DrawnSample last = ListingDrawer.after(areas.get(0).design()).draw(CHANGING.listing(0, areas.get(0)), seed);
        for (int year = 1; year < Country.YEARS; year++) {
            DrawnSample now = NextRound.after(last.design())
                    .withFirstStage(areas.get(year).design())
                    .draw(CHANGING.listing(year, areas.get(year)));
            SurveyEstimates both = mean.since(last.toTable(), last.design()).estimate(now.toTable(), now.design());
            found.add(new double[][] {
                figures.apply(both.toTable()),
                figures.apply(mean.estimate(now.toTable(), now.design().inPeriods(List.of(1)))
                        .toTable()),
                figures.apply(both.changes().orElseThrow())
            });
            last = now;
        }
        return found;
    }

    @Test
    @Tag("simulation")
    void levelsQuartersAndChangesCover() {
        List<List<double[][]>> histories = Execution.standard().map("Surveying", 300, NextAreasTest::surveyed);
        double[] truths = CHANGING.listings.stream()
                .mapToDouble(listing -> Vectors.mean(listing.numbers("income")))
                .toArray();
        double[] coverage = new double[3];
        for (List<double[][]> history : histories) {
            for (int year = 1; year < Country.YEARS; year++) {
                for (int k = 0; k < 3; k++) {
                    double truth = truths[year] - (k == 2 ? truths[year - 1] : 0);
                    double[] own = history.get(year - 1)[k];
                    coverage[k] +=
                            own[1] <= truth && truth <= own[2] ? 1.0 / histories.size() / (Country.YEARS - 1) : 0;
                }
            }
        }

        assertThat(coverage).containsExactly(new double[] {0.95, 0.95, 0.95}, within(0.02));
    }
}
