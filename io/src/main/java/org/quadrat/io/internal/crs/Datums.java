package org.quadrat.io.internal.crs;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What the EPSG tables say of datums. Each goes by the code of its geographic system, and 0 is an unknown one. */
final class Datums {
    private static final int ESRI_NAME = 15;

    private static final Map<Integer, Integer> OF_PROJECTED = RegisterFiles.numbers("proj4/pcs.csv", 3);
    private static final String DOUBTS = "org/quadrat/io/internal/crs/datum-doubts.csv";
    private static final Map<Integer, Integer> DOUBT_OF_SYSTEM = RegisterFiles.numbers(DOUBTS, 1);
    private static final Map<Integer, Integer> DOUBT_OF_DATUM = RegisterFiles.numbers(DOUBTS, 2);
    private static final Map<String, Integer> BY_NAME = names();

    /** ESRI gives the datums of S-JTSK and MGI one name, whether longitudes count from Greenwich or from Ferro. */
    private static final Map<Integer, Integer> ON_FERRO = Map.of(4156, 4818, 4312, 4805);

    private static final double FERRO = -17.0 - 40.0 / 60;

    /**
     * ESRI words some EPSG systems alike, though their shifts differ by up to so many metres. They lie on Pulkovo 1942(83),
     * Kerguelen 1949, Mauritania 1999 and ST87 Ouvea.
     */
    static final Map<Integer, Integer> DOUBT_OF_WORDING = Map.of(4178, 200, 4698, 250, 4702, 300, 4750, 40);

    private Datums() {}

    private static Map<String, Integer> names() {
        Map<String, Integer> names = new HashMap<>();
        Map<String, Integer> systemOfDatum = new HashMap<>();
        for (List<String> system : RegisterFiles.rows("proj4/gcs.csv")) {
            int code = Integer.parseInt(system.get(0));
            // A datum may have several systems. By custom, datum 6230 belongs to system 4230.
            boolean customary = system.get(2).equals(Integer.toString(code + 2000));
            if (EpsgRegister.knows(code) && (customary || !systemOfDatum.containsKey(system.get(2)))) {
                systemOfDatum.put(system.get(2), code);
                names.putIfAbsent(WellKnownText.plain(system.get(1)), code);
            }
        }
        for (List<String> datum : RegisterFiles.rows("proj4/gdal_datum.csv")) {
            Integer code = systemOfDatum.get(datum.get(0));
            if (code != null) {
                names.put(WellKnownText.plain(datum.get(1)), code);
                names.putIfAbsent(WellKnownText.plain(datum.size() > ESRI_NAME ? datum.get(ESRI_NAME) : ""), code);
            }
        }
        EpsgRegister.entries().stream()
                .filter(entry -> entry.parameters().contains("=longlat"))
                .forEach(entry -> names.putIfAbsent(WellKnownText.plain(entry.name()), entry.code()));
        names.remove("");
        return names;
    }

    /** The text's datum, by its name in EPSG's or ESRI's spelling, or else by that of its geographic system. */
    static int of(WellKnownText text) {
        return Stream.of(text.datumName(), text.geographicName().replaceFirst("^GCS_", ""))
                .map(WellKnownText::plain)
                .flatMap(name -> Stream.of(name, name.replaceFirst("^(nad|northamerican)1983", "nad83")))
                .mapToInt(name -> BY_NAME.getOrDefault(name, 0))
                .filter(code -> code > 0)
                .map(code -> Math.abs(text.primeMeridian() - FERRO) < 1e-3 ? ON_FERRO.getOrDefault(code, code) : code)
                .findFirst()
                .orElse(0);
    }

    static int ofSystem(int code) {
        int plain = EpsgRegister.horizontal(code);
        return OF_PROJECTED.getOrDefault(plain, plain);
    }

    /**
     * Returns how many metres a system's one shift to WGS 84 lies from the best shift for a place, at worst. It is 0
     * where that is under 20 m.
     */
    static int doubt(int system, int datum) {
        return Math.max(DOUBT_OF_SYSTEM.getOrDefault(system, 0), DOUBT_OF_DATUM.getOrDefault(datum, 0));
    }
}
