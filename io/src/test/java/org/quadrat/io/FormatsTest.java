package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import mil.nga.tiff.FieldTagType;
import mil.nga.tiff.FieldType;
import mil.nga.tiff.FileDirectory;
import mil.nga.tiff.Rasters;
import mil.nga.tiff.TIFFImage;
import mil.nga.tiff.TiffWriter;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.GeometryFactory;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.Partitions;

/** The files are made by {@code make.R} beside them. */
class FormatsTest {
    static final Path FILES = Path.of("src/test/resources/formats");

    private static final String HOSTILE = "=1+1\"); DROP TABLE results; --'";

    @TempDir
    Path folder;

    private static FileContents read(String name) {
        return Tables.read(FILES.resolve(name), ReadOptions.detect());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "stata8.dta",
                "stata10.dta",
                "stata12.dta",
                "stata13.dta",
                "stata14.dta",
                "stata15.dta",
                "spss-none.sav",
                "spss-byte.sav",
                "spss-zsav.sav"
            })
    void statisticalFilesKeepCodesLabelsAndMissingValues(String name) {
        Table table = read(name).table();
        assertThat(table.column("code").identifiers()).containsExactly("007", "010", "x");
        assertThat(table.column("income").numbersOrNaN()).containsExactly(1.5, Double.NaN, 2e9);
        assertThat(table.column("region").groups().rowLabels()).containsExactly("North", "South", "North");
        assertThat(table.column("region").numbers()).containsExactly(1, 2, 1);
        assertThat(Tables.read(FILES.resolve(name), ReadOptions.detect().withCodes())
                        .table()
                        .column("region")
                        .text(1))
                .isEqualTo("2");
        if (!name.matches("stata(8|10|12).*")) {
            assertThat(IntStream.range(0, 3).mapToObj(table.column("note")::text))
                    .containsExactly("0123456789".repeat(210), "", "end");
        }
    }

    @Test
    void polygonsInTwoSystemsAreTheSamePolygons() {
        FileContents projected = read("areas.shp");
        FileContents degrees = read("areas.geojson");
        assertThat(projected.table().column("name").text(0)).isEqualTo("\u062A\u0647\u0631\u0627\u0646");
        assertThat(projected.crs().orElseThrow().epsg()).hasValue(32639);
        assertThat(projected.areas().orElseThrow().shape(0).getArea()).isEqualTo(8e6);
        Areas moved = degrees.crs()
                .orElseThrow()
                .transform(degrees.areas().orElseThrow(), projected.crs().orElseThrow());
        assertThat(moved.centroids().x(1)).isCloseTo(504_500, within(0.01));
        assertThat(moved.containing(Locations.planar(
                        new double[] {500_500, 501_500, 505_000}, new double[] {3_901_500, 3_901_500, 3_901_500})))
                .containsExactly(0, -1, 1);
        assertThat(projected.areas().orElseThrow().grid(1000).size()).isEqualTo(17);
    }

    @Test
    void aRasterIsItsValidCellsFromTheTopLeft() throws IOException {
        FileContents raster = read("rain.tif");
        Tables.writeGeoTiff(
                raster.table().without(column -> column.name().length() == 1),
                Locations.from(raster.table()),
                raster.crs(),
                folder.resolve("r.tif"));
        for (Table table : List.of(raster.table(), Tables.read(folder.resolve("r.tif")))) {
            assertThat(table.column("rain").numbers()).containsExactly(0.1, 3, 4, 5, 6);
            assertThat(table.column("x").numbers()).containsExactly(500_050, 500_250, 500_050, 500_150, 500_250);
            assertThat(table.column("y").numbers())
                    .containsExactly(3_900_150, 3_900_150, 3_900_050, 3_900_050, 3_900_050);
        }
    }

    @Test
    void everyWrittenFormatReadsBackAndTextStaysText() throws IOException {
        Table table = Table.ofRows("t", 2)
                .with("code", List.of("007", "010"))
                .with(HOSTILE, List.of(HOSTILE, "b"))
                .withGaps("v", new double[] {1.0 / 3, Double.NaN});
        Shapes shapes = Shapes.of(read("areas.shp").areas().orElseThrow(), Optional.of(Crs.parse("EPSG:32639")));
        Path odd = Files.createDirectory(folder.resolve("it's [a] *folder?"));
        Tables.writeExcel(table, odd.resolve("t.xlsx"));
        Tables.writeParquet(table, odd.resolve("t.parquet"));
        Tables.writeGeoJson(table, shapes, odd.resolve("t.geojson"));
        Tables.writeGeoPackage(table, shapes, odd.resolve("t.gpkg"));
        assertThat(Partitions.files(odd)).hasSize(4).allSatisfy(file -> {
            Table back = Tables.read(file);
            assertThat(back.column("code").identifiers()).containsExactly("007", "010");
            assertThat(back.column(HOSTILE).text(0)).isEqualTo(HOSTILE);
            assertThat(back.column("v").numbersOrNaN()).containsExactly(1.0 / 3, Double.NaN);
        });
    }

    @Test
    void blocksStillPointIntoTheFile() throws IOException {
        Path file = Files.writeString(folder.resolve("t.csv"), "v\n1\n2\n3\n4\nfive\n");
        List<Table> blocks = new ArrayList<>();
        Tables.readInBlocks(file, ReadOptions.detect(), 2, blocks::add);
        assertThat(blocks.stream().map(Table::rowCount).toList()).containsExactly(2, 2, 1);
        assertThatThrownBy(() -> blocks.get(2).column("v").numbers()).hasMessageContaining("row 5 (line 6)");
    }

    @Test
    void bombsAndFalseHeadersAreRefused() throws IOException {
        Path zip = folder.resolve("bomb.xlsx");
        Path gzip = folder.resolve("bomb.csv.gz");
        byte[] text = "a,b\n".repeat(1 << 18).getBytes(StandardCharsets.UTF_8);
        try (var archive = new java.util.zip.ZipOutputStream(Files.newOutputStream(zip));
                OutputStream stream = new GZIPOutputStream(Files.newOutputStream(gzip))) {
            archive.putNextEntry(new java.util.zip.ZipEntry("xl/workbook.xml"));
            for (int megabyte = 0; megabyte < 80; megabyte++) {
                archive.write(text);
                stream.write(text);
            }
        }
        assertThatThrownBy(() -> Tables.read(zip)).hasMessageContaining("expands");
        assertThatThrownBy(() -> Tables.read(gzip)).hasMessageContaining("expands");
        byte[] stata = Files.readAllBytes(FILES.resolve("stata10.dta"));
        ByteBuffer.wrap(stata).order(ByteOrder.LITTLE_ENDIAN).putInt(6, 1_000_000_000);
        assertThatThrownBy(() -> Tables.read(Files.write(folder.resolve("big.dta"), stata)))
                .hasMessageContaining("claims 1,000,000,000 rows");
        assertThatThrownBy(() ->
                        Tables.read(Files.writeString(folder.resolve("deep.json"), "{\"a\":" + "[".repeat(100_000))))
                .isInstanceOf(InputException.class);
    }

    @Test
    void aPartitionedFolderIsReadAsOneTable() throws IOException {
        Path root = folder.resolve("census");
        Files.writeString(
                Files.createDirectories(root.resolve("province=07/town=a%2Fb")).resolve("part-0.csv"), "v\n1\n2\n");
        Path other = Files.createDirectories(root.resolve("province=1/town=__HIVE_DEFAULT_PARTITION__"));
        Files.writeString(other.resolve("part-0.csv"), "v\n");
        Files.writeString(other.resolve("part-1.csv"), "v\n3\n");
        Files.writeString(other.resolve("part-2.csv"), "");
        Files.writeString(root.resolve("_SUCCESS"), "");
        List<String> rows = new ArrayList<>();
        List<Notice> notices = Tables.readInBlocks(
                root,
                ReadOptions.detect(),
                1,
                block -> rows.add(
                        block.columns().stream().map(column -> column.text(0)).collect(Collectors.joining(" "))));
        assertThat(rows).containsExactly("1 07 a/b", "2 07 a/b", "3 1 ");
        assertThat(notices).hasSize(2).asString().contains("part-0.csv holds no rows", "part-2.csv holds no rows");
        Files.createDirectory(root.resolve("old"));
        assertThatThrownBy(() -> Partitions.files(root)).hasMessageContaining("subfolder 'old'");
    }

    @Test
    void codesThatLookLikeNumbersDoNotMerge() throws IOException {
        Tables.writeParquet(
                Table.ofRows("t", 2).with("a", List.of("1.1", "1.10")).with("b", List.of("12E3", "4")),
                folder.resolve("t.parquet"));
        Table back = Tables.read(folder.resolve("t.parquet"));
        assertThat(List.of(back.column("a").text(1), back.column("b").text(0))).containsExactly("1.10", "12E3");
    }

    @Test
    void aSheetsTextNumbersFollowTheStatedMarkAndNeverSwayItsTrueOnes() throws IOException {
        Path file = folder.resolve("t.xlsx");
        try (OutputStream out = Files.newOutputStream(file);
                Workbook workbook = new Workbook(out, "test", "1.0")) {
            Worksheet sheet = workbook.newWorksheet("s");
            List<String> texts = List.of("v", "0,5", "2,5", "7.000");
            IntStream.range(0, 4).forEach(row -> sheet.value(row, 0, texts.get(row)));
            sheet.value(4, 0, 1.234);
        }
        assertThatThrownBy(() -> Tables.read(file)).hasMessageContaining("mixes numbers with text");
        assertThat(Tables.read(file, ReadOptions.detect().withDecimalMark(DecimalMark.COMMA))
                        .table()
                        .numbers("v"))
                .containsExactly(0.5, 2.5, 7000, 1.234);
    }

    @Test
    void featuresAfterTheFirstObjectAreNotDropped() throws IOException {
        String feature = "{'type':'Feature','properties':{'a':1},'geometry':{'type':'Point','coordinates':[1,2]}}\n"
                .replace('\'', '"');
        assertThat(Tables.read(Files.writeString(folder.resolve("one.json"), feature))
                        .rowCount())
                .isOne();
        Path lines = Files.writeString(folder.resolve("two.json"), feature + feature);
        assertThatThrownBy(() -> Tables.read(lines)).hasMessageContaining("goes on after");
    }

    @Test
    void aRoundedNoDataTagStillMarksItsCells() throws IOException {
        FileDirectory image = new FileDirectory();
        Rasters cells = new Rasters(2, 1, 1, FieldType.FLOAT);
        cells.setFirstPixelSample(0, 0, -Float.MAX_VALUE);
        cells.setFirstPixelSample(1, 0, 5f);
        image.setImageWidth(2);
        image.setImageHeight(1);
        image.setBitsPerSample(32);
        image.setCompression(1);
        image.setSamplesPerPixel(1);
        image.setRowsPerStrip(1);
        image.setPlanarConfiguration(1);
        image.setSampleFormat(3);
        image.setModelPixelScale(List.of(1.0, 1.0, 0.0));
        image.setModelTiepoint(List.of(0.0, 0.0, 0.0, 0.0, 0.0, 0.0));
        image.setStringEntryValue(FieldTagType.GDAL_NODATA, "-3.40282e+38");
        image.setWriteRasters(cells);
        TiffWriter.writeTiff(folder.resolve("t.tif").toFile(), new TIFFImage(image));
        assertThat(Tables.read(folder.resolve("t.tif")).numbers("value")).containsExactly(5);
    }

    @Test
    void otherSpellingsOfDegreesAreRecognised() {
        assertThat(Stream.of(
                                "+proj=latlong +datum=WGS84",
                                "COMPD_CS[\"with heights\",GEOGCS[\"WGS 84\"]]",
                                "+proj=utm +zone=39")
                        .map(name -> Crs.parse(name).isGeographic()))
                .containsExactly(true, true, false);
        Areas west = Areas.geographic(List.of(new GeometryFactory().toGeometry(new Envelope(-90, -80, 40, 50))));
        assertThat(west.containing(Locations.geographic(new double[] {275, 95}, new double[] {45, 45})))
                .containsExactly(0, -1);
    }

    @Test
    void attributesNamedLikeCoordinatesGetNamesThatAreFree() throws IOException {
        Table table = Tables.read(Files.writeString(folder.resolve("t.geojson"), """
                {"type": "FeatureCollection", "features": [{"type": "Feature",
                  "properties": {"lon": 1, "LON": 2, "lon_attribute": 3},
                  "geometry": {"type": "Point", "coordinates": [51, 35]}}]}
                """));
        assertThat(table.numbers("lon")).containsExactly(51);
        assertThat(table.numbers("lon_attribute")).containsExactly(3);
        assertThat(table.numbers("lon_attribute2")).containsExactly(1);
        assertThat(table.numbers("lon_attribute3")).containsExactly(2);
    }

    @ParameterizedTest
    @CsvSource({
        "t.xlsx, PK",
        "T.XLSX, PK",
        "t.parquet, PAR1",
        "t.tsv, code\\tv",
        "t.csv, 'code,v'",
        "xlsx, 'code,v'",
        "t.txt, 'code,v'",
        "t.csv.gz, \\x1f\\x8b",
        "t.tsv.gz, \\x1f\\x8b"
    })
    void aTableIsWrittenInTheFormatThatItsNameSays(String name, String firstBytes) throws IOException {
        Path file = folder.resolve(name);
        Tables.write(
                Table.ofRows("t", 2).with("code", List.of("007", "a,\tb")).with("v", new double[] {1.234, 2}), file);
        assertThat(Files.readString(file, StandardCharsets.ISO_8859_1)).containsPattern("\\A" + firstBytes);
        Table back = Tables.read(file);
        assertThat(back.column("code").identifiers()).containsExactly("007", "a,\tb");
        assertThat(back.numbers("v")).containsExactly(1.234, 2);
    }

    @ParameterizedTest
    @CsvSource({
        "t.geojson, writeGeoJson",
        "t.gpkg, writeGeoPackage",
        "t.tif, writeGeoTiff",
        "t.shp, writeGeoPackage",
        "t.sav, .csv",
        "t.xls, .xlsx",
        "t.csv.zip, .csv.gz",
        "t.xlsx.gz, Leave out the .gz"
    })
    void aNameThatATableCannotLiveUpToIsRefusedWithARemedy(String name, String remedy) {
        Path file = folder.resolve(name);
        assertThatThrownBy(() -> Tables.write(Table.ofRows("t", 1).with("v", new int[] {1}), file))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(name, remedy);
        assertThat(file).doesNotExist();
    }
}
