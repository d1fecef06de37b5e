package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.quadrat.cli.run.Host;
import org.quadrat.cli.run.Purpose;
import org.quadrat.core.InputException;
import org.quadrat.results.internal.replay.Replay;
import org.quadrat.results.internal.replay.ResultFolderRules;
import org.quadrat.results.stored.RunRecord;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "replay",
        description =
                "Repeats a recorded run with its seed, and says whether the sample and the tables are the same. If an input has changed, it says which, and runs nothing.",
        footer = {
            "%nWrites what the recorded command wrote. The exit status is 0 if the results are the same, 2 if an input has changed, and 1 if the results differ.%n%nExample, after the one in 'quadrat design --help':",
            "  quadrat replay results/design/run.json"
        })
@Purpose(value = "The inputs", options = "--input")
@Purpose("Every command")
final class ReplayCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "RUN", description = "A run.json, or the results folder that holds it.")
    Path record;

    @Option(
            names = "--input",
            paramLabel = "OLD=NEW",
            description = "Where an input is now, if it has moved. May be repeated.")
    List<String> moved = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", description = "Folder for the results (default: results/replay).")
    Path out = Path.of("results", "replay");

    @Option(names = "--force", description = "Replace earlier results in that folder.")
    boolean force;

    @Option(names = "--json", description = "Print summary.json instead of the short summary.")
    boolean json;

    @Option(names = "--verbose", description = "Also print the routine notes, which are always in the report.")
    boolean verbose;

    @Option(names = "--threads", paramLabel = "N", description = "Threads to use (default: all cores).")
    int threads = Runtime.getRuntime().availableProcessors();

    @Override
    public Integer call() throws IOException {
        Path file = Files.isDirectory(record) ? record.resolve(RunRecord.FILE) : record;
        RunRecord recorded = RunRecord.read(file);
        Replay replay = new Replay(recorded, file, moved, columnOptions(recorded.command()));
        if (ResultFolderRules.wouldReplace(out, file)) {
            throw new InputException("A replay must not replace the run that it checks. Choose another folder.", "out");
        }
        replay.inputs().requireSame();
        List<String> options =
                new ArrayList<>(List.of("--out", out.toString(), "--threads", Integer.toString(threads)));
        options.addAll(force ? List.of("--force") : List.of());
        options.addAll(verbose ? List.of("--verbose") : List.of());
        options.addAll(json ? List.of("--json") : List.of());
        return Quadrat.replaying(replay, Host.of(spec))
                .execute(
                        replay.arguments(options),
                        spec.commandLine().getOut(),
                        spec.commandLine().getErr());
    }

    /** The options of a command whose value is a column's name. */
    private static Predicate<String> columnOptions(String name) {
        CommandLine command = Quadrat.allCommands();
        for (String word : name.split(" ", -1)) {
            command = command.getSubcommands().getOrDefault(word, command);
        }
        return command.getCommandSpec().options().stream()
                .filter(option -> option.paramLabel().equals("COL"))
                .flatMap(option -> Arrays.stream(option.names()))
                .toList()::contains;
    }
}
