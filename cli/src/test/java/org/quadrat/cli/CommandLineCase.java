package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.quadrat.cli.run.Engine;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;

/** Runs commands as a user would, in a scratch folder that {@code @} stands for. */
abstract class CommandLineCase {
    static final String LUCAS = "../examples/lucas/";

    @TempDir
    Path folder;

    record Outcome(int status, String out, String err) {}

    Outcome run(String commandLine) {
        Matcher word = Pattern.compile("'([^']*)'|(\\S+)").matcher(commandLine);
        String[] arguments = word.results()
                .map(match -> (match.group(1) != null ? match.group(1) : match.group(2)).replace("@", folder + "/"))
                .toArray(String[]::new);
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Quadrat.run(arguments, Engine.embedded(), new PrintWriter(out, true), new PrintWriter(err, true));
        return new Outcome(status, out.toString(), err.toString());
    }

    /** Runs into the folder {@code @out}, and returns the summary. */
    JsonObject succeed(String out, String commandLine) throws IOException {
        Outcome outcome = run(commandLine + " --json --out @" + out);
        assertThat(outcome.status).as(outcome.err).isZero();
        assertThat(Files.readString(folder.resolve(out + "/report.html")).replaceAll("base64,[^\"]*", ""))
                .contains("<h1>")
                .doesNotContain("NaN", "Infinity");
        return JsonParser.parseString(outcome.out).getAsJsonObject();
    }

    void refuse(String commandLine, String... words) {
        Outcome outcome = run(commandLine + " --out @refused/out");
        assertThat(outcome.status).as(outcome.err).isEqualTo(2);
        assertThat(outcome.err).contains(words).doesNotContain("\tat ");
        assertThat(outcome.out).isEmpty();
        assertThat(folder.resolve("refused")).doesNotExist();
    }

    Table table(String name) {
        return Tables.read(folder.resolve(name));
    }

    void write(String name, Table table) throws IOException {
        Tables.write(table, folder.resolve(name));
    }

    /** Lines are separated by slashes. */
    void write(String name, String lines) throws IOException {
        Files.writeString(folder.resolve(name), lines.replace('/', '\n'));
    }

    /** Every so manyth row of an example file. */
    static Table lucas(String file, int step) {
        Table all = Tables.read(Path.of(LUCAS + file));
        return all.select(
                IntStream.range(0, all.rowCount() / step).map(k -> step * k).toArray());
    }
}
