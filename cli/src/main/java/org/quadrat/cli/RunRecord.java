package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.io.Json;
import org.quadrat.io.ResultFolder;
import org.quadrat.io.StoredFormat;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code run.json}: all that is needed to repeat a run. Its list of outputs also marks a folder as Quadrat's. */
final class RunRecord {
    static final String FILE = "run.json";

    private static final StoredFormat FORMAT = new StoredFormat("quadrat-run", 1);

    /** What file browsers leave in any folder that they have shown. */
    private static final Set<String> LITTER = Set.of(".DS_Store", "Thumbs.db", "desktop.ini");

    private RunRecord() {}

    static Map<String, Object> of(
            String command, List<String> arguments, CommandSpec spec, Run run, List<String> outputs) {
        Map<String, @Nullable Object> options = new LinkedHashMap<>();
        for (OptionSpec option : spec.options()) {
            if (!option.usageHelp() && !option.versionHelp()) {
                options.put(option.longestName().substring(2), plain(option.getValue()));
            }
        }
        options.putAll(run.resolved());
        options.put("seed", run.seed());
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
                "inputs",
                run.inputs().entrySet().stream()
                        .map(input -> Json.object("path", input.getKey(), "sha256", input.getValue()))
                        .toList(),
                "outputs",
                outputs,
                "engine",
                run.engine().description(),
                "java",
                Runtime.version().toString(),
                "finished",
                Instant.now().toString()));
        return record;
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

    /** The arguments as a shell would need them. */
    static String quoted(List<String> arguments) {
        return arguments.stream()
                .map(word -> word.matches("[\\w./,:=+-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" "));
    }

    /** Refuses a results folder that holds anything, unless forced; and even then, anything but earlier results. */
    static void requireUsable(Path folder, boolean force) throws IOException {
        if (!Files.exists(folder)) {
            return;
        }
        if (!Files.isDirectory(folder)) {
            throw new InputException(folder + " is a file. Name a folder for the results.", "out");
        }
        if (Files.isSameFile(folder, Path.of(""))) {
            throw new InputException("The results need a folder of their own, not the current one.", "out");
        }
        List<String> foreign = new ArrayList<>(ResultFolder.namesIn(folder));
        boolean holdsResults = foreign.remove(FILE);
        if (holdsResults && !force) {
            throw new InputException(
                    folder
                            + " already holds results, and a drawn sample cannot be drawn again. Choose another folder with --out, or replace them with --force.");
        }
        if (holdsResults) {
            foreign.removeAll(FORMAT.read(folder.resolve(FILE)).texts("outputs"));
            foreign.removeAll(LITTER);
        }
        if (!foreign.isEmpty()) {
            throw new InputException(
                    folder + " holds files that are not Quadrat's results: " + Text.list(foreign)
                            + ". They are never replaced, even with --force. Move them, or choose another folder.",
                    "out");
        }
    }
}
