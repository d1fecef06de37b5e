package org.quadrat.io.report;

import java.util.Optional;
import java.util.OptionalDouble;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.io.Crs;

/** Lays map coordinates on a picture, north up and undistorted at the centre. */
record Viewport(double west, double north, double xScale, double yScale, double height, boolean geographic) {
    static final double WIDTH = 960;

    private static final double MOST_HEIGHT = 620;
    private static final double MARGIN = 8;
    private static final double METRES_A_DEGREE = 111_195;

    static Viewport around(double west, double south, double east, double north, boolean geographic) {
        double narrowing = geographic ? Math.max(0.05, Math.cos(Math.toRadians((south + north) / 2))) : 1;
        double span = Math.max(
                (east - west) * narrowing / (WIDTH - 2 * MARGIN), (north - south) / (MOST_HEIGHT - 2 * MARGIN));
        double scale = span > 0 ? 1 / span : 1;
        return new Viewport(
                (west + east) / 2 - WIDTH / 2 / (scale * narrowing),
                north + MARGIN / scale,
                scale * narrowing,
                scale,
                Math.ceil((north - south) * scale + 2 * MARGIN),
                geographic);
    }

    double x(double east) {
        return (east - west) * xScale;
    }

    double y(double northing) {
        return (north - northing) * yScale;
    }

    /** A blank map with a scale bar beneath it. See {@link Svg#beginWorld}. */
    Svg canvas(String title, Optional<Crs> system) {
        Svg svg = new Svg(WIDTH, height + 18, title);
        OptionalDouble metres = geographic
                ? OptionalDouble.of(METRES_A_DEGREE / yScale)
                : system.map(this::metresAPixel).orElse(OptionalDouble.empty());
        double unitsAPixel = metres.isPresent() ? metres.getAsDouble() / 1000 : 1 / yScale;
        double length = Axis.roundStep(60 * unitsAPixel);
        svg.scale(MARGIN, height + 8, length / unitsAPixel, length, metres.isPresent() ? "km" : "map units");
        svg.beginWorld(WIDTH, height);
        return svg;
    }

    /** The distance on the ground at the map's centre, whatever the projection's unit and scale. */
    private OptionalDouble metresAPixel(Crs system) {
        double east = west + WIDTH / 2 / xScale;
        double middle = north - height / 2 / yScale;
        try {
            Locations ends = Locations.planar(new double[] {east, east + 1 / xScale}, new double[] {middle, middle});
            Points points = Embedding.pointsOf(system.transform(ends, Crs.WGS84));
            double metres = Math.sqrt(points.squaredDistance(0, points, 1));
            return system.isGeographic() || !(metres > 0) ? OptionalDouble.empty() : OptionalDouble.of(metres);
        } catch (InputException unknownSystem) {
            return OptionalDouble.empty();
        }
    }
}
