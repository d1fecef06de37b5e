package org.quadrat.sampling.weighting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.analysis.VarianceMethod;
import org.quadrat.sampling.estimation.Auxiliaries;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Selection;
import org.quadrat.sampling.selection.SelectionMethod;

/** A balanced sample through vacancy, nonresponse and calibration. Income follows the balancing variable closely. */
class KeptBalanceTest {
    private static final int SIZE = 4000;
    private static final Table FRAME = frame();
    private static final Table OCCUPIED = FRAME.where("vacant", "0");

    private static Table frame() {
        Random random = new Random(1);
        double[] rooms = Vectors.of(SIZE, k -> 2 + k % 4 + 3 * random.nextDouble());
        return Table.ofRows("frame", SIZE)
                .with("id", Vectors.indices(SIZE))
                .with(
                        "region",
                        IntStream.range(0, SIZE).mapToObj(k -> "r" + k % 4).toList())
                .with("rooms", rooms)
                .with("income", Vectors.of(SIZE, k -> 10 * rooms[k] + 2 * random.nextGaussian()))
                .with(
                        "vacant",
                        IntStream.range(0, SIZE)
                                .map(k -> random.nextInt(25) == 0 ? 1 : 0)
                                .toArray());
    }

    private static Table totals(double factor) {
        Groups regions = OCCUPIED.groups("region");
        return Table.ofRows("totals", 4)
                .with("variable", Collections.nCopies(4, "region"))
                .with("level", regions.labels())
                .with("total", Vectors.of(4, h -> factor * regions.size(h)));
    }

    private static WeightedRound weighted(int seed, Optional<Table> totals, Release release) {
        DrawnSample drawn = SampleDrawer.ofSize(200)
                .with(SelectionMethod.BALANCED)
                .balancedOn(List.of("rooms"))
                .draw(SamplingFrame.of(FRAME), seed);
        Table rows = drawn.toTable();
        Random random = new Random(seed);
        Weighter weighter = Weighter.standard().withStatus("status", Map.of());
        return totals.map(known -> weighter.calibratedTo(known, Calibration.linear()))
                .orElse(weighter)
                .weigh(
                        rows.with(
                                "status",
                                IntStream.range(0, 200)
                                        .mapToObj(row ->
                                                rows.column("vacant").label(row).equals("1")
                                                        ? "ineligible"
                                                        : random.nextInt(5) == 0 ? "nonrespondent" : "respondent")
                                        .toList()),
                        drawn.design().asIn(release));
    }

    private static Estimate estimate(WeightedRound round, Measure measure, VarianceMethod method) {
        return SurveyEstimator.of(measure)
                .with(method)
                .estimate(round.toTable(), round.design())
                .cells()
                .get(0)
                .estimate();
    }

    @Test
    void respondentsAndVacanciesTogetherReproduceTheFrame() {
        WeightedRound round = weighted(1, Optional.empty(), Release.CURRENT);
        Table vacant = round.units().where("status", "ineligible").join("id", FRAME, "id");
        assertThat(vacant.rowCount()).isPositive();
        assertThat(Vectors.dot(
                                round.toTable().numbers("final_weight"),
                                round.toTable().numbers("rooms"))
                        + Vectors.dot(vacant.numbers("weight_design"), vacant.numbers("rooms")))
                .isCloseTo(Vectors.sum(FRAME.numbers("rooms")), withinPercentage(1e-6));
    }

    /** The number of vacancies in the sample is nearly all of a total's error. */
    @Test
    void theJackknifeAgreesThatVacanciesAddError() {
        for (Optional<Table> totals : List.of(Optional.<Table>empty(), Optional.of(totals(1)))) {
            WeightedRound round = weighted(2, totals, Release.CURRENT);
            assertThat(estimate(round, Measure.total("income"), VarianceMethod.LINEARISATION)
                            .standardError())
                    .isCloseTo(
                            estimate(round, Measure.total("income"), VarianceMethod.JACKKNIFE)
                                    .standardError(),
                            withinPercentage(6));
        }
    }

    @Test
    void totalsThatCountMoreHouseholdsThanTheFrameLeaveTheMeanAlone() {
        WeightedRound round = weighted(3, Optional.of(totals(1.2)), Release.CURRENT);
        assertThat(Vectors.sum(round.toTable().numbers("final_weight")))
                .isCloseTo(1.2 * OCCUPIED.rowCount(), withinPercentage(1e-6));
        assertThat(estimate(round, Measure.mean("income"), VarianceMethod.LINEARISATION)
                        .value())
                .isCloseTo(
                        estimate(
                                        weighted(3, Optional.of(totals(1)), Release.CURRENT),
                                        Measure.mean("income"),
                                        VarianceMethod.LINEARISATION)
                                .value(),
                        withinPercentage(0.15));
    }

    @Test
    void totalsThatContradictTheFrameWin() {
        Table grown = totals(1)
                .without(column -> column.name().equals("total"))
                .with("total", new double[] {500, 500, 1000, 2000});
        WeightedRound round = weighted(4, Optional.of(grown), Release.CURRENT);
        assertThat(round.notices().toString()).contains("but for 'rooms'");
        // The regions' mean incomes are 35, 45, 55 and 65.
        assertThat(estimate(round, Measure.mean("income"), VarianceMethod.LINEARISATION)
                        .value())
                .isCloseTo(56.25, within(2.0));
    }

    @Tag("simulation")
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theGainIsKeptAndItsErrorIsTrue(boolean calibrated) {
        Optional<Table> totals = Optional.of(totals(1)).filter(any -> calibrated);
        Function<Release, List<Estimate>> repeated = release -> IntStream.range(0, 1000)
                .mapToObj(seed ->
                        estimate(weighted(seed, totals, release), Measure.mean("income"), VarianceMethod.LINEARISATION))
                .toList();
        double truth = Vectors.mean(OCCUPIED.numbers("income"));
        ToDoubleFunction<List<Estimate>> error = all -> Math.sqrt(all.stream()
                .mapToDouble(each -> Vectors.square(each.value() - truth))
                .average()
                .orElseThrow());
        List<Estimate> kept = repeated.apply(Release.CURRENT);
        assertThat(error.applyAsDouble(kept)).isLessThan(0.65 * error.applyAsDouble(repeated.apply(Release.UP_TO_0_2)));
        assertThat(kept.stream()
                        .filter(each -> each.lower() <= truth && truth <= each.upper())
                        .count())
                .isBetween(930L, 970L);
    }

    @Test
    void crossedDomainsAllKeepTheirMeans() {
        double[] rooms = FRAME.numbers("rooms");
        Groups regions = FRAME.groups("region");
        Groups places = Groups.of(SIZE, k -> k % 3 == 0 ? "town" : "country");
        Auxiliaries known = Auxiliaries.none(SIZE);
        for (Groups set : List.of(Groups.single(SIZE), regions, places)) {
            known = known.with("households", Vectors.filled(SIZE, 1), set, d -> true)
                    .with("rooms", rooms, set, d -> true);
        }
        Sample sample = Selection.simpleRandom()
                .scheme(SIZE, 400)
                .draw(RandomStreams.of(1))
                .calibrated(known);
        DrawnSample drawn = DrawnSample.of(SamplingFrame.of(FRAME), sample, "balanced", 1);
        Table rows = Weighter.standard()
                .calibratedTo(totals(1.1), Calibration.linear())
                .weigh(drawn.toTable(), drawn.design())
                .toTable();
        for (String region : regions.labels()) {
            Table own = rows.where("region", region);
            assertThat(Vectors.dot(own.numbers("final_weight"), own.numbers("rooms"))
                            / Vectors.sum(own.numbers("final_weight")))
                    .isCloseTo(Vectors.mean(FRAME.where("region", region).numbers("rooms")), within(1e-6));
        }
    }
}
