package org.quadrat.results.spatial;

import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.PreparedFrame;
import org.quadrat.io.report.Report;
import org.quadrat.io.report.UnitMap;
import org.quadrat.results.Results;

/** The results of preparing a frame. */
public final class FrameResults {
    private static final int ROWS_SHOWN = 20;

    private FrameResults() {}

    /** {@code frame.csv}, and a report with a map of the units. */
    public static Results of(PreparedFrame frame) {
        Table table = frame.table();
        int size = table.rowCount();
        Results results = new Results()
                .note(frame.notices())
                .add("frame.csv", table, frame.locations())
                .addRaster(
                        "frame.csv",
                        () -> Table.ofRows("frame", size).with("row", Vectors.of(size, row -> row + 1)),
                        frame.locations())
                .summarise("units", size, "columns", table.columnNames());
        Report report = results.report()
                .title("Frame")
                .finding("The frame has " + Text.count(size, "unit") + ", with the columns "
                        + Text.list(table.columnNames()) + ".")
                .keyFigure("Units", Text.rounded(size))
                .section("The units");
        frame.locations().ifPresent(at -> report.row(UnitMap.ofGroups("Units", at, Groups.single(size))));
        report.table(table.head(ROWS_SHOWN));
        return results;
    }
}
