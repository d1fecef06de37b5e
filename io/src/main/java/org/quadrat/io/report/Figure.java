package org.quadrat.io.report;

/** A chart or a map. */
public interface Figure {
    /** A self-contained fragment of HTML. */
    String html();
}
