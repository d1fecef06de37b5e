package org.quadrat.io.internal.crs;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.quadrat.core.InputException;

/** The EPSG systems that Proj4J ships, with their names. */
public final class EpsgRegister {
    record Entry(int code, String name, String parameters) {}

    private static final List<Entry> ENTRIES = load();

    private EpsgRegister() {}

    private static List<Entry> load() {
        List<Entry> entries = new ArrayList<>();
        InputStream register =
                Objects.requireNonNull(EpsgRegister.class.getClassLoader().getResourceAsStream("proj4/nad/epsg"));
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(register, StandardCharsets.UTF_8))) {
            String name = "";
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                if (line.startsWith("#")) {
                    name = line.substring(1).strip();
                } else if (line.startsWith("<")) {
                    int close = line.indexOf('>');
                    entries.add(new Entry(
                            Integer.parseInt(line.substring(1, close)),
                            name,
                            line.substring(close + 1).replace("<>", "").strip()));
                }
            }
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
        return entries;
    }

    static List<Entry> entries() {
        return ENTRIES;
    }

    public static String parameters(int code) {
        return ENTRIES.stream()
                .filter(entry -> entry.code == code)
                .findFirst()
                .map(Entry::parameters)
                .orElseThrow(() ->
                        new InputException("EPSG:" + code + " is not a coordinate system that Quadrat knows.", "crs"));
    }
}
