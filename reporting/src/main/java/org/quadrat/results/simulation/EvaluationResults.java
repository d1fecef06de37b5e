package org.quadrat.results.simulation;

import org.quadrat.core.internal.Text;
import org.quadrat.design.evaluation.ComparedDesigns;
import org.quadrat.design.evaluation.Evaluation;
import org.quadrat.results.Results;
import org.quadrat.results.internal.spatial.KrigingReport;

/** The results of comparing designs on one frame. */
public final class EvaluationResults {
    private EvaluationResults() {}

    /** {@code efficiency.csv} and a report. */
    public static Results of(ComparedDesigns compared) {
        Evaluation evaluation = compared.evaluation();
        Results results = new Results().note(compared.notices()).add("efficiency.csv", evaluation.toTable());
        compared.model().ifPresent(model -> KrigingReport.record(results, model));
        results.summarise(
                "true_mean",
                evaluation.trueMean(),
                "n",
                compared.n(),
                "replicates",
                compared.replicates(),
                "baseline",
                Text.label(compared.baseline()),
                "relative_efficiency",
                EvaluationReport.efficiencies(evaluation));
        EvaluationReport.page(
                results.report(),
                evaluation,
                compared.truth(),
                compared.n(),
                compared.replicates(),
                compared.baseline());
        compared.frame()
                .locations()
                .ifPresent(at -> EvaluationReport.maps(
                        results.report().section("The frame"),
                        at,
                        compared.truth(),
                        compared.frame().table().numbers(compared.truth()),
                        compared.map(),
                        compared.designs()));
        return results;
    }
}
