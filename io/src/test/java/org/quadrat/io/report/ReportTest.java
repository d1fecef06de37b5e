package org.quadrat.io.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.quadrat.core.Notice;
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
        assertThat(html).doesNotContain("<script").doesNotContain("NaN").contains("&lt;script&gt;");
    }

    @Test
    void theRasterIsAPngThatOthersCanRead() throws IOException {
        Raster raster = new Raster(20, 10);
        raster.disc(5, 5, 2, 0x123456);
        var image = javax.imageio.ImageIO.read(new java.io.ByteArrayInputStream(raster.png()));
        assertThat(image.getRGB(5, 5) & 0xffffff).isEqualTo(0x123456);
        assertThat(image.getRGB(15, 5) & 0xffffff).isEqualTo(0xffffff);
    }
}
