package org.quadrat.kriging.prediction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKTReader;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.kriging.Lucas;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.VariogramModel;

class BlockKrigingTest {
    private static final Table FRAME = Tables.read(Path.of("../examples/lucas/frame.csv"));
    private static final FittedKriging FITTED = Kriging.using(Gstat.M).fit(Gstat.P);
    private static final Observations NO_TREND = Observations.of(Lucas.SUBSET, Formula.parse("log(price) ~ 1"));
    private static final Blocks SQUARES = Blocks.rectangles(Lucas.TARGETS, Locations.from(Lucas.TARGETS), 1000, 1000);

    /** In R, {@code u <- frame[frame$block == "B100", ][1:12, ]}. */
    private static final Table U = FRAME.where("block", "B100").head(12);

    private static Blocks whole(Table units) {
        return Blocks.groups(units, Locations.from(units), Groups.single(units.rowCount()));
    }

    private static Geometry shape(String text) throws ParseException {
        return new WKTReader().read(text);
    }

    /** krige(F, p, t, model, nmax, block = expand.grid(x = (1:10 - 5.5) * 100, y = (1:10 - 5.5) * 100)). */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "exponential(nugget=.05, psill=.2, scale=300) + spherical(psill=.3, scale=4000)|999|11.1196071879 10.1403239314 10.6761817437 0.300283167919 0.055406918472 0.0492585054464",
                "exponential(nugget=.05, psill=.2, scale=300) + spherical(psill=.3, scale=4000)|16|11.3780309107 10.3322941033 10.9832583191 0.339574968713 0.0650929803812 0.147077789261",
                "power(nugget=.07, slope=.001, exponent=.65)|999|11.3073657806 10.0761826554 10.6964679489 0.274354381858 0.0247362483133 0.0236620921908",
                "exponential(nugget=.07, error=.03, psill=.3, scale=3000)|999|11.2173337463 10.0889632429 10.7175261579 0.244232019047 0.0249728556777 0.0225854556178"
            })
    void rectanglesMatchGstat(String model, int nearest, String expected) {
        BlockMeans means = Kriging.using(VariogramModel.parse(model))
                .withNearest(nearest)
                .fit(Gstat.P)
                .predictMeans(SQUARES);
        Gstat.assertMatches(means.means(), means.variances(), expected, 1e-6);
    }

    /** krige(log(price) ~ 1, p, polygons, m), with these two as SpatialPolygons. */
    @Test
    void polygonsMatchGstat() throws ParseException {
        Areas areas = Areas.planar(List.of(
                shape("POLYGON((505000 220000, 509000 220500, 508000 224000, 505500 223000, 505000 220000))"),
                shape("POLYGON((500000 215000, 503000 215300, 500700 219000, 500000 215000))")));
        BlockMeans means =
                Kriging.using(Gstat.M).fit(NO_TREND).predictMeans(Blocks.polygons(Table.ofRows("areas", 2), areas));
        assertThat(means.points()).containsExactly(500, 501);
        Gstat.assertMatches(
                means.means(), means.variances(), "11.069712075 11.2182673868 0.024020219063 0.125111990635", 1e-6);
    }

    /**
     * krige(F, p, centre, m, block = the units' offsets from it), where the centre has the units' mean log(area). gstat
     * leaves out the nugget, of which 125 and 86 units keep a part.
     */
    @Test
    void groupsMatchGstatPlusTheirShareOfTheNugget() {
        Groups groups = FRAME.groups("block");
        Table units = FRAME.select(IntStream.concat(Arrays.stream(groups.members(99)), Arrays.stream(groups.members(0)))
                .toArray());
        BlockMeans means = FITTED.predictMeans(Blocks.groups(units, Locations.from(units), units.groups("block")));
        double[] shared = Vectors.of(2, k -> means.variances()[k] - 0.05 / means.points()[k]);
        assertThat(means.points()).containsExactly(125, 86);
        Gstat.assertMatches(means.means(), shared, "11.441515469 10.6459733357 0.140959438087 0.0560414565267", 1e-6);
    }

    /**
     * The exact figures are from the dense kriging equations in R, on gstat's covariances of m. The rough ones, with
     * standard errors of 36 and 1.2e6, are the mean and variance of colMeans(exp(.)) of krige(F, p, u, m, nsim = 200000).
     */
    @Test
    void theOriginalScaleMatchesGstatsSimulations() {
        BlockMeans log = FITTED.predictOriginalMeans(whole(U));
        assertThat(log.means()[0]).isCloseTo(43435.1250253, within(1e-4)).isCloseTo(43442.1, within(2 * 36.0));
        assertThat(log.variances()[0]).isCloseTo(259777625.94, within(1.0)).isCloseTo(2.60118e8, within(2 * 1.2e6));
        BlockMeans root = fitted("sqrt(price/10000) ~ log(area)").predictOriginalMeans(whole(U));
        assertThat(root.means()[0]).isCloseTo(38826.9694144, within(1e-4));
        assertThat(root.variances()[0]).isCloseTo(185649727.49, within(1.0));
    }

    private static FittedKriging fitted(String formula) {
        return Kriging.using(Gstat.M).fit(Observations.of(Lucas.SUBSET, Formula.parse(formula)));
    }

    @Test
    void aFactorInTheResponseIsUndone() {
        FittedKriging fitted = fitted("I(price/1000) ~ area");
        BlockMeans scaled = fitted.predictMeans(whole(U));
        BlockMeans original = fitted.predictOriginalMeans(whole(U));
        assertThat(original.means()[0]).isCloseTo(1e3 * scaled.means()[0], withinPercentage(1e-9));
        assertThat(original.variances()[0]).isCloseTo(1e6 * scaled.variances()[0], withinPercentage(1e-9));
    }

    /** Five neighbours often lack the target's category, so that the trend of all observations is needed. */
    @ParameterizedTest
    @CsvSource({"999, false", "999, true", "5, false"})
    void aGroupOfOneIsAPoint(int nearest, boolean newUnits) {
        Table data = Lucas.SUBSET.with(
                "kind",
                IntStream.range(0, 200)
                        .mapToObj(row -> row % 7 == 6 ? "b" : "a")
                        .toList());
        Table units = Lucas.SUBSET.head(6).with("kind", List.of("a", "a", "b", "b", "b", "a"));
        Kriging kriging = Kriging.using(Gstat.M.withMeasurementError(0.02)).withNearest(nearest);
        FittedKriging fitted = (newUnits ? kriging.forNewUnits() : kriging)
                .fit(Observations.of(data, Formula.parse("log(price) ~ kind + offset(log(area))")));
        Blocks singles = Blocks.groups(units, Locations.from(units), Groups.numbered(Vectors.indices(6)));
        Predictions map = fitted.predict(units);
        BlockMeans means = fitted.predictMeans(singles);
        assertThat(means.means()).containsExactly(map.means(), within(1e-9));
        assertThat(means.variances()).containsExactly(map.variances(), within(1e-9));
        assertThat(means.notices().toString().contains("could not estimate the trend"))
                .isEqualTo(nearest == 5);
        assertThat(fitted.predictOriginalMeans(singles).variances())
                .containsExactly(map.onOriginalScale().variances(), within(10.0));
    }

    @Test
    void theMeanOfObservedUnitsIsKnown() {
        Table seen = Lucas.SUBSET.select(new int[] {3, 4, 5, 5});
        BlockMeans means = FITTED.predictOriginalMeans(whole(seen));
        assertThat(means.means()[0]).isCloseTo(Vectors.mean(seen.numbers("price")), within(1e-5));
        assertThat(means.variances()[0]).isCloseTo(0, within(1e-3));
        assertThat(FITTED.predictMeans(whole(seen)).variances()[0]).isCloseTo(0, within(1e-12));
        assertThat(means.notices()).anyMatch(notice -> notice.text().contains("more units than observations"));
    }

    /** Over a tiny square the field is constant, and countless units still raise the mean by exp(nugget/2). */
    @Test
    void theNuggetRaisesAContinuousMeanButNotItsVariance() {
        FittedKriging fitted = Kriging.using(Gstat.M).fit(NO_TREND);
        Predictions point = fitted.predict(Lucas.TARGETS).onOriginalScale();
        BlockMeans tiny = fitted.predictOriginalMeans(
                Blocks.rectangles(Lucas.TARGETS, Locations.from(Lucas.TARGETS), 1e-4, 1e-4));
        assertThat(tiny.means()[1]).isCloseTo(point.means()[1], withinPercentage(1e-3));
        assertThat(tiny.variances()[1]).isCloseTo(point.sharedVariances()[1], withinPercentage(1e-3));
        assertThatThrownBy(() -> FITTED.predictOriginalMeans(SQUARES))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("log(price) ~ 1");
    }

    @Test
    void aCoarseGridDrawsAWarning() {
        assertThat(FITTED.predictMeans(SQUARES).notices().toString()).doesNotContain("coarse");
        assertThat(FITTED.predictMeans(SQUARES.withPoints(9)).notices().toString())
                .contains("coarse");
    }

    /** Beyond 5,000 observations each area has a neighbourhood, which here holds all that matter. */
    @Test
    void manyObservationsGiveEachAreaANeighbourhood() {
        Table all = Tables.read(Path.of("../examples/lucas/population.csv"));
        Table data = all.select(IntStream.range(0, 5100).map(k -> 4 * k + 1).toArray());
        Table units = FRAME.where("block", "B100");
        Kriging kriging = Kriging.using(Gstat.M).forNewUnits();
        BlockMeans local = kriging.fit(Observations.of(data, Lucas.F)).predictMeans(whole(units));
        BlockMeans wide =
                kriging.withNearest(450).fit(Observations.of(data, Lucas.F)).predictMeans(whole(units));
        assertThat(local.notices().toString()).contains("nearest to each of its points");
        assertThat(local.means()[0]).isCloseTo(wide.means()[0], within(0.5 * Math.sqrt(wide.variances()[0])));
        assertThat(local.variances()[0]).isCloseTo(wide.variances()[0], withinPercentage(5));
    }

    /** Of the band from the equator to 60° north, the share sin 30°/sin 60° lies below 30°. */
    @Test
    void gridsInDegreesCoverTheGroundEvenly() throws ParseException {
        Locations band = PolygonGrid.of(shape("POLYGON((0 0, 40 0, 40 60, 0 60, 0 0))"), true, 10_000, "band");
        double south = Vectors.sum(band.size(), i -> band.y(i) < 30 ? 1 : 0) / band.size();
        assertThat(south).isCloseTo(1 / Math.sqrt(3), within(0.01));
        Points cells = Embedding.pointsOf(
                RectangleGrid.of(Locations.geographic(new double[] {-180}, new double[] {60}), 0, 2000, 1000, 8));
        assertThat(new double[] {cells.distance(0, 3), cells.distance(0, 4)})
                .containsExactly(new double[] {1500, 500}, within(0.5));
    }

    @Test
    void gridsFindIslandsAndNarrowStrips() throws ParseException {
        Locations islands = PolygonGrid.of(
                shape(
                        "MULTIPOLYGON(((0 0, 1 0, 1 1, 0 1, 0 0)), ((9000 9000, 9003 9000, 9003 9001, 9000 9001, 9000 9000)))"),
                false,
                2000,
                "islands");
        assertThat(Vectors.sum(islands.size(), i -> islands.x(i) < 2 ? 1 : 0) / islands.size())
                .isCloseTo(0.25, within(0.02));
        assertThat(PolygonGrid.of(shape("POLYGON((0 0, 9000 0, 9000 1, 0 1, 0 0))"), false, 500, "strip")
                        .size())
                .isGreaterThan(250);
        Geometry flat = shape("POLYGON((0 0, 1 1, 2 2, 0 0))");
        assertThatThrownBy(() -> PolygonGrid.of(flat, false, 500, "flat")).hasMessageContaining("no area");
    }
}
