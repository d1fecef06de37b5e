package org.quadrat.io.internal.formats;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.Formats;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.Shapes;
import org.quadrat.io.TextLayout;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.cspro.CsProFile;
import org.quadrat.io.internal.dbase.DbaseFile;
import org.quadrat.io.internal.delimited.CsvOutput;
import org.quadrat.io.internal.delimited.DelimitedText;
import org.quadrat.io.internal.excel.ExcelWriter;
import org.quadrat.io.internal.excel.Spreadsheet;
import org.quadrat.io.internal.geojson.GeoJson;
import org.quadrat.io.internal.geopackage.GeoPackage;
import org.quadrat.io.internal.geopackage.GeoPackageReader;
import org.quadrat.io.internal.geotiff.GeoTiffReader;
import org.quadrat.io.internal.geotiff.GeoTiffWriter;
import org.quadrat.io.internal.parquet.Parquet;
import org.quadrat.io.internal.sas.SasDataSet;
import org.quadrat.io.internal.sas.TransportFile;
import org.quadrat.io.internal.shapefile.Shapefile;
import org.quadrat.io.internal.spss.SpssFile;
import org.quadrat.io.internal.stata.StataFile;
import org.quadrat.io.internal.stata.StataWriter;

/** Hands each file to the reader or writer of its format. */
public final class StandardFormats implements Formats {
    /** For {@link java.util.ServiceLoader}. */
    public StandardFormats() {}

    @Override
    public FileContents read(Path file, ReadOptions options, Rows streamed) {
        FileContents contents = readOwn(file, options, streamed);
        return CodebookFile.beside(file)
                .filter(any -> streamed.isWhole())
                .map(codebook -> CodebookFile.apply(codebook, contents, options))
                .orElse(contents);
    }

    private static FileContents readOwn(Path file, ReadOptions options, Rows streamed) {
        InputFiles.requireReadable(file);
        try {
            FileFormat format = FileFormat.of(file);
            Optional<Path> dictionary =
                    format == FileFormat.TEXT ? CsProFile.dictionaryOf(file, options) : Optional.empty();
            if (!format.mayHaveSheets() && dictionary.isEmpty()) {
                options.requireNoSheetOf(file);
            }
            return switch (format) {
                case TEXT ->
                    dictionary.isPresent()
                            ? CsProFile.read(file, dictionary.get(), options)
                            : DelimitedText.read(file, options, streamed);
                case PARQUET -> {
                    OptionalLibrary.DUCKDB.require(file);
                    yield Parquet.read(file, options, streamed);
                }
                case EXCEL -> Spreadsheet.readXlsx(file, options);
                case OLD_EXCEL -> {
                    OptionalLibrary.POI.require(file);
                    yield Spreadsheet.readXls(file, options);
                }
                case STATA -> StataFile.read(file, options);
                case SPSS -> SpssFile.read(file, options);
                case SAS -> SasDataSet.read(file, options);
                case SAS_TRANSPORT -> TransportFile.read(file, options);
                case DBASE -> DbaseFile.read(file, options);
                case GEOJSON -> GeoJson.read(file, options);
                case GEOPACKAGE -> {
                    OptionalLibrary.SQLITE.require(file);
                    yield GeoPackageReader.read(file, options);
                }
                case SHAPEFILE -> Shapefile.read(file, options);
                case ZIPPED_SHAPEFILE -> Shapefile.readZipped(file, options);
                case GEOTIFF -> GeoTiffReader.read(file);
            };
        } catch (EOFException | BufferUnderflowException failure) {
            throw InputFiles.damaged(file, "it ends too soon");
        } catch (IOException | UncheckedIOException failure) {
            throw InputFiles.unreadable(file, String.valueOf(failure.getMessage()));
        }
    }

    @Override
    public List<Path> companions(Path file, ReadOptions options) {
        return Stream.concat(ownCompanions(file, options).stream(), CodebookFile.beside(file).stream())
                .toList();
    }

    private static List<Path> ownCompanions(Path file, ReadOptions options) {
        try {
            return switch (FileFormat.of(file)) {
                case SHAPEFILE ->
                    Stream.of("dbf", "prj", "cpg")
                            .flatMap(ending -> InputFiles.companion(file, ending).stream())
                            .toList();
                case DBASE -> InputFiles.companion(file, "cpg").stream().toList();
                case GEOTIFF -> GeoTiffReader.companions(file);
                case TEXT -> CsProFile.dictionaryOf(file, options).stream().toList();
                default -> List.of();
            };
        } catch (IOException | InputException unreadable) {
            // Whoever reads the file will say what is wrong with it.
            return List.of();
        }
    }

    @Override
    public TextLayout layout(Path file, ReadOptions options) throws IOException {
        if (FileFormat.of(file) != FileFormat.TEXT) {
            throw new InputException(file + " is not delimited text.");
        }
        return DelimitedText.layout(file, options);
    }

    @Override
    public void write(Table table, Path file, Execution execution) throws IOException {
        OutputName name = OutputName.of(file);
        switch (name.format()) {
            case CSV -> CsvOutput.write(table, file, ',', name.gzipped(), execution);
            case TSV -> CsvOutput.write(table, file, '\t', name.gzipped(), execution);
            case EXCEL -> writeExcel(table, file);
            case PARQUET -> writeParquet(table, file);
            case STATA -> writeStata(table, file);
        }
    }

    @Override
    public void writeExcel(Table table, Path file) throws IOException {
        ExcelWriter.write(table, file);
    }

    @Override
    public void writeParquet(Table table, Path file) throws IOException {
        OptionalLibrary.DUCKDB.require(file);
        Parquet.write(table, file);
    }

    @Override
    public List<Notice> writeStata(Table table, Path file) throws IOException {
        return StataWriter.write(table, file);
    }

    @Override
    public void writeGeoJson(Table table, Shapes degrees, Path file) throws IOException {
        GeoJson.write(table, degrees, file);
    }

    @Override
    public void writeGeoPackage(Table table, Shapes shapes, Path file) throws IOException {
        OptionalLibrary.SQLITE.require(file);
        GeoPackage.write(table, shapes, file);
    }

    @Override
    public void writeGeoTiff(Table bands, Locations cells, Optional<Crs> crs, Path file) throws IOException {
        GeoTiffWriter.write(bands, cells, crs, file);
    }
}
