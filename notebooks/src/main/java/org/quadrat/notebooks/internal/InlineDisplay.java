package org.quadrat.notebooks.internal;

import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.table.Tabular;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.TableView;
import org.quadrat.results.Results;
import org.rapaio.jupyter.kernel.display.DisplayData;
import org.rapaio.jupyter.kernel.display.DisplayRenderer;
import org.rapaio.jupyter.kernel.display.DisplayTransformer;
import org.rapaio.jupyter.kernel.display.MimeType;
import org.rapaio.jupyter.kernel.display.spi.DisplayProvider;

/** Shows a cell's value inline if it is a table, a result that has one, a figure or a report. The kernel finds it as a service. */
public final class InlineDisplay implements DisplayProvider {
    private static final int MOST_ROWS = 15;
    private static final Pattern SVG = Pattern.compile("(?s)<svg .*?</svg>");

    /** A report's script, and the lists of units that only it reads, are of no use beside images. */
    private static final Pattern SCRIPTED = Pattern.compile("(?s)<script.*?</script>|<desc class=\"units\">.*?</desc>");

    @Override
    public List<DisplayRenderer> getDisplayRenderers() {
        return List.of(
                new Renderer<>(Tabular.class, InlineDisplay::html),
                new Renderer<>(Figure.class, InlineDisplay::html),
                new Renderer<>(Results.class, InlineDisplay::html));
    }

    @Override
    public List<DisplayTransformer> getDisplayTransformers() {
        return List.of();
    }

    static String html(Tabular result) {
        return TableView.of(result).first(MOST_ROWS).html();
    }

    /** The report without its style sheet, which would restyle the whole notebook. */
    static String html(Results results) {
        return html((Figure) () -> results.html().replaceFirst("(?s).*?<body>(.*)</body>.*", "$1"));
    }

    /** Viewers strip inline SVG from a notebook that they do not trust, but they keep images. */
    static String html(Figure figure) {
        return SVG.matcher(SCRIPTED.matcher(figure.html()).replaceAll(""))
                .replaceAll(svg -> "<img width=\"440\" alt=\"\" src=\"data:image/svg+xml;base64,"
                        + Base64.getEncoder().encodeToString(svg.group().getBytes(StandardCharsets.UTF_8)) + "\">")
                .replace(
                        "<figure>",
                        "<figure style=\"display:inline-block;vertical-align:top;width:440px;margin:8px;background:white;color:black\">");
    }

    private record Renderer<T>(Class<T> rendererClass, Function<T, String> html) implements DisplayRenderer {
        @Override
        public boolean canRender(@Nullable String mime) {
            return mime == null
                    || MimeType.HTML.longType().equals(mime)
                    || MimeType.HTML.shortTypes().contains(mime);
        }

        @Override
        public DisplayData render(@Nullable String mime, Object value) {
            return DisplayData.fromHtml(html.apply(rendererClass.cast(value)));
        }
    }
}
