package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.design.mapping.Outcome;
import org.quadrat.io.internal.InputFiles;

/** An auditor's machine rounds otherwise. A design made here is replayed by a JVM with other algebra or elementary functions. */
class OtherArithmeticTest extends CommandLineCase {
    private static final String ALGEBRA = "-Dquadrat.algebra=java";
    private static final String FUNCTIONS = "-XX:+UnlockDiagnosticVMOptions -XX:-UseLibmIntrinsic";
    private static final String PRICES = " --formula 'log(price) ~ log(area) + year_built' --seed 1 ";

    private void assertReplays(String command, String options) throws IOException, InterruptedException {
        succeed("first", command);
        Process auditor = new ProcessBuilder(Stream.of(
                                Stream.of(
                                        Path.of(System.getProperty("java.home"), "bin", "java")
                                                .toString(),
                                        "-XX:+IgnoreUnrecognizedVMOptions"),
                                Arrays.stream(options.split(" ", -1)),
                                Stream.of(
                                        "-cp",
                                        System.getProperty("java.class.path"),
                                        Quadrat.class.getName(),
                                        "replay",
                                        folder + "/first",
                                        "--out",
                                        folder + "/again"))
                        .flatMap(words -> words)
                        .toList())
                .redirectErrorStream(true)
                .start();
        String said = new String(auditor.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(said).contains("the results are the same", "The sample has the same units");
        assertThat(auditor.waitFor()).isZero();
    }

    @Test
    void aSmallDesignIsReplayed() throws Exception {
        write("frame.csv", lucas("frame.csv", 40));
        write("prior.csv", lucas("prior.csv", 16));
        assertReplays(
                "design @frame.csv --prior @prior.csv" + PRICES + "--n 60 --selection balanced",
                ALGEBRA + " " + FUNCTIONS);
    }

    @Tag("simulation")
    @ParameterizedTest
    @CsvSource({
        "--n 480 --selection balanced," + ALGEBRA,
        "--n 480 --selection balanced," + FUNCTIONS,
        "--n 300," + ALGEBRA + " " + FUNCTIONS,
        "--n 240 --cluster block," + ALGEBRA + " " + FUNCTIONS
    })
    void aWholeCountysDesignIsReplayed(String design, String options) throws Exception {
        assertReplays("design " + LUCAS + "frame.csv --prior " + LUCAS + "prior.csv" + PRICES + design, options);
    }

    @Tag("simulation")
    @Test
    void soIsOneInDegrees() throws Exception {
        for (String name : List.of("frame.csv", "prior.csv")) {
            Table part = lucas(name, 4);
            write(
                    name,
                    part.without(column -> column.name().matches("[xy]"))
                            .with(
                                    "lon",
                                    Arrays.stream(part.numbers("x"))
                                            .map(x -> x / 83_000 - 90)
                                            .toArray())
                            .with(
                                    "lat",
                                    Arrays.stream(part.numbers("y"))
                                            .map(y -> y / 111_000 + 40)
                                            .toArray()));
        }
        assertReplays(
                "design @frame.csv --prior @prior.csv" + PRICES + "--n 200 --selection balanced",
                ALGEBRA + " " + FUNCTIONS);
    }

    @Test
    void aMapThatTheInputsDoNotGiveIsExposed() throws IOException {
        write("frame.csv", lucas("frame.csv", 40));
        write("prior.csv", lucas("prior.csv", 16));
        succeed("first", "design @frame.csv --prior @prior.csv" + PRICES + "--n 30 --trend linear");
        Path map = folder.resolve("first/frame.csv");
        String hash = InputFiles.sha256(map);
        Table honest = table("first/frame.csv");
        Table forged = Table.ofRows("frame", honest.rowCount());
        for (Column column : honest.columns()) {
            forged = column.name().equals("pred")
                    ? forged.with(
                            "pred",
                            Arrays.stream(column.numbers())
                                    .map(value -> 1.001 * value)
                                    .toArray())
                    : forged.with(
                            column.name(),
                            IntStream.range(0, column.size())
                                    .mapToObj(column::text)
                                    .toList());
        }
        write("first/frame.csv", forged);
        Path record = folder.resolve("first/run.json");
        Files.writeString(record, Files.readString(record).replace(hash, InputFiles.sha256(map)));
        Outcome outcome = run("replay @first --out @again");
        assertThat(outcome.out()).contains("NOT THOSE RECORDED", "frame.csv");
        assertThat(outcome.status()).isEqualTo(1);
    }
}
