package org.quadrat.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.quadrat.core.InputException;
import org.quadrat.io.internal.TextFile;

/** The formats that can be read, as their first bytes tell them apart. */
enum FileFormat {
    TEXT,
    EXCEL,
    STATA,
    SPSS,
    PARQUET,
    GEOJSON,
    GEOPACKAGE,
    SHAPEFILE,
    GEOTIFF;

    static FileFormat of(Path file) throws IOException {
        String head;
        try (InputStream in = Files.newInputStream(file)) {
            head = new String(in.readNBytes(64), StandardCharsets.ISO_8859_1);
        }
        if (head.startsWith("\u00d0\u00cf\021\u00e0")) {
            throw new InputException(
                    file + " is an old or password-protected Excel workbook. Save it as a plain .xlsx, or as CSV.");
        }
        if (head.startsWith("II+\0") || head.startsWith("MM\0+")) {
            throw new InputException(file + " is a BigTIFF, which cannot be read. Save it as a classic TIFF.");
        }
        if (String.valueOf(file.getFileName()).matches("(?i).*\\.(dbf|shx|prj|cpg)")) {
            throw new InputException(file + " is only a part of a shapefile. Name the .shp file.");
        }
        Map<FileFormat, String> signatures = new EnumMap<>(Map.of(
                EXCEL, "PK\003\004",
                STATA, "<stata_dta>|[f-s][\001\002]\001\\x00",
                SPSS, "\\$FL[23]",
                PARQUET, "PAR1[\\x00-\\x1f&&[^\t\r\n]]",
                GEOPACKAGE, "SQLite format 3\\x00",
                SHAPEFILE, "\\x00\\x00'\n",
                GEOTIFF, "II\\*\\x00|MM\\x00\\*"));
        return signatures.entrySet().stream()
                .filter(entry -> Pattern.compile(entry.getValue()).matcher(head).lookingAt())
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(TextFile.startsLikeJson(file) ? GEOJSON : TEXT);
    }
}
