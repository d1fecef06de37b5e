package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.round.DesignedRound;
import org.quadrat.design.round.FieldConditions;
import org.quadrat.design.round.SurveyDesigner;
import org.quadrat.io.Tables;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.analysis.TableCell;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.fieldwork.ClusterLayout;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.ListingDrawer;
import org.quadrat.sampling.fieldwork.NextRound;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Rotation;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.SelectionMethod;
import org.quadrat.sampling.sizing.SampleSizer;
import org.quadrat.sampling.weighting.WeightedRound;
import org.quadrat.sampling.weighting.Weighter;

/** Repeated sampling from Lucas County, whose every price is known. */
@Tag("simulation")
class LucasFieldSimulationTest {
    private static final int DRAWS = 1000;
    private static final Table LISTING = Tables.read(Path.of(CommandLineCase.LUCAS, "listing.csv"));
    private static final Table POPULATION = Tables.read(Path.of(CommandLineCase.LUCAS, "population.csv"));

    private static Estimate estimate(Measure measure, DrawnSample drawn) {
        return SurveyEstimator.of(measure)
                .estimate(drawn.toTable(), drawn.design())
                .byDomain()
                .get("all");
    }

    private static void assertCovers(String name, Table population, IntFunction<DrawnSample> draw) {
        double truth = Vectors.sum(population.numbers("price"));
        List<Estimate> totals = IntStream.range(0, DRAWS)
                .mapToObj(seed -> estimate(Measure.total("price"), draw.apply(seed)))
                .toList();
        double[] values = totals.stream().mapToDouble(Estimate::value).toArray();
        double coverage = totals.stream()
                        .filter(each -> each.lower() <= truth && truth <= each.upper())
                        .count()
                / (double) DRAWS;
        assertThat(Vectors.mean(values)).isCloseTo(truth, within(4 * Math.sqrt(Vectors.variance(values) / DRAWS)));
        assertThat(coverage).as(name).isBetween(0.93, 0.97);
    }

    /**
     * One sorted list has only a few dozen different samples of one size, so their coverage is partly luck. The size is
     * therefore varied, from 40 to 79 areas, and so is the column to sort by.
     */
    @ParameterizedTest
    @ValueSource(strings = {"plain", "sorted", "balanced"})
    void intervalsCoverAfterAnyFirstStage(String kind) {
        Table table = Tables.read(Path.of(CommandLineCase.LUCAS, "areas.csv"));
        double[] households = table.numbers("households");
        double[] means = table.numbers("mean_area");
        SamplingFrame areas = SamplingFrame.of(
                table.with("floor_area", Vectors.of(means.length, c -> households[c] * means[c])), "ea");
        IntFunction<SampleDrawer> drawer = n -> {
            SampleDrawer plain = SampleDrawer.ofSize(n).proportionalTo("households");
            return switch (kind) {
                case "sorted" ->
                    plain.sortedBy(
                            List.of(List.of("mean_area", "mean_year", "x").get(n % 3)));
                case "balanced" -> plain.with(SelectionMethod.BALANCED).balancedOn(List.of("households", "floor_area"));
                default -> plain;
            };
        };
        Groups areaOf = LISTING.groups("ea");
        assertCovers(kind, LISTING, seed -> {
            DrawnDesign first = drawer.apply(40 + seed % 40).draw(areas, seed).design();
            Table listed = LISTING.select(first.ids().stream()
                    .flatMapToInt(id -> Arrays.stream(areaOf.members(areaOf.indexOf(id))))
                    .toArray());
            return ListingDrawer.after(first).draw(SamplingFrame.of(listed), seed);
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void intervalsCoverInASortedList(boolean clustered) {
        SamplingFrame frame = SamplingFrame.of(POPULATION.select(
                IntStream.range(0, POPULATION.rowCount() / 8).map(k -> 8 * k).toArray()));
        assertCovers("sorted " + clustered, frame.table(), seed -> {
            SampleDrawer sorted = SampleDrawer.ofSize(6 * (40 + seed % 40))
                    .sortedBy(List.of(List.of("area", "year_built", "x").get(seed % 3)));
            return (clustered ? sorted.with(SelectionMethod.HEIS).with(ClusterLayout.inColumn("block")) : sorted)
                    .draw(frame, seed);
        });
    }

    /** Each of 20 last rounds sizes the next, and the CV of that size is found by repeated sampling. */
    @ParameterizedTest
    @CsvSource({"SIZE, 0.03", "EQUAL, 0.04"})
    void theSizedRoundAchievesItsCv(ClusterSelection selection, double cv) {
        ClusterFrame blocks = ClusterFrame.of(Groups.single(POPULATION.rowCount()), POPULATION.groups("block"));
        SampleSizer sizer =
                SampleSizer.of(List.of("price"), "weight").withClusters("block").withOverallCv(cv);
        Scheme last = Rotation.HEIS.scheme(blocks, selection, Map.of("all", 100));
        List<Table> rounds = IntStream.range(0, 20)
                .mapToObj(seed -> last.draw(RandomStreams.of(seed)).rowsOf(POPULATION))
                .toList();
        ToIntFunction<SampleSizer> clusters = how -> (int) Math.round(rounds.stream()
                .mapToLong(round -> how.size(round).clusters())
                .average()
                .orElseThrow());
        int corrected = clusters.applyAsInt(sizer.withFrameClusters(250));
        double[] prices = POPULATION.numbers("price");
        Scheme next = Rotation.HEIS.scheme(blocks, selection, Map.of("all", corrected));
        double[] means = Vectors.of(
                400,
                seed -> next.draw(RandomStreams.of(100 + seed))
                        .observeFrame(prices)
                        .mean()
                        .value());
        double achieved = Math.sqrt(Vectors.variance(means)) / Vectors.mean(prices);
        assertThat(achieved).isCloseTo(cv, withinPercentage(10));
        assertThat(clusters.applyAsInt(sizer)).isGreaterThan((int) (1.3 * corrected));
    }

    /** A design's areas, through a listing with questions, vacancy, nonresponse, calibration and, for half the draws, a second round.
     * House prices are so alike between neighbours that spreading gains more than a sample can show, so the intervals are on the wide side. */
    @Test
    void intervalsCoverThroughTheWholeChain() {
        Table known = Tables.read(Path.of(CommandLineCase.LUCAS, "prior.csv")).only("id", "area", "year_built");

        Map<String, Double> floors = new HashMap<>();
        for (Table part : List.of(known, POPULATION)) {
            double[] areas = part.numbers("area");
            IntStream.range(0, areas.length)
                    .forEach(row -> floors.put(part.column("id").label(row), areas[row]));
        }
        UnaryOperator<Table> withFloor = table -> table.with(
                "floor",
                table.column("id").identifiers().stream()
                        .mapToDouble(floors::get)
                        .toArray());
        Random random = new Random(1);
        Table listing = withFloor
                .apply(LISTING)
                .with(
                        "vacant",
                        IntStream.range(0, LISTING.rowCount())
                                .map(row -> random.nextInt(12) == 0 ? 1 : 0)
                                .toArray())
                .with("kind", Collections.nCopies(LISTING.rowCount(), "house"));
        double[] prices = listing.where("vacant", "0").numbers("price");
        double[] truths = {
            Vectors.mean(prices),
            Arrays.stream(prices).filter(price -> price < 35_500).count() / (double) prices.length,
            Vectors.median(prices)
        };
        DesignedRound design = SurveyDesigner.forGoal(Goal.sampleSize(720))
                .with(FieldConditions.inListedAreas("ea", "households").withListingCovariates(List.of("floor")))
                .design(
                        SamplingFrame.of(Tables.read(Path.of(CommandLineCase.LUCAS, "areas.csv")), "ea"),
                        PriorRound.of(withFloor.apply(Tables.read(Path.of(CommandLineCase.LUCAS, "areas-prior.csv"))))
                                .weightedBy("weight"),
                        List.of(Formula.parse("log(price) ~ log(mean_area) + mean_year + log(floor)")),
                        1);
        Weighter weighter = Weighter.standard()
                .withStatus("status", Map.of())
                .calibratedTo(
                        Table.ofRows("totals", 1)
                                .with("variable", List.of("kind"))
                                .with("level", List.of("house"))
                                .with("total", new int[] {prices.length}),
                        Calibration.linear());
        Groups areaOf = listing.groups("ea");
        List<List<TableCell>> all = Execution.standard().map("", 2 * DRAWS, seed -> {
            DrawnDesign first = design.firstStageFrom(RandomStreams.of(seed));
            SamplingFrame listed = SamplingFrame.of(listing.select(first.ids().stream()
                    .flatMapToInt(id -> Arrays.stream(areaOf.members(areaOf.indexOf(id))))
                    .toArray()));
            DrawnSample opening = ListingDrawer.after(first).draw(listed, seed);
            DrawnSample drawn =
                    seed % 2 == 0 ? opening : NextRound.after(opening.design()).draw(listed);
            Table rows = drawn.toTable();
            UniformRandomProvider response =
                    RandomStreams.of(seed).stream("response").generator();
            WeightedRound round = weighter.weigh(
                    rows.with(
                            "status",
                            IntStream.range(0, rows.rowCount())
                                    .mapToObj(row ->
                                            rows.column("vacant").label(row).equals("1")
                                                    ? "ineligible"
                                                    : response.nextInt(6) == 0 ? "nonrespondent" : "respondent")
                                    .toList()),
                    drawn.design());
            return SurveyEstimator.ofAll(List.of(
                            Measure.mean("price"),
                            Measure.povertyRate("price", 35_500),
                            Measure.quantile("price", 0.5)))
                    .estimate(round.toTable(), round.design())
                    .cells();
        });
        for (int k = 0; k < truths.length; k++) {
            int figure = k;
            double coverage = all.stream()
                            .map(cells -> cells.get(figure).estimate())
                            .filter(each -> each.lower() <= truths[figure] && truths[figure] <= each.upper())
                            .count()
                    / (2.0 * DRAWS);
            assertThat(coverage).isGreaterThan(0.93);
            assertThat(Math.sqrt(all.stream()
                                    .mapToDouble(cells ->
                                            cells.get(figure).estimate().variance())
                                    .sum()
                            / all.stream()
                                    .mapToDouble(cells -> Vectors.square(
                                            cells.get(figure).estimate().value() - truths[figure]))
                                    .sum()))
                    .isBetween(0.95, 1.3);
        }
    }
}
