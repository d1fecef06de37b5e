package org.quadrat.io;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateFilter;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.proj4j.CRSFactory;
import org.locationtech.proj4j.CoordinateReferenceSystem;
import org.locationtech.proj4j.CoordinateTransform;
import org.locationtech.proj4j.CoordinateTransformFactory;
import org.locationtech.proj4j.Proj4jException;
import org.locationtech.proj4j.ProjCoordinate;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.io.internal.crs.EpsgMatch;
import org.quadrat.io.internal.crs.EpsgRegister;
import org.quadrat.io.internal.crs.WellKnownText;

/** A coordinate reference system. It is looked up only when coordinates have to be moved into or out of it. */
public final class Crs {
    /** Longitude and latitude on WGS 84. */
    public static final Crs WGS84 = new Crs(4326, "", true);

    /** Two systems that place points within this many metres of each other are the same. */
    private static final double SAME_PLACE = 0.02;

    private final int epsg;
    private final String text;
    private final boolean geographic;

    /** The code is 0 if unknown. The text is well-known text, PROJ parameters, or empty. */
    @Internal
    public Crs(int epsg, String text, boolean geographic) {
        this.epsg = epsg;
        this.text = text;
        this.geographic = geographic;
    }

    /** Reads {@code EPSG:32639}, an OGC URN, well-known text, or PROJ parameters. */
    public static Crs parse(String name) {
        String text = name.strip();
        Matcher code = Pattern.compile("(?i)(?:.*EPSG[:/]+(?:[\\d.]+[:/])?)?(\\d{4,6})")
                .matcher(text);
        if (text.endsWith("CRS84")) {
            return WGS84;
        } else if (text.startsWith("+")) {
            return new Crs(0, text, text.matches("(?s).*\\+proj=(longlat|latlong|lonlat|latlon)\\b.*"));
        } else if (text.contains("[")) {
            return new Crs(
                    WellKnownText.parse(text).code(),
                    text,
                    text.matches("(?is)(COMP\\w+\\s*\\[\\s*\"[^\"]*\"\\s*,\\s*)?GEO(GCS|GCRS|DCRS).*"));
        } else if (code.matches()) {
            int epsg = Integer.parseInt(code.group(1));
            return epsg == WGS84.epsg
                    ? WGS84
                    : new Crs(epsg, "", EpsgRegister.parameters(epsg).contains("+proj=longlat"));
        }
        throw new InputException(
                "Cannot read the coordinate system " + Text.quote(name) + ". It should look like EPSG:32639.", "crs");
    }

    /** Returns Lambert's azimuthal equal-area projection, in metres, centred on a place given in degrees on WGS 84. */
    public static Crs equalAreaAround(double longitude, double latitude) {
        return parse("+proj=laea +lon_0=" + Text.exact(longitude) + " +lat_0=" + Text.exact(latitude)
                + " +datum=WGS84 +units=m");
    }

    public boolean isGeographic() {
        return geographic;
    }

    /** The EPSG code, if the system has one or is recognised as having one. */
    public OptionalInt epsg() {
        int code = epsg > 0 || !text.contains("[") ? epsg : EpsgMatch.of(WellKnownText.parse(text));
        return code > 0 ? OptionalInt.of(code) : OptionalInt.empty();
    }

    /** The well-known text that the system came with, if any. */
    @Internal
    public Optional<String> wellKnownText() {
        return Optional.of(text).filter(given -> given.contains("["));
    }

    private String parameters() {
        return epsg().isPresent()
                ? EpsgRegister.parameters(epsg().getAsInt())
                : text.startsWith("+") ? text : WellKnownText.parse(text).parameters();
    }

    /** A warning if moving coordinates between this system and another cannot allow for its datum. */
    public List<Notice> notices() {
        String parameters = parameters();
        return parameters.matches(".*(towgs84|datum=(WGS84|NAD83)|ellps=(WGS84|GRS80)|\\+a=6378137\\b).*")
                ? List.of()
                : List.of(
                        Notice.warning(
                                "The shift between the datum of " + this
                                        + " and WGS 84 is not known exactly, so transformed places may be off by up to a few hundred metres."));
    }

    /** Whether the two are described alike, or are recognised as having the same EPSG code. */
    public boolean isSameAs(Crs other) {
        return equals(other) || (epsg().isPresent() && epsg().equals(other.epsg()));
    }

    private CoordinateFilter transformTo(Crs target) {
        try {
            CRSFactory factory = new CRSFactory();
            CoordinateReferenceSystem from = factory.createFromParameters(null, parameters());
            CoordinateTransform transform = new CoordinateTransformFactory()
                    .createTransform(from, factory.createFromParameters(null, target.parameters()));
            return point -> move(transform, point, target);
        } catch (Proj4jException | NumberFormatException | IllegalStateException unsupported) {
            throw new InputException(
                    "Cannot transform from " + this + " to " + target + ": " + unsupported.getMessage()
                            + ". Give all files in one system.",
                    "crs");
        }
    }

    private void move(CoordinateTransform transform, Coordinate point, Crs target) {
        ProjCoordinate moved = new ProjCoordinate(Double.NaN, Double.NaN);
        try {
            transform.transform(
                    new ProjCoordinate(geographic && point.x > 180 ? point.x - 360 : point.x, point.y), moved);
        } catch (Proj4jException | IllegalStateException outside) {
            moved.x = Double.NaN;
        }
        if (!Double.isFinite(moved.x + moved.y)) {
            throw new InputException(
                    "The place (" + Text.exact(point.x) + ", " + Text.exact(point.y) + ") of " + this
                            + " has no place in " + target + ". Check both systems.",
                    "crs");
        }
        // Two descriptions of one system must leave shared addresses exactly shared.
        if (geographic != target.geographic
                || Math.hypot(moved.x - point.x, moved.y - point.y) > SAME_PLACE / (geographic ? 111_000 : 1)) {
            point.x = moved.x;
            point.y = moved.y;
        }
    }

    /**
     * Moves locations from this system into another. Datum shifts use seven parameters at most; see {@link #notices}.
     *
     * @throws InputException if the transformation is not supported, or a place lies outside what the target can show
     */
    public Locations transform(Locations locations, Crs target) {
        if (isSameAs(target)) {
            return locations;
        }
        CoordinateFilter filter = transformTo(target);
        double[] x = new double[locations.size()];
        double[] y = new double[locations.size()];
        for (int unit = 0; unit < x.length; unit++) {
            Coordinate point = new Coordinate(locations.x(unit), locations.y(unit));
            filter.filter(point);
            x[unit] = point.x;
            y[unit] = point.y;
        }
        return target.geographic ? Locations.geographic(x, y) : Locations.planar(x, y);
    }

    public Areas transform(Areas areas, Crs target) {
        if (isSameAs(target)) {
            return areas;
        }
        CoordinateFilter filter = transformTo(target);
        List<Geometry> shapes =
                IntStream.range(0, areas.size()).mapToObj(areas::shape).toList();
        shapes.forEach(shape -> {
            shape.apply(filter);
            shape.geometryChanged();
        });
        return Areas.of(shapes, target.geographic);
    }

    /** Equal if described alike; {@link #isSameAs} also recognises other descriptions. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Crs crs && epsg == crs.epsg && text.equals(crs.text);
    }

    @Override
    public int hashCode() {
        return Objects.hash(epsg, text);
    }

    @Override
    public String toString() {
        return epsg > 0
                ? "EPSG:" + epsg
                : text.startsWith("+")
                        ? text
                        : Text.quote(WellKnownText.parse(text).name());
    }
}
