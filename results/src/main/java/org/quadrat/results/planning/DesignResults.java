package org.quadrat.results.planning;

import java.util.Optional;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.design.planning.DesignedRound;
import org.quadrat.design.planning.Plan;
import org.quadrat.results.Results;
import org.quadrat.results.internal.spatial.KrigingReport;
import org.quadrat.results.survey.SampleResults;

/** The results of a whole design. */
public final class DesignResults {
    private DesignResults() {}

    /** The mapped frame, the strata, the allocation, the sample with its {@code design.json}, and a report. */
    public static Results of(DesignedRound round) {
        Plan plan = round.plan();
        CorrectedMap map = round.map();
        Table frame = round.sample().frame().table();
        Optional<Locations> locations = round.sample().frame().locations();
        Results results = new Results()
                .note(round.notices())
                .add("frame.csv", frame, locations)
                .addRaster(
                        "frame.csv",
                        () -> frame.only("pred", "var")
                                .with(
                                        "stratum",
                                        Vectors.of(
                                                frame.rowCount(),
                                                unit -> plan.strata().groupOf(unit) + 1)),
                        locations);
        KrigingReport.record(results, round.model());
        SampleResults.addFiles(results, round.sample());

        Table strata = plan.allocation().strata().toTable();
        if (round.hasDomains()) {
            strata = strata.with(
                    "domain",
                    plan.domains().stream()
                            .flatMap(domain ->
                                    domain.stratification().summaries().stream().map(stratum -> domain.label()))
                            .toList());
            results.add("domains.csv", plan.domainTable());
        }
        results.add("strata.csv", strata)
                .add("allocation.csv", strata.with("n", plan.allocation().sizes()));
        if (!plan.domains().get(0).trials().isEmpty()) {
            results.add("precision.csv", plan.trialTable());
        }
        results.summarise(
                        "objective",
                        plan.objective(),
                        "strata",
                        plan.strata().count(),
                        "frame_size",
                        plan.map().size())
                .summariseAll(AllocationReport.summary(plan.allocation()))
                .summarise(
                        "standard_error_uncertainty",
                        map.correction().uncertainty(),
                        "variance_correction",
                        map.correction().varianceFactor(),
                        "cross_validation",
                        KrigingReport.summary(map.validation()),
                        "error_covariance",
                        Text.label(round.covariance()),
                        "selection",
                        Text.label(round.selection()));
        DesignReport.page(
                results.report(),
                round.model().observations().formula().responseScale().quantity(),
                plan,
                round.sample().sample(),
                map);
        KrigingReport.variogram(results.report(), round.model());
        return results;
    }
}
