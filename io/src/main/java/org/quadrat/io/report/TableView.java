package org.quadrat.io.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/** A table for reading: numbers are rounded, and a long table is cut short. The result's notices follow it. */
public final class TableView implements Figure {

    private final Table table;
    private final int mostRows;
    private final List<Notice> notices;

    private TableView(Table table, List<Notice> notices, int mostRows) {
        this.mostRows = mostRows;
        this.table = table;
        this.notices = notices;
    }

    /** Numbers that Quadrat computed are rounded. Cells that were typed, such as codes, are shown as they are. */
    public static TableView of(Tabular result) {
        return new TableView(result.toTable(), result.notices(), 400);
    }

    /** Shows at most so many rows; 400 by default. */
    public TableView first(int rows) {
        return new TableView(table, notices, rows);
    }

    @Override
    public String html() {
        StringBuilder html = new StringBuilder("<div class=\"table\"><table><thead><tr>");
        Table shown = table.head(mostRows);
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
        notices.forEach(notice -> html.append(Html.element("p", notice.toString())));
        return table.rowCount() > mostRows
                ? html
                        + Html.element(
                                "p",
                                "The first " + mostRows + " of " + Text.count(table.rowCount(), "row") + " are shown.")
                : html.toString();
    }
}
