package org.quadrat.results.survey;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.results.Boundaries;
import org.quadrat.results.Results;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.TableCell;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.fieldwork.ReturnedSample;

/** The results of design-based estimation. */
public final class EstimateResults {
    /** What a workbook shows unless something else is asked for. */
    public static final List<TablePart> USUAL_PARTS = List.of(TablePart.SE);

    private EstimateResults() {}

    /** {@code estimates.csv} and a report; {@code tables.xlsx} for more than one figure; {@code weights.csv} if the weights were adjusted; {@code changes.csv}, {@code differences.csv}, {@code tests.csv} and {@code covariances.csv} if they were asked for. */
    public static Results of(SurveyEstimates estimates) {
        return of(estimates, Optional.empty());
    }

    /** The same, with maps if the domains' boundaries are given. */
    public static Results of(SurveyEstimates estimates, Optional<Boundaries> boundaries) {
        return of(estimates, boundaries, USUAL_PARTS);
    }

    /** The same, with a workbook that shows these parts beside each estimate. */
    public static Results of(SurveyEstimates estimates, Optional<Boundaries> boundaries, List<TablePart> shown) {
        ReturnedSample sample = estimates.sample();
        Table table = estimates.toTable();
        List<String> labels = estimates.cells().stream().map(TableCell::domain).toList();
        if (boundaries.isPresent() && (!estimates.isOneSeries() || labels.contains("all"))) {
            throw new InputException(
                    "A map shows one figure in each area. Ask for one numeric variable, without margins.",
                    "boundaries");
        }
        Results results = new Results().note(estimates.notices()).add("estimates.csv", table, labels, boundaries);
        estimates.changes().ifPresent(changes -> results.add("changes.csv", changes));
        estimates.differences().ifPresent(differences -> results.add("differences.csv", differences));
        estimates.tests().ifPresent(tests -> results.add("tests.csv", tests));
        estimates.covariances().ifPresent(covariances -> results.add("covariances.csv", covariances));
        if (labels.size() > 1 || !shown.equals(USUAL_PARTS)) {
            results.addWorkbook("tables.xlsx", EstimateWorkbook.pages(estimates, shown, ""), false);
        }
        if (estimates.weightsWereAdjusted()) {
            results.add("weights.csv", results.extend(sample.rows(), finalWeights(sample)));
        }
        sample.substitutes().ifPresent(count -> results.summarise("substitutes", count));
        estimates.replicates().ifPresent(replicates -> results.summarise("replicates", replicates.count()));
        if (estimates.domainColumns().isEmpty() && estimates.isOneSeries()) {
            Estimate only = estimates.byDomain().values().iterator().next();
            results.summarise(
                    "estimate",
                    only.value(),
                    "se",
                    only.standardError(),
                    "cv",
                    only.cv(),
                    "lower",
                    only.lower(),
                    "upper",
                    only.upper(),
                    "deff",
                    only.designEffect());
        }
        results.summarise(
                "statistic",
                estimates.measure().name(),
                "measure",
                estimates.measure().toString(),
                "domains",
                Set.copyOf(labels).size(),
                "n",
                estimates.respondents(),
                "missing",
                estimates.missing(),
                "variance_method",
                estimates.varianceMethod(),
                "degrees_of_freedom",
                estimates.degreesOfFreedom(),
                "confidence",
                estimates.cells().get(0).estimate().reliability().confidence(),
                "cells",
                labels.size(),
                "publishable",
                estimates.cells().stream()
                        .filter(cell -> cell.estimate().reliability().publishable())
                        .count());
        boundaries.ifPresent(polygons -> results.report()
                .section("Map")
                .row(polygons.maps(labels, table, estimates.cells().get(0).isShare())));
        EstimateReport.page(results.report(), estimates);
        return results;
    }

    /**
     * The same, with {@code replicate_weights.csv} and {@code replicate_scales.csv} for use in other programs.
     *
     * @throws InputException if the variances did not come from replicates, or the weights do not fit in memory
     */
    public static Results withReplicateWeights(
            SurveyEstimates estimates, Optional<Boundaries> boundaries, Execution execution) {
        return addReplicateWeights(of(estimates, boundaries), estimates, execution);
    }

    /** Adds those two tables to the estimates' results. */
    @Internal
    public static Results addReplicateWeights(Results results, SurveyEstimates estimates, Execution execution) {
        Replicates replicates = estimates
                .replicates()
                .orElseThrow(() ->
                        new InputException("Only the jackknife and the bootstrap have replicate weights.", "variance"));
        Table rows = estimates.sample().rows();
        Require.memory(
                17.0 * rows.rowCount() * replicates.count(),
                Text.count(replicates.count(), "replicate") + " of " + Text.count(rows.rowCount(), "weight"),
                "export a few hundred bootstrap replicates",
                "variance");
        List<String> names = IntStream.rangeClosed(1, replicates.count())
                .mapToObj(r -> "replicate_" + r)
                .toList();
        List<double[]> weights = execution.map("Making replicate weights", replicates.count(), replicates::weights);
        Table columns = finalWeights(estimates.sample());
        for (int r = 0; r < names.size(); r++) {
            columns = columns.with(names.get(r), weights.get(r));
        }
        return results.add("replicate_weights.csv", results.extend(rows, columns))
                .add(
                        "replicate_scales.csv",
                        Table.ofRows("scales", names.size())
                                .with("replicate", names)
                                .with("scale", replicates.scales()));
    }

    private static Table finalWeights(ReturnedSample sample) {
        return Columns.forRowsOf(sample.rows())
                .with("final_weight", sample.design().weights());
    }
}
