package org.quadrat.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.implementation.StubMethod;
import net.bytebuddy.matcher.ElementMatchers;
import org.apache.spark.launcher.JavaModuleOptions;
import org.apache.spark.ui.WebUI;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.quadrat.cli.Quadrat;
import org.quadrat.cli.run.Engine;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.spark.Fixtures;

/** The packaged jar under Spark's own launcher, in processes of their own that listen on 127.0.0.1 only. */
@Tag("spark")
class SparkSubmitIT {
    private static final Path HOME = Path.of("home/target").toAbsolutePath();

    @TempDir
    Path folder;

    private final List<Process> started = new ArrayList<>();

    @AfterEach
    void stopAll() throws InterruptedException {
        for (Process process : started) {
            kill(process);
        }
    }

    private static void kill(Process process) throws InterruptedException {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroyForcibly().waitFor();
        children.forEach(ProcessHandle::destroyForcibly);
    }

    private Process start(String log, String mainClass, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-Xmx1g"));
        command.addAll(List.of(JavaModuleOptions.defaultModuleOptions().split(" ", -1)));
        command.addAll(List.of(
                "-cp",
                folder.resolve("first") + File.pathSeparator + HOME + "/jars/*",
                "-Dspark.ui.enabled=false",
                "-Dspark.master.rest.enabled=false",
                mainClass));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve(log).toFile());
        builder.environment()
                .putAll(Map.of(
                        "SPARK_HOME",
                        HOME.toString(),
                        "SPARK_LOCAL_IP",
                        "127.0.0.1",
                        "SPARK_SCALA_VERSION",
                        "2.13",
                        "SPARK_LOCAL_DIRS",
                        folder.toString()));
        started.add(builder.start());
        return started.get(started.size() - 1);
    }

    private Process submit(String settings, String command) throws IOException {
        List<String> arguments = new ArrayList<>(words(settings + " --conf spark.driver.host=127.0.0.1"));
        arguments.add(Path.of("target/quadrat-spark.jar").toAbsolutePath().toString());
        arguments.addAll(words(command + " --out spark"));
        return start("driver.log", "org.apache.spark.deploy.SparkSubmit", arguments);
    }

    private static List<String> words(String text) {
        return List.of(text.split(" ", -1));
    }

    private String log(String name) throws IOException {
        return Files.readString(folder.resolve(name), StandardCharsets.ISO_8859_1);
    }

    private void assertEnds(Process process, int status) throws IOException, InterruptedException {
        assertThat(process.waitFor(8, TimeUnit.MINUTES)).isTrue();
        assertThat(process.exitValue()).as(log("driver.log")).isEqualTo(status);
    }

    /** Writes the inputs, runs the command embedded, and returns it. */
    private String povertyCommand(int units, int replicates) throws IOException {
        Table population = Fixtures.population(units);
        Tables.write(Fixtures.survey(population), folder.resolve("survey.csv"));
        Tables.write(population, folder.resolve("census.csv"));
        String command = "smallarea poverty " + folder + "/survey.csv --census " + folder
                + "/census.csv --area area --formula " + Fixtures.FORMULA.replace(" ", "")
                + " --poverty-line 2 --level province --format xlsx --seed 1 --bootstrap " + replicates;
        assertThat(Quadrat.run(
                        words(command + " --out " + folder + "/embedded").toArray(String[]::new), Engine.embedded()))
                .isZero();
        return command;
    }

    @Test
    void theJarRunsLocallyAndRefusesBadInputWithoutATrace() throws Exception {
        String command = povertyCommand(2000, 5);
        String settings =
                "--master local[2] --conf spark.sql.shuffle.partitions=4 --conf spark.serializer=org.apache.spark.serializer.KryoSerializer";
        assertEnds(submit(settings, command), 0);
        Fixtures.assertSameResults(folder.resolve("spark"), folder.resolve("embedded"));

        Files.writeString(folder.resolve("census.csv"), "1,01,00,7,0,1,1\n", StandardOpenOption.APPEND);
        assertEnds(submit(settings, command + " --force"), 2);
        assertThat(log("driver.log"))
                .contains("column 'kind': the value '7' is a category")
                .doesNotContain("\tat ");
    }

    /** The master and workers have no setting that turns their web UI off, so the method that opens its port is emptied. */
    private void turnOffStatusPages() throws IOException {
        try (var changed = new ByteBuddy()
                .redefine(WebUI.class)
                .method(ElementMatchers.named("bind"))
                .intercept(StubMethod.INSTANCE)
                .make()) {
            changed.saveIn(folder.resolve("first").toFile());
        }
    }

    private String await(String name, String pattern) throws IOException, InterruptedException {
        for (int tries = 0; tries < 3000; tries++) {
            Matcher found = Pattern.compile(pattern).matcher(log(name));
            if (found.find()) {
                return found.group();
            }
            Thread.sleep(100);
        }
        throw new AssertionError("No " + pattern + " in " + log(name));
    }

    @Test
    @EnabledIfSystemProperty(
            named = "cluster",
            matches = "true",
            disabledReason = "takes minutes: mvn verify -Dsimulations -Dcluster")
    void aStandaloneClusterGivesTheSameNumbersThoughAWorkerIsKilled() throws Exception {
        String command = povertyCommand(1_000_000, 400);
        turnOffStatusPages();
        start("master.log", "org.apache.spark.deploy.master.Master", words("--host 127.0.0.1 --port 0 --webui-port 0"));
        String master = await("master.log", "spark://127\\.0\\.0\\.1:[1-9]\\d*");
        List<Process> workers = new ArrayList<>();
        for (String name : List.of("doomed", "survivor")) {
            workers.add(start(
                    name + ".log",
                    "org.apache.spark.deploy.worker.Worker",
                    words("--host 127.0.0.1 --webui-port 0 --cores 1 --memory 1g --work-dir " + name + " " + master)));
            await(name + ".log", "Successfully registered with master");
        }
        Process driver = submit(
                "--master " + master + " --conf spark.log.level=INFO --conf spark.sql.shuffle.partitions=40"
                        + " --conf spark.sql.files.maxPartitionBytes=8m --conf spark.shuffle.io.retryWait=1s",
                command);
        // The first stage of 40 tasks makes the tallies. By its tenth, both workers hold shuffle files that it needs.
        await("driver.log", "Finished task .*\\(10/40\\)");
        assertThat(driver.isAlive()).isTrue();
        kill(workers.get(0));
        assertEnds(driver, 0);
        assertThat(log("driver.log")).contains("Lost executor", "Resubmitting");
        Fixtures.assertSameResults(folder.resolve("spark"), folder.resolve("embedded"));
    }

    @Test
    void theManualsCommandRuns() throws Exception {
        povertyCommand(2000, 0);
        Matcher shown = Pattern.compile("(?s)spark-submit --master \\S+ spark/target/quadrat-spark.jar (.*?)\\s*```")
                .matcher(Files.readString(Path.of("../docs/spark.md")));
        assertThat(shown.find()).isTrue();
        String command = shown.group(1)
                .replace(" ~ ", "~")
                .replaceAll("['\\\\]", "")
                .replaceAll("\\s+", " ")
                .replaceFirst("hdfs:\\S+", folder.resolve("census.csv").toUri().toString());
        assertEnds(submit("--master local[2]", command), 0);
        assertThat(Tables.read(folder.resolve("spark/estimates.csv")).rowCount())
                .isEqualTo(13);
    }
}
