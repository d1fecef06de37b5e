package org.quadrat.io.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;

/** A page under construction: the finding and its key figures, then any warnings, then the evidence by section. */
public final class Report {
    private static final String STYLE = """
            body{font:15px/1.5 system-ui,sans-serif;color:#22303c;max-width:1040px;margin:2rem auto;padding:0 1.2rem}
            h1{font-size:1.8rem;margin:0}h2{font-size:1.2rem;margin:2rem 0 .3rem;border-bottom:1px solid #e3e7ea}
            p{max-width:52rem}header p{font-size:1.08rem}
            dl{display:flex;flex-wrap:wrap;gap:.8rem}dl div{background:#f1f5f8;border-radius:6px;padding:.6rem 1rem}
            dt{font-size:.82rem;color:#52616d}dd{margin:0;font-size:1.35rem;font-weight:600}
            aside{background:#fff5e5;border-left:4px solid #d55e00;padding:.4rem 1rem;margin:1rem 0}
            aside h2{margin:.3rem 0 0;border:0}ul{margin:.4rem 0;padding-left:1.2rem}
            .row{display:grid;grid-template-columns:repeat(auto-fit,minmax(290px,1fr));gap:1.4rem;margin:1rem 0}
            figure{margin:0;break-inside:avoid}.table{overflow:auto;max-height:40rem;margin:1rem 0}
            table{border-collapse:collapse;font-variant-numeric:tabular-nums;font-size:14px}
            th,td{padding:.2rem .7rem;text-align:left;border-bottom:1px solid #e3e7ea}
            th{position:sticky;top:0;background:#f1f5f8}
            footer{margin-top:2.5rem;font-size:.82rem;color:#52616d;overflow-wrap:anywhere}
            @media print{.table{max-height:none}}
            """;

    private String title = "";
    private final List<String> findings = new ArrayList<>();
    private final StringBuilder keyFigures = new StringBuilder();
    private final List<Figure> body = new ArrayList<>();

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
        return List.copyOf(findings);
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
        body.add(TableView.of(table));
        return this;
    }

    private Report markup(String html) {
        body.add(() -> html);
        return this;
    }

    /** The whole page. Warnings stand near the top, and approximations at the end. */
    public String html(List<Notice> notices, String footer, Execution execution) {
        String warnings = list(notices, Notice.Kind.WARNING);
        String approximations = list(notices, Notice.Kind.APPROXIMATION);
        return "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">"
                + Html.element("title", title) + "<style>" + STYLE + "</style></head><body><header>"
                + Html.element("h1", title)
                + findings.stream().map(text -> Html.element("p", text)).collect(Collectors.joining())
                + "</header><dl>" + keyFigures + "</dl>\n"
                + (warnings.isEmpty() ? "" : "<aside><h2>Warnings</h2>" + warnings + "</aside>\n")
                + String.join(
                        "",
                        execution.map(
                                "Drawing the report",
                                body.size(),
                                k -> body.get(k).html()))
                + (approximations.isEmpty() ? "" : "<h2>Approximations</h2>" + approximations)
                + Html.element("footer", footer) + "</body></html>\n";
    }

    private static String list(List<Notice> notices, Notice.Kind kind) {
        String items = notices.stream()
                .filter(notice -> notice.kind() == kind)
                .map(notice -> Html.element("li", notice.text()))
                .collect(Collectors.joining());
        return items.isEmpty() ? "" : "<ul>" + items + "</ul>";
    }
}
