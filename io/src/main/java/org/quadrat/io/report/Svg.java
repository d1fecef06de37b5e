package org.quadrat.io.report;

import java.util.Base64;
import org.quadrat.core.internal.Text;

/** A drawing under construction. */
final class Svg {
    private final StringBuilder markup = new StringBuilder();

    Svg(double width, double height, String description) {
        markup.append(
                        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" font-size=\"12\" font-family=\"sans-serif\" style=\"width:100%;max-width:640px\" viewBox=\"0 0 ")
                .append(number(width))
                .append(' ')
                .append(number(height))
                .append("\" aria-label=\"")
                .append(Html.escape(description))
                .append("\">");
    }

    static String number(double value) {
        return Text.exact(Math.round(10 * value) / 10.0);
    }

    private Svg open(String tag, String names, double... values) {
        markup.append('<').append(tag);
        String[] attributes = names.split(" ", -1);
        for (int k = 0; k < values.length; k++) {
            markup.append(' ')
                    .append(attributes[k])
                    .append("=\"")
                    .append(number(values[k]))
                    .append('"');
        }
        return this;
    }

    private void close(String paint, int colour, String more) {
        markup.append(' ')
                .append(paint)
                .append("=\"")
                .append(Palette.css(colour))
                .append('"')
                .append(more)
                .append("/>");
    }

    void line(double x1, double y1, double x2, double y2, int colour) {
        open("line", "x1 y1 x2 y2", x1, y1, x2, y2).close("stroke", colour, "");
    }

    void rectangle(double x, double y, double width, double height, int colour) {
        open("rect", "x y width height", x, y, width, height).close("fill", colour, "");
    }

    void dot(double x, double y, double radius, int colour, boolean translucent) {
        open("circle", "cx cy r", x, y, radius).close("fill", colour, translucent ? " opacity=\".4\"" : "");
    }

    void polyline(double[] x, double[] y, int colour, boolean dashed) {
        markup.append("<polyline fill=\"none\" points=\"");
        for (int k = 0; k < x.length; k++) {
            markup.append(number(x[k])).append(',').append(number(y[k])).append(' ');
        }
        markup.append('"');
        close(
                "stroke",
                colour,
                dashed ? " stroke-dasharray=\"5 4\"" : x.length > 300 ? " stroke-width=\".7\"" : " stroke-width=\"2\"");
    }

    void region(String path, int colour, String name) {
        markup.append("<path fill-rule=\"evenodd\" stroke=\"#fff\" stroke-width=\".5\" fill=\"")
                .append(Palette.css(colour))
                .append("\" d=\"")
                .append(path)
                .append("\">")
                .append(Html.element("title", name))
                .append("</path>");
    }

    /** The anchor is start, middle or end. */
    void text(double x, double y, String anchor, String text) {
        open("text", "x y", x, y);
        markup.append(" fill=\"")
                .append(Palette.css(Palette.INK))
                .append("\" text-anchor=\"")
                .append(anchor)
                .append("\">")
                .append(Html.escape(text))
                .append("</text>");
    }

    void verticalText(double x, double y, String text) {
        markup.append("<g transform=\"rotate(-90)\">");
        text(-y, x, "middle", text);
        markup.append("</g>");
    }

    void image(double width, double height, byte[] png) {
        open("image", "width height", width, height);
        markup.append(" href=\"data:image/png;base64,")
                .append(Base64.getEncoder().encodeToString(png))
                .append("\"/>");
    }

    String finish() {
        return markup + "</svg>";
    }
}
