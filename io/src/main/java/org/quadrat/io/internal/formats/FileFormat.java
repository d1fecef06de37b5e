package org.quadrat.io.internal.formats;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import org.quadrat.core.InputException;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.TextFile;
import org.quadrat.io.internal.binary.Archive;

/** The formats that can be read, as their first bytes tell them apart. */
enum FileFormat {
    EXCEL("PK\003\004"),
    ZIPPED_SHAPEFILE("PK\003\004"),
    OLD_EXCEL("\\xd0\\xcf\021\\xe0"),
    STATA("<stata_dta>|[f-s][\001\002]\001"),
    SPSS("\\$FL[23]"),
    SAS("\\x00{12}\\xc2\\xea\\x81\\x60"),
    SAS_TRANSPORT("HEADER RECORD\\*{7}LIB"),
    PARQUET("PAR1[\\x00-\\x1f&&[^\t\r\n]]"),
    GEOPACKAGE("SQLite format 3\\x00"),
    SHAPEFILE("\\x00\\x00'\n"),
    GEOTIFF("II[*+]\\x00|MM\\x00[*+]"),
    /** A version, a date, the header's reserved zeros, and the first field's name and type. */
    DBASE(
            "[\\x03\\x05\\x30-\\x32\\x43\\x63\\x83\\x8b\\x8e\\xcb\\xf5\\xfb].[\\x00-\\x0c][\\x00-\\x1f].{8}\\x00\\x00.{18}[^\\x00].{10}[A-Z]"
                    + "|[\\x04\\x8c].[\\x01-\\x0c][\\x01-\\x1f].{8}\\x00\\x00"),
    /** The first character, in any encoding, opens a JSON object. */
    GEOJSON("[\\s\\x00\\xef\\xbb\\xbf\\xfe\\xff]*\\{"),
    TEXT("");

    private static final int HEAD_BYTES = 1024;

    private final Pattern start;

    FileFormat(String start) {
        this.start = Pattern.compile(start, Pattern.DOTALL);
    }

    boolean mayHaveSheets() {
        return this == EXCEL
                || this == OLD_EXCEL
                || this == ZIPPED_SHAPEFILE
                || this == SAS_TRANSPORT
                || this == GEOPACKAGE;
    }

    /** Refuses, by name, a format that is known but cannot be read. */
    static FileFormat of(Path file) throws IOException {
        String head = TextFile.start(file, HEAD_BYTES);
        OtherFormats.refuse(file, head);
        FileFormat format = Arrays.stream(values())
                .filter(each -> each.start.matcher(head).lookingAt())
                .findFirst()
                .orElseThrow();
        // Some writers leave the date or the reserved bytes of a dBASE header in a mess.
        if (format == TEXT && String.valueOf(file.getFileName()).matches("(?i).*\\.dbf") && head.contains("\0\0")) {
            format = DBASE;
        }
        if (format != TEXT && format != GEOJSON && isGzipped(file)) {
            throw new InputException(file + " is gzipped, which only text may be. Unpack it first.");
        }
        return format == EXCEL ? ofArchive(file) : format;
    }

    private static boolean isGzipped(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return in.read() == 0x1f && in.read() == 0x8b;
        }
    }

    private static FileFormat ofArchive(Path file) throws IOException {
        try (Archive archive = new Archive(file)) {
            List<String> names = archive.names();
            if (names.stream().anyMatch(name -> name.matches("(?i)/?xl/[^/]*\\.xml"))) {
                return EXCEL;
            }
            if (names.stream().anyMatch(name -> name.matches("(?is).*\\.shp"))) {
                return ZIPPED_SHAPEFILE;
            }
            throw OtherFormats.archive(file, names);
        } catch (ZipException broken) {
            throw InputFiles.damaged(file, "it starts like a zip archive, but has no list of its contents");
        }
    }
}
