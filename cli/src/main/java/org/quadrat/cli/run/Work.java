package org.quadrat.cli.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Random;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.Progress;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.core.work.Scheduler;
import org.quadrat.io.internal.Checkpoint;
import org.quadrat.results.internal.Version;
import org.quadrat.results.internal.replay.Inputs;
import org.quadrat.smallarea.unitlevel.Census;

/** Who does a run's work, and the seed of its random choices. */
public final class Work {
    private final Execution execution;
    private final Engine engine;
    private final Path out;
    private final boolean seedGiven;
    private long seed;
    private boolean seedUsed;
    private boolean engineUsed;
    private Optional<Path> checkpointFile = Optional.empty();

    Work(CommonOptions common, Progress progress, Engine engine, Path out) {
        this.execution = Execution.standard().withThreads(common.threads).withProgress(progress);
        this.engine = engine;
        this.out = out;
        this.seedGiven = common.seed != null;
        this.seed = common.seed != null ? common.seed : new Random().nextInt(1_000_000_000);
    }

    public Execution execution() {
        return execution;
    }

    /** The seed. Asking for it makes it part of the results. */
    public long seed() {
        seedUsed = true;
        return seed;
    }

    public RandomStreams random() {
        return RandomStreams.of(seed());
    }

    /** Who does the pieces of work that could go to a cluster. */
    public Scheduler scheduler() {
        engineUsed = true;
        return engine.scheduler(execution);
    }

    public Census census(String location, String area, Inputs inputs) throws IOException {
        engineUsed = true;
        return engine.census(location, area, inputs);
    }

    /** A scheduler that can resume, in which case the unfinished run's seed becomes this one's. Call it before {@link #random}. */
    public Checkpoint checkpoint(String fingerprint) throws IOException {
        Path folder = out.toAbsolutePath().normalize();
        Path file = folder.resolveSibling(folder.getFileName() + ".checkpoint");
        seed = seedGiven ? seed : Checkpoint.seedIn(file).orElse(seed);
        checkpointFile = Optional.of(file);
        engineUsed = true;
        return new Checkpoint(
                file,
                Version.number() + fingerprint,
                seed,
                engine.scheduler(execution.silent()),
                () -> 10 * engine.slots(execution),
                execution.progress());
    }

    /** The seed for the record, whether or not anything was random. */
    long recordedSeed() {
        return seed;
    }

    Optional<Long> usedSeed() {
        return seedUsed ? Optional.of(seed) : Optional.empty();
    }

    boolean leftClusterIdle() {
        return !engineUsed && engine != LocalEngine.EMBEDDED;
    }

    /** Removes the checkpoint, once the results are in place. */
    void tidy() throws IOException {
        if (checkpointFile.isPresent()) {
            Files.deleteIfExists(checkpointFile.get());
        }
    }
}
