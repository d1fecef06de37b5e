package org.quadrat.io.report;

import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;

/** Keeps users' text as text. */
final class Html {
    private Html() {}

    static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }

    /** A value for a reader, rounded, and as a percentage if it is a share. */
    static String number(double value, boolean percent) {
        return percent
                ? Text.fixed(100 * value, Math.abs(value) < 0.01 && value != 0 ? 2 : 1) + "%"
                : Text.rounded(value);
    }

    /** An element that holds only text. */
    static String element(String tag, String text) {
        return "<" + tag + ">" + escape(text) + "</" + tag + ">";
    }

    /** A key of coloured squares. */
    static String legend(List<String> labels, IntUnaryOperator colourOf) {
        return IntStream.range(0, labels.size())
                .mapToObj(k -> "<span style=\"white-space:nowrap;margin-right:.9em\"><span style=\"color:"
                        + Palette.css(colourOf.applyAsInt(k)) + "\">&#9632;</span> " + element("bdi", labels.get(k))
                        + "</span>")
                .collect(Collectors.joining(" ", "<div style=\"font-size:12px\">", "</div>"));
    }

    /** A map takes a whole row of the page. */
    static String map(String title, String body) {
        return figure(title, body).replaceFirst("<figure>", "<figure class=\"map\">");
    }

    static String figure(String title, String body) {
        return "<figure><figcaption style=\"font-weight:600\">" + escape(title) + "</figcaption>" + body + "</figure>";
    }
}
