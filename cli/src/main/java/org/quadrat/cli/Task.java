package org.quadrat.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.work.Execution;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.ResultFolder;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What all commands do around their own work: guard the results folder, write it whole, and tell the user. */
abstract class Task implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Mixin
    CommonOptions common;

    /** Reads the inputs, calls the library, and hands the results to the run. */
    abstract void execute(Run run) throws IOException;

    @Override
    public final Integer call() throws IOException {
        String name = spec.qualifiedName().substring("quadrat ".length());
        Path out = common.out != null ? common.out : Path.of("results", name.replace(' ', '-'));
        PrintWriter err = spec.commandLine().getErr();
        Optional<Replay> replay = Quadrat.of(spec).replay;
        ResultFolderRules.requireUsable(out, common.force);
        try (ProgressBar progress = new ProgressBar(err);
                ResultFolder folder = new ResultFolder(out)) {
            Run run = new Run(
                    common,
                    out,
                    folder,
                    Execution.standard().withThreads(common.threads).withProgress(progress),
                    Quadrat.of(spec).engine,
                    replay);
            execute(run);
            run.warnOfUnused();
            boolean asRecorded = replay.isEmpty() || replay.get().compare(folder, run);
            List<Notice> notices = run.notices();
            Map<String, Object> summary = run.summary();
            summary.put("warnings", texts(notices, Notice.Kind.WARNING));
            summary.put("approximations", texts(notices, Notice.Kind.APPROXIMATION));
            run.write("summary.json", summary);
            List<String> arguments = spec.root().commandLine().getParseResult().originalArgs();
            String footer = "Made by Quadrat " + Version.number()
                    + run.usedSeed().map(seed -> " with seed " + seed).orElse("") + ": quadrat "
                    + quoted(arguments);
            Files.writeString(folder.file("report.html"), run.report().html(notices, footer, run.execution()));
            run.write(RunRecord.FILE, RunRecord.of(name, arguments, spec, run, folder));
            folder.publish(common.force);
            run.tidy();
            progress.clear();
            notices.forEach(err::println);
            tell(run, out);
            return asRecorded ? 0 : 1;
        }
    }

    /** The arguments as a shell would need them. */
    private static String quoted(List<String> arguments) {
        return arguments.stream()
                .map(word -> word.matches("[\\w./,:=+-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" "));
    }

    private static List<String> texts(List<Notice> notices, Notice.Kind kind) {
        return notices.stream()
                .filter(notice -> notice.kind() == kind)
                .map(Notice::text)
                .toList();
    }

    private void tell(Run run, Path folder) {
        PrintWriter out = spec.commandLine().getOut();
        if (common.json) {
            out.println(Json.format(run.summary()));
            return;
        }
        run.report().findings().forEach(out::println);
        run.usedSeed().ifPresent(seed -> out.println("Seed: " + seed));
        out.println("Results are in " + folder + "; open " + folder.resolve("report.html") + " first.");
    }

    /** Whether the user gave this option. */
    boolean given(String option) {
        return spec.commandLine().getParseResult().hasMatchedOption(option);
    }

    /** Refuses options that would otherwise be silently ignored. The reason continues "has no effect ...". */
    void refuseIfGiven(String reason, String... options) {
        refuseIfGiven(reason, List.of(options));
    }

    void refuseIfGiven(String reason, List<String> options) {
        for (String option : options) {
            if (given(option)) {
                throw new InputException(option + " has no effect " + reason + ". Leave it out.");
            }
        }
    }

    void requireExactlyOne(String... options) {
        if (Arrays.stream(options).filter(this::given).count() != 1) {
            throw new InputException("Give exactly one of " + String.join(", ", options) + ".");
        }
    }

    /** The value of an option that the other options have made necessary. */
    static <T> T required(@Nullable T value, String message) {
        if (value == null) {
            throw new InputException(message);
        }
        return value;
    }
}
