package org.quadrat.results.spatial;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.space.Areas;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.AreaMap;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.UnitMap;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.BlockMeans;
import org.quadrat.results.Results;

/** The results of block kriging: {@code means.csv}, with one row an area, and a report. */
public final class BlockResults {
    private static final String FILE = "means.csv";

    private BlockResults() {}

    /**
     * For groups of units. The table has their labels, {@code pred, var} and {@code units}.
     *
     * @param column the name of the column of labels
     */
    public static Results ofGroups(SpatialModel model, String column, Groups groups, BlockMeans means) {
        Results results = new Results();
        Table labels = Table.ofRows("means", groups.count()).with(column, groups.labels());
        results.add(FILE, results.extend(labels, columns(labels, means, "units")), Optional.of(means.centres()));
        return described(results, model, means, (title, values) -> UnitMap.ofValues(title, means.centres(), values));
    }

    /** For polygons. The table is theirs plus {@code pred, var} and {@code points}. */
    public static Results ofPolygons(SpatialModel model, Table targets, Areas polygons, BlockMeans means) {
        Results results = new Results();
        results.add(FILE, results.extend(targets, columns(targets, means, "points")), polygons);
        List<String> names = IntStream.range(0, targets.rowCount())
                .mapToObj(targets.columns().get(0)::label)
                .toList();
        return described(results, model, means, (title, values) -> AreaMap.of(title, polygons, names, values));
    }

    /** For rectangles. The table is that of their centres plus {@code pred, var} and {@code points}. */
    public static Results ofRectangles(SpatialModel model, Table targets, BlockMeans means) {
        Results results = new Results();
        Table columns = columns(targets, means, "points");
        results.add(FILE, results.extend(targets, columns), Optional.of(means.centres()))
                .addRaster(FILE, () -> columns.only("pred", "var"), Optional.of(means.centres()));
        return described(results, model, means, (title, values) -> UnitMap.ofValues(title, means.centres(), values));
    }

    private static Table columns(Table areas, BlockMeans means, String count) {
        return Columns.forRowsOf(areas)
                .with("pred", means.means())
                .with("var", means.variances())
                .with(count, means.points());
    }

    private static Results described(
            Results results, SpatialModel model, BlockMeans means, BiFunction<String, double[], Figure> map) {
        double[] values = means.means();
        double meanVariance = Vectors.mean(means.variances());
        String quantity = means.quantity();
        results.note(model.notices())
                .note(means.notices())
                .summarise(
                        "areas", values.length, "mean_prediction", Vectors.mean(values), "mean_variance", meanVariance);
        if (quantity.startsWith("log(") || quantity.startsWith("sqrt(")) {
            results.warn("These are means of " + quantity
                    + ". Undoing the transformation afterwards would understate an area's mean: ask for the original scale instead"
                    + Settings.see("original-scale") + ".");
        }
        results.report()
                .title("Area means of " + quantity)
                .finding("Predicted the mean of " + quantity + " in " + Text.count(values.length, "area") + " from "
                        + Text.count(model.observations().size(), "observation") + ". Means run from "
                        + Text.rounded(Vectors.min(values)) + " to " + Text.rounded(Vectors.max(values))
                        + ", with a typical error of " + Text.rounded(Math.sqrt(meanVariance)) + ".")
                .keyFigure("Areas", Text.rounded(values.length))
                .keyFigure("Typical error", Text.rounded(Math.sqrt(meanVariance)))
                .section("The areas")
                .text(
                        "The errors are those of the model below, which is taken as known. They are not sampling errors of a design.")
                .row(
                        map.apply("Predicted mean of " + quantity, values),
                        map.apply(
                                "Standard error of the mean",
                                Arrays.stream(means.variances()).map(Math::sqrt).toArray()));
        return KrigingResults.withModel(results, model, quantity);
    }
}
