package org.quadrat.io.report;

import java.util.Base64;
import org.quadrat.core.internal.Text;

/** A drawing under construction. */
final class Svg {
    private final StringBuilder markup = new StringBuilder();

    private String ending = "</svg>";

    Svg(double width, double height, String description) {
        markup.append(
                        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" font-size=\"12\" font-family=\"sans-serif\" style=\"width:100%;max-width:")
                .append(width < Viewport.WIDTH ? "640px" : "none")
                .append("\" viewBox=\"0 0 ")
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
        open("line", "x1 y1 x2 y2", x1, y1, x2, y2).close("stroke", colour, " pointer-events=\"none\"");
    }

    private void closeWithTip(String tag, int colour, String more, String tip) {
        markup.append(" fill=\"")
                .append(Palette.css(colour))
                .append('"')
                .append(more)
                .append('>')
                .append(Html.element("title", tip))
                .append("</")
                .append(tag)
                .append('>');
    }

    /** A tip, here and below, is what a reader sees on pointing at the shape. */
    void bar(double x, double y, double width, double height, int colour, String tip) {
        open("rect", "x y width height", x, y, width, height).closeWithTip("rect", colour, "", tip);
    }

    void dot(double x, double y, double radius, int colour, boolean translucent, String tip) {
        open("circle", "cx cy r", x, y, radius)
                .closeWithTip("circle", colour, translucent ? " opacity=\".4\"" : "", tip);
    }

    void polyline(double[] x, double[] y, int colour, boolean dashed) {
        markup.append("<polyline fill=\"none\" pointer-events=\"none\" points=\"");
        for (int k = 0; k < x.length; k++) {
            markup.append(number(x[k])).append(',').append(number(y[k])).append(' ');
        }
        markup.append('"');
        close(
                "stroke",
                colour,
                dashed ? " stroke-dasharray=\"5 4\"" : x.length > 300 ? " stroke-width=\".7\"" : " stroke-width=\"2\"");
    }

    void region(String path, int colour, String tip) {
        markup.append(
                        "<path fill-rule=\"evenodd\" stroke=\"#fff\" stroke-width=\".5\" vector-effect=\"non-scaling-stroke\" d=\"")
                .append(path)
                .append('"');
        closeWithTip("path", colour, "", tip);
    }

    /** Strikes regions through, in a way that shows on light and dark colours alike. The key must differ between the maps of a page. */
    void hatch(String paths, String key) {
        markup.append("<pattern id=\"hatch")
                .append(key)
                .append("\" width=\"5\" height=\"5\" patternUnits=\"userSpaceOnUse\" patternTransform=\"rotate(45)\">")
                .append(
                        "<rect width=\"1\" height=\"5\" fill=\"#fff\"/><rect x=\"1\" width=\"1\" height=\"5\" fill=\"#22303c\"/></pattern>")
                .append("<path class=\"hatched\" pointer-events=\"none\" fill-rule=\"evenodd\" fill=\"url(#hatch")
                .append(key)
                .append(")\" d=\"")
                .append(paths)
                .append("\"/>");
    }

    /** An area's name, which shows once the map is zoomed far enough for it to fit. */
    void name(double x, double y, String text, double fromZoom) {
        open("text", "data-zoom", fromZoom);
        markup.append(" x=\"")
                .append(Text.exact(Math.round(1e4 * x) / 1e4))
                .append("\" y=\"")
                .append(Text.exact(Math.round(1e4 * y) / 1e4))
                .append('"');
        markup.append(
                        " class=\"name\" pointer-events=\"none\" font-size=\"11\" text-anchor=\"middle\" dominant-baseline=\"middle\" fill=\"#22303c\" stroke=\"#fff\" stroke-width=\"2\" stroke-linejoin=\"round\" paint-order=\"stroke\"")
                .append(fromZoom > 1 ? " visibility=\"hidden\">" : ">")
                .append(Html.escape(text))
                .append("</text>");
    }

    /** A scale bar beneath a map. Its text changes as the map is zoomed. */
    void scale(double x, double y, double pixels, double length, String unit) {
        open("rect", "x y width height", x, y, pixels, 2).close("fill", Palette.INK, "");
        open("text", "x y", x + pixels + 6, y + 5);
        markup.append(" class=\"scale\" fill=\"#22303c\" data-length=\"")
                .append(Text.exact(length))
                .append("\" data-unit=\"")
                .append(unit)
                .append("\">")
                .append(Text.rounded(length))
                .append(' ')
                .append(unit)
                .append("</text>");
    }

    /** Puts all that follows in a window that can be zoomed and moved. */
    void beginWorld(double width, double height) {
        open("svg", "width height", width, height);
        markup.append('>');
        open("g", "data-height", height);
        markup.append(" class=\"world\">");
        ending = "</g></svg></svg>";
    }

    void units(UnitList list) {
        markup.append("<desc class=\"units\">")
                .append(Html.escape(list.toString()))
                .append("</desc>");
    }

    void dots(Dots dots) {
        markup.append(dots.markup());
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
        return markup + ending;
    }
}
