package org.quadrat.io.internal.crs;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;

/** Finds the EPSG code of a coordinate system whose text states none. */
public final class EpsgMatch {
    /** ESRI's names of datums, where they differ from EPSG's. */
    private static final Map<String, String> DATUMS = Map.of(
            "wgs1984",
            "wgs84",
            "northamerican1983",
            "nad83",
            "northamerican1927",
            "nad27",
            "etrs1989",
            "etrs89",
            "european1950",
            "ed50",
            "european1950ed77",
            "ed50ed77");

    private EpsgMatch() {}

    /** The EPSG system with this datum's name and the same projection, or 0. ESRI's text gives no code and no datum shift. */
    public static int of(WellKnownText text) {
        if (text.name().matches("(?i).*(Web.Mercator|Pseudo.Mercator).*")) {
            return 3857;
        }
        try {
            String datum = WellKnownText.plain(text.datumName());
            String wanted = DATUMS.getOrDefault(datum, datum);
            Map<String, String> own = text.projection();
            return EpsgRegister.entries().stream()
                    .filter(entry -> WellKnownText.plain(entry.name().split(" / ", -1)[0])
                                    .equals(wanted)
                            && describesAlike(own, settings(entry.parameters())))
                    .mapToInt(EpsgRegister.Entry::code)
                    .findFirst()
                    .orElse(0);
        } catch (InputException unsupported) {
            return 0;
        }
    }

    private static Map<String, String> settings(String parameters) {
        Map<String, String> found = new HashMap<>();
        Pattern.compile("\\+(\\w+)=?(\\S*)")
                .matcher(parameters)
                .results()
                .forEach(match -> found.put(match.group(1).replace("k_0", "k"), match.group(2)));
        if ("utm".equals(found.get("proj"))) {
            int zone = Integer.parseInt(found.getOrDefault("zone", "0"));
            found.putAll(Map.of(
                    "proj",
                    "tmerc",
                    "lon_0",
                    "" + (6 * zone - 183),
                    "k",
                    "0.9996",
                    "x_0",
                    "500000",
                    "y_0",
                    found.containsKey("south") ? "10000000" : "0"));
        }
        found.putIfAbsent(
                "to_meter",
                Map.of("ft", "0.3048", "us-ft", "0.3048006096012192")
                        .getOrDefault(found.getOrDefault("units", "m"), "1"));
        return found;
    }

    private static boolean describesAlike(Map<String, String> a, Map<String, String> b) {
        Function<Map<String, String>, double[]> numbers = settings -> {
            ToDoubleFunction<String> value = key -> Double.parseDouble(
                    settings.getOrDefault(key, key.equals("k") || key.equals("to_meter") ? "1" : "0"));
            double first = value.applyAsDouble("lat_1");
            double second = value.applyAsDouble("lat_2");
            return DoubleStream.concat(
                            Stream.of("lon_0", "lat_0", "k", "x_0", "y_0", "to_meter")
                                    .mapToDouble(value),
                            DoubleStream.of(Math.min(first, second), Math.max(first, second)))
                    .toArray();
        };
        return Objects.equals(a.get("proj"), b.get("proj"))
                && !b.containsKey("pm")
                && IntStream.range(0, 8)
                        .allMatch(k -> Math.abs(numbers.apply(a)[k] - numbers.apply(b)[k])
                                <= 1e-8 * (1 + Math.abs(numbers.apply(a)[k])));
    }
}
