package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

class SpatialFilesTest extends CommandLineCase {
    private static final String FILES = "../io/src/test/resources/formats/";

    @Test
    void filesInDifferentSystemsMeetInOne() throws IOException {
        succeed("grid", "frame " + FILES + "areas.shp --cell-size 1000 --format gpkg,geojson,tif");
        succeed("placed", "frame @grid/frame.geojson --areas " + FILES + "areas.shp");
        assertThat(table("placed/frame.csv").column("area_code").groups().rowLabels())
                .isEqualTo(table("grid/frame.csv").column("code").groups().rowLabels());

        String model = " --formula size~1 --variogram 'exponential(psill=1, scale=2000)'";
        succeed("same", "krige " + FILES + "areas.shp --at @grid/frame.tif" + model);
        succeed("moved", "krige " + FILES + "areas.shp --at @grid/frame.geojson" + model);
        assertThat(table("moved/predictions.csv").column("pred").numbers())
                .containsExactly(table("same/predictions.csv").column("pred").numbers(), within(1e-6));

        refuse("krige " + FILES + "areas.geojson --at @grid/frame.csv" + model, "unknown system", "--crs");
        refuse("draw @grid/frame.csv --n 3 --format geojson", "--crs");
    }

    @Test
    void estimatesAreMappedOnTheirBoundaries() throws IOException {
        write("s.csv", "code,y,w/007,1,2/007,2,2/010,5,2/010,7,2");
        String estimate = "estimate @s.csv --y y --weight w --by code --boundaries " + FILES + "areas.shp";
        succeed("e", estimate + " --format gpkg");
        assertThat(table("e/estimates.gpkg").column("estimate").numbers()).containsExactly(1.5, 6);
        assertThat(Files.readString(folder.resolve("e/report.html")))
                .contains("007, \u062A\u0647\u0631\u0627\u0646\nEstimate: 1.5\n");
        write("s.csv", "code,y,w/7,1,2/7,2,2");
        refuse(estimate, "'7' and '007' differ only in");
    }
}
