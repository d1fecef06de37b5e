package org.quadrat.io.internal.crs;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;

/** Turns the projection of well-known text, in ESRI's spelling or the OGC's, into PROJ parameters. */
final class ProjectionText {
    private static final Map<String, String> PROJECTIONS = byName(
            "tmerc transversemercator gausskruger transversemercatorsouthorientated",
            "lcc lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp",
            "aea albers albersconicequalarea",
            "laea lambertazimuthalequalarea",
            "sterea doublestereographic obliquestereographic",
            "poly polyconic",
            "merc mercator mercator1sp mercator2sp",
            "cass cassini cassinisoldner",
            "krovak krovak",
            "moll mollweide",
            "sinu sinusoidal",
            "eqc platecarree equidistantcylindrical equirectangular",
            "nzmg newzealandmapgrid",
            "cea behrmann cylindricalequalarea",
            "omerc hotineobliquemercatorazimuthcenter hotineobliquemercatorazimuthnaturalorigin hotineobliquemercator"
                    + " rectifiedskeworthomorphiccenter rectifiedskeworthomorphicnaturalorigin");

    private static final Map<String, String> PARAMETERS = byName(
            "x_0 falseeasting",
            "y_0 falsenorthing",
            "lon_0 centralmeridian longitudeofcenter longitudeoforigin",
            "lat_0 latitudeoforigin latitudeofcenter",
            "k scalefactor",
            "lat_1 standardparallel1 pseudostandardparallel1",
            "lat_2 standardparallel2",
            "alpha azimuth",
            "gamma rectifiedgridangle xyplanerotation",
            "x_scale xscale",
            "y_scale yscale");

    private ProjectionText() {}

    /** Each line is PROJ's name, and then the names in well-known text. */
    private static Map<String, String> byName(String... lines) {
        Map<String, String> names = new HashMap<>();
        for (String line : lines) {
            List<String> words = List.of(line.split(" ", -1));
            words.stream().skip(1).forEach(word -> names.put(word, words.get(0)));
        }
        return names;
    }

    /** Lengths come in metres, and angles in degrees. */
    static Map<String, String> parameters(WellKnownText text) {
        double degrees = text.degreesInUnit();
        Map<String, String> found = new LinkedHashMap<>();
        double meridian = text.primeMeridian();
        if (meridian != 0) {
            found.put("pm", plain(meridian));
        }
        if (text.isGeographic()) {
            if (degrees != 1) {
                throw WellKnownText.unsupported("it does not count in degrees");
            }
            found.put("proj", "longlat");
            return found;
        }
        String name = text.child("PROJECTION").map(WellKnownText::name).orElse("");
        double metres = text.child("UNIT").map(unit -> unit.number(1)).orElse(1.0);
        found.put("proj", lookUp(PROJECTIONS, "projection", name));
        for (WellKnownText parameter : text.children("PARAMETER")) {
            String key = lookUp(PARAMETERS, "parameter", parameter.name());
            double unit = key.matches("[xy]_0") ? metres : key.matches("k|._scale") ? 1 : degrees;
            found.put(key, plain(Require.finite(parameter.number(1) * unit, key)));
        }
        found.put("to_meter", Double.toString(metres));
        adapt(WellKnownText.plain(name), found);
        if (text.countsSouthThenWest()) {
            found.put("axis", "swu");
        } else if (WellKnownText.plain(text.datumName()).matches("(gusterberg|ststephen).*")) {
            throw WellKnownText.unsupported(
                    "the Austrian cadastre counts south and west, and this text gives no axes; its codes are EPSG:8044 and 8045");
        }
        return found;
    }

    /** Where PROJ has its own words for a projection's parameters. */
    private static void adapt(String name, Map<String, String> found) {
        switch (found.getOrDefault("proj", "")) {
            case "lcc" -> found.putIfAbsent("lat_1", found.getOrDefault("lat_0", "0"));
            case "merc", "cea", "eqc" -> rename(found, "lat_1", "lat_ts");
            case "omerc" -> {
                rename(found, "lon_0", "lonc");
                found.putIfAbsent("gamma", found.getOrDefault("alpha", "0"));
                if (!name.endsWith("center")) {
                    found.put("no_uoff", "");
                } else if (Stream.of("alpha", "gamma").allMatch(key -> "90.0".equals(found.get(key)))) {
                    // A central line that runs due east makes the Swiss and Hungarian projection.
                    found.keySet().removeAll(Set.of("alpha", "gamma"));
                    rename(found, "lonc", "lon_0");
                    found.put("proj", "somerc");
                }
            }
            case "krovak" -> {
                // ESRI mirrors and turns the plane to get east and north. Without that, it counts south and west.
                if (Double.parseDouble(found.getOrDefault("x_scale", "-1")) > 0) {
                    found.put("axis", "swu");
                }
                found.keySet().removeAll(Set.of("x_scale", "y_scale", "gamma", "lat_1"));
            }
            default -> {}
        }
        if (name.endsWith("southorientated")) {
            found.put("axis", "wsu");
        }
    }

    private static void rename(Map<String, String> found, String from, String to) {
        Optional.ofNullable(found.remove(from)).ifPresent(value -> found.put(to, value));
    }

    private static String lookUp(Map<String, String> names, String kind, String name) {
        return Optional.ofNullable(names.get(WellKnownText.plain(name)))
                .orElseThrow(
                        () -> WellKnownText.unsupported("its " + kind + " " + Text.quote(name) + " is not supported"));
    }

    /** Without an exponent, whose E Proj4J would take for east. */
    private static String plain(double value) {
        return BigDecimal.valueOf(Require.finite(value, "A parameter of the projection"))
                .toPlainString();
    }
}
