package org.quadrat.design.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.Town;
import org.quadrat.kriging.mapping.MapTrend;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.variogram.FitMethod;
import org.quadrat.kriging.variogram.VariogramFitter;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.sampling.fieldwork.SamplingFrame;

class MapMakerTest {
    private static final Table FRAME =
            Town.ALL.select(IntStream.range(0, 600).map(k -> 5 * k).toArray());

    private static CheckedMap map(MapMaker maker, Table frame, Table prior, Formula formula) {
        return maker.map(SamplingFrame.of(frame), PriorRound.of(prior), formula, RandomStreams.of(1));
    }

    private static CheckedMap map(Table frame) {
        return map(Town.QUICK.with(MapTrend.LINEAR), frame, Town.prior(), Town.RENT);
    }

    @ParameterizedTest
    @CsvSource({
        "area, '', is blank for 30 units",
        "area, 0, the formula cannot take",
        "type, tent, 'tent'",
        "x, NA, No coordinates for 30 units"
    })
    void aUnitWithAGapGetsAWiderErrorAndNobodyElseChanges(String column, String text, String warning) {
        Predictions tidy = map(FRAME).predictions();
        CheckedMap untidy = map(Town.edited(FRAME, column, row -> row % 20 == 0 ? text : null));
        int[] gaps = IntStream.range(0, 30).map(k -> 20 * k).toArray();
        int[] others = IntStream.range(0, 600).filter(row -> row % 20 != 0).toArray();
        assertThat(untidy.notices().toString()).contains(warning);
        assertThat(Vectors.select(untidy.predictions().variances(), others))
                .containsExactly(Vectors.select(tidy.variances(), others), within(1e-6));
        assertThat(Vectors.median(Vectors.select(untidy.predictions().variances(), gaps)))
                .isGreaterThan(1.3 * Vectors.median(Vectors.select(tidy.variances(), gaps)));
    }

    @Test
    void blankRowsOfLastRoundAreLeftOutAndCounted() {
        Table untidy = Town.edited(
                Town.edited(Town.prior(), "rent", row -> row == 0 ? "NA" : null), "y", row -> row == 1 ? "" : null);
        CheckedMap map = map(Town.QUICK, FRAME, untidy, Town.RENT);
        assertThat(map.notices().toString()).contains("2 rows of 400");
        assertThat(map.predictions().means())
                .isEqualTo(map(
                                Town.QUICK,
                                FRAME,
                                Town.prior().select(IntStream.range(2, 400).toArray()),
                                Town.RENT)
                        .predictions()
                        .means());
    }

    @Test
    void aWildCovariateIsReinedInAndCounted() {
        CheckedMap map = map(Town.edited(FRAME, "area", row -> row == 7 ? "1e30" : null));
        assertThat(map.notices().toString()).contains("for 1 unit", "reined in");
        assertThat(Vectors.max(map.predictions().means()))
                .isLessThan(4 * Vectors.max(Town.prior().numbers("rent")));
    }

    @Test
    void aCovariateInOtherUnitsIsNotBelieved() {
        double[] area = FRAME.numbers("area");
        CheckedMap map = map(
                MapMaker.standard().with(Mapper.standard().with(VariogramFitter.by(FitMethod.WLS))),
                Town.edited(FRAME, "area", row -> Double.toString(10.76 * area[row])),
                Town.prior(),
                Town.RENT);
        assertThat(map.notices().get(0).text()).contains("its mean over the frame is", "log(rent) ~ 1 instead");
        assertThat(Vectors.mean(map.predictions().means()))
                .isCloseTo(Vectors.mean(FRAME.numbers("rent")), withinPercentage(10));
    }

    @Test
    void aModelThatPredictsWorseThanTheMeanIsNotUsed() {
        Table zeros = Town.edited(Town.prior(), "rent", row -> row % 2 == 0 ? "0" : null);
        CheckedMap map = map(
                MapMaker.standard().with(MapTrend.LINEAR),
                FRAME.without(column -> column.name().equals("x")),
                zeros,
                Formula.parse("log(rent + 0.001) ~ log(area)"));
        assertThat(map.notices().get(0).text()).contains("worse than the mean");
        assertThat(map.trend()).isEqualTo("auto");
        assertThat(Vectors.mean(map.predictions().means()))
                .isCloseTo(Vectors.mean(zeros.numbers("rent")), withinPercentage(15));
    }

    @Test
    void aShareStaysBetweenItsBounds() {
        double[] rent = Town.prior().numbers("rent");
        CheckedMap map = map(
                Town.QUICK,
                FRAME,
                Town.prior().with("poor", Vectors.of(400, row -> rent[row] < 60 ? 1 : 0)),
                Formula.parse("poor ~ log(area)"));
        assertThat(Vectors.min(map.predictions().means())).isBetween(0.0, 0.05);
        assertThat(Vectors.max(map.predictions().means())).isBetween(0.7, 1.0);
    }

    /** The true share of the blocks' effects in the error of fuel is 7.2² / (7.2² + 20²) = 0.11. */
    @Test
    void aClusteredRoundIsValidatedOnWholeClusters() {
        Table clustered = Town.ALL.select(IntStream.range(0, Town.SIZE)
                .filter(row -> Town.ALL.column("block").label(row).matches(".*[147]"))
                .toArray());
        SamplingFrame frame = SamplingFrame.of(FRAME);
        MapMaker maker = MapMaker.standard().with(Mapper.standard().with(VariogramModel.exponential(400, 52, 3)));
        CheckedMap held =
                maker.map(frame, PriorRound.of(clustered).clusteredBy("block"), Town.FUEL, RandomStreams.of(1));
        CheckedMap naive = maker.map(frame, PriorRound.of(clustered), Town.FUEL, RandomStreams.of(1));
        assertThat(held.corrected().validation().r2())
                .isLessThan(naive.corrected().validation().r2() - 0.02);
        assertThat(ErrorLikeness.withinClusters(held, Optional.empty(), RandomStreams.of(1))
                        .orElseThrow()
                        .value())
                .isBetween(0.06, 0.2);
    }
}
