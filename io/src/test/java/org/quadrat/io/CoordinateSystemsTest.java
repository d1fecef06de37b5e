package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.GeometryFactory;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;

/** The places are by PROJ 9.1: {@code Transformer.from_crs(4326, code, always_xy=True)} of pyproj. */
class CoordinateSystemsTest {
    private static final String GREEK_GRID =
            esri("GGRS_1987", "Transverse_Mercator", "False_Easting 500000 Central_Meridian 24 Scale_Factor 0.9996");

    @TempDir
    Path folder;

    private static String esri(String datum, String projection, String parameters) {
        return "PROJCS[\"p\",GEOGCS[\"GCS_" + datum + "\",DATUM[\"D_" + datum
                + "\",SPHEROID[\"s\",6378137,298.257222101]],"
                + "PRIMEM[\"Greenwich\",0],UNIT[\"Degree\",0.0174532925199433]],PROJECTION[\"" + projection + "\"],"
                + parameters.replaceAll("(\\S+) (\\S+) ?", "PARAMETER[\"$1\",$2],") + "UNIT[\"Meter\",1]]";
    }

    private static void assertPlaces(Crs system, double lon, double lat, double x, double y, double metres) {
        Locations there = Crs.WGS84.transform(Locations.geographic(new double[] {lon}, new double[] {lat}), system);
        Locations back = system.transform(Locations.planar(new double[] {x}, new double[] {y}), Crs.WGS84);

        assertThat(Math.hypot(there.x(0) - x, there.y(0) - y)).isLessThan(metres);
        assertThat(111_000 * Math.hypot((back.x(0) - lon) * Math.cos(Math.toRadians(lat)), back.y(0) - lat))
                .isLessThan(metres);
    }

    @ParameterizedTest
    @CsvSource({
        "5880, -32.5895, -1.51, 7382545.33, 9821301.78, 0.02",
        "5641, -35.3115, 4.484, 5855362.01, 10496028.40, 0.02",
        "3994, -175.2415, -32, 7131172.09, -2827195.58, 0.02",
        "3857, 126, 51.036, 14026255.84, 6627664.18, 0.02",
        "4087, 126, 54, 14026255.84, 6011252.50, 0.02",
        "3032, 142.75, -66, 8525958.29, 6784330.90, 0.02",
        "32639, 53.1, 67.2, 590798.11, 7455210.00, 0.02",
        // These have a shift of datum, of which PROJ may choose another version.

        "3388, 52.883, 45.046, 156105.66, 4166819.05, 25",
        "5513, 20.9895, 50.394, 1052690.11, 273198.13, 25",
        "5514, 20.9895, 50.394, -273198.13, -1052690.11, 25",
        "29873, 118.065, 6.306, 928496.36, 699759.13, 25",
        "3140, 178.516, -17.464, 818414.13, 997742.45, 25",
        "2053, 29.707, -24.31, -71766.34, 2689806.68, 25",
        "27572, 6.265, 49.378, 885414.96, 2493854.77, 25",
        "26715, -95.4, 29.8, 268045.98, 3298834.51, 25"
    })
    void placesAgreeWithProj(int code, double lon, double lat, double x, double y, double metres) {
        assertPlaces(Crs.parse("EPSG:" + code), lon, lat, x, y, metres);
    }

    @Test
    void esriTextGetsItsProjectionAndItsDatumsShift() {
        assertPlaces(Crs.parse(GREEK_GRID), 26.9905, 40.376, 753733.50, 4473498.52, 1);
        // Another false easting has no EPSG code, and must be shifted all the same.
        assertPlaces(Crs.parse(GREEK_GRID.replace("500000", "400000")), 26.9905, 40.376, 653733.50, 4473498.52, 1);
        Crs polyconic = Crs.parse(
                esri("SIRGAS_2000", "Polyconic", "False_Easting 5000000 False_Northing 10000000 Central_Meridian -54"));
        assertThat(polyconic.epsg()).hasValue(5880);
        assertThat(polyconic.notices()).isEmpty();
    }

    @Test
    void aDoubtfulShiftIsReportedWithItsSizeUnlessBothSystemsShareTheDatum() {
        assertThat(Crs.parse("EPSG:26715").notices()).singleElement().asString().containsPattern("up to \\d\\d+ m");
        assertThat(Crs.parse(GREEK_GRID.replace("GGRS_1987", "Unheard_Of")).notices())
                .asString()
                .contains("up to 1,000 m");
        // The register has no shift for Kertau. Its grid counts in chains of 20 m.
        assertThat(Crs.parse("EPSG:3167").notices()).asString().contains("up to 1,000 m");
        assertPlaces(Crs.parse("EPSG:3167"), 103.8485, 5.618, 32335.18, 30883.03, 1000);
        assertThat(Crs.parse("EPSG:26715").noticesTowards(Crs.parse("EPSG:4267")))
                .isEmpty();
        assertThat(Stream.of(32639, 3857, 27700, 28992, 6318)
                        .flatMap(code -> Crs.parse("EPSG:" + code).notices().stream()))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "+proj=bonne +lat_1=30",
                "+proj=aeqd",
                "+proj=utm +zone=39 +units=rod",
                "+proj=utm +zone=39 +pm=tehran",
                "+proj=tmerc +lon_0=51000000000000000000"
            })
    void whatProj4jWouldGetWrongIsRefused(String parameters) {
        Locations place = Locations.geographic(new double[] {51}, new double[] {35});

        assertThatThrownBy(() -> Crs.WGS84.transform(place, Crs.parse(parameters + " +datum=WGS84")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("not supported");
    }

    @ParameterizedTest
    @CsvSource({"5880, -54, -12, 20", "5514, 17, 49, 5", "2314, -61, 10, 2", "4087, 0, 0, 85"})
    void iteratedProjectionsReturnToTheirStart(int code, double lon, double lat, double reach) {
        Random random = new Random(code);
        Locations start = Locations.geographic(
                random.doubles(200, lon - reach, lon + reach).toArray(),
                random.doubles(200, lat - reach, lat + reach).toArray());
        Crs system = Crs.parse("EPSG:" + code);
        Locations end = system.transform(Crs.WGS84.transform(start, system), Crs.WGS84);

        assertThat(Vectors.max(Vectors.of(200, k -> Math.hypot(end.x(k) - start.x(k), end.y(k) - start.y(k)))))
                .isLessThan(1e-6);
    }

    @Test
    void heightsPlayNoPart() {
        assertThat(Crs.parse("EPSG:4979").isSameAs(Crs.WGS84)).isTrue();
        assertThat(Crs.parse("EPSG:7415").isSameAs(Crs.parse("EPSG:28992+5709")))
                .isTrue();
        assertThat(Stream.of(
                                GREEK_GRID + ",VERTCS[\"h\",VDATUM[\"h\"]]",
                                "COMPD_CS[\"both\"," + GREEK_GRID + ",VERT_CS[\"h\"]]")
                        .map(text -> Crs.parse(text).epsg().orElse(0)))
                .containsExactly(2100, 2100);
    }

    @Test
    void anUnknownCodeIsRefusedOnlyWhenItMustBeTransformed() throws IOException {
        FileContents read = Tables.read(Files.writeString(folder.resolve("t.json"), """
                {"type": "FeatureCollection", "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::19377"}},
                 "features": [{"geometry": {"type": "Point", "coordinates": [5000000, 2000000]}}]}"""), ReadOptions.detect());

        assertThat(read.table().numbers("x")).containsExactly(5e6);
        assertThatThrownBy(() -> read.crs().orElseThrow().transform(Locations.from(read.table()), Crs.WGS84))
                .hasMessageContaining("EPSG:19377 is not");
    }

    @Test
    void aGridOverIslandsOnBothSidesOf180IsAsTrueAsAnywhereElse() throws IOException {
        IntFunction<PreparedFrame> grid = west -> PreparedFrame.grid(
                Areas.geographic(Stream.of(west, west + 1)
                        .map(x -> new GeometryFactory()
                                .toGeometry(new Envelope(
                                        Math.IEEEremainder(x + 0.1, 360), Math.IEEEremainder(x + 0.9, 360), -17, -16)))
                        .toList()),
                Table.ofRows("t", 2),
                Optional.empty(),
                5000);
        assertThat(grid.apply(179).table().numbers("lat"))
                .containsExactly(grid.apply(10).table().numbers("lat"), within(1e-9));

        Locations cells = Locations.geographic(new double[] {179.5, -179.5, 179.5, -179.5}, new double[] {1, 1, 0, 0});
        Tables.writeGeoTiff(
                Table.ofRows("t", 4).with("v", new int[] {1, 2, 3, 4}),
                cells,
                Optional.empty(),
                folder.resolve("t.tif"));
        assertThat(Tables.read(folder.resolve("t.tif")).numbers("lon")).containsExactly(179.5, 180.5, 179.5, 180.5);
    }
}
