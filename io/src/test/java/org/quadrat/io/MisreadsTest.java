package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.dhatim.fastexcel.Workbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;

/** Files that could be read in a plausible wrong way. Lines are separated by bars. */
class MisreadsTest {
    private static final Path GRIDS = Path.of("src/test/resources/grids");

    @TempDir
    Path folder;

    private Path file(String name, String lines) throws IOException {
        return Files.writeString(folder.resolve(name), lines.replace('|', '\n'));
    }

    private Table read(String lines) throws IOException {
        return Tables.read(file("t.csv", lines));
    }

    @Test
    void surveySolutionsCodesAreBlanks() throws IOException {
        Table table = read("income,job|100,##N/A##|-999999999,farmer|300,clerk");
        assertThat(table.column("income").numbersOrNaN()).containsExactly(100, Double.NaN, 300);
        assertThat(table.column("job").isMissing(0)).isTrue();
        assertThat(table.notices().toString()).contains("2 cells", "-999999999", "##N/A##");
        assertThat(Tables.read(folder.resolve("t.csv"), ReadOptions.detect().asIs())
                        .table()
                        .numbers("income")[1])
                .isEqualTo(-999_999_999);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            stratum,size,sd|Pais,7800,44|a,1200,30|b,2600,45|c,900,25|d,3100,50; Pais
            stratum,size|a,1200|b,2600|c,4000|Vsego,7801; Vsego
            stratum,size|a,1200|b,2600|Land,7800|c,900|d,3100; Land
            area,homes,persons|a,40,150|b,70,260|Both,110,410; Both
            area,size|a,120|b,260|East,380|c,90|d,310|e,50|West,450; East
            area,size|Nation,830|East,380|a,120|b,260|West,450|c,90|d,310|e,50; East
            """)
    void totalsAreKnownByTheirArithmetic(String lines, String label) throws IOException {
        assertThatThrownBy(() -> read(lines)).hasMessageContainingAll("'" + label + "'", "sum of other rows");
        assertThat(Tables.read(folder.resolve("t.csv"), ReadOptions.detect().asIs())
                        .table()
                        .rowCount())
                .isEqualTo(lines.split("\\|", -1).length - 1);
    }

    @Test
    void aLongTableHasItsTotalFound() {
        String rows = IntStream.range(0, 3000)
                .mapToObj(k -> "|a" + k + "," + (10 + k % 7))
                .collect(Collectors.joining());
        assertThatThrownBy(() -> read("area,size|Gesamtland,"
                        + IntStream.range(0, 3000).map(k -> 10 + k % 7).sum() + rows))
                .hasMessageContaining("Gesamtland");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            stratum,size|a,100|b,200|c,300; 3
            id,poor|1,1|2,0|3,1|4,0|10,2; 5
            variable,level,total|population,,90|a,x,20|a,y,30|a,z,40; 4
            district,direct,variance|Alpha,x,|Beta,27.8,1.69|Gamma,20.7,1.84|Delta,21.5,1.2; 4
            district,direct,variance|Alpha,<5,(D)|Beta,27.8,1.69|Gamma,20.7,1.84|Delta,21.5,1.2; 4
            village,households,persons|Aru,68,213|Bel,81,386|Cor,48,270|San Juan de Abajo,,; 4
            ,households|Alpha,1350|Beta,820|Gamma,2240; 3
            """)
    void realRowsStay(String lines, int rows) throws IOException {
        assertThat(read(lines).rowCount()).isEqualTo(rows);
    }

    @Test
    void aSecondHeaderOverTextAloneIsQuestioned() throws IOException {
        assertThat(read("q1,q2|Do you own it?,Where?" + "|yes,town|no,village".repeat(6))
                        .notices()
                        .toString())
                .contains("second row of header");
    }

    private Path csPro(String items, String data) throws IOException {
        file(
                "s.dcf",
                "[Dictionary]|RecordTypeLen=0|[Level]|[IdItems]|[Item]|Name=ID|Start=1|Len=2|[Record]|Name=R|" + items);
        return file("s.dat", data);
    }

    @Test
    void csProRecordsAreReadAsTheirDictionarySays() throws IOException {
        String named =
                "[Item]|Name=WHO|Label=Full name|Start=3|Len=8|DataType=Alpha|[Item]|Name=REGION|Start=11|Len=2|";
        Table table = Tables.read(csPro(named, " 1Amin, R 01| 2Bolat, S 1| 3Cruz, T 12|"));
        assertThat(table.groups("REGION").labels()).containsExactly("01", "12");
        assertThat(table.column("WHO").title()).isEqualTo("Full name");
        Tables.write(table, folder.resolve("s.xlsx"));
        assertThat(Tables.read(folder.resolve("s.xlsx")).column("REGION").text(0))
                .isEqualTo("1");
        Tables.write(table, folder.resolve("s.dta"));
        assertThat(new String(Files.readAllBytes(folder.resolve("s.dta")), StandardCharsets.ISO_8859_1))
                .contains("%02.0f");

        assertThatThrownBy(() -> Tables.read(csPro(named, " 1Amin R  01| 2Bol")))
                .hasMessageContaining("middle of a record, on line 2");
        String dated =
                "[Item]|Name=VISIT|Start=3|Len=4|[Item]|Name=DAY|Start=3|Len=2|ItemType=SubItem|[Item]|Name=MONTH|Start=5|Len=2|ItemType=SubItem|";
        assertThat(Tables.read(csPro(dated, " 112 3| 2 511|")).numbers("VISIT")).containsExactly(1203, 511);
    }

    @ParameterizedTest
    @ValueSource(strings = {"t.dta", "t.xlsx"})
    void numbersAsRAndStataWriteThemStayNumbers(String name) throws IOException {
        Tables.write(read("v,code|25000,12E3|1e+05,14E1|.5,11E2|NA,10E1"), folder.resolve(name));
        Table back = Tables.read(folder.resolve(name));
        assertThat(IntStream.range(0, 4).mapToObj(back.column("v")::text))
                .containsExactly("25000", "100000", "0.5", "");
        assertThat(back.column("code").text(0)).isEqualTo("12E3");
    }

    @Test
    void stataKeepsItsLabelsAndMoments() throws IOException {
        Table households = Tables.read(Path.of("../examples/survey/households.dta"))
                .where("region", "North")
                .head(2);
        Tables.write(households.with("at", List.of("2020-03-21T14:30:00", "")), folder.resolve("h.dta"));
        Table back = Tables.read(folder.resolve("h.dta"));
        assertThat(back.column("income").title()).isEqualTo("Monthly household income");
        assertThat(back.column("income").codebook().valueLabels()).containsEntry(-9.0, "Refused");
        assertThat(back.column("region").codebook().valueLabels()).hasSize(4);
        assertThat(back.column("at").text(0)).isEqualTo("2020-03-21T14:30:00");
        assertThat(new String(Files.readAllBytes(folder.resolve("h.dta")), StandardCharsets.ISO_8859_1))
                .contains("%tc")
                .doesNotContain("2020-03-21");
    }

    @ParameterizedTest
    @ValueSource(strings = {"titled.sav", "titled.xpt", "titled.sas7bdat"})
    void variableLabelsAreRead(String name) {
        assertThat(Tables.read(Path.of("src/test/resources/formats", name))
                        .column("a")
                        .title())
                .isEqualTo("Monthly rent");
    }

    @Test
    void anInputNamesItsOwnSheet() throws IOException {
        try (OutputStream out = Files.newOutputStream(folder.resolve("b.xlsx"));
                Workbook book = new Workbook(out, "test", "1.0")) {
            for (String name : List.of("first", "no #2")) {
                var sheet = book.newWorksheet(name);
                sheet.value(0, 0, "size");
                sheet.value(1, 0, name.length() + name.indexOf('#'));
            }
        }
        assertThat(Tables.read(folder.resolve("b.xlsx#no #2")).numbers("size")).containsExactly(8);
        assertThat(Tables.read(file("b.xlsx#first", "size|7")).numbers("size")).containsExactly(7);
        assertThatThrownBy(() -> Tables.read(Path.of(file("t.csv", "a|1") + "#x")))
                .hasMessageContaining("no sheet 'x'");
    }

    @Test
    void aWorkbookThatLacksItsTextsIsRefused() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (HSSFWorkbook book = new HSSFWorkbook()) {
            var sheet = book.createSheet();
            IntStream.range(0, 3)
                    .forEach(row -> sheet.createRow(row).createCell(0).setCellValue("text" + row));
            book.write(bytes);
        }
        byte[] damaged = bytes.toByteArray();
        // The first text now claims the bytes of the other two.
        damaged[new String(damaged, StandardCharsets.ISO_8859_1).indexOf("text0") - 3] = 21;
        assertThatThrownBy(() -> Tables.read(Files.write(folder.resolve("d.xls"), damaged)))
                .hasMessageContaining("could not be read");
    }

    private static void assertLiesAt(Crs system, double x, double y, double longitude, double latitude) {
        Locations place = system.transform(Locations.planar(new double[] {x}, new double[] {y}), Crs.WGS84);
        assertThat(new double[] {place.x(0), place.y(0)})
                .containsExactly(new double[] {longitude, latitude}, within(1e-6));
    }

    /** The rasters are gdal_create's, and the places gdaltransform's, of GDAL 3.6. */
    @ParameterizedTest
    @CsvSource({"own-albers.tif, 54.07670937, 33.77203829", "mollweide.tif, 50.73956924, 34.79313793"})
    void aRasterMayDefineItsOwnProjection(String name, double longitude, double latitude) {
        FileContents raster = Tables.read(GRIDS.resolve(name), ReadOptions.detect());
        assertLiesAt(
                raster.crs().orElseThrow(),
                raster.table().numbers("x")[0],
                raster.table().numbers("y")[0],
                longitude,
                latitude);
    }

    @Test
    void aWorldFilePlacesAPicture() throws IOException {
        Path picture = Files.copy(GRIDS.resolve("picture.tif"), folder.resolve("p.tif"));
        Path world = file("p.tfw", "30|0|0|-30|500015|3999985|");
        Table cells = Tables.read(picture);
        assertThat(cells.numbers("x")).containsExactly(500_015, 500_045, 500_015, 500_045);
        assertThat(cells.numbers("y")[3]).isEqualTo(3_999_955);
        assertThat(Tables.companions(picture, ReadOptions.detect())).containsExactly(world);
    }

    @Test
    void aNewNationalGridIsKnown() {
        assertLiesAt(Crs.parse("EPSG:9377"), 4_880_000, 2_065_000, -74.08222155, 4.58745722);
    }

    @Test
    void esrisAmbiguousWordingsAreRefusedOrDoubted() {
        String ferro = "PRIMEM['Ferro',-17.6666666666667],UNIT['Degree',0.0174532925199433]]";
        Crs austrian =
                Crs.parse(("PROJCS['G',GEOGCS['G',DATUM['Gusterberg_(Ferro)',SPHEROID['Z',6376045.0,310.0]]," + ferro
                                + ",PROJECTION['Cassini'],PARAMETER['Central_Meridian',31.80418],PARAMETER['Latitude_Of_Origin',48.03846],UNIT['Meter',1.0]]")
                        .replace('\'', '"'));
        assertThatThrownBy(() -> assertLiesAt(austrian, -106_383, -22_858, 14.45, 48.995))
                .hasMessageContaining("EPSG:8044");
        Crs czech =
                Crs.parse(("GEOGCS['GCS_S_JTSK_Ferro',DATUM['D_S_JTSK',SPHEROID['B',6377397.155,299.1528128]]," + ferro)
                        .replace('\'', '"'));
        assertThat(czech.notices()).isNotEmpty();
        Crs island = Crs.parse(
                "GEOGCS['K',DATUM['D_Kerguelen_Island_1949',SPHEROID['I',6378388.0,297.0]],PRIMEM['Greenwich',0.0]]"
                        .replace('\'', '"'));
        assertThat(island.notices().toString()).contains("250 m");
    }
}
