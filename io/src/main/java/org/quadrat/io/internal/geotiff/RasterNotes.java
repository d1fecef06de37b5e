package org.quadrat.io.internal.geotiff;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.quadrat.core.InputException;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.binary.Xml;

/** What GDAL notes about a raster: in a tag, and in an {@code .aux.xml} file beside it, which has the last word. */
final class RasterNotes {
    static final String NO_DATA = "NoDataValue";
    static final String SCALE = "Scale";
    static final String OFFSET = "Offset";
    static final String DESCRIPTION = "Description";
    static final String SYSTEM = "SRS";
    static final String PLACEMENT = "GeoTransform";

    /** The band of a note on the whole raster. */
    static final int WHOLE = -1;

    private static final List<String> NAMES = List.of(NO_DATA, SCALE, OFFSET, DESCRIPTION, SYSTEM, PLACEMENT);

    private final Map<String, String> notes = new HashMap<>();

    RasterNotes(Path file, TiffTags tags) throws IOException {
        String metadata = tags.text(TiffTags.GDAL_METADATA);
        if (!metadata.isBlank()) {
            try (Xml xml = new Xml(new ByteArrayInputStream(metadata.getBytes(StandardCharsets.UTF_8)))) {
                while (xml.next()) {
                    if (xml.name().equals("Item") && xml.attribute("domain").isEmpty()) {
                        notes.put(key(xml.attribute("name"), (int) number(xml.attribute("sample"), WHOLE)), xml.text());
                    }
                }
            }
        }
        notes.put(key(NO_DATA, WHOLE), tags.text(TiffTags.NO_DATA));
        notes.putAll(beside(file));
    }

    /** The notes in the {@code .aux.xml} that bear on reading. Most such files hold only statistics. */
    static Map<String, String> beside(Path file) throws IOException {
        Map<String, String> notes = new HashMap<>();
        Optional<Path> sidecar = InputFiles.sidecar(file, "aux.xml");
        if (sidecar.isEmpty()) {
            return notes;
        }
        try (Xml xml = new Xml(Files.newInputStream(sidecar.get()))) {
            for (int band = WHOLE; xml.next(); ) {
                if (xml.depth() == 2) {
                    band = xml.name().equals("PAMRasterBand") ? (int) number(xml.attribute("band"), 1) - 1 : WHOLE;
                }
                if (xml.depth() == (band == WHOLE ? 2 : 3) && NAMES.contains(xml.name())) {
                    notes.put(key(xml.name(), band), xml.text());
                }
            }
        } catch (IOException malformed) {
            throw new InputException(sidecar.get() + " is not well-formed XML, and may say how to read " + file
                    + ". Mend it, or remove it.");
        }
        return notes;
    }

    private static String key(String name, int band) {
        return name.toLowerCase(Locale.ROOT) + band;
    }

    /** Bands count from 0. */
    Optional<String> get(String name, int band) {
        return Optional.ofNullable(notes.get(key(name, band)))
                .map(String::strip)
                .filter(text -> !text.isEmpty());
    }

    /** The text of a band's no-data value, which is empty if it has none. */
    String noData(int band) {
        return get(NO_DATA, band).or(() -> get(NO_DATA, WHOLE)).orElse("");
    }

    static double number(String text, double otherwise) {
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException none) {
            return otherwise;
        }
    }
}
