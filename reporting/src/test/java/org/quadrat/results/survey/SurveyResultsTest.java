package org.quadrat.results.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.io.Tables;
import org.quadrat.io.internal.excel.Publication;
import org.quadrat.results.Results;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.analysis.VarianceMethod;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.weighting.WeightedRound;
import org.quadrat.sampling.weighting.Weighter;

/** The tables, the summary and the report of one result must state the same figures. */
class SurveyResultsTest {
    private static final Table RETURNS = Tables.read(Path.of("../examples/round/returns.csv"));
    private static final WeightedRound ROUND = Weighter.standard()
            .withStatus("outcome", Map.of())
            .weigh(
                    RETURNS,
                    DesignColumns.weightedBy("weight").withStrata("zone").withClusters(List.of("block")));

    private static SurveyEstimates estimated(SurveyEstimator estimator) {
        return estimator.estimate(ROUND.toTable(), ROUND.design());
    }

    @Test
    void theSummaryOfWeightsCountsTheReturns() {
        Results results = WeightResults.of(ROUND);
        for (String status : List.of("respondent", "nonrespondent", "ineligible", "unknown")) {
            assertThat(results.summary()).containsEntry(status, (long)
                    RETURNS.where("outcome", status).rowCount());
        }
        double sum = Vectors.sum(results.table("sample.csv").numbers("final_weight"));
        assertThat((double) results.summary().get("sum_of_weights")).isCloseTo(sum, withinPercentage(1e-10));
        assertThat(results.report().findings().get(0)).contains("add up to " + Text.rounded(sum));
    }

    @Test
    void oneFigureIsTheSameEverywhere() {
        Results results = EstimateResults.of(estimated(SurveyEstimator.of(Measure.mean("income"))));
        Table table = results.table("estimates.csv");
        for (String name : List.of("estimate", "se", "lower", "upper")) {
            assertThat(results.summary()).containsEntry(name, table.numbers(name)[0]);
            assertThat(results.report().findings().get(0)).contains(Text.rounded(table.numbers(name)[0]));
        }
    }

    @Test
    void theExportedReplicatesGiveTheStatedError() {
        Results results = EstimateResults.withReplicateWeights(
                estimated(SurveyEstimator.of(Measure.total("income")).with(VarianceMethod.JACKKNIFE)),
                Optional.empty(),
                Execution.standard());
        Table weights = results.table("replicate_weights.csv");
        double[] income = Arrays.stream(weights.column("income").numbersOrNaN())
                .map(value -> Double.isNaN(value) ? 0 : value)
                .toArray();
        double[] scales = results.table("replicate_scales.csv").numbers("scale");
        double[] totals = Vectors.of(scales.length, r -> Vectors.dot(income, weights.numbers("replicate_" + (r + 1))));
        assertThat(Math.sqrt(
                        Vectors.sum(scales.length, r -> scales[r] * Vectors.square(totals[r] - Vectors.mean(totals)))))
                .isCloseTo((double) results.summary().get("se"), withinPercentage(1e-6));
    }

    @Test
    void theWorkbookBracketsJustTheWeakFigures() {
        SurveyEstimates estimates = estimated(SurveyEstimator.of(Measure.mean("income"))
                .by(List.of("zone", "built"))
                .withMargins());
        Publication.Page page = EstimateWorkbook.pages(estimates, List.of(), "").get(0);
        assertThat(page.lines().stream()
                        .flatMap(line -> line.values().stream())
                        .filter(value -> !Double.isNaN(value.number())))
                .containsExactlyInAnyOrderElementsOf(estimates.cells().stream()
                        .map(cell -> new Publication.Value(
                                cell.estimate().value(),
                                !cell.estimate().reliability().publishable()))
                        .toList());
        assertThat(estimates.cells().stream()
                        .map(cell -> cell.estimate().reliability().publishable()))
                .contains(true, false);
    }

    @Test
    void aFrontEndSpellsTheSettingsInTheSummaryAndTheReport() {
        Results results = new Results()
                .note(List.of(Notice.warning("Smooth them" + Settings.see("smooth-variances") + ".")))
                .withOptionPrefix("--");
        assertThat(results.summary().get("warnings")).isEqualTo(List.of("Smooth them (--smooth-variances)."));
        assertThat(results.html()).contains("(--smooth-variances)").doesNotContain("setting:");
    }
}
