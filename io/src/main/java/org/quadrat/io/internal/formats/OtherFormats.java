package org.quadrat.io.internal.formats;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;

/** Formats that Quadrat recognises but does not read, each with a way to convert it. */
final class OtherFormats {
    /** In a remedy, FILE stands for the file's name. */
    private record Known(Pattern sign, String name, String remedy) {
        Known(String sign, String name, String remedy) {
            this(Pattern.compile(sign, Pattern.DOTALL), name, remedy);
        }

        InputException refusal(Path file) {
            return new InputException(
                    file + " is " + name + ", which Quadrat does not read. " + remedy.replace("FILE", file.toString()));
        }
    }

    private static final String TO_GEOPACKAGE = "Convert it with GDAL: ogr2ogr places.gpkg 'FILE'";
    private static final String TO_GEOTIFF = "Convert it with GDAL: gdal_translate 'FILE' grid.tif";
    private static final String TO_XLSX = "Save it as .xlsx, as with: soffice --headless --convert-to xlsx 'FILE'";
    private static final String UNPACK = "Unpack it first.";

    private static final List<Known> BY_START = List.of(
            new Known(
                    "RD[ABX][23]\n",
                    "an R workspace",
                    "In R: write.csv(get(load('FILE')[1]), 'table.csv', row.names = FALSE)"),
            new Known(
                    "X\n\\x00\\x00\\x00[\002\003]|A\n[23]\n\\d{6}\n\\d{6}\n",
                    "an R object (.rds)", "In R: write.csv(readRDS('FILE'), 'table.csv', row.names = FALSE)"),
            new Known(
                    "BZh[1-9]1AY&SY|\\xfd7zXZ",
                    "compressed by bzip2 or xz",
                    UNPACK + " If it is R's, open it in R and use write.csv."),
            new Known("7z\\xbc\\xaf|Rar!\\x1a|\\x28\\xb5\\x2f\\xfd|.{257}ustar(\\x00|  \\x00)", "an archive", UNPACK),
            new Known("[^<]{0,4}<[?!k].*?<?kml[\\s>]", "KML", TO_GEOPACKAGE),
            new Known("[^<]{0,4}<.*?(<gpx\\s|opengis.net/gml)", "GML or GPX", TO_GEOPACKAGE),
            new Known("fgb\003", "FlatGeobuf", TO_GEOPACKAGE),
            new Known("(?i)!table\\s+!version|version \\d+\\s+charset", "a MapInfo table", TO_GEOPACKAGE),
            new Known("(?i)ncols\\s+\\d+\\s+nrows\\s", "an ASCII grid", TO_GEOTIFF),
            new Known("CDF[\001\002\005]|\\x89HDF|EHFA_HEADER", "a NetCDF, HDF or Imagine file", TO_GEOTIFF),
            new Known("ARROW1\\x00|FEA1\\x00", "an Arrow or Feather table", "Save it as Parquet or CSV."),
            new Known(".{4}Standard (Jet|ACE) DB", "an Access database", "Export its table as .xlsx or CSV."),
            new Known(
                    ".{40}ASCII SPSS PORT FILE|.{200,500}SPSSPORT",
                    "an SPSS portable file",
                    "In R: haven::write_sav(haven::read_por('FILE'), 'table.sav')"),
            new Known(".{8}ENCRYPTEDSAV", "an encrypted SPSS file", "Save it without a password."),
            new Known(
                    "\\*\\*COMPRESSED\\*\\*|LIB CONTROL ",
                    "a SAS transport file from PROC CPORT",
                    "Open it with PROC CIMPORT, and use the .sas7bdat that this makes."),
            new Known("\\x00{12}\\xc2\\xea\\x81\\x63", "a SAS catalogue of formats", "Name the .sas7bdat file."),
            new Known("\\x09[\\x00\002\004\010][\004\006\010\020]\\x00", "a sheet from before Excel 97", TO_XLSX),
            new Known("%PDF-", "a PDF document", "Ask for the table as .xlsx or CSV."));

    private static final List<Known> BY_ENTRY = List.of(
            new Known("content\\.xml", "an OpenDocument file (.ods)", TO_XLSX),
            new Known("xl/workbook\\.bin", "a binary Excel workbook (.xlsb)", TO_XLSX),
            new Known("word/document\\.xml", "a Word document", "Copy its table into a spreadsheet."),
            new Known("(?i).*\\.kml", "zipped KML (.kmz)", TO_GEOPACKAGE),
            new Known(
                    "(?i).*\\.gdbtable",
                    "a zipped file geodatabase",
                    "Unpack it, and save the layer as a GeoPackage."));

    private OtherFormats() {}

    /** The head holds the file's first bytes, after any gzip is undone. */
    static void refuse(Path file, String head) {
        String name = String.valueOf(file.getFileName());
        if (name.matches("(?i).*\\.(shx|prj|cpg)")) {
            throw new InputException(file + " is only a part of a shapefile. Name the .shp file.");
        }
        if (name.matches("(?i).*\\.dcf")) {
            throw new InputException(
                    file + " is a CSPro dictionary. Name the data file that it describes.", "dictionary");
        }
        for (Known format : BY_START) {
            if (format.sign.matcher(head).lookingAt()) {
                throw format.refusal(file);
            }
        }
    }

    /** For a zip file that holds neither a workbook nor a shapefile. */
    static InputException archive(Path file, List<String> entries) {
        return BY_ENTRY.stream()
                .filter(format -> entries.stream().anyMatch(format.sign.asMatchPredicate()))
                .findFirst()
                .map(format -> format.refusal(file))
                .orElseGet(() -> new InputException(file + " is an archive of " + Text.list(entries)
                        + ", with no shapefile. Unpack it, and name the table."));
    }
}
