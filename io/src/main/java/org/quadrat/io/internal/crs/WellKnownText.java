package org.quadrat.io.internal.crs;

import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;

/** A coordinate system in well-known text, as in a .prj file: a tree of keywords with values. */
public record WellKnownText(String keyword, List<String> values, List<WellKnownText> children) {
    private static final int DEEPEST = 20;
    private static final Pattern TOKEN = Pattern.compile("\"([^\"]*)\"|([^\\s,\\[\\]\"]+)(\\s*\\[)?|]");

    private static final Map<String, String> PROJECTIONS = Map.ofEntries(
            Map.entry("transversemercator", "tmerc"),
            Map.entry("gausskruger", "tmerc"),
            Map.entry("lambertconformalconic", "lcc"),
            Map.entry("lambertconformalconic1sp", "lcc"),
            Map.entry("lambertconformalconic2sp", "lcc"),
            Map.entry("albers", "aea"),
            Map.entry("albersconicequalarea", "aea"),
            Map.entry("lambertazimuthalequalarea", "laea"),
            Map.entry("doublestereographic", "sterea"),
            Map.entry("obliquestereographic", "sterea"));

    private static final Map<String, String> PARAMETERS = Map.of(
            "falseeasting",
            "x_0",
            "falsenorthing",
            "y_0",
            "centralmeridian",
            "lon_0",
            "longitudeofcenter",
            "lon_0",
            "latitudeoforigin",
            "lat_0",
            "latitudeofcenter",
            "lat_0",
            "scalefactor",
            "k",
            "standardparallel1",
            "lat_1",
            "standardparallel2",
            "lat_2");

    public static WellKnownText parse(String text) {
        Deque<WellKnownText> open =
                new ArrayDeque<>(List.of(new WellKnownText("", new ArrayList<>(), new ArrayList<>())));
        for (Matcher token = TOKEN.matcher(text); token.find() && open.size() <= DEEPEST; ) {
            if (token.group(3) != null) {
                WellKnownText child = new WellKnownText(
                        token.group(2).toUpperCase(Locale.ROOT), new ArrayList<>(), new ArrayList<>());
                open.element().children.add(child);
                open.push(child);
            } else if (!token.group().equals("]")) {
                open.element().values.add(token.group(1) != null ? token.group(1) : token.group(2));
            } else if (open.size() > 1) {
                open.pop();
            }
        }
        if (open.size() != 1 || open.element().children.size() != 1) {
            throw new InputException("The coordinate system " + Text.quote(text) + " is not well-known text.", "crs");
        }
        return open.element().children.get(0);
    }

    public String name() {
        return values.isEmpty() ? "" : values.get(0);
    }

    private Optional<WellKnownText> child(String wanted) {
        return children.stream().filter(child -> child.keyword.equals(wanted)).findFirst();
    }

    private double number(int position) {
        try {
            return Double.parseDouble(values.get(position));
        } catch (NumberFormatException | IndexOutOfBoundsException malformed) {
            throw unsupported(keyword + " lacks a number");
        }
    }

    String datumName() {
        return base().child("DATUM").map(WellKnownText::name).orElse("");
    }

    static String plain(String name) {
        return name.replaceFirst("^D_", "").replaceAll("[^A-Za-z0-9]", "").toLowerCase(Locale.ROOT);
    }

    private static InputException unsupported(String why) {
        return new InputException(
                "A coordinate system cannot be transformed, because " + why
                        + ". Give all files in one system, or use one with an EPSG code.",
                "crs");
    }

    /** The EPSG code that the text states, or 0. */
    public int code() {
        return child("AUTHORITY")
                .or(() -> child("ID"))
                .filter(id -> String.join(":", id.values).matches("(?i)EPSG:\\d{4,6}"))
                .map(id -> (int) id.number(1))
                .orElse(0);
    }

    private WellKnownText base() {
        return keyword.equals("GEOGCS")
                ? this
                : child("GEOGCS").orElseThrow(() -> unsupported("it is not in the first version of well-known text"));
    }

    /** The projection as PROJ parameters, lengths in metres. */
    Map<String, String> projection() {
        if (keyword.equals("GEOGCS")) {
            return Map.of("proj", "longlat");
        }
        String name = child("PROJECTION").map(WellKnownText::name).orElse("");
        double metres = child("UNIT").map(unit -> unit.number(1)).orElse(1.0);
        Map<String, String> found = new LinkedHashMap<>(Map.of(
                "proj",
                Optional.ofNullable(PROJECTIONS.get(plain(name)))
                        .orElseThrow(() -> unsupported("its projection " + Text.quote(name) + " is not supported"))));
        for (WellKnownText parameter : children.stream()
                .filter(child -> child.keyword.equals("PARAMETER"))
                .toList()) {
            String key = Optional.ofNullable(PARAMETERS.get(plain(parameter.name())))
                    .orElseThrow(
                            () -> unsupported("its parameter " + Text.quote(parameter.name()) + " is not supported"));
            found.put(
                    key,
                    BigDecimal.valueOf(Require.finite(
                                    parameter.number(1) * (key.endsWith("x_0") || key.endsWith("y_0") ? metres : 1),
                                    key))
                            .toPlainString());
        }
        if ("lcc".equals(found.get("proj"))) {
            found.putIfAbsent("lat_1", found.getOrDefault("lat_0", "0"));
        }
        found.put("to_meter", Double.toString(metres));
        return found;
    }

    /** PROJ parameters for the whole system. */
    public String parameters() {
        WellKnownText datum = base().child("DATUM").orElseThrow(() -> unsupported("it has no datum"));
        WellKnownText ellipsoid = datum.child("SPHEROID").orElseThrow(() -> unsupported("it has no ellipsoid"));
        if (base().child("PRIMEM").map(meridian -> meridian.number(1)).orElse(0.0) != 0
                || Math.abs(base().child("UNIT").map(unit -> unit.number(1)).orElse(Math.PI / 180) * 180 / Math.PI - 1)
                        > 1e-6) {
            throw unsupported("it does not count degrees from Greenwich");
        }
        double major = ellipsoid.number(1);
        return projection().entrySet().stream()
                        .map(entry -> "+" + entry.getKey() + "=" + entry.getValue())
                        .collect(Collectors.joining(" "))
                + " +a=" + Text.exact(major) + " +b="
                + Text.exact(ellipsoid.number(2) == 0 ? major : major * (1 - 1 / ellipsoid.number(2)))
                + datum.child("TOWGS84")
                        .map(shift -> " +towgs84=" + String.join(",", shift.values))
                        .orElse("");
    }
}
