package org.quadrat.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;

/** Runs each command that the manual and the help show, through a shell, from a folder that holds only the examples. */
@DisabledOnOs(OS.WINDOWS)
class ManualIT {
    /** A command, with its continued lines. A comment before it may give options that make it quicker, or say that it shows a warning. */
    private static final Pattern COMMAND = Pattern.compile(
            "(?m)(?:<!-- (?:tested with (.*)|(warns)) -->\\s+(?:```sh\\s+)?)?^ *(?:\\./)?(quadrat [a-z-](?:.*\\\\\\n)*.*)");

    /** Each example comes after those whose results it reads. */
    private static final List<String> HELP_ORDER = List.of(
            "frame",
            "variogram",
            "moran",
            "krige",
            "stratify",
            "allocate",
            "draw",
            "weight",
            "estimate",
            "regress",
            "sample-size",
            "design",
            "replay",
            "simulate",
            "evaluate",
            "study",
            "smallarea fay-herriot",
            "smallarea kernel",
            "smallarea nested-error",
            "smallarea poverty",
            "smallarea bayes",
            "smallarea validate",
            "smallarea study");

    @TempDir
    Path folder;

    @BeforeEach
    void copyExamples() throws IOException {
        Installation.succeed(folder, "cp -R \"$QUADRAT_HOME/examples\" . && chmod -R u+w examples");
    }

    private int runAll(String text) throws IOException {
        List<MatchResult> commands = COMMAND.matcher(text).results().toList();
        for (MatchResult command : commands) {
            String line = command.group(3) + " " + Objects.requireNonNullElse(command.group(1), "");
            String said =
                    Installation.succeed(folder, line.matches("(?s).*(--seed|replay).*") ? line : line + " --seed 1");
            assertThat(said).as(line).doesNotContainPattern("CHECKS? FAILED");
            assertThat(said.contains("Warning:")).as(line + "\n" + said).isEqualTo(command.group(2) != null);
        }
        return commands.size();
    }

    static Stream<String> pages() throws IOException {
        try (Stream<Path> files = Files.walk(Installation.HOME.resolve("docs"))) {
            return Stream.concat(
                    Stream.of("README.md"),
                    files.map(file -> Installation.HOME.relativize(file).toString()))
                    .filter(name -> name.endsWith(".md"))
                    .sorted()
                    .toList()
                    .stream();
        }
    }

    @ParameterizedTest
    @MethodSource("pages")
    @Tag("manual")
    void aPagesCommandsRun(String page) throws IOException {
        String text = Files.readString(Installation.HOME.resolve(page));
        if (text.contains("heis.csv")) {
            Tables.write(madeUpHeis(), folder.resolve("heis.csv"));
        }
        assertThat(runAll(text))
                .as("commands found")
                .isEqualTo(text.lines()
                        .filter(line -> line.matches("\\s*(\\./)?quadrat .*"))
                        .count());
    }

    @ParameterizedTest
    @MethodSource("pages")
    void aPagesLinksLeadSomewhere(String page) throws IOException {
        Path file = Installation.HOME.resolve(page);
        for (MatchResult link : Pattern.compile("]\\((?!http)([^)#]*)(?:#([^)]*))?\\)")
                .matcher(Files.readString(file))
                .results()
                .toList()) {
            Path target = link.group(1).isEmpty() ? file : file.resolveSibling(link.group(1));
            assertThat(target).exists();
            if (link.group(2) != null) {
                assertThat(Files.readAllLines(target).stream()
                                .map(line -> line.toLowerCase(Locale.ROOT)
                                        .replaceAll("[^\\w -]", "")
                                        .strip()
                                        .replace(' ', '-')))
                        .contains(link.group(2));
            }
        }
    }

    @Test
    @Tag("manual")
    void everyCommandsHelpHasAnExampleThatRuns() throws IOException {
        List<String> listed = new ArrayList<>();
        for (String parent : List.of("", "smallarea ")) {
            String help = Installation.succeed(folder, "quadrat " + parent + "--help");
            Pattern.compile("(?m)^  ([a-z-]+)  ")
                    .matcher(help)
                    .results()
                    .forEach(name -> listed.add(parent + name.group(1)));
        }
        listed.remove("smallarea");
        assertThat(HELP_ORDER).containsExactlyInAnyOrderElementsOf(listed);
        for (String command : HELP_ORDER) {
            String help = Installation.succeed(folder, "quadrat " + command + " --help");
            assertThat(runAll(help.substring(help.indexOf("\nExample"))))
                    .as(command)
                    .isPositive();
        }
    }

    /** The real round cannot be shipped, so this has its columns and made-up values. */
    private static Table madeUpHeis() {
        Random random = new Random(1);
        int rows = 2400;
        double[] income = Vectors.of(
                rows, i -> Math.exp(18 + 0.2 * Math.sin(Math.floorDiv(i, 60)) + 0.4 * random.nextGaussian()));
        IntFunction<int[]> runsOf =
                length -> IntStream.range(0, rows).map(i -> i / length).toArray();
        Table table = Table.ofRows("heis", rows)
                .with("province", runsOf.apply(240))
                .with("stratum", runsOf.apply(120))
                .with("county", runsOf.apply(60))
                .with("cluster", runsOf.apply(6))
                .with("weight", Vectors.of(rows, i -> 500))
                .with("income", income)
                .with("expenditure", Vectors.of(rows, i -> income[i] * Math.exp(0.2 * random.nextGaussian())));
        for (String name : List.of("urban", "members", "literate", "employed")) {
            int[] ofCounty = random.ints(rows / 60, 0, 4).toArray();
            table = table.with(
                    name,
                    IntStream.range(0, rows)
                            .map(i -> ofCounty[i / 60] + random.nextInt(2))
                            .toArray());
        }
        return table;
    }
}
