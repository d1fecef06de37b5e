package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.ResultFolder;
import org.quadrat.io.internal.StoredFormat;
import org.quadrat.io.internal.StoredObject;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * {@code run.json}: all that is needed to repeat a run.
 *
 * @param startedIn the way from the results folder to the one in which the run started
 * @param inputs each file's SHA-256, as for the outputs
 * @param sampleSha256 that of the chosen units' identifiers, if a sample was drawn
 * @param figures the summary without its messages, as JSON
 */
record RunRecord(
        String version,
        String command,
        List<String> arguments,
        long seed,
        String startedIn,
        Map<String, String> inputs,
        Map<String, String> outputs,
        Optional<String> sampleSha256,
        String figures,
        String finished) {
    static final String FILE = "run.json";
    private static final StoredFormat FORMAT = new StoredFormat("quadrat-run", 1);

    /** Options that change no result, or that a replay sets itself; and whether each takes a value. */
    private static final Map<String, Boolean> INCIDENTAL =
            Map.of("--out", true, "--seed", true, "--threads", true, "--force", false, "--json", false);

    static Map<String, Object> of(
            String command, List<String> arguments, CommandSpec spec, Run run, ResultFolder folder) throws IOException {
        Map<String, @Nullable Object> options = new LinkedHashMap<>();
        for (OptionSpec option : spec.options()) {
            if (!option.usageHelp() && !option.versionHelp()) {
                options.put(option.longestName().substring(2), plain(option.getValue()));
            }
        }
        options.putAll(run.resolved());
        options.put("seed", run.seed());
        Map<String, String> outputs = new LinkedHashMap<>();
        for (String name : folder.names()) {
            outputs.put(name, InputFiles.sha256(folder.file(name)));
        }
        Map<String, Object> record = FORMAT.create();
        record.putAll(Json.object(
                "version",
                Version.number(),
                "command",
                command,
                "arguments",
                arguments,
                "options",
                options,
                "seed",
                run.seed(),
                "started_in",
                folder.wayTo(Path.of("")),
                "inputs",
                entries(run.inputs()),
                "outputs",
                entries(outputs),
                "figures",
                figures(run),
                "engine",
                run.engine().description(),
                "java",
                Runtime.version().toString(),
                "finished",
                Instant.now().truncatedTo(ChronoUnit.SECONDS).toString()));
        run.sampleSha256().ifPresent(sha256 -> record.put("sample_sha256", sha256));
        return record;
    }

    static Map<String, Object> figures(Run run) {
        Map<String, Object> figures = new LinkedHashMap<>(run.summary());
        figures.keySet().removeAll(Set.of("warnings", "approximations", "replay"));
        return figures;
    }

    private static List<Map<String, Object>> entries(Map<String, String> files) {
        return files.entrySet().stream()
                .map(file -> Json.object("path", file.getKey(), "sha256", file.getValue()))
                .toList();
    }

    private static @Nullable Object plain(@Nullable Object value) {
        if (value instanceof Collection<?> values) {
            return values.stream().map(RunRecord::plain).toList();
        }
        if (value instanceof Enum<?> choice) {
            return Text.label(choice);
        }
        return value == null
                        || value instanceof Boolean
                        || (value instanceof Number number && Double.isFinite(number.doubleValue()))
                ? value
                : value.toString();
    }

    static RunRecord read(Path file) {
        StoredObject stored = FORMAT.read(file);
        RunRecord record = new RunRecord(
                stored.text("version"),
                stored.text("command"),
                stored.texts("arguments"),
                stored.integer("seed"),
                stored.text("started_in"),
                files(stored.objects("inputs")),
                files(stored.objects("outputs")),
                Optional.of("sample_sha256").filter(stored::has).map(stored::text),
                stored.object("figures").toString(),
                stored.text("finished"));
        if (!record.command.matches("(?!replay)[a-z][a-z -]*")
                || !(String.join(" ", record.arguments) + " ").startsWith(record.command + " ")
                || !record.outputs.keySet().stream().allMatch(name -> name.matches("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.-]*"))
                || !record.inputs.values().stream().allMatch(sha256 -> sha256.matches("\\p{XDigit}{64}"))
                || Stream.of(record.arguments, record.inputs.keySet(), List.of(record.startedIn))
                        .anyMatch(words -> words.toString().contains("\0"))) {
            throw new InputException(
                    file
                            + " is damaged: its command, arguments and files do not fit together. Use the file as Quadrat wrote it.");
        }
        return record;
    }

    private static Map<String, String> files(List<StoredObject> entries) {
        Map<String, String> files = new LinkedHashMap<>();
        entries.forEach(entry -> files.put(entry.text("path"), entry.text("sha256")));
        return files;
    }

    /** The arguments after the command that decide its results, with each {@code --option=value} as two. */
    List<String> repeatableArguments() {
        Iterator<String> words = arguments.stream()
                .skip(command.split(" ", -1).length)
                .flatMap(word ->
                        word.matches("(?s)--[a-z0-9-]+=.*") ? Arrays.stream(word.split("=", 2)) : Stream.of(word))
                .iterator();
        List<String> kept = new ArrayList<>();
        while (words.hasNext()) {
            String word = words.next();
            Boolean takesValue = INCIDENTAL.get(word);
            if (takesValue == null) {
                kept.add(word);
            } else if (takesValue && words.hasNext()) {
                words.next();
            }
        }
        return kept;
    }
}
