package org.quadrat.io.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.io.Crs;

/** A page under construction: the finding and its key figures, then any warnings, then the evidence by section. It is one file, whose script lets maps zoom and tables sort, and it reads without that script. */
public final class Report {
    private static final String STYLE = resource("report.css");
    private static final String SCRIPT = resource("report.js");

    /** A table can be sorted and searched, so it is shown whole unless that would make the page heavy. */
    private static final int MOST_CELLS = 15_000;

    private String title = "";
    private Optional<Crs> system = Optional.empty();
    private final List<String> alerts = new ArrayList<>();
    private final List<String> findings = new ArrayList<>();
    private final StringBuilder keyFigures = new StringBuilder();
    private final List<Figure> body = new ArrayList<>();

    private static String resource(String name) {
        try (InputStream text = Objects.requireNonNull(Report.class.getResourceAsStream(name))) {
            return new String(text.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    /** A finding that nobody may miss, such as a failed check. It stands out, ahead of all the others. */
    public Report alert(String text) {
        alerts.add(text);
        return this;
    }

    /** Gives the coordinate system of the maps, whose scales are then in kilometres. */
    public Report in(Crs coordinates) {
        system = Optional.of(coordinates);
        return this;
    }

    public Report title(String text) {
        title = text;
        return this;
    }

    /** A paragraph of the opening, which should be all that a reader in a hurry needs. */
    public Report finding(String text) {
        findings.add(text);
        return this;
    }

    public List<String> findings() {
        return Stream.concat(alerts.stream(), findings.stream()).toList();
    }

    public Report keyFigure(String label, String value) {
        keyFigures
                .append("<div>")
                .append(Html.element("dt", label))
                .append(Html.element("dd", value))
                .append("</div>");
        return this;
    }

    public Report section(String heading) {
        return markup(Html.element("h2", heading));
    }

    public Report text(String paragraph) {
        return markup(Html.element("p", paragraph));
    }

    /** Figures side by side, as far as the window allows. */
    public Report row(Figure... figures) {
        markup("<div class=\"row\">");
        body.addAll(List.of(figures));
        return markup("</div>\n");
    }

    public Report table(Table table) {
        body.add(TableView.of(table)
                .forReaders()
                .first(Math.max(
                        TableView.USUAL_ROWS,
                        MOST_CELLS / Math.max(1, table.columns().size()))));
        return this;
    }

    private Report markup(String html) {
        body.add(() -> html);
        return this;
    }

    /** The whole page. Warnings stand near the top, and routine notes at the end. */
    public String html(List<Notice> notices, String footer, Execution execution) {
        String warnings = list(notices, Notice.Kind.WARNING);
        String approximations = list(notices, Notice.Kind.APPROXIMATION);
        return "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">"
                + Html.element("title", title) + "<style>" + STYLE + "</style></head><body><header>"
                + Html.element("h1", title)
                + alerts.stream()
                        .map(text -> "<p class=\"alert\">" + Html.escape(text) + "</p>")
                        .collect(Collectors.joining())
                + findings.stream().map(text -> Html.element("p", text)).collect(Collectors.joining())
                + "</header><dl>" + keyFigures + "</dl>\n"
                + (warnings.isEmpty() ? "" : "<aside><h2>Warnings</h2>" + warnings + "</aside>\n")
                + String.join("", execution.map("Drawing the report", body.size(), k -> html(body.get(k))))
                + (approximations.isEmpty() ? "" : "<h2>Notes on the method</h2>" + approximations)
                + Html.element("footer", footer) + "<script>" + SCRIPT + "</script></body></html>\n";
    }

    private String html(Figure figure) {
        return figure instanceof UnitMap units
                ? units.html(system)
                : figure instanceof AreaMap areas ? areas.html(system) : figure.html();
    }

    private static String list(List<Notice> notices, Notice.Kind kind) {
        String items = notices.stream()
                .filter(notice -> notice.kind() == kind)
                .map(notice -> Html.element("li", notice.text()))
                .collect(Collectors.joining());
        return items.isEmpty() ? "" : "<ul>" + items + "</ul>";
    }
}
