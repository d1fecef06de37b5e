package org.quadrat.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.cli.Quadrat;
import org.quadrat.cli.run.Engine;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.spark.Fixtures;

@Tag("spark")
class SparkCommandsTest {
    private static final Table POPULATION = Fixtures.population(3000);

    @TempDir
    Path folder;

    private final StringWriter err = new StringWriter();

    @BeforeEach
    void writeSurvey() throws IOException {
        Tables.write(Fixtures.survey(POPULATION), folder.resolve("survey.csv"));
    }

    /** Words are separated by spaces, and {@code @} stands for the scratch folder. */
    private int run(String command, boolean onSpark) {
        String[] words = (command + " --seed 3 --force --out @" + (onSpark ? "spark" : "embedded"))
                .replace("@", folder + "/")
                .split(" ", -1);
        PrintWriter out = new PrintWriter(new StringWriter());
        return Quadrat.run(
                words,
                onSpark ? new SparkEngine(Fixtures::session) : Engine.embedded(),
                out,
                new PrintWriter(err, true));
    }

    private void assertSameOnBoth(String command) throws IOException {
        assertThat(List.of(run(command, false), run(command, true)))
                .as(err::toString)
                .containsOnly(0);
        Fixtures.assertSameResults(folder.resolve("spark"), folder.resolve("embedded"));
        assertThat(record("spark").get("inputs")).isEqualTo(record("embedded").get("inputs"));
        assertThat(record("spark").get("engine").getAsString()).startsWith("Spark 4");
        assertThat(err.toString()).doesNotContain("driver alone");
    }

    private JsonObject record(String out) throws IOException {
        return JsonParser.parseString(Files.readString(folder.resolve(out + "/run.json")))
                .getAsJsonObject();
    }

    private static String poverty(String census) {
        return "smallarea poverty @survey.csv --area area --formula " + Fixtures.FORMULA.replace(" ", "")
                + " --poverty-line 2 --bootstrap 5 --level province --census @" + census;
    }

    @ParameterizedTest
    @ValueSource(strings = {"parquet", "csv"})
    void aPartitionedCensusGivesTheResultsOfOneFile(String format) throws IOException {
        Fixtures.dataset(POPULATION)
                .repartition(2)
                .write()
                .partitionBy("province")
                .option("header", true)
                .format(format)
                .save(folder + "/parts");
        Files.move(folder.resolve("parts"), folder.resolve("[parts]"));
        assertSameOnBoth(poverty("[parts]"));
        Tables.write(POPULATION, folder.resolve("whole.csv"));
        assertThat(run(poverty("whole.csv"), false)).isZero();
        Fixtures.assertSameResults(folder.resolve("spark"), folder.resolve("embedded"));
    }

    private String csv() throws IOException {
        Tables.write(POPULATION, folder.resolve("whole.csv"));
        return Files.readString(folder.resolve("whole.csv"));
    }

    @Test
    void semicolonsDecimalCommasAndPersianAreReadAsTheEmbeddedEngineReadsThem() throws IOException {
        String text = csv().replace(',', ';').replace('.', ',').replace(";12;", ";\u062A\u0647\u0631\u0627\u0646;")
                + ";;;;;;\n";
        Files.writeString(folder.resolve("c.csv"), text, Charset.forName("windows-1256"));
        assertSameOnBoth(poverty("c.csv") + " --encoding windows-1256");
        Files.writeString(folder.resolve("c.csv"), "\uFEFF" + text);
        assertSameOnBoth(poverty("c.csv") + " --encoding windows-1256 --method eb");
    }

    @Test
    void replicatesAreTheSame() throws IOException {
        assertSameOnBoth("study --grids 10 --moran 0.25 --frames 6 --replicates 10");
        assertThat(run("simulate --grid 20", true)).isZero();
        assertThat(err.toString()).contains("ran on the driver alone");
        err.getBuffer().setLength(0);
        Files.move(folder.resolve("spark"), folder.resolve("s"));
        assertSameOnBoth(
                "evaluate @s/frame.csv --truth income --n 48 --strata 3 --cluster cluster --prior @s/prior.csv --formula log(rent)~log(area) --replicates 60");
    }

    private void assertRefused(String census, String words) {
        err.getBuffer().setLength(0);
        assertThat(run(poverty(census), true)).as(err::toString).isEqualTo(2);
        assertThat(err.toString()).contains(words).doesNotContain("\tat ");
        assertThat(folder.resolve("spark")).doesNotExist();
    }

    @Test
    void whatSparkWouldPassOverIsRefused() throws IOException {
        Path parts = Files.createDirectory(folder.resolve("parts"));
        Files.writeString(parts.resolve("a.csv"), csv());
        String header = "id,area,province,kind,x,size,income\n";
        Map<String, String> faults = Map.of(
                header + "1,01,00,1,abc,1,1\n", "b.csv, a row, column 'x': the value 'abc' is not a number",
                header + "1,01,00,1,0.5,1\n", "b.csv",
                header + "1,01,00,1,0.5,1,1,1\n", "b.csv",
                header + "1,\u00e9,00,1,0.5,1,1\n", "is not valid text",
                header.replace("x,size", "size,x") + "1,01,00,1,1,1,1\n", "b.csv");
        for (Map.Entry<String, String> fault : faults.entrySet()) {
            Files.writeString(parts.resolve("b.csv"), fault.getKey(), StandardCharsets.ISO_8859_1);
            assertRefused("parts", fault.getValue());
        }
        Files.move(parts.resolve("b.csv"), parts.resolve("b.csv._COPYING_"));
        assertRefused("parts", "Spark reads 1 of the 2 files");
        Files.createDirectory(parts.resolve("old"));
        assertRefused("parts", "subfolder 'old'");
        Files.writeString(folder.resolve("_census.csv"), csv());
        assertRefused("_census.csv", "underscore");
        assertRefused("absent", "There is no file or folder");
        Files.writeString(folder.resolve("titled.csv"), "Census of 1395\n" + csv());
        assertRefused("titled.csv", "lines above its header");
        Tables.writeParquet(POPULATION, folder.resolve("c.parquet"));
        Files.write(
                folder.resolve("cut.parquet"), Arrays.copyOf(Files.readAllBytes(folder.resolve("c.parquet")), 2000));
        assertRefused("cut.parquet", "cut.parquet");
    }

    @ParameterizedTest
    @ValueSource(strings = {"@./whole.csv", "file://@whole.csv"})
    void aRunOnSparkIsReplayedEmbedded(String census) throws IOException {
        csv();
        assertThat(run(poverty("").replaceFirst("@$", census), true))
                .as(err::toString)
                .isZero();
        String[] replay = {"replay", folder + "/spark", "--out", folder + "/again"};
        assertThat(Quadrat.run(replay, Engine.embedded(), new PrintWriter(err, true), new PrintWriter(err, true)))
                .as(err::toString)
                .isZero();
        assertThat(err.toString()).contains("the results are the same");
    }
}
