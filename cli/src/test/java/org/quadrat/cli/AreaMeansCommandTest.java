package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;

class AreaMeansCommandTest extends CommandLineCase {
    private static final String KRIGE = "krige @prior.csv --formula 'log(price) ~ 1' --variogram "
            + "'exponential(nugget=0.05, psill=0.2, scale=300) + spherical(psill=0.3, scale=4000)' ";

    @BeforeEach
    void writeData() throws IOException {
        write("prior.csv", lucas("prior.csv", 20));
        write("units.csv", "x,y,town/505000,220000,b/505100,220300,a/505400,220000,b");
    }

    @Test
    void groupsAverageTheirUnitsPredictions() throws IOException {
        succeed("points", KRIGE + "--at @units.csv --original-scale");
        succeed("towns", KRIGE + "--at @units.csv --original-scale --by town");
        double[] each = table("points/predictions.csv").numbers("pred");
        Table towns = table("towns/means.csv");
        assertThat(towns.columnNames()).containsExactly("town", "pred", "var", "units");
        assertThat(towns.numbers("pred"))
                .containsExactly(new double[] {each[1], (each[0] + each[2]) / 2}, within(1e-6));
    }

    /** The polygon is in degrees, and the observations in UTM zone 17. */
    @Test
    void aSquarePolygonInAnotherSystemIsThatBlock() throws IOException {
        Locations corners = Crs.parse("EPSG:32617")
                .transform(
                        Locations.planar(
                                new double[] {504500, 505500, 505500, 504500},
                                new double[] {219500, 219500, 220500, 220500}),
                        Crs.WGS84);
        String ring = IntStream.rangeClosed(0, 4)
                .mapToObj(k -> "[" + corners.x(k % 4) + "," + corners.y(k % 4) + "]")
                .collect(Collectors.joining(","));
        write(
                "square.geojson",
                "{\"type\":\"FeatureCollection\",\"features\":[{\"type\":\"Feature\",\"properties\":{\"name\":\"a\"},"
                        + "\"geometry\":{\"type\":\"Polygon\",\"coordinates\":[[" + ring + "]]}}]}");
        succeed("polygon", KRIGE + "--at @square.geojson --polygons --points 100 --crs EPSG:32617");
        JsonObject summary = succeed("block", KRIGE + "--at @units.csv --block 1000");
        assertThat(summary.get("warnings").toString()).contains("These are means of log(price)");
        for (String column : List.of("pred", "var", "points")) {
            assertThat(table("polygon/means.csv").numbers(column)[0])
                    .isCloseTo(table("block/means.csv").numbers(column)[0], within(1e-5));
        }
    }

    @Test
    void refusesOptionsThatCannotWork() {
        refuse(KRIGE + "--at @units.csv --polygons", "holds no polygons");
        refuse(KRIGE + "--at @units.csv --by town --block 10", "only one of");
        refuse(KRIGE + "--at @units.csv --by town --points 10", "--points has no effect");
        refuse(KRIGE + "--at @units.csv --block 1,000", "1000,500");
        refuse(KRIGE + "--at @units.csv --block 0", "width");
        refuse(KRIGE + "--cross-validate --by town", "--by has no effect");
        refuse(KRIGE + "--cross-validate --nested", "--nested has no effect");
    }
}
