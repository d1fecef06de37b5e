package org.quadrat.io;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateFilter;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.proj4j.Proj4jException;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Longitudes;
import org.quadrat.io.internal.crs.Definition;
import org.quadrat.io.internal.crs.EpsgMatch;
import org.quadrat.io.internal.crs.EpsgRegister;
import org.quadrat.io.internal.crs.Transformation;
import org.quadrat.io.internal.crs.WellKnownText;

/** A coordinate reference system. It is looked up only when coordinates have to be moved into or out of it. */
public final class Crs {
    /** Longitude and latitude on WGS 84. */
    public static final Crs WGS84 = new Crs(4326, "", true);

    /** Two systems that place points within this many metres of each other are the same. */
    private static final double SAME_PLACE = 0.02;

    /** A second code, as in EPSG:32639+5773, is that of the heights. */
    private static final Pattern CODE =
            Pattern.compile("(?i)(?:.*?EPSG[:/]+(?:[\\d.]+[:/])?)?(\\d{4,6})(?:\\+\\d+|,crs:.*)?");

    private final int epsg;
    private final String text;
    private final boolean geographic;

    /** The code that a search of the register gave, or -1 before the first search. */
    private volatile int recognised = -1;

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
        Matcher code = CODE.matcher(text);
        if (text.endsWith("CRS84") || text.endsWith("CRS84h")) {
            return WGS84;
        } else if (text.startsWith("+")) {
            return new Crs(0, text, text.matches("(?s).*\\+proj=(longlat|latlong|lonlat|latlon)\\b.*"));
        } else if (text.contains("[")) {
            WellKnownText system = WellKnownText.parse(text);
            return new Crs(system.code(), text, system.isGeographic());
        } else if (code.matches()) {
            int epsg = Integer.parseInt(code.group(1));
            return epsg == WGS84.epsg
                    ? WGS84
                    : new Crs(epsg, "", EpsgRegister.parameters(epsg).contains("+proj=longlat"));
        }
        throw new InputException(
                "Cannot read the coordinate system " + Text.quote(name) + ". It should look like EPSG:32639.", "crs");
    }

    /**
     * Reads the name of a file's own system, which need not be a known one as long as nothing is transformed.
     *
     * @param inDegrees whether the file's coordinates could be degrees, which decides for an unknown code
     */
    @Internal
    public static Crs statedAs(String name, boolean inDegrees, Consumer<Notice> told) {
        Matcher code = CODE.matcher(name.strip());
        if (!code.matches() || EpsgRegister.knows(Integer.parseInt(code.group(1)))) {
            return parse(name);
        }
        Crs unknown = new Crs(Integer.parseInt(code.group(1)), "", inDegrees);
        if (inDegrees) {
            told.accept(
                    Notice.warning(
                            unknown
                                    + " is not a system that Quadrat knows. Its coordinates are small enough to be degrees, and were taken as such."));
        }
        return unknown;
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
        if (recognised < 0) {
            recognised = epsg > 0 || !text.contains("[") ? epsg : EpsgMatch.of(WellKnownText.parse(text));
        }
        int code = recognised;
        return code > 0 ? OptionalInt.of(code) : OptionalInt.empty();
    }

    /** The well-known text that the system came with, if any. */
    @Internal
    public Optional<String> wellKnownText() {
        return Optional.of(text).filter(given -> given.contains("["));
    }

    /** False for a bare code that the register lacks. */
    boolean isDefined() {
        return !text.isEmpty() || EpsgRegister.knows(epsg);
    }

    /** A code that is newer than the register leaves the text that came with it. */
    private Definition definition() {
        int code = epsg().orElse(0);
        if (code > 0 && (text.isEmpty() || EpsgRegister.knows(code))) {
            return Definition.ofCode(code);
        }
        return text.startsWith("+") ? Definition.ofParameters(text) : Definition.ofText(WellKnownText.parse(text));
    }

    /** A warning, with the size of the doubt, if the shift between this system's datum and WGS 84 may be 20 m off or more. */
    public List<Notice> notices() {
        Definition own = definition();
        int doubt = epsg == 0 ? own.doubtFromText() : own.doubt();
        return doubt == 0
                ? List.of()
                : List.of(Notice.warning("The shift between the datum of " + this + " and WGS 84 "
                        + (own.hasShift() ? "is known only roughly" : "is not known, and none was made")
                        + ". Transformed places may be off by up to " + Text.rounded(doubt)
                        + " m. To avoid that, give all files in one system."));
    }

    /** The doubts about moving places into another system. There are none if both have one datum. */
    @Internal
    public List<Notice> noticesTowards(Crs target) {
        return isSameAs(target) || definition().sharesDatumWith(target.definition())
                ? List.of()
                : Stream.concat(notices().stream(), target.notices().stream()).toList();
    }

    /** Whether the two are described alike, or are recognised as having the same EPSG code, heights aside. */
    public boolean isSameAs(Crs other) {
        if (equals(other)) {
            return true;
        }
        int own = epsg().orElse(0);
        int others = other.epsg().orElse(0);
        return own > 0
                && others > 0
                && (own == others || EpsgRegister.horizontal(own) == EpsgRegister.horizontal(others));
    }

    private CoordinateFilter transformTo(Crs target) {
        try {
            Transformation transform = new Transformation(definition(), target.definition());
            return point -> move(transform, point, target);
        } catch (InputException refusal) {
            throw refusal;
        } catch (Proj4jException | IllegalArgumentException | IllegalStateException unsupported) {
            throw new InputException(
                    "Cannot transform from " + this + " to " + target + ": " + unsupported.getMessage()
                            + ". Give all files in one system.",
                    "crs");
        }
    }

    private void move(Transformation transform, Coordinate point, Crs target) {
        double[] place = transform.apply(point.x, point.y);
        Coordinate moved = new Coordinate(place[0], place[1]);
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
        boolean hasEdge = geographic && target.definition().endsAtAntimeridian();
        List<Geometry> shapes = IntStream.range(0, areas.size())
                .mapToObj(areas::shape)
                // A map of the world has its edge at 180 degrees, and a polygon that spans it would be drawn right
                // across.
                .map(shape -> hasEdge ? Longitudes.cut(shape) : shape)
                .toList();
        shapes.forEach(shape -> {
            shape.apply(filter);
            shape.geometryChanged();
        });
        return areas.reshaped(shapes, target.geographic);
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
