package org.quadrat.notebooks.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Figure;

class InlineDisplayTest {
    private static final Table TABLE =
            Table.ofRows("t", 3).with("x", new int[] {1, 2, 3}).withGaps("y", new double[] {2, Double.NaN, 5});

    @Test
    void aResultIsShownWithItsWarnings() {
        assertThat(InlineDisplay.html(TABLE.withNotices(List.of(Notice.warning("a <row> was skipped")))))
                .contains("<table>", "Warning: a &lt;row&gt; was skipped");
    }

    @Test
    void figuresBecomeImagesThatViewersKeep() {
        String html = InlineDisplay.html(
                Figure.row(Chart.of("A", "x", "y").points(TABLE, "x", "y"), Bars.of("B", TABLE, "x", "x")));
        List<String> images = Pattern.compile("base64,([^\"]*)")
                .matcher(html)
                .results()
                .map(image -> new String(Base64.getDecoder().decode(image.group(1)), StandardCharsets.UTF_8))
                .toList();
        assertThat(html).doesNotContain("<svg");
        assertThat(images).hasSize(2).allMatch(svg -> svg.startsWith("<svg xmlns"));
        assertThat(Pattern.compile("<circle").matcher(images.get(0)).results()).hasSize(2);
    }
}
