package org.quadrat.results.stored;

import com.google.gson.JsonParser;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredFormat;
import org.quadrat.io.internal.StoredObject;

/**
 * {@code run.json}: all that is needed to repeat a run.
 *
 * @param startedIn the way from the results folder to the one in which the run started
 * @param inputs each file's SHA-256, as for the outputs
 * @param sampleSha256 that of the chosen units' identifiers, if a sample was drawn
 * @param figures the summary without its messages, as JSON
 */
public record RunRecord(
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
    public static final String FILE = "run.json";
    private static final StoredFormat FORMAT = new StoredFormat("quadrat-run", 1);

    /** Options that change no result, or that a replay sets itself; and whether each takes a value. */
    private static final Map<String, Boolean> INCIDENTAL =
            Map.of("--out", true, "--seed", true, "--threads", true, "--force", false, "--json", false);

    public RunRecord {
        arguments = List.copyOf(arguments);
        inputs = Collections.unmodifiableMap(new LinkedHashMap<>(inputs));
        outputs = Collections.unmodifiableMap(new LinkedHashMap<>(outputs));
    }

    /** The whole file. The options' values and the engine are there for a reader; a replay does not need them. */
    @Internal
    public Map<String, Object> toJson(Map<String, ?> options, String engine) {
        Map<String, Object> record = FORMAT.create();
        record.putAll(Json.object(
                "version",
                version,
                "command",
                command,
                "arguments",
                arguments,
                "options",
                options,
                "seed",
                seed,
                "started_in",
                startedIn,
                "inputs",
                entries(inputs),
                "outputs",
                entries(outputs),
                "figures",
                JsonParser.parseString(figures),
                "engine",
                engine,
                "java",
                Runtime.version().toString(),
                "finished",
                finished));
        sampleSha256.ifPresent(sha256 -> record.put("sample_sha256", sha256));
        return record;
    }

    private static List<Map<String, Object>> entries(Map<String, String> files) {
        return files.entrySet().stream()
                .map(file -> Json.object("path", file.getKey(), "sha256", file.getValue()))
                .toList();
    }

    /**
     * Opens a {@code run.json} of any released version.
     *
     * @throws InputException if the file is of another kind, damaged, or from a newer Quadrat
     */
    public static RunRecord read(Path file) {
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
    @Internal
    public List<String> repeatableArguments() {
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
