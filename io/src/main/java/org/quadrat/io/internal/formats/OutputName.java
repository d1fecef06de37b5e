package org.quadrat.io.internal.formats;

import java.nio.file.Path;
import java.util.Locale;
import org.quadrat.core.InputException;

/** What a file's name says of the format in which a table is to be written. */
record OutputName(Format format, boolean gzipped) {
    /** The formats that need nothing but a table. */
    enum Format {
        CSV,
        TSV,
        EXCEL,
        PARQUET,
        STATA
    }

    /** A name that says no known format gets CSV. One that says a format which cannot be written is refused. */
    static OutputName of(Path file) {
        String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
        boolean gzipped = name.endsWith(".gz");
        String inner = gzipped ? name.substring(0, name.length() - ".gz".length()) : name;
        String extension = inner.contains(".") ? inner.substring(inner.lastIndexOf('.') + 1) : "";
        Format format = switch (extension) {
            case "tsv", "tab" -> Format.TSV;
            case "xlsx" -> Format.EXCEL;
            case "parquet" -> Format.PARQUET;
            case "dta" -> Format.STATA;
            case "geojson" -> throw needsPlaces(file, "Tables.writeGeoJson");
            case "gpkg" -> throw needsPlaces(file, "Tables.writeGeoPackage");
            case "tif", "tiff" -> throw needsPlaces(file, "Tables.writeGeoTiff");
            case "shp", "shx", "dbf", "kml", "kmz" ->
                throw new InputException(file + ": Quadrat does not write ." + extension
                        + " files. Use Tables.writeGeoPackage for a table with places, or name the file .csv.");
            case "sav",
                    "zsav",
                    "por",
                    "sas7bdat",
                    "xpt",
                    "rds",
                    "rda",
                    "rdata",
                    "xls",
                    "xlsm",
                    "xlsb",
                    "ods",
                    "json",
                    "jsonl",
                    "xml",
                    "html",
                    "pdf",
                    "feather",
                    "arrow",
                    "sqlite",
                    "zip",
                    "7z",
                    "tar",
                    "tgz",
                    "bz2",
                    "xz",
                    "zst" ->
                throw new InputException(file + ": Quadrat does not write tables as ." + extension
                        + " files. Name the file .csv, .tsv, .csv.gz, .xlsx, .parquet or .dta.");
            default -> Format.CSV;
        };
        if (gzipped && (format == Format.EXCEL || format == Format.PARQUET)) {
            throw new InputException(file + ": a ." + extension + " file is compressed already. Leave out the .gz.");
        }
        if (gzipped && format == Format.STATA) {
            throw new InputException(file + ": Stata cannot open a gzipped file. Leave out the .gz.");
        }
        return new OutputName(format, gzipped);
    }

    private static InputException needsPlaces(Path file, String method) {
        return new InputException(
                file + ": that format needs a place for each row, which a table alone does not give. Use " + method
                        + ", or name the file .csv.");
    }
}
