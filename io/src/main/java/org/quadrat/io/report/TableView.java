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

    static final int USUAL_ROWS = 400;

    private final Table table;
    private final int mostRows;
    private final List<Notice> notices;
    private final boolean inWords;

    private TableView(Table table, List<Notice> notices, int mostRows, boolean inWords) {
        this.inWords = inWords;
        this.mostRows = mostRows;
        this.table = table;
        this.notices = notices;
    }

    /** Numbers that Quadrat computed are rounded. Cells that were typed, such as codes, are shown as they are. */
    public static TableView of(Tabular result) {
        return new TableView(result.toTable(), result.notices(), USUAL_ROWS, false);
    }

    /** Shows at most so many rows; 400 by default. */
    public TableView first(int rows) {
        return new TableView(table, notices, rows, inWords);
    }

    /** For a report: headings are words, and a column with nothing in it is left out. */
    TableView forReaders() {
        return new TableView(
                table.without(column -> table.rowCount() > 0
                        && IntStream.range(0, column.size())
                                .allMatch(row -> column.text(row).isBlank())),
                notices,
                mostRows,
                true);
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
                    .append(Html.element("bdi", inWords ? Headings.of(column) : column.name()))
                    .append("</th>");
            cells.add(
                    column.isComputed()
                            ? Arrays.stream(column.numbersOrNaN())
                                    .mapToObj(value ->
                                            numberCell(value, column.name().matches("(.*_)?cv")))
                                    .toList()
                            : IntStream.range(0, column.size())
                                    .mapToObj(row -> "<td>" + Html.element("bdi", column.text(row)) + "</td>")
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
                                "The first " + mostRows + " of " + Text.count(table.rowCount(), "row")
                                        + " are shown, and only those can be sorted or searched.")
                : html.toString();
    }

    /** The cell keeps its exact value, by which it is sorted. */
    private static String numberCell(double value, boolean percent) {
        return Double.isNaN(value)
                ? "<td></td>"
                : "<td style=\"text-align:right\" data-value=\"" + Text.exact(value) + "\">"
                        + Html.number(value, percent) + "</td>";
    }
}
