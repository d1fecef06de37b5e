package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.TimeZone;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Table;

/** Identifiers, dates and text in the formats that store types. {@code make.R} made the files that are not made here. */
class StoredValuesTest {
    private static final String TEHRAN = "\u062A\u0647\u0631\u0627\u0646";

    @TempDir
    Path folder;

    private Path changed(String name, String from, String to) throws IOException {
        String bytes = Files.readString(FormatsTest.FILES.resolve(name), StandardCharsets.ISO_8859_1);
        assertThat(bytes).contains(from);
        return Files.writeString(folder.resolve(name), bytes.replace(from, to), StandardCharsets.ISO_8859_1);
    }

    private static String bytesOf(String text) {
        return new String(text.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"typed.dta", "typed.sav", "typed.sas7bdat", "typed5.xpt", "typed8.xpt"})
    void wholeNumbersAreExactAndDatesAreIso(String name) {
        Table table = Tables.read(FormatsTest.FILES.resolve(name));

        assertThat(Read.lines(table))
                .containsExactly(
                        "id|lost|v|s|day|at",
                        "1234567890123451|1152921504606846976|-0.1|" + TEHRAN + "|2020-03-21|2021-03-22T00:30:00",
                        "9007199254740991|3||007|1959-12-31|");
        assertThat(table.notices()).singleElement().asString().contains("column 'lost'", "too few digits");
    }

    @Test
    void parquetKeepsUnmarkedTextApartAndIgnoresTheTimeZone() throws SQLException {
        Path file = folder.resolve("t.parquet");
        try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
                Statement statement = connection.createStatement()) {
            statement.execute(
                    "COPY (SELECT 1234567890123451::DOUBLE id, 123456792::FLOAT f, 'E'::BLOB s, '\\xCA\\xE5'::BLOB b, DATE '2020-03-21' d,"
                            + " TIMESTAMP '2021-03-22 00:30:00' t, TIMESTAMPTZ '2021-03-22 04:00:00+03:30' z) TO '"
                            + file + "'");
        }
        TimeZone before = TimeZone.getDefault();
        try {
            // Tehran's clocks skipped the hour after that midnight.
            TimeZone.setDefault(TimeZone.getTimeZone("Asia/Tehran"));
            Table table = Tables.read(file);
            assertThat(Read.lines(table))
                    .endsWith(
                            "1234567890123451|123456792|E|0xcae5|2020-03-21|2021-03-22T00:30:00|2021-03-22T00:30:00Z");
            assertThat(table.notices()).hasSize(2).asString().contains("column 'f'", "bytes in 'b'");
        } finally {
            TimeZone.setDefault(before);
        }
        assertThat(Tables.read(file, ReadOptions.detect().withEncoding(Charset.forName("windows-1256")))
                        .table()
                        .column("b")
                        .text(0))
                .isEqualTo(TEHRAN.substring(0, 2));
    }

    @Test
    void geoJsonWritesOutWholeNumbers() throws IOException {
        assertThat(Read.lines(Files.writeString(folder.resolve("t.json"), """
                {"type": "Feature", "properties": {"id": 1.234567890123451e+15, "code": 1.10},
                 "geometry": {"type": "Point", "coordinates": [1, 2]}}"""))).endsWith("1234567890123451|1.10|1|2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"stata108.dta", "stata110.dta"})
    void oldStataHasOnlyOneMissingCode(String name) {
        assertThat(Read.lines(FormatsTest.FILES.resolve(name)))
                .containsExactly("code|n|region", "007|2147483640|North", "x||South");
    }

    @Test
    void wideSpssTextHasMissingCodesToo() {
        assertThat(Read.lines(FormatsTest.FILES.resolve("long-missing.sav")))
                .containsExactly("s", "abcdefghijk", "", "");
    }

    @Test
    void textThatIsCutInMidCharacterLosesOnlyThatCharacter() throws IOException {
        Path file = changed("typed.sav", bytesOf("\u0646"), bytesOf("\u0646").charAt(0) + " ");

        assertThat(Tables.read(file).column("s").text(0)).isEqualTo(TEHRAN.substring(0, 4));
        assertThat(Read.notices(file)).contains("middle of a character");
    }

    @ParameterizedTest
    @ValueSource(strings = {"typed.dta", "typed.sav", "typed.sas7bdat", "typed5.xpt"})
    void aFileThatIsCutShortIsRefused(String name) throws IOException {
        byte[] bytes = Files.readAllBytes(FormatsTest.FILES.resolve(name));
        Path file = Files.write(folder.resolve(name), Arrays.copyOf(bytes, bytes.length - 80));

        assertThatThrownBy(() -> Tables.read(file))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("cut short");
    }

    @Test
    void eachMemberOfATransportFileIsASheet() throws IOException {
        String one = Files.readString(FormatsTest.FILES.resolve("typed5.xpt"), StandardCharsets.ISO_8859_1);
        Path file = Files.writeString(
                folder.resolve("two.xpt"),
                one + one.substring(240).replace("TYPED", "OTHER").replace("007", "008"),
                StandardCharsets.ISO_8859_1);

        assertThat(Tables.read(file).column("s").text(1)).isEqualTo("007");
        assertThat(Tables.read(file, ReadOptions.detect().withSheet("OTHER"))
                        .table()
                        .column("s")
                        .text(1))
                .isEqualTo("008");
    }

    @Test
    void stataOutputReadsBackWithItsLabelsDatesAndLongText() throws IOException {
        for (String name : List.of("stata14.dta", "typed.sav")) {
            Table table = Tables.read(FormatsTest.FILES.resolve(name));
            Tables.write(table, folder.resolve(name + ".dta"));
            assertThat(Read.lines(folder.resolve(name + ".dta"))).isEqualTo(Read.lines(table));
        }
        assertThat(Tables.read(folder.resolve("stata14.dta.dta")).numbers("region"))
                .containsExactly(1, 2, 1);
    }

    @Test
    void stataOutputKeepsEveryDoubleAndRenamesOnlyWhatItMust() throws IOException {
        double[] weights =
                new Random(1).doubles(3).map(u -> Math.exp(50 * u - 25)).toArray();
        Table table = Table.ofRows("t", 3)
                .with("a b", weights)
                .with("a_b", List.of("NA", "2147483621", "-1"))
                .with("in", new int[] {1, 2, 3})
                .with("2020", List.of("", "", "x"));

        assertThat(Tables.writeStata(table, folder.resolve("t.dta")))
                .asString()
                .contains("'a b as a_b_2', 'in as v_in', '2020 as v_2020'");
        Table back = Tables.read(folder.resolve("t.dta"));
        assertThat(back.numbers("a_b_2")).containsExactly(weights);
        assertThat(Read.lines(back.only("a_b", "v_in", "v_2020"))).endsWith("|1|", "2147483621|2|", "-1|3|x");
    }
}
