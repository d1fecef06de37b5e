package org.quadrat.core.space;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKTReader;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;

class GapsAndMeridianTest {
    private static final GeometryFactory FACTORY = new GeometryFactory();

    /** Six by six squares, each shrunk on every side by up to the given share of its side. */
    private static List<Geometry> squares(double west, double south, double side, double shrink, long seed) {
        Random random = new Random(seed);
        DoubleSupplier gap = () -> side * shrink * random.nextDouble();
        return IntStream.range(0, 36)
                .mapToObj(k -> {
                    double x = west + k % 6 * side;
                    double y = south + Math.floorDiv(k, 6) * side;
                    return FACTORY.toGeometry(new Envelope(
                            x + gap.getAsDouble(),
                            x + side - gap.getAsDouble(),
                            y + gap.getAsDouble(),
                            y + side - gap.getAsDouble()));
                })
                .toList();
    }

    private static List<Integer> links(Neighbours neighbours) {
        List<Integer> links = new ArrayList<>();
        IntStream.range(0, neighbours.size())
                .forEach(a -> neighbours.forEach(a, (b, weight) -> links.add(100 * a + b)));
        return links;
    }

    private static Areas degrees(String text) throws ParseException {
        return Areas.geographic(List.of(new WKTReader().read(text)));
    }

    @Test
    void theSuggestedSnapRestoresTheLinksOfAPerfectGrid() {
        Locations cells = Areas.planar(squares(0, 0, 1, 0, 0)).centroids();
        for (int seed = 0; seed < 6; seed++) {
            Areas areas = seed % 2 == 0
                    ? Areas.planar(squares(5e5, 4e6, 1000, 0.002, seed))
                    : Areas.geographic(squares(51, 35, 0.01, 0.002, seed));
            for (boolean rook : new boolean[] {false, true}) {
                Function<Areas, Neighbours> touching = rook ? Areas::rook : Areas::queen;
                String warning = touching.apply(areas).notices().get(0).text();
                Neighbours snapped =
                        touching.apply(areas.withSnap(Double.parseDouble(warning.replaceAll(".* by (.*)\\.$", "$1"))));

                assertThat(links(snapped)).isEqualTo(links(rook ? Neighbours.rook(cells) : Neighbours.queen(cells)));
                assertThat(snapped.notices().stream().map(Notice::kind)).containsExactly(Notice.Kind.APPROXIMATION);
            }
        }
    }

    @Test
    void aWideSnapStillTellsSidesFromCornersAndExactBordersDrawNoWarning() {
        Areas exact = Areas.planar(squares(0, 0, 1000, 0, 0));

        assertThat(links(
                        Areas.planar(squares(0, 0, 1000, 0.02, 1)).withSnap(100).rook()))
                .isEqualTo(links(exact.rook()));
        assertThat(exact.rook().notices()).isEmpty();
        assertThatThrownBy(() -> exact.withSnap(Double.NaN)).isInstanceOf(InputException.class);
    }

    @Test
    void aPlaceInAGapGoesToTheNearestAreaOnlyWhenSnapped() {
        Areas areas = Areas.planar(Stream.of(new Envelope(0, 10, 0, 10), new Envelope(13, 20, 0, 10))
                .map(FACTORY::toGeometry)
                .toList());
        Locations places = Locations.planar(new double[] {11, 12, 25}, new double[] {5, 5, 5});

        assertThat(areas.containing(places)).containsExactly(-1, -1, -1);
        assertThat(areas.withSnap(3).containing(places)).containsExactly(0, 1, -1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "POLYGON((179 0, -178 0, -178 1, 179 1, 179 0))",
                "POLYGON((-178 0, -178 1, 179 1, 179 0, -178 0))",
                "POLYGON((179 0, 180 0, -180 0, -178 0, -178 1, -180 1, 180 1, 179 1, 179 0))",
                "POLYGON((-181 0, -178 0, -178 1, -181 1, -181 0))",
                "MULTIPOLYGON(((179 0, 180 0, 180 1, 179 1, 179 0)), ((-180 0, -178 0, -178 1, -180 1, -180 0)))"
            })
    void anAreaAcross180HasItsTrueCentreAndSize(String text) throws ParseException {
        Areas island = degrees(text);

        assertThat(island.centroids().x(0)).isCloseTo(-179.5, within(1e-9));
        assertThat(island.shape(0).getArea()).isCloseTo(3, within(1e-9));
        assertThat(island.grid(0.5).size()).isEqualTo(12);
        assertThat(island.containing(
                        Locations.geographic(new double[] {179.5, -179, 181, 0}, new double[] {0.5, 0.5, 0.5, 0.5})))
                .containsExactly(0, 0, 0, -1);
        Geometry cut = Longitudes.cut(island.shape(0));
        assertThat(cut.getEnvelopeInternal().toString()).isEqualTo(new Envelope(-180, 180, 0, 1).toString());
        assertThat(cut.getArea()).isCloseTo(3, within(1e-9));
    }

    @Test
    void theWholeWorldAndAPolarCapStayAsTheyAre() throws ParseException {
        assertThat(degrees("POLYGON((-180 -90, 180 -90, 180 90, -180 90, -180 -90))")
                        .shape(0)
                        .getArea())
                .isEqualTo(360 * 180);
        assertThat(degrees("POLYGON((-180 -70, 0 -70, 180 -70, 180 -90, -180 -90, -180 -70))")
                        .shape(0)
                        .getArea())
                .isEqualTo(360 * 20);
    }

    @Test
    void neighboursAreTheSameWhereverTheMeridianFalls() {
        List<Integer> expected = links(Areas.geographic(squares(10, 0, 1, 0, 0)).rook());
        for (int west : new int[] {175, 177, 179}) {
            List<Geometry> shapes =
                    squares(west, 0, 1, 0, 0).stream().map(Longitudes::cut).toList();
            Areas areas = Areas.geographic(shapes);

            assertThat(links(areas.rook())).isEqualTo(expected);
            assertThat(links(Neighbours.rook(areas.centroids()))).isEqualTo(expected);
        }
        assertThat(Areas.geographic(IntStream.range(0, 4)
                                .mapToObj(k -> FACTORY.toGeometry(new Envelope(90 * k - 180, 90 * k - 90, 0, 1)))
                                .toList())
                        .queen()
                        .weight(0, 3))
                .isOne();
    }
}
