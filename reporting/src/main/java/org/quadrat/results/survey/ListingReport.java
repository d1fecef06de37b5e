package org.quadrat.results.survey;

import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.Report;
import org.quadrat.io.report.UnitMap;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.ListingPlan;
import org.quadrat.sampling.fieldwork.TakeRule;

/** The report on households that were drawn from a listing. */
final class ListingReport {
    private ListingReport() {}

    static void page(Report report, DrawnSample drawn, ListingPlan plan, Table clusters, long listed) {
        double[] weights = drawn.sample().design().weights();
        int surveyed = clusters.where("status", "listed").rowCount();
        report.title("Households from the listing")
                .finding("Drew " + Text.rounded(weights.length) + " of the " + Text.count(listed, "household")
                        + " listed in " + Text.count(surveyed, "cluster") + ". " + SampleReport.range(weights))
                .keyFigure("Households", Text.rounded(weights.length))
                .keyFigure("Clusters", Text.rounded(surveyed))
                .keyFigure("Sum of weights", Text.rounded(Vectors.sum(weights)))
                .section("The clusters")
                .text((plan.rule() == TakeRule.SHARED
                                ? "The planned number of households was shared among the clusters by their listed counts."
                                : plan.rule() == TakeRule.RATE
                                        ? "The sampling rate was kept, so a cluster with more households than expected gives more than the usual "
                                                + plan.take() + "."
                                        : "The take was kept, usually " + plan.take()
                                                + " households, so the weights are larger where more households were listed than expected.")
                        + (plan.firstStage().listingModel().isPresent()
                                ? " Where the listing has its planned questions, the weights reproduce its answers."
                                : "")
                        + " The sum of the weights estimates the households of the whole population. Give field_list.csv"
                        + " to the field, and keep design.json: estimates and the next round need it.");
        drawn.frame()
                .locations()
                .ifPresent(at -> report.row(
                        UnitMap.ofSample("Chosen households", at, drawn.sample().units())
                                .named(drawn.frame()::idOf)));
        report.table(
                clusters.without(column -> IntStream.range(0, column.size()).allMatch(column::isMissing)));
    }
}
