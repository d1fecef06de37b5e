package org.quadrat.io.internal.crs;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A coordinate system in full, as it is needed for moving places.
 *
 * @param parameters PROJ's, without the plus signs. One that has no value is empty
 * @param datum the EPSG code of the datum's geographic system,  or 0
 * @param code the system's own EPSG code, or 0
 */
public record Definition(Map<String, String> parameters, int datum, int code) {
    /** Without a shift, the datums of continents lie up to this many metres from WGS 84. Some islands' lie further. */
    private static final int UNKNOWN_SHIFT = 1000;

    private static final Pattern PARAMETER = Pattern.compile("\\+(\\w+)=?(\\S*)");
    private static final Set<String> OF_DATUM =
            Set.of("datum", "ellps", "a", "b", "rf", "f", "es", "towgs84", "nadgrids");
    private static final Set<String> OF_HEIGHTS = Set.of("vunits", "geoidgrids", "vto_meter");

    /** EPSG's mean shift of NAD27 for the conterminous United States, since the exact ones need grid files. */
    private static final Map<String, String> NAD27 = Map.of("ellps", "clrk66", "towgs84", "-8,160,176");

    private static final int NAD27_CODE = 4267;

    public static Definition ofCode(int code) {
        Map<String, String> parameters = parse(EpsgRegister.parameters(code));
        if ("longlat".equals(parameters.get("proj"))
                && parameters.getOrDefault("pm", "").matches("paris|2\\.337.*")) {
            throw WellKnownText.unsupported("EPSG:" + code + " counts in grads");
        }
        return registered(code);
    }

    private static Definition registered(int code) {
        String text = EpsgRegister.parameters(code);
        return of(withModernDatum(text), Datums.ofSystem(code), EpsgRegister.horizontal(code));
    }

    /** A datum on a modern ellipsoid that states no shift lies within a few metres of WGS 84. {@link Datums} has the exceptions. */
    private static Map<String, String> withModernDatum(String text) {
        Map<String, String> parameters = parse(text);
        boolean modern = parameters.getOrDefault("ellps", "").matches("WGS84|GRS80")
                || ("6378137".equals(parameters.get("a")) && !"6378137".equals(parameters.get("b")));
        if (modern && !parameters.containsKey("datum") && !parameters.containsKey("nadgrids")) {
            parameters.putIfAbsent("towgs84", "0,0,0");
        }
        return parameters;
    }

    public static Definition ofParameters(String text) {
        Map<String, String> parameters = withModernDatum(text);
        return of(parameters, "NAD27".equals(parameters.get("datum")) ? NAD27_CODE : 0, 0);
    }

    /** ESRI's text states no shift, so that is looked up by the datum's name. */
    public static Definition ofText(WellKnownText text) {
        Map<String, String> parameters = new LinkedHashMap<>(ProjectionText.parameters(text));
        parameters.putAll(text.datumParameters());
        int datum = Datums.of(text);
        if (datum > 0 && !parameters.containsKey("towgs84")) {
            parameters.keySet().removeAll(OF_DATUM);
            parameters.putAll(registered(datum).datumParameters());
        }
        return of(parameters, datum, 0);
    }

    private static Definition of(Map<String, String> parameters, int datum, int code) {
        parameters.keySet().removeAll(OF_HEIGHTS);
        parameters.remove("type");
        if (parameters.remove("datum", "NAD27")) {
            NAD27.forEach(parameters::putIfAbsent);
        }
        Optional.ofNullable(parameters.remove("R")).ifPresent(r -> parameters.putAll(Map.of("a", r, "b", r)));
        Optional.ofNullable(parameters.remove("k_0")).ifPresent(scale -> parameters.put("k", scale));
        return new Definition(parameters, datum, code);
    }

    static Map<String, String> parse(String text) {
        Map<String, String> found = new LinkedHashMap<>();
        PARAMETER.matcher(text).results().forEach(match -> found.put(match.group(1), match.group(2)));
        return found;
    }

    static String format(Map<String, String> parameters) {
        return parameters.entrySet().stream()
                .map(entry -> "+" + entry.getKey() + (entry.getValue().isEmpty() ? "" : "=" + entry.getValue()))
                .collect(Collectors.joining(" "));
    }

    Map<String, String> datumParameters() {
        Map<String, String> own = new LinkedHashMap<>(parameters);
        own.keySet().retainAll(OF_DATUM);
        return own;
    }

    /** Whether places pass between the two without a shift of datum. */
    public boolean sharesDatumWith(Definition other) {
        return datum == other.datum
                && (datum > 0 || (hasShift() && datumParameters().equals(other.datumParameters())));
    }

    /** Web Mercator is drawn on a sphere, but from the latitudes of WGS 84. */
    boolean takesDegreesAsTheyAre() {
        return "@null".equals(parameters.get("nadgrids"));
    }

    /** Whether this is a map of the world that is centred on Greenwich. */
    public boolean endsAtAntimeridian() {
        return parameters.getOrDefault("proj", "").matches("merc|eqc|cea|sinu|moll")
                && parameters.getOrDefault("lon_0", "0").matches("0\\.?0*");
    }

    public boolean hasShift() {
        return takesDegreesAsTheyAre()
                || parameters.containsKey("towgs84")
                || parameters.containsKey("datum")
                || parameters.containsKey("nadgrids");
    }

    /** How many metres a place may be off once it is shifted to WGS 84, or 0 if that is under about 20. */
    public int doubt() {

        return Math.max(hasShift() ? 0 : UNKNOWN_SHIFT, Datums.doubt(code > 0 ? code : datum, datum));
    }

    /** The same, for a system that was recognised from text without a code, and may be another that is worded alike. */
    public int doubtFromText() {
        return Math.max(doubt(), Datums.DOUBT_OF_WORDING.getOrDefault(datum, 0));
    }
}
