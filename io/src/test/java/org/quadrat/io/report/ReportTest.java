package org.quadrat.io.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;

class ReportTest {
    @Test
    void usersTextNeverBecomesMarkup() {
        String text = "\"><script>alert(1)</script>";
        Locations place = Locations.planar(new double[] {1}, new double[] {1});
        String html = new Report()
                .title(text)
                .finding(text)
                .keyFigure(text, text)
                .section(text)
                .text(text)
                .table(Table.ofRows("t", 1).with(text, List.of(text)))
                .row(
                        Chart.of(text, text, text)
                                .points(text, new double[] {1}, new double[] {1})
                                .line("other", new double[] {1}, new double[] {1}),
                        Bars.of(text, text, List.of(new Bars.Bar(text, 0))),
                        UnitMap.ofGroups(text, place, Groups.of(List.of(text))))
                .html(List.of(Notice.warning(text), Notice.approximation(text)), text, Execution.standard());
        assertThat(html)
                .containsOnlyOnce("<script")
                .doesNotContain("alert(1)<")
                .doesNotContain("NaN")
                .contains("&lt;script&gt;");
    }

    @Test
    void theRasterIsAPngThatOthersCanRead() throws IOException {
        Raster raster = new Raster(20, 10);
        raster.disc(5, 5, 2, 0x123456);
        var image = javax.imageio.ImageIO.read(new java.io.ByteArrayInputStream(raster.png()));
        assertThat(image.getRGB(5, 5) & 0xffffff).isEqualTo(0x123456);
        assertThat(image.getRGB(15, 5) & 0xffffff).isEqualTo(0xffffff);
    }

    private static List<MatchResult> found(String regex, String html) {
        return Pattern.compile(regex).matcher(html).results().toList();
    }

    @Test
    void aChartsPointsLieWhereItsAxesSay() {
        double[] x = {1.5, 7, 12};
        double[] y = {-3, 40, 22.5};
        String html = Chart.of("t", "across", "up").points("", x, y).html();
        List<MatchResult> across = found("<text x=\"([\\d.]+)\" y=\"286\"[^>]*>([-\\d.]+)<", html);
        List<MatchResult> up = found("y=\"([\\d.]+)\"[^>]*\"end\">([-\\d.]+)<", html);
        List<MatchResult> dots = found("<circle cx=\"([\\d.]+)\" cy=\"([\\d.]+)\"", html);
        assertThat(dots).hasSize(3);
        for (int k = 0; k < 3; k++) {
            assertThat(read(across, Double.parseDouble(dots.get(k).group(1)))).isCloseTo(x[k], within(0.02));
            // A label's baseline lies 4 pixels below its tick.
            assertThat(read(up, Double.parseDouble(dots.get(k).group(2)) + 4)).isCloseTo(y[k], within(0.05));
        }
    }

    /** Reads a position off an axis, as a person would. */
    private static double read(List<MatchResult> ticks, double pixel) {
        double[] first = Vectors.of(2, k -> Double.parseDouble(ticks.get(0).group(k + 1)));
        double[] last = Vectors.of(
                2, k -> Double.parseDouble(ticks.get(ticks.size() - 1).group(k + 1)));
        return first[1] + (pixel - first[0]) / (last[0] - first[0]) * (last[1] - first[1]);
    }

    @Test
    void legendsHaveRoundLimitsAndNoEmptyClass() {
        assertThat(Breaks.of(Vectors.of(70, k -> 70_131_758 + 1e6 * k), false).labels())
                .containsExactly(
                        "under 80M",
                        "80M to 90M",
                        "90M to 100M",
                        "100M to 110M",
                        "110M to 120M",
                        "120M to 130M",
                        "130M or more");
        assertThat(Breaks.of(Vectors.of(70, k -> 0.00132 + k / 1000.0), true).labels())
                .startsWith("under 1%", "1% to 2%");
        Random random = new Random(1);
        for (int trial = 0; trial < 300; trial++) {
            double size = Math.pow(10, random.nextInt(-6, 10));
            boolean tied = trial % 2 == 0;
            double[] sorted = random.doubles(random.nextInt(1, 60), -1, 4)
                    .map(value -> size * (tied ? Math.rint(value) : value))
                    .sorted()
                    .toArray();
            assertThat(Arrays.stream(Breaks.of(sorted, false).values())
                            .mapToInt(limit -> Vectors.countBelow(sorted, limit))
                            .boxed()
                            .toList())
                    .isSorted()
                    .doesNotHaveDuplicates()
                    .doesNotContain(0, sorted.length);
        }
    }

    @Test
    void aMapOfAMillionUnitsIsSmall() {
        Random random = new Random(1);
        Supplier<double[]> noise = () -> random.doubles(1_000_000).toArray();
        // No report has more than four such maps, and noise is the worst case.
        assertThat(UnitMap.ofValues("t", Locations.planar(noise.get(), noise.get()), noise.get())
                        .html()
                        .length())
                .isLessThan(1_200_000);
    }

    @Test
    void unitsAcrossThe180thMeridianAreDrawnAsAnywhereElse() {
        double[] north = {-17, -16, -18.5};
        double[] values = {1, 2, 3};
        assertThat(UnitMap.ofValues("t", Locations.geographic(new double[] {178, -179, 179.5}, north), values)
                        .html())
                .isEqualTo(UnitMap.ofValues("t", Locations.geographic(new double[] {8, 11, 9.5}, north), values)
                        .html());
    }
}
