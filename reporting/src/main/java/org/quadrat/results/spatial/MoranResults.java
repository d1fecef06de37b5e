package org.quadrat.results.spatial;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.io.report.AreaMap;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;
import org.quadrat.io.report.UnitMap;
import org.quadrat.kriging.autocorrelation.MoranTest;
import org.quadrat.results.Results;

/** The results of Moran's test. */
public final class MoranResults {
    private MoranResults() {}

    /**
     * A summary and a report, with a map of the residuals if polygons or places are given.
     *
     * @param formula the one whose residuals were tested
     */
    public static Results of(MoranTest test, Formula formula, Optional<Areas> polygons, Optional<Locations> places) {
        double[] residuals = Vectors.of(test.values());
        Results results = new Results()
                .note(test.notices())
                .summarise(
                        "i",
                        test.i(),
                        "expected",
                        test.expected(),
                        "variance",
                        test.variance(),
                        "z",
                        test.z(),
                        "p_value",
                        test.pValue(),
                        "p_value_two_sided",
                        test.twoSidedPValue(),
                        "n",
                        residuals.length);
        List<String> rows = IntStream.rangeClosed(1, residuals.length)
                .mapToObj(row -> "row " + row)
                .toList();
        report(
                results.report(),
                test,
                formula,
                polygons.<Figure>map(areas -> AreaMap.of("Residuals", areas, rows, residuals))
                        .or(() -> places.map(at -> UnitMap.ofValues("Residuals", at, residuals))));
        return results;
    }

    private static void report(Report report, MoranTest test, Formula formula, Optional<Figure> map) {
        String p = test.pValue() < 1e-4 ? "below 0.0001" : Text.fixed(test.pValue(), 4);
        String verdict = test.pValue() < 0.05
                ? "Neighbours resemble each other more than chance would explain."
                : test.pValue() > 0.975
                        ? "Neighbours differ more than chance would explain."
                        : "There is no evidence that neighbours resemble each other.";
        double[] values = Vectors.of(test.values());
        Chart chart = Chart.of("Each unit against its neighbours", "Residual", "Mean of the neighbours")
                .points("", values, Vectors.of(test.neighbourMeans()))
                .guide(
                        Vectors.min(values),
                        test.i() * Vectors.min(values),
                        Vectors.max(values),
                        test.i() * Vectors.max(values));
        report.title("Spatial autocorrelation of " + formula.response())
                .finding("Moran's I is " + Text.rounded(test.i()) + ", against " + Text.rounded(test.expected())
                        + " expected by chance (p " + (test.pValue() < 1e-4 ? "" : "= ") + p + "). " + verdict)
                .keyFigure("Moran's I", Text.rounded(test.i()))
                .keyFigure("Standard deviations above chance", Text.fixed(test.z(), 1))
                .keyFigure("p-value, one-sided", p)
                .section("The pattern")
                .text("The values are the residuals of " + formula + ". The slope of the dashed line is Moran's I.")
                .row(Stream.concat(Stream.of(chart), map.stream()).toArray(Figure[]::new));
    }
}
