package org.quadrat.results.planning;

import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.Report;
import org.quadrat.results.Results;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.AllocationMethod;

/** The results of allocating a sample to strata. */
public final class AllocationResults {
    private AllocationResults() {}

    /**
     * {@code allocation.csv}, which is the strata plus {@code n}, and a report.
     *
     * @param strata the table that the strata were read from
     */
    public static Results of(Table strata, Allocation allocation, AllocationMethod method) {
        Results results = new Results().note(allocation.notices());
        results.add(
                        "allocation.csv",
                        results.extend(strata, Columns.forRowsOf(strata).with("n", allocation.sizes())))
                .summariseAll(AllocationReport.summary(allocation))
                .summarise("method", Text.label(method));
        Report report = results.report().title("Sample allocation");
        AllocationReport.headline(report, allocation, "the mean");
        if (strata.has("cost")) {
            results.summarise("cost", allocation.cost());
            report.finding("It costs " + Text.rounded(allocation.cost()) + ".")
                    .keyFigure("Cost", Text.rounded(allocation.cost()));
        }
        report.section("The allocation (" + Text.label(method) + ")")
                .row(AllocationReport.sizes(allocation), AllocationReport.rates(allocation))
                .table(AllocationReport.table(allocation));
        return results;
    }
}
