package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.table.Table;

class SpreadsheetsTest {
    private static final String HEADER = "<row><c t='inlineStr'><is><t>v</t></is></c></row>";

    @TempDir
    Path folder;

    private Path bare(String settings, String... cells) throws IOException {
        return Workbooks.bare(
                folder.resolve("t.xlsx"),
                settings,
                HEADER + Stream.of(cells).map(cell -> "<row>" + cell + "</row>").collect(Collectors.joining()));
    }

    /** Codes are as LibreOffice shows them. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "7~000|007",
                "1234~000|1234",
                "1.5~000|1.5",
                "12345~000\\-0000|001-2345",
                "912~\"0\"0|0912",
                "912345~\\0######|0912345",
                "12~[$-409]0000|0012",
                "5~000;@|005",
                "5~0000_)|0005",
                "5~00#|005",
                "1.1~00.00|01.10",
                "12~\"H\"0000|H0012",
                "0.5~0%|0.5",
                "1234~0.00E+00|1234",
                "1234~#\\ ##0|1234",
                "3~0 \"days\"|3",
                "3~0 DM|3",
                "5~\"$\"00|5",
                "3~[Red]0|3",
                "43911~yyyy\\-mm\\-dd|2020-03-21",
                "43911~d-mmm-yy|2020-03-21",
                "59~mmm-yy|1900-02-28",
                "61~mmm-yy|1900-03-01",
                "44277.0208333333~yyyy-mm-dd hh:mm|2021-03-22T00:30:00",
                "0.5~h:mm|12:00:00",
                "1.5~[h]:mm|1.5",
                "1234567890123451~0|1234567890123451"
            })
    void aNumbersFormatGivesItsMeaningAndNeverRoundsIt(String cell, String expected) throws IOException {
        for (String name : List.of("t.xlsx", "t.xls")) {
            assertThat(Read.lines(Workbooks.write(folder.resolve(name), "k,v/1," + cell)))
                    .containsExactly("k|v", "1|" + expected);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"t.xlsx", "t.xls"})
    void mergedCellsShareTheirValueButTitlesAndNotesDoNotSpread(String name) throws IOException {
        Path file = Workbooks.write(
                folder.resolve(name),
                "Table 1/area,id,money,/,,in,out/A,1,2,3/,2,4,5/B,3,6/Figures are rounded",
                "A1:D1",
                "A2:A3",
                "B2:B3",
                "C2:D2",
                "A4:A5",
                "C6:D6",
                "A7:D7");

        assertThat(Read.lines(file)).containsExactly("area|id|in|out", "A|1|2|3", "A|2|4|5", "B|3|6|6");
        assertThat(Read.notices(file))
                .contains("merged cells among its data, such as A4:A5", "1 title row", "1 row of notes");
    }

    @Test
    void formulasGiveTheirStoredValuesAndAreRefusedWithout() throws IOException {
        assertThat(Read.lines(bare(
                        "",
                        "<c><f t='shared' ref='A2:A3' si='2'>B2</f><v>10</v></c>",
                        "<c><f t='shared' si='2'/><v>20</v></c>",
                        "<c t='e'><f>1/0</f><v>#DIV/0!</v></c>")))
                .containsExactly("v", "10", "20", "#DIV/0!");
        for (String cell : List.of("<c><f>1+1</f></c>", "<c><f>1+1</f><v/></c>", "<c><f>1+1</f><v>0</v></c>")) {
            Path file = bare("<calcPr fullCalcOnLoad='1'/>", "<c><v>1</v></c>", cell);
            assertThatThrownBy(() -> Tables.read(file))
                    .hasMessageContaining("cell A3: the formula has no stored value");
        }
    }

    @Test
    void escapesAreUndoneAndSurviveWriting() throws IOException {
        Table table = Tables.read(
                bare(
                        "",
                        "<c t='inlineStr'><is><r><t>a_x000D_</t></r><r><t>b_x005F_x000D_</t></r><rPh><t>no</t></rPh></is></c>"));
        Tables.writeExcel(table, folder.resolve("out.xlsx"));

        assertThat(Read.lines(table))
                .containsExactly("v", "a\rb_x000D_")
                .isEqualTo(Read.lines(folder.resolve("out.xlsx")));
    }

    @Test
    void digitsThatExcelZeroedAreReportedAndThoseItKeptAreNot() throws IOException {
        assertThat(Read.notices(bare("", "<c><v>1.23456789012345E+15</v></c>"))).contains("such as 1234567890123450");
        assertThat(Read.lines(bare("", "<c><v>1.23456789012346E+019</v></c>"))).endsWith("12345678901234600000");
        assertThat(Read.notices(bare("", "<c><v>1234567890123450</v></c>", "<c><v>1234567890123451</v></c>")))
                .isEqualTo("[]");
    }

    @Test
    void anOldMacCountsFrom1904() throws IOException {
        Path file = Workbooks.write(folder.resolve("t.xlsx"), "k,v/1,42449~mmm-yy");
        Map<String, byte[]> parts = Read.unzip(file);
        parts.computeIfPresent(
                "xl/workbook.xml",
                (name, xml) -> new String(xml, StandardCharsets.UTF_8)
                        .replace("date1904=\"false\"", "date1904=\"1\"")
                        .getBytes(StandardCharsets.UTF_8));

        assertThat(Read.lines(Read.zip(file, parts))).endsWith("1|2020-03-21");
    }

    @Test
    void aMissingColumnOrAnEmptySheetMentionsTheOtherSheets() throws IOException {
        Path file = Workbooks.bare(folder.resolve("t.xlsx"), "", "", HEADER + "<row><c><v>1</v></c></row>");

        assertThatThrownBy(() -> Tables.read(file)).hasMessageContainingAll("is empty", "also holds 's2'");
        assertThatThrownBy(() -> Tables.read(file, ReadOptions.detect().withSheet("s2"))
                        .table()
                        .head(1)
                        .column("w"))
                .hasMessageContainingAll("no column 'w'", "This is 's2'", "also holds 's1'");
    }
}
