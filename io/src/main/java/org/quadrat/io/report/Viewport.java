package org.quadrat.io.report;

/** Lays map coordinates on a picture, north up and undistorted at the centre. */
record Viewport(double west, double north, double xScale, double yScale, double height, boolean geographic) {
    static final double WIDTH = 480;

    private static final double MOST_HEIGHT = 440;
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
    Svg canvas(String title, boolean listed) {
        Svg svg = new Svg(WIDTH, height + 18, title);
        double unitsAPixel = (geographic ? METRES_A_DEGREE : 1) / yScale;
        double length = Axis.roundStep(40 * unitsAPixel);
        svg.scale(
                MARGIN,
                height + 8,
                length / unitsAPixel,
                geographic ? length / 1000 : length,
                geographic ? "km" : "map units");
        svg.beginWorld(WIDTH, height, listed);
        return svg;
    }
}
