package org.quadrat.io.internal.crs;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.locationtech.proj4j.CRSFactory;
import org.locationtech.proj4j.ProjCoordinate;
import org.locationtech.proj4j.proj.Projection;
import org.quadrat.core.internal.Text;

/**
 * A system's coordinates against longitude and latitude from Greenwich, on its own datum.
 *
 * <p>Proj4J accepts many projections and parameters that it computes wrongly or ignores. So only those that were
 * compared with PROJ are allowed, and the faults that the comparison found are made good here.
 */
final class MapPlane {
    private static final Set<String> DEGREES = Set.of("longlat", "latlong", "lonlat", "latlon");
    private static final Set<String> CHECKED = Set.of(
            "tmerc", "etmerc", "utm", "lcc", "aea", "laea", "stere", "sterea", "merc", "omerc", "somerc", "cass", "cea",
            "nzmg", "krovak", "poly", "eqc", "sinu", "moll", "aeqd", "robin", "eck4", "eck6");
    private static final Map<String, Double> METRES_IN_UNIT = Map.of(
            "m",
            1.0,
            "km",
            1000.0,
            "ft",
            0.3048,
            "us-ft",
            1200.0 / 3937,
            "yd",
            0.9144,
            "mi",
            1609.344,
            "link",
            0.201168);

    private final @Nullable Projection projection;
    private final double meridian;
    private final String axes;

    MapPlane(Definition system) {
        Map<String, String> parameters = new LinkedHashMap<>(system.parameters());
        String name = parameters.getOrDefault("proj", "");
        axes = Objects.requireNonNullElse(parameters.remove("axis"), "enu");
        require(DEGREES.contains(name) || CHECKED.contains(name), "the projection " + Text.quote(name));
        require(axes.matches("enu|wsu|swu"), "the order of axes " + Text.quote(axes));
        // Proj4J takes a unit that it does not know for the metre, and such a meridian for Greenwich.
        String unit = Objects.requireNonNullElse(parameters.remove("units"), "m");
        if (!DEGREES.contains(name)) {
            require(METRES_IN_UNIT.containsKey(unit), "the unit " + Text.quote(unit));
            parameters.putIfAbsent("to_meter", String.valueOf(METRES_IN_UNIT.get(unit)));
        }
        // Some of its projections are centred elsewhere than at 0, 0 unless they are told.
        if (name.matches("aeqd|stere")) {
            parameters.putIfAbsent("lat_0", "0");
            parameters.putIfAbsent("lon_0", "0");
        }
        if (name.equals("omerc")) {
            parameters.putIfAbsent("gamma", parameters.getOrDefault("alpha", "0"));
        }
        if (name.equals("stere") && parameters.getOrDefault("lat_0", "").matches("-?90\\.?0*")) {
            parameters.putIfAbsent("lat_ts", parameters.getOrDefault("lat_0", ""));
        }
        Projection library = library(parameters);
        // Proj4J takes whole turns off a longitude one at a time, which for a wild one never ends.
        require(Math.abs(library.getProjectionLongitudeDegrees()) <= 720, "its central meridian");
        ProjCoordinate origin = new ProjCoordinate(0, 0);
        library.getPrimeMeridian().toGreenwich(origin);
        meridian = Math.toDegrees(origin.x);
        require(meridian != 0 || parameters.getOrDefault("pm", "0").matches("greenwich|0"), "its prime meridian");
        projection = DEGREES.contains(name) ? null : mended(name, library, parameters);
    }

    private static void require(boolean supported, String what) {
        if (!supported) {
            throw new IllegalArgumentException(what + " is not supported");
        }
    }

    private static Projection library(Map<String, String> parameters) {
        return new CRSFactory()
                .createFromParameters(null, Definition.format(parameters))
                .getProjection();
    }

    private static Projection mended(String name, Projection library, Map<String, String> parameters) {
        double es = library.getEllipsoid().getEccentricitySquared();
        double trueScale = library.getTrueScaleLatitude();
        switch (name) {
            case "merc" -> {
                // Proj4J ignores the latitude of true scale, which stands for a scale at the equator.
                if (trueScale != 0) {
                    library.setScaleFactor(Math.cos(trueScale) / Math.sqrt(1 - es * Math.pow(Math.sin(trueScale), 2)));
                }
            }
            case "tmerc" -> {
                // The plain series holds only near the central meridian, and some countries use one zone throughout.
                require(es > 0, "the transverse Mercator projection of a sphere");
                parameters.put("proj", "etmerc");
                return library(parameters);
            }
            case "cea" ->
                require(parameters.getOrDefault("k", "1").matches("1\\.?0*"), "a scale factor for that projection");
            case "aea" -> require(es > 0, "Albers's projection of a sphere");
            case "stere", "aeqd" ->
                require(library.getProjectionLatitude() != 0, "that projection, centred on the equator,");
            case "omerc" -> {
                if (!parameters.containsKey("no_uoff")) {
                    return centred(parameters, library);
                }
            }
            case "poly", "eqc", "sinu", "krovak", "cass" -> {
                return new MendedProjection(name, library);
            }
            default -> {}
        }
        return library;
    }

    /** An oblique Mercator grid that is counted from its centre, which Proj4J misplaces if the grid is turned. */
    private static Projection centred(Map<String, String> parameters, Projection library) {
        ProjCoordinate centre = library.project(
                new ProjCoordinate(Math.toDegrees(library.getLonC()), library.getProjectionLatitudeDegrees()),
                new ProjCoordinate());
        parameters.put("x_0", Double.toString(2 * library.getFalseEasting() - centre.x / library.getFromMetres()));
        parameters.put("y_0", Double.toString(2 * library.getFalseNorthing() - centre.y / library.getFromMetres()));
        return library(parameters);
    }

    ProjCoordinate toDegrees(double x, double y) {
        ProjCoordinate place = turned(x, y);
        if (projection != null) {
            place = projection.inverseProject(place, new ProjCoordinate());
        }
        return new ProjCoordinate(Math.IEEEremainder(place.x + meridian, 360), place.y);
    }

    ProjCoordinate fromDegrees(ProjCoordinate degrees) {
        ProjCoordinate place = new ProjCoordinate(Math.IEEEremainder(degrees.x - meridian, 360), degrees.y);
        if (projection != null) {
            place = projection.project(place, new ProjCoordinate());
        }
        return turned(place.x, place.y);
    }

    /** Between east and north, and axes that point west and south or south and west. Each change is its own inverse. */
    private ProjCoordinate turned(double x, double y) {
        return switch (axes) {
            case "wsu" -> new ProjCoordinate(-x, -y);
            case "swu" -> new ProjCoordinate(-y, -x);
            default -> new ProjCoordinate(x, y);
        };
    }
}
