package org.quadrat.io.report;

import java.util.List;
import java.util.stream.Collectors;

/** A chart or a map. */
public interface Figure {
    /** A self-contained fragment of HTML. */
    String html();

    /** Figures side by side, as far as the window allows. */
    static Figure row(Figure... figures) {
        List<Figure> all = List.of(figures);
        return () -> all.stream().map(Figure::html).collect(Collectors.joining("", "<div class=\"row\">", "</div>"));
    }
}
