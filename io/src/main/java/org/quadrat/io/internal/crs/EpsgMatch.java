package org.quadrat.io.internal.crs;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;

/** Finds the EPSG code of a coordinate system whose text states none. */
public final class EpsgMatch {
    private static final List<String> NUMBERS =
            List.of("lon_0", "lat_0", "k", "x_0", "y_0", "to_meter", "lat_ts", "lonc", "alpha", "gamma");

    private EpsgMatch() {}

    /** The EPSG system with this datum's name and the same projection, or 0. ESRI's text gives no code and no datum shift. */
    public static int of(WellKnownText text) {
        if (text.name().matches("(?i).*(Web.Mercator|Pseudo.Mercator).*")) {
            return 3857;
        }
        try {
            int datum = Datums.of(text);
            Map<String, String> own = ProjectionText.parameters(text);
            return EpsgRegister.entries().stream()
                    .filter(entry -> Datums.ofSystem(entry.code()) == datum
                            && EpsgRegister.horizontal(entry.code()) == entry.code()
                            && describesAlike(own, settings(entry.parameters())))
                    .mapToInt(EpsgRegister.Entry::code)
                    .findFirst()
                    .orElse(0);
        } catch (InputException unsupported) {
            return 0;
        }
    }

    private static Map<String, String> settings(String parameters) {
        Map<String, String> found = Definition.parse(parameters.replace("+k_0=", "+k="));
        if ("utm".equals(found.get("proj"))) {
            int zone = Integer.parseInt(found.getOrDefault("zone", "0"));
            found.putAll(Definition.parse("+proj=tmerc +lon_0=" + (6 * zone - 183) + " +k=0.9996 +x_0=500000 +y_0="
                    + (found.containsKey("south") ? "10000000" : "0")));
        }
        found.putIfAbsent(
                "to_meter",
                Map.of("m", "1", "ft", "0.3048", "us-ft", "0.3048006096012192")
                        .getOrDefault(found.getOrDefault("units", "m"), "NaN"));
        return found;
    }

    private static double[] numbers(Map<String, String> settings) {
        ToDoubleFunction<String> value = key ->
                Double.parseDouble(settings.getOrDefault(key, key.equals("k") || key.equals("to_meter") ? "1" : "0"));
        double first = value.applyAsDouble("lat_1");
        double second = value.applyAsDouble("lat_2");
        return DoubleStream.concat(
                        NUMBERS.stream().mapToDouble(value),
                        DoubleStream.of(Math.min(first, second), Math.max(first, second)))
                .toArray();
    }

    private static boolean describesAlike(Map<String, String> a, Map<String, String> b) {
        if (!Stream.of("proj", "axis", "pm", "no_uoff").allMatch(key -> Objects.equals(a.get(key), b.get(key)))) {
            return false;
        }
        double[] own = numbers(a);
        double[] other = numbers(b);
        return IntStream.range(0, own.length)
                .allMatch(k -> Math.abs(own[k] - other[k]) <= 1e-8 * (1 + Math.abs(own[k])));
    }
}
