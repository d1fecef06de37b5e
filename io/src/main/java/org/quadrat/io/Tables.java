package org.quadrat.io;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.core.work.Execution;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Partitions;
import org.quadrat.io.internal.Rows;

/** The one way in and out for tables. */
public final class Tables {
    private Tables() {}

    /** Reads a file, detecting its form. {@link Table#notices} says what was skipped or assumed. */
    public static Table read(Path file) {
        FileContents contents = read(file, ReadOptions.detect());
        return contents.table().withNotices(contents.notices());
    }

    /**
     * Reads delimited text (plain or gzipped), fixed-width text with a CSPro dictionary, Excel, Stata, SPSS, SAS, dBASE,
     * Parquet, GeoJSON, GeoPackage, Shapefile (loose or zipped) or GeoTIFF.
     * The format is told from the contents. What is in doubt is refused, or assumed with a notice. {@code FILE#NAME} reads one sheet, layer or record.
     */
    public static FileContents read(Path file, ReadOptions options) {
        Path whole = InputFiles.fileOf(file);
        FileContents contents = Formats.INSTALLED.read(whole, options.forInput(file), Rows.whole(whole));
        return new FileContents(
                contents.table().withNotices(List.of()),
                contents.areas().map(areas -> areas.withSnap(options.snap())),
                contents.crs(),
                Stream.concat(contents.notices().stream(), contents.table().notices().stream())
                        .distinct()
                        .toList());
    }

    /**
     * Hands a file over in blocks of rows. Delimited text and Parquet are streamed, so they may be of any length; other
     * formats are read whole first.
     *
     * @param fileOrFolder a file, or a folder that is read as one file, part by part. A subfolder named like
     *     {@code province=07} stands for a column
     * @param rowsABlock the most rows in a block
     * @param blocks receives each block in turn
     * @return what was skipped or assumed in reading
     */
    public static List<Notice> readInBlocks(
            Path fileOrFolder, ReadOptions options, int rowsABlock, Consumer<Table> blocks) {
        List<Notice> notices = new ArrayList<>();
        for (Path file : Partitions.files(fileOrFolder)) {
            Consumer<Table> completed = block -> blocks.accept(Partitions.withColumns(block, fileOrFolder, file));
            Rows rows = new Rows(file, Require.atLeast(1, rowsABlock, "The rows in a block"), completed);
            FileContents rest =
                    Formats.INSTALLED.read(file, options, file.equals(fileOrFolder) ? rows : rows.mayBeEmpty());
            int count = rest.table().rowCount();
            for (int start = 0; start < count; start += rowsABlock) {
                completed.accept(rest.table()
                        .select(IntStream.range(start, Math.min(count, start + rowsABlock))
                                .toArray()));
            }
            if (count == 0) {
                notices.add(Notice.warning(file + " holds no rows."));
            }
            notices.addAll(rest.notices());
            notices.addAll(rest.table().notices());
        }
        return notices;
    }

    /** The other files that are read along with this one, as a shapefile's are. */
    @Internal
    public static List<Path> companions(Path file, ReadOptions options) {
        return Formats.INSTALLED.companions(file, options);
    }

    /**
     * Writes the format that the file's name says: Excel for {@code .xlsx}, Parquet for {@code .parquet}, Stata for {@code .dta}, tab-separated
     * text for {@code .tsv} and {@code .tab}, and CSV for {@code .csv} or a name that says no format. Text is UTF-8,
     * with typed cells as they were typed and computed numbers at full precision; a further {@code .gz} compresses it.
     *
     * @throws org.quadrat.core.InputException if the name is that of a format that needs more than a table, such as
     *     {@code .gpkg}, or that cannot be written, such as {@code .sav}. The file is then left untouched
     */
    public static void write(Tabular table, Path file) throws IOException {
        write(table.toTable(), file, Execution.standard());
    }

    /** Like {@link #write(Tabular, Path)}, with the given threads for formatting text. */
    public static void write(Table table, Path file, Execution execution) throws IOException {
        Formats.INSTALLED.write(table, file, execution);
    }

    /**
     * Writes an Excel workbook of one sheet, whatever the file's name. Text stays text, even if it begins with
     * {@code =}.
     *
     * @throws org.quadrat.core.InputException if the table has more rows or columns than a sheet can hold
     */
    public static void writeExcel(Table table, Path file) throws IOException {
        Formats.INSTALLED.writeExcel(table, file);
    }

    /**
     * Writes Parquet, whatever the file's name. A column is stored as numbers only if nothing that was typed is lost by
     * that.
     */
    public static void writeParquet(Table table, Path file) throws IOException {
        Formats.INSTALLED.writeParquet(table, file);
    }

    /**
     * Writes a file for Stata 14 and later, whatever its name. Codes with leading zeros, and whole numbers of more than 15
     * digits, are stored as text. A category that came with value labels keeps them.
     *
     * @return a warning if any column had to be given a name that Stata allows
     */
    public static List<Notice> writeStata(Table table, Path file) throws IOException {
        return Formats.INSTALLED.writeStata(table, file);
    }

    /**
     * Writes a feature for each row, in longitude and latitude as the format requires.
     *
     * @param shapes a point or a polygon for each row
     * @throws org.quadrat.core.InputException if the shapes are planar and their coordinate system is unknown
     */
    public static void writeGeoJson(Table table, Shapes shapes, Path file) throws IOException {
        Require.sameSize(table.rowCount(), shapes.size(), "shapes");
        Formats.INSTALLED.writeGeoJson(table, shapes.inDegrees(), file);
    }

    /**
     * Writes a layer with a feature for each row, in the shapes' own coordinate system.
     *
     * @param shapes a point or a polygon for each row
     * @return a warning if the file cannot state the coordinate system
     */
    public static List<Notice> writeGeoPackage(Table table, Shapes shapes, Path file) throws IOException {
        Require.sameSize(table.rowCount(), shapes.size(), "shapes");
        Formats.INSTALLED.writeGeoPackage(table, shapes, file);
        return unstated(shapes.crs().filter(crs -> crs.wellKnownText().isEmpty()), "GeoPackage");
    }

    /**
     * A band for each column, which must be numeric. The locations must be the centres of a grid's cells. Returns a warning
     * if the file cannot state the coordinate system.
     */
    public static List<Notice> writeGeoTiff(Table bands, Locations cells, Optional<Crs> crs, Path file)
            throws IOException {
        Require.sameSize(bands.rowCount(), cells.size(), "cells");
        Formats.INSTALLED.writeGeoTiff(bands, cells, crs, file);
        return unstated(crs, "GeoTIFF");
    }

    private static List<Notice> unstated(Optional<Crs> crs, String format) {
        return crs.isPresent() && crs.get().epsg().isEmpty()
                ? List.of(Notice.warning(
                        "The coordinate system has no EPSG code, so the " + format + " does not state it."))
                : List.of();
    }
}
