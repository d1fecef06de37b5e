package org.quadrat.results.spatial;

import org.quadrat.core.internal.Text;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.results.Results;
import org.quadrat.results.internal.spatial.VariogramReport;
import org.quadrat.results.stored.VariogramFile;

/** The results of fitting a variogram. */
public final class VariogramResults {
    private VariogramResults() {}

    /** {@code empirical.csv}, {@code families.csv}, {@code variogram.json}, any {@code directional.csv}, and a report. */
    public static Results of(VariogramFit fit, Observations observations) {
        Results results = new Results()
                .note(fit.notices())
                .add("empirical.csv", fit.empirical().toTable())
                .add("families.csv", fit.candidateTable())
                .store("variogram.json", VariogramFile.toJson(fit.model(), fit, observations))
                .summariseAll(VariogramReport.describe(fit.model()))
                .summarise(
                        "coefficients",
                        fit.coefficients(),
                        "fit",
                        Text.label(fit.method()),
                        "log_likelihood",
                        fit.logLikelihood(),
                        "converged",
                        fit.converged(),
                        "spatial_structure",
                        fit.model().hasSpatialStructure(),
                        "observations",
                        observations.size());
        if (!fit.empirical().directions().isEmpty()) {
            results.add("directional.csv", fit.empirical().directionTable());
        }
        VariogramReport.page(results.report(), fit, observations);
        return results;
    }
}
