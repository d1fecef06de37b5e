package org.quadrat.cli.run;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Release;
import org.quadrat.core.work.Progress;
import org.quadrat.io.Crs;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.ResultFolder;
import org.quadrat.results.Results;
import org.quadrat.results.internal.Version;
import org.quadrat.results.internal.replay.Inputs;
import org.quadrat.results.internal.replay.ResultFolderRules;
import org.quadrat.results.stored.RunRecord;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What all commands do around their own work: guard the results folder, write it whole, and tell the user. */
public abstract class Task implements Callable<Integer> {
    @Spec
    protected CommandSpec spec;

    @Mixin
    CommonOptions common;

    /** Reads the options and the inputs, makes one call to the library, and returns its results. */
    protected abstract Results execute(Run run) throws IOException;

    Results start(Run run) throws IOException {
        return execute(run);
    }

    @Override
    public final Integer call() throws IOException {
        String name = spec.qualifiedName().substring("quadrat ".length());
        Path out = common.out != null ? common.out : Path.of("results", name.replace(' ', '-'));
        PrintWriter err = spec.commandLine().getErr();
        Host host = Host.of(spec);
        ResultFolderRules.requireUsable(out, common.force);
        try (ProgressBar progress = new ProgressBar(err);
                ResultFolder folder = new ResultFolder(out)) {
            Progress watched = (step, done, total) -> {
                requireWanted(host);
                progress.update(step, done, total);
            };
            Work work = new Work(common, watched, host.engine(), out);
            Run run = new Run(
                    new Arguments(spec),
                    new Inputs(common.reading(), Optional.ofNullable(common.crs).map(Crs::parse), out, host.replay()),
                    work,
                    Release.of(common.release));
            Results results = start(run).noteFirst(run.inputs().notices()).withOptionPrefix("--");
            work.usedSeed().ifPresent(seed -> results.summarise("seed", seed));
            if (work.leftClusterIdle()) {
                results.warn(
                        "This command ran on the driver alone. Only smallarea poverty, evaluate and study use the cluster.");
            }
            results.writeFiles(folder, common.formats, run.inputs().geography().system(), work.execution());
            boolean asRecorded = host.replay().isEmpty() || host.replay().get().compare(folder, results);
            results.writeOverview(
                    folder,
                    work.usedSeed().map(seed -> " with seed " + seed).orElse("") + ": quadrat "
                            + run.arguments().quoted(),
                    work.execution());
            run.arguments().resolve("out", out.toString());
            writeRecord(name, run, results, folder, host.engine());
            requireWanted(host);
            folder.publish(common.force);
            work.tidy();
            progress.clear();
            results.notices().stream()
                    .filter(notice -> common.verbose || notice.kind() == Notice.Kind.WARNING)
                    .forEach(err::println);
            tell(results, work, out);
            return asRecorded ? 0 : 1;
        }
    }

    private static void requireWanted(Host host) {
        if (host.isStopped()) {
            throw new CancellationException();
        }
    }

    private static void writeRecord(String name, Run run, Results results, ResultFolder folder, Engine engine)
            throws IOException {
        Map<String, String> outputs = new LinkedHashMap<>();
        for (String file : folder.names()) {
            outputs.put(file, InputFiles.sha256(folder.file(file)));
        }
        long seed = run.work().recordedSeed();
        run.arguments().resolve("seed", seed);
        RunRecord record = new RunRecord(
                Version.number(),
                name,
                run.arguments().words(),
                seed,
                folder.wayTo(Path.of("")),
                run.inputs().hashes(),
                outputs,
                results.sampleSha256(),
                results.figures(),
                Instant.now().truncatedTo(ChronoUnit.SECONDS).toString());
        Json.write(record.toJson(run.arguments().values(), engine.description()), folder.file(RunRecord.FILE));
    }

    private void tell(Results results, Work work, Path folder) {
        PrintWriter out = spec.commandLine().getOut();
        if (common.json) {
            out.println(Json.format(results.summary()));
            return;
        }
        results.report().findings().forEach(out::println);
        work.usedSeed().ifPresent(seed -> out.println("Seed: " + seed));
        out.println("Results are in " + folder + "; open " + folder.resolve("report.html") + " first.");
    }
}
