package org.quadrat.io.internal.crs;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.quadrat.core.InputException;

/** The EPSG systems that Proj4J ships, and newer ones on modern datums, with their names. */
public final class EpsgRegister {
    record Entry(int code, String name, String parameters) {}

    /** Parameters that the register lacks or has wrong, as a comparison of all its systems with PROJ 9 shows. */
    private static final Map<Integer, String> CORRECTIONS = Map.of(
            2065,
            "+axis=swu",
            5513,
            "+axis=swu",
            8044,
            "+axis=swu",
            8045,
            "+axis=swu",
            3167,
            "+x_0=804670.24",
            4055,
            "+nadgrids=@null");

    /** Codes that EPSG withdrew as faulty, and that programs take in different ways. */
    private static final Set<Integer> WITHDRAWN = Set.of(6996, 6997, 26591, 26592);

    private static final Map<Integer, Entry> ENTRIES = load();
    private static final Map<Integer, Integer> WITHOUT_HEIGHTS =
            RegisterFiles.numbers("org/quadrat/io/internal/crs/horizontal-systems.csv", 1);

    private EpsgRegister() {}

    private static Map<Integer, Entry> load() {
        Map<Integer, Entry> entries = new LinkedHashMap<>();
        String name = "";
        String both = RegisterFiles.text("proj4/nad/epsg") + "\n"
                + RegisterFiles.text("org/quadrat/io/internal/crs/newer-systems.txt");
        for (String line : both.lines().toList()) {
            if (line.startsWith("#")) {
                name = line.substring(1).strip();
            } else if (line.startsWith("<")) {
                int close = line.indexOf('>');
                int code = Integer.parseInt(line.substring(1, close));
                String parameters = line.substring(close + 1).replace("<>", "") + CORRECTIONS.getOrDefault(code, "");
                entries.put(code, new Entry(code, name, parameters.strip()));
            }
        }
        entries.keySet().removeAll(WITHDRAWN);
        return entries;
    }

    static Collection<Entry> entries() {
        return ENTRIES.values();
    }

    /** The code of the same system without its heights, which play no part in Quadrat. */
    public static int horizontal(int code) {
        return WITHOUT_HEIGHTS.getOrDefault(code, code);
    }

    public static Optional<String> nameOf(int code) {
        return Optional.ofNullable(ENTRIES.get(code)).map(Entry::name);
    }

    public static boolean knows(int code) {
        return ENTRIES.containsKey(horizontal(code));
    }

    public static String parameters(int code) {
        Entry entry = ENTRIES.get(horizontal(code));
        if (entry == null) {
            throw new InputException(
                    "EPSG:" + code + " is not a coordinate system that Quadrat knows. Give all files in one system, "
                            + "or state this one by its PROJ parameters, which gdalsrsinfo -o proj4 EPSG:" + code
                            + " prints.",
                    "crs");
        }
        return entry.parameters;
    }
}
