package org.quadrat.io.internal.crs;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;

/** A coordinate system in well-known text, as in a .prj file: a tree of keywords with values. */
public record WellKnownText(String keyword, List<String> values, List<WellKnownText> children) {
    private static final int DEEPEST = 20;
    private static final double PARIS = 2.33722917;
    private static final Pattern TOKEN = Pattern.compile("\"([^\"]*)\"|([^\\s,\\[\\]\"]+)(\\s*\\[)?|]");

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
        // ESRI writes a vertical system after the horizontal one, with nothing around the two.
        if (open.size() != 1 || open.element().children.isEmpty()) {
            throw new InputException("The coordinate system " + Text.quote(text) + " is not well-known text.", "crs");
        }
        return open.element().children.get(0).horizontal();
    }

    /** A compound system's first part places points on the map, and its second gives heights. */
    private WellKnownText horizontal() {
        return keyword.startsWith("COMP") && !children.isEmpty() ? children.get(0) : this;
    }

    public boolean isGeographic() {
        return keyword.matches("GEOGCS|GEO(G|GRAPHIC|D|DETIC)CRS");
    }

    /** Whether the system is a local one, which has no place on the Earth. */
    public static boolean isLocal(String text) {
        return text.matches("(?is)\\s*(LOCAL_CS|ENG(INEERING)?CRS).*");
    }

    List<WellKnownText> children(String wanted) {
        return children.stream().filter(child -> child.keyword.equals(wanted)).toList();
    }

    public String name() {
        return values.isEmpty() ? "" : values.get(0);
    }

    Optional<WellKnownText> child(String wanted) {
        return children(wanted).stream().findFirst();
    }

    double number(int position) {
        try {
            return Double.parseDouble(values.get(position));
        } catch (NumberFormatException | IndexOutOfBoundsException malformed) {
            throw unsupported(keyword + " lacks a number");
        }
    }

    String datumName() {
        return base().child("DATUM").map(WellKnownText::name).orElse("");
    }

    String geographicName() {
        return base().name();
    }

    static String plain(String name) {
        return name.replaceFirst("^D_", "").replaceAll("[^A-Za-z0-9]", "").toLowerCase(Locale.ROOT);
    }

    static InputException unsupported(String why) {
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

    /** How many degrees make the unit of angles: 0.9 for grads. */
    double degreesInUnit() {
        double degrees =
                Math.toDegrees(base().child("UNIT").map(unit -> unit.number(1)).orElse(Math.PI / 180));
        return Math.abs(degrees - 1) < 1e-6 ? 1 : degrees;
    }

    /** In degrees east of Greenwich. Writers differ on its unit, which matters only for Paris, in grads. */
    double primeMeridian() {
        return base().child("PRIMEM")
                .map(meridian -> plain(meridian.name()).equals("paris") ? PARIS : meridian.number(1))
                .orElse(0.0);
    }

    boolean countsSouthThenWest() {
        return children("AXIS").stream()
                .map(axis -> String.join(" ", axis.values))
                .collect(Collectors.joining(","))
                .matches("(?i).* SOUTH,.* WEST");
    }

    /** PROJ parameters for the ellipsoid, and for the shift to WGS 84 if the text states one. */
    Map<String, String> datumParameters() {
        WellKnownText datum = base().child("DATUM").orElseThrow(() -> unsupported("it has no datum"));
        WellKnownText ellipsoid = datum.child("SPHEROID").orElseThrow(() -> unsupported("it has no ellipsoid"));
        double major = ellipsoid.number(1);
        double minor = ellipsoid.number(2) == 0 ? major : major * (1 - 1 / ellipsoid.number(2));
        Map<String, String> found = new TreeMap<>(Map.of("a", Text.exact(major), "b", Text.exact(minor)));
        datum.child("TOWGS84").ifPresent(shift -> found.put("towgs84", String.join(",", shift.values)));
        return found;
    }
}
