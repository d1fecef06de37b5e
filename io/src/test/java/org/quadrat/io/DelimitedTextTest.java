package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Table;

class DelimitedTextTest {
    @TempDir
    Path folder;

    private FileContents read(byte[] bytes, ReadOptions options) throws IOException {
        return Tables.read(Files.write(folder.resolve("t.csv"), bytes), options);
    }

    private Table read(String text) throws IOException {
        return read(text.getBytes(StandardCharsets.UTF_8), ReadOptions.detect()).table();
    }

    private static void assertClean(Table table) {
        assertThat(table.column("code").groups().rowLabels()).containsExactly("007", "010");
        assertThat(table.column("value").numbers()).containsExactly(1.5, 2000.25);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "code,value\n007,1.5\n010,2000.25",
                "\uFEFFcode,value\r\n007,1.5\r\n\r\n010,\"2,000.25\"\r\n,\r\n",
                "code,value,n\n007,1.5,\"1,000\"\n010,2000.25,7\n",
                "code;value\r007;1,5\r010;2.000,25\r",
                "sep=;\ncode;value\n007;1,5\n010;2000,25\n",
                "Survey of 1389\n\n Code \tVALUE\n007\t 1.5\n010 \t2000.25\n",
                "Table 1,,\ncode,value,\n007,1.5,\n010,2000.25,\n",
                "code, value\n\"007\", \"1,5\"\n\"010\", \"2000,25\"\n"
            })
    void ordinaryLayoutsGiveTheCleanTable(String text) throws IOException {
        assertClean(read(text));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "UTF-8"})
    void unicodeIsDetectedEvenWhenGzipped(String encoding) throws IOException {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(zipped)) {
            out.write("code,value\n007,1.5\n010,2000.25\n".getBytes(encoding));
        }
        assertClean(read(zipped.toByteArray(), ReadOptions.detect()).table());
    }

    @Test
    void aLegacyEncodingIsNeverGuessedInSilence() throws IOException {
        String tehran = "\u062A\u0647\u0631\u0627\u0646";
        byte[] persian = ("name,n\n" + tehran + ",1\n").getBytes("windows-1256");
        assertThatThrownBy(() -> read(persian, ReadOptions.detect())).hasMessageContaining("windows-1256");
        assertThat(read(persian, ReadOptions.detect().withEncoding(Charset.forName("windows-1256")))
                        .table()
                        .column("name")
                        .text(0))
                .isEqualTo(tehran);
        FileContents western = read("name,n\nK\u00f6ln,1\n".getBytes("windows-1252"), ReadOptions.detect());
        assertThat(western.table().column("name").text(0)).isEqualTo("K\u00f6ln");
        assertThat(western.notices().toString()).contains("windows-1252");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "a,b/1,2/3,1,234/5,6|line 3: 3 cells",
                "a,b/1,1,234/3,1,234/5,6,000|3 cells",
                "a,b/1,2/3|line 3: 1 cell",
                "a,b/1,\"2/3,4|quote",
                "a,b|no rows",
                "a,b/x,1/y,2/Total,3|sum of other rows",
                "/|empty",
                "1,2/3,4|header",
                "a,b/1,2/a,b/3,4|appears again"
            })
    void aMalformedFileIsRefused(String lines, String cause) {
        assertThatThrownBy(() -> read(lines.replace('/', '\n')))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void writingKeepsTypedCellsAndFullPrecision() throws IOException {
        Path file = folder.resolve("out.csv");
        Tables.write(read("code,note\n00,\"a, \"\"b\"\"\nc\"\n").with("third", new double[] {1e-7 / 3}), file);
        Table back = Tables.read(file);
        assertThat(back.column("code").text(0)).isEqualTo("00");
        assertThat(back.column("note").text(0)).isEqualTo("a, \"b\"\nc");
        assertThat(back.column("third").numbers()).containsExactly(1e-7 / 3);
    }

    @Test
    void otherColumnsCanSettleTheDecimalMark() throws IOException {
        assertThat(read("x,price\n1.5,\"175,000\"\n").column("price").numbers()).containsExactly(175_000);
        assertThat(read("x;price\n1,5;175.000\n2,5;1\n").column("price").numbers())
                .containsExactly(175_000, 1);
    }

    @Test
    void thousandsFromADecimalCommaFileSurviveEveryWriter() throws IOException {
        Table table =
                read("code;share;price\n007;1,5;1.234\n010;2,5;250.000\n").with("computed", new double[] {12.5, 0.25});
        Tables.write(table, folder.resolve("out.csv"));
        Tables.writeExcel(table, folder.resolve("out.xlsx"));
        for (String name : List.of("out.csv", "out.xlsx")) {
            Table back = Tables.read(folder.resolve(name));
            assertThat(back.numbers("price")).containsExactly(1234, 250_000);
            assertThat(back.numbers("share")).containsExactly(1.5, 2.5);
            assertThat(back.column("share").text(0)).isEqualTo("1,5");
        }
        assertThat(Table.ofRows("other", 2).withColumnsOf(table).head(1).numbers("price"))
                .containsExactly(1234);
    }

    @Test
    void aStrayCodeDoesNotSettleTheDecimalMark() throws IOException {
        Table table = read("code;weight\n3.1;1,234\n4;2,500\n5;1,100\n6;3\n");
        assertThatThrownBy(() -> table.numbers("weight")).hasMessageContaining("decimals or thousands");
    }

    @Test
    void theShortestReadStillTellsWhatItSkipped() throws IOException {
        assertThat(Tables.read(Files.writeString(folder.resolve("t.csv"), "Survey of 1389\na,b\n1,2\n3,4\n"))
                        .notices())
                .singleElement()
                .asString()
                .contains("title row");
    }
}
