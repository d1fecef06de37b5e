package org.quadrat.design.round;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.evaluation.PreparedDesign;
import org.quadrat.design.evaluation.Setting;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.io.Tables;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Rotation;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.SelectionMethod;

/** Designs for Lucas County, scored on real prices that they never saw. */
@Tag("simulation")
class LucasRoundTest {
    private static final int DRAWS = 2000;
    private static final SamplingFrame FRAME = SamplingFrame.of(read("frame"));
    private static final double[] PRICES =
            read("frame").only("id").join("id", read("population"), "id").numbers("price");
    private static final CheckedMap MAP = MapMaker.standard()
            .map(
                    FRAME,
                    PriorRound.of(read("prior")),
                    Formula.parse("log(price) ~ log(area) + year_built"),
                    RandomStreams.of(1));

    private static Table read(String name) {
        return Tables.read(Path.of("../examples/lucas/" + name + ".csv"));
    }

    private static double rootMeanSquaredError(Scheme scheme, boolean checkCoverage) {
        double truth = Vectors.mean(PRICES);
        List<Estimate> estimates = Execution.standard()
                .map(
                        "",
                        DRAWS,
                        r -> scheme.draw(RandomStreams.of(r))
                                .observeFrame(PRICES)
                                .mean());
        if (checkCoverage) {
            assertThat(estimates.stream()
                                    .filter(each -> each.lower() <= truth && truth <= each.upper())
                                    .count()
                            / (double) DRAWS)
                    .isBetween(0.93, 0.97);
        }
        return Math.sqrt(estimates.stream()
                .mapToDouble(each -> Vectors.square(each.value() - truth))
                .average()
                .orElseThrow());
    }

    @Test
    void aBalancedSampleKeepsItsPromiseAndItsIntervalsCover() {
        DesignedRound round = SurveyDesigner.forGoal(Goal.sampleSize(480))
                .with(SelectionMethod.BALANCED)
                .design(FRAME, List.of(MAP), 1);
        double error = rootMeanSquaredError(round.scheme(), true);
        assertThat(round.promise().standardError() / error).isBetween(0.87, 1.2);
        assertThat(Vectors.variance(PRICES) * (1.0 / 480 - 1.0 / PRICES.length) / (error * error))
                .isGreaterThan(8.3);
    }

    @Test
    void soDoTwoStagesAndTheComparisonWithHeisIsFair() {
        DesignedRound round = SurveyDesigner.forGoal(Goal.sampleSize(240))
                .with(FieldConditions.inClusters("block"))
                .design(FRAME, List.of(MAP), 1);
        assertThat(round.promise().standardError() / rootMeanSquaredError(round.scheme(), true))
                .isBetween(0.8, 1.25);
        List<PreparedDesign> heis = Setting.of(PRICES.length, 240, 1)
                .with(FRAME.requireLocations())
                .withClusters(FRAME.table().groups("block"), Rotation.HEIS, ClusterSelection.SIZE)
                .prepare(List.of(DesignKind.HEIS, DesignKind.HEIS_SORTED), RandomStreams.of(1), Execution.standard());
        ClusterSummary summary = round.clusters().orElseThrow();
        assertThat(summary.heis().standardError()
                        / rootMeanSquaredError(heis.get(0).scheme(), false))
                .isBetween(0.9, 1.1);
        // A fixed list allows few samples, so the true error of the sorted scheme is itself a matter of luck.
        assertThat(summary.sortedHeis().orElseThrow().standardError()
                        / rootMeanSquaredError(heis.get(1).scheme(), false))
                .isBetween(0.7, 1.4);
    }
}
