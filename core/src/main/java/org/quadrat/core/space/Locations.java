package org.quadrat.core.space;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/**
 * The places of units, on a plane or in degrees of longitude and latitude.
 *
 * <p>Planar distances are in the coordinates' own unit. Geographic distances are straight lines, in metres, between
 * points on the WGS 84 ellipsoid. Unlike distances along the surface they keep every variogram family valid, and they
 * are shorter by only 0.001% at 100 km and 0.1% at 1,000 km.
 */
public final class Locations {
    private static final List<String> LONGITUDE_NAMES = List.of("lon", "longitude", "long", "lng");
    private static final List<String> LATITUDE_NAMES = List.of("lat", "latitude");

    private final double[] x;
    private final double[] y;
    private final boolean geographic;
    private final boolean platformSines;

    private Locations(double[] x, double[] y, boolean geographic) {
        this(x, y, geographic, false);
    }

    private Locations(double[] x, double[] y, boolean geographic, boolean platformSines) {
        this.platformSines = platformSines;
        Require.sameSize(x.length, y.length, "second coordinates");
        this.x = x;
        this.y = y;
        this.geographic = geographic;
    }

    /** Returns places on a plane, from eastings and northings in any one unit of length. */
    public static Locations planar(double[] x, double[] y) {
        return new Locations(Require.allFinite(x, "x"), Require.allFinite(y, "y"), false);
    }

    /** Returns places in decimal degrees, with longitudes from −180 to 360 and latitudes from −90 to 90. */
    public static Locations geographic(double[] longitude, double[] latitude) {
        return new Locations(
                Require.all(longitude, Locations::isLongitude, "The longitude", "between -180 and 360"),
                Require.all(latitude, Locations::isLatitude, "The latitude", "between -90 and 90"),
                true);
    }

    /** From columns of degrees, whatever their names. */
    public static Locations geographic(Column longitude, Column latitude) {
        return new Locations(
                longitude.numbers(Locations::isLongitude, "a longitude between -180 and 360"),
                latitude.numbers(Locations::isLatitude, "a latitude between -90 and 90"),
                true);
    }

    /** From the columns {@code x, y} (planar) or, failing those, {@code lon, lat}. */
    public static Locations from(Table table) {
        List<String> names = columnsIn(table)
                .orElseThrow(() -> new InputException(
                        table.source()
                                + " has no coordinates: it needs columns x and y, or lon and lat, or you can name them. "
                                + table.describeColumns(),
                        "coords"));
        return from(table, names.get(0), names.get(1));
    }

    /** From two named columns: degrees if they are named like longitude and latitude, in either order; else planar. */
    public static Locations from(Table table, String first, String second) {
        if (isOneOf(first, LATITUDE_NAMES) && isOneOf(second, LONGITUDE_NAMES)) {
            return geographic(table.column(second), table.column(first));
        }
        if (isOneOf(first, LONGITUDE_NAMES) && isOneOf(second, LATITUDE_NAMES)) {
            return geographic(table.column(first), table.column(second));
        }
        return new Locations(table.column(first).numbers(), table.column(second).numbers(), false);
    }

    /** The two columns that {@link #from(Table)} would read. */
    public static Optional<List<String>> columnsIn(Table table) {
        if (table.has("x") && table.has("y")) {
            return Optional.of(List.of("x", "y"));
        }
        return LONGITUDE_NAMES.stream()
                .filter(table::has)
                .findFirst()
                .flatMap(lon ->
                        LATITUDE_NAMES.stream().filter(table::has).findFirst().map(lat -> List.of(lon, lat)));
    }

    private static boolean isOneOf(String name, List<String> names) {
        return names.contains(name.strip().toLowerCase(Locale.ROOT));
    }

    private static boolean isLongitude(double degrees) {
        return degrees >= -180 && degrees <= 360;
    }

    private static boolean isLatitude(double degrees) {
        return Math.abs(degrees) <= 90;
    }

    public int size() {
        return x.length;
    }

    /** The easting, or the longitude. */
    public double x(int unit) {
        return x[unit];
    }

    /** The northing, or the latitude. */
    public double y(int unit) {
        return y[unit];
    }

    public boolean isGeographic() {
        return geographic;
    }

    /** Whether planar coordinates have the range and the fine decimals of longitude and latitude, away from (0, 0). */
    @Internal
    public boolean looksLikeDegrees() {
        if (geographic || size() < 2) {
            return false;
        }
        boolean inRange = IntStream.range(0, size()).allMatch(i -> Math.abs(x[i]) <= 180 && isLatitude(y[i]));
        boolean fine = Arrays.stream(x).anyMatch(value -> value * 4 != Math.rint(value * 4));
        double span = Vectors.max(x) - Vectors.min(x);
        return inRange && fine && Arrays.stream(x).allMatch(value -> Math.abs(value) > span / 4);
    }

    public Locations select(int[] units) {
        return new Locations(Vectors.select(x, units), Vectors.select(y, units), geographic, platformSines);
    }

    /** Other places in the same system. */
    @Internal
    public Locations alike(double[] otherX, double[] otherY) {
        return new Locations(Require.allFinite(otherX, "x"), Require.allFinite(otherY, "y"), geographic, platformSines);
    }

    /**
     * The same places, with distances from the processor's own sines, whose last digits differ between machines. Those digits decide between
     * equally near units of a grid in degrees, so a sample that an earlier release drew can be drawn again only with them.
     */
    @Internal
    public Locations withPlatformSines() {
        return new Locations(x, y, geographic, true);
    }

    boolean hasPlatformSines() {
        return platformSines;
    }
}
