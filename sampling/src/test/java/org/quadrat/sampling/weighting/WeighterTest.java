package org.quadrat.sampling.weighting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.analysis.VarianceMethod;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.FieldStatus;
import org.quadrat.sampling.fieldwork.ResponseClasses;

class WeighterTest {
    private static final Table RETURNS = Tables.read(Path.of("../examples/round/returns.csv"));
    private static final DesignColumns D =
            DesignColumns.weightedBy("weight").withStrata("zone").withClusters(List.of("block"));
    private static final Weighter BY_OUTCOME = Weighter.standard().withStatus("outcome", Map.of());

    private static Estimate total(WeightedRound round, String column, VarianceMethod method) {
        return SurveyEstimator.of(Measure.total(column))
                .with(method)
                .estimate(round.toTable(), round.design())
                .cells()
                .get(0)
                .estimate();
    }

    /** Of 8 known units 6 are eligible, so 7.5 of the 10 are, and 4 respondents stand for them. */
    @Test
    void unknownEligibilityIsSharedOutAndABlankChangesNoWeight() {
        Table returns = Table.ofRows("returns", 10)
                .with("w", Vectors.of(10, row -> 8))
                .with("code", List.of("1", "1", "1", "1", "2", "2", "3", "3", "Unknown", ""))
                .with("rent", List.of("10", "20", "", "", "", "", "", "", "", ""));
        WeightedRound round = Weighter.standard()
                .withStatus(
                        "code",
                        Map.of(
                                "1",
                                FieldStatus.RESPONDENT,
                                "2",
                                FieldStatus.NONRESPONDENT,
                                "3",
                                FieldStatus.INELIGIBLE))
                .weigh(returns, DesignColumns.weightedBy("w"));
        assertThat(round.toTable().numbers("final_weight"))
                .containsExactly(new double[] {15, 15, 15, 15}, within(1e-12));
        assertThat(round.response().numbers("response_rate")[0]).isCloseTo(4 / 7.5, within(1e-12));
        assertThat(total(round, "rent", VarianceMethod.LINEARISATION).value()).isCloseTo(450, within(1e-10));
        assertThatThrownBy(() ->
                        Weighter.standard().withStatus("code", Map.of()).weigh(returns, DesignColumns.weightedBy("w")))
                .hasMessageContainingAll("row 1", "'1'", "must be read as respondent");
    }

    @Test
    void aModelOfClassesGivesTheirWeights() {
        Table known = RETURNS.select(IntStream.range(0, RETURNS.rowCount())
                .filter(row -> !RETURNS.column("outcome").label(row).equals("unknown"))
                .toArray());
        assertThat(BY_OUTCOME
                        .withPropensity("zone")
                        .weigh(known, D)
                        .design()
                        .design()
                        .weights())
                .containsExactly(
                        BY_OUTCOME
                                .with(ResponseClasses.inColumn("zone"))
                                .weigh(known, D)
                                .design()
                                .design()
                                .weights(),
                        within(1e-7));
    }

    /** The jackknife repeats each step, so it checks that step's linearisation. They agree to the order of 1/clusters. */
    @Test
    void theJackknifeAgreesWithEachStepsLinearisation() {
        for (Weighter weighter : List.of(
                BY_OUTCOME,
                BY_OUTCOME.withPropensity("built + log(area)"),
                BY_OUTCOME.with(ResponseClasses.inColumn("built")).trimmedAt(1.05))) {
            WeightedRound round = weighter.weigh(RETURNS, D);
            assertThat(total(round, "income", VarianceMethod.LINEARISATION).standardError())
                    .isCloseTo(total(round, "income", VarianceMethod.JACKKNIFE).standardError(), withinPercentage(1.5));
        }
    }

    @Test
    void trimmingKeepsTheSumAndHoldsTheCap() {
        Table returns = Table.ofRows("returns", 7).with("w", new double[] {10, 10, 10, 10, 10, 19, 31});
        assertThat(Weighter.standard()
                        .trimmedAt(2)
                        .weigh(returns, DesignColumns.weightedBy("w"))
                        .toTable()
                        .numbers("final_weight"))
                .containsExactly(new double[] {12, 12, 12, 12, 12, 20, 20}, within(1e-12));
        assertThatThrownBy(() -> Weighter.standard().trimmedAt(1.2).weigh(returns, DesignColumns.weightedBy("w")))
                .hasMessageContaining("more than 1.429 times");
    }

    /** In a census only response is random, so r respondents among N eligible units have the variance N²(1/r − 1/N)s². */
    @Test
    void aCensusKeepsTheVarianceOfResponse() {
        double[] y = {3, 1, 4, 9};
        Table returns = Table.ofRows("returns", 9)
                .with("w", Vectors.of(9, row -> 1))
                .with("N", Vectors.of(9, row -> 9))
                .with(
                        "outcome",
                        Stream.of("in", "in", "non", "", "non", "", "", "non", "")
                                .map(prefix -> prefix + (prefix.equals("in") ? "eligible" : "respondent"))
                                .toList())
                .with("y", new double[] {0, 0, 0, y[0], 0, y[1], y[2], 0, y[3]});
        WeightedRound round =
                BY_OUTCOME.weigh(returns, DesignColumns.weightedBy("w").withPopulationSizes(List.of("N")));
        assertThat(total(round, "y", VarianceMethod.LINEARISATION).variance())
                .isCloseTo(49 * (1 / 4.0 - 1 / 7.0) * Vectors.variance(y), within(1e-9));
    }

    @Test
    void aSubstituteNeverReplacesAnIneligibleHousehold() {
        DrawnDesign drawn = DrawnDesign.of(
                        "id",
                        List.of("a", "b", "c", "d"),
                        SurveyDesign.of(Vectors.of(4, row -> 10), List.of(Stage.ofUnits(4))))
                .withSubstitutes(new TreeMap<>(Map.of("s", List.of("a", "b"), "t", List.of("a", "b"))));
        Table returns = Table.ofRows("returns", 6)
                .with("id", List.of("a", "b", "c", "d", "s", "t"))
                .with(
                        "outcome",
                        List.of("ineligible", "nonrespondent", "respondent", "respondent", "respondent", "respondent"));
        WeightedRound round = BY_OUTCOME.weigh(returns, drawn);
        assertThat(round.design().ids()).containsExactly("s", "c", "d");
        assertThat(round.toTable().numbers("final_weight")).containsOnly(10);
        assertThat(round.notices().toString()).contains("has an earlier substitute: 't'");
    }
}
