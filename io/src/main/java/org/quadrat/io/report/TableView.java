package org.quadrat.io.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/** A table for reading: numbers are rounded, and a long table is cut short. */
public final class TableView implements Figure {
    private static final int MOST_ROWS = 400;

    private final Table table;

    private TableView(Table table) {
        this.table = table;
    }

    /** Numbers that Quadrat computed are rounded. Cells that were typed, such as codes, are shown as they are. */
    public static TableView of(Table table) {
        return new TableView(table);
    }

    @Override
    public String html() {
        StringBuilder html = new StringBuilder("<div class=\"table\"><table><thead><tr>");
        Table shown = table.select(Vectors.indices(Math.min(MOST_ROWS, table.rowCount())));
        List<List<String>> cells = new ArrayList<>();
        for (Column column : shown.columns()) {
            String align = column.isComputed() ? " style=\"text-align:right\">" : ">";
            html.append("<th")
                    .append(align)
                    .append(Html.element("bdi", column.name()))
                    .append("</th>");
            List<String> texts = column.isComputed()
                    ? Arrays.stream(column.numbersOrNaN())
                            .mapToObj(value -> Double.isNaN(value) ? "" : Text.rounded(value))
                            .toList()
                    : IntStream.range(0, column.size()).mapToObj(column::text).toList();
            cells.add(texts.stream()
                    .map(text -> "<td" + align + Html.element("bdi", text) + "</td>")
                    .toList());
        }
        html.append("</tr></thead><tbody>");
        for (int row = 0; row < shown.rowCount(); row++) {
            html.append("<tr>");
            for (List<String> column : cells) {
                html.append(column.get(row));
            }
            html.append("</tr>");
        }
        html.append("</tbody></table></div>");
        return table.rowCount() > MOST_ROWS
                ? html
                        + Html.element(
                                "p",
                                "The first " + MOST_ROWS + " of " + Text.count(table.rowCount(), "row") + " are shown.")
                : html.toString();
    }
}
