package org.quadrat.results.survey;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.Report;
import org.quadrat.io.report.UnitMap;
import org.quadrat.sampling.selection.Sample;

/** The report on a drawn sample. */
final class SampleReport {
    private SampleReport() {}

    static void page(
            Report report,
            Sample sample,
            Groups strata,
            Optional<Locations> locations,
            IntFunction<String> ids,
            String method) {
        double[] weights = sample.design().weights();
        report.title("Sample")
                .finding("Drew " + Text.rounded(sample.size()) + " of " + Text.count(strata.rowCount(), "unit")
                        + (strata.count() > 1 ? " from " + Text.count(strata.count(), "stratum") : "") + " (" + method
                        + "). "
                        + range(weights))
                .keyFigure("Sample size", Text.rounded(sample.size()))
                .keyFigure("Frame", Text.rounded(strata.rowCount()))
                .keyFigure("Sum of weights", Text.rounded(Vectors.sum(weights)))
                .section("The sample")
                .text(
                        "A unit's weight is the number of frame units that it stands for: one over its chance of selection. Keep design.json with the sample; estimates need it.");
        locations.ifPresent(at ->
                report.row(UnitMap.ofSample("Chosen units", at, sample.units()).named(ids)));
        Groups drawn = strata.select(sample.units());
        IntFunction<double[]> own = h -> drawn.indexOf(strata.label(h)) < 0
                ? new double[0]
                : Vectors.select(weights, drawn.members(drawn.indexOf(strata.label(h))));
        report.table(Table.ofRows("strata", strata.count())
                .with("Stratum", strata.labels())
                .with(
                        "Units",
                        IntStream.range(0, strata.count()).map(strata::size).toArray())
                .with("Sample", Vectors.of(strata.count(), h -> own.apply(h).length))
                .withGaps(
                        "Least weight",
                        Vectors.of(
                                strata.count(),
                                h -> Arrays.stream(own.apply(h)).min().orElse(Double.NaN)))
                .withGaps(
                        "Greatest weight",
                        Vectors.of(
                                strata.count(),
                                h -> Arrays.stream(own.apply(h)).max().orElse(Double.NaN))));
    }

    /** A sentence on the least and the greatest weight. */
    static String range(double[] weights) {
        return (Vectors.max(weights) < Vectors.min(weights) * (1 + 1e-9)
                        ? "Each has a weight of "
                        : "Weights run from " + Text.rounded(Vectors.min(weights)) + " to ")
                + Text.rounded(Vectors.max(weights)) + ".";
    }
}
