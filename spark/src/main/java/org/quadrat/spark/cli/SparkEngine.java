package org.quadrat.spark.cli;

import java.io.IOException;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.package$;
import org.apache.spark.sql.SparkSession;
import org.quadrat.cli.run.Engine;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.Scheduler;
import org.quadrat.results.internal.replay.Inputs;
import org.quadrat.smallarea.unitlevel.Census;
import org.quadrat.spark.SparkScheduler;
import org.quadrat.spark.internal.ClusterPass;

/** The commands' engine on a Spark session, which starts when it is first needed. */
final class SparkEngine implements Engine {
    private final Supplier<SparkSession> session;

    SparkEngine(Supplier<SparkSession> session) {
        this.session = session;
    }

    @Override
    public String description() {
        return "Spark " + package$.MODULE$.SPARK_VERSION();
    }

    @Override
    public Scheduler scheduler(Execution local) {
        return (step, pieces, indices) -> {
            local.progress().update(step, 0, indices.length);
            return SparkScheduler.on(session.get()).compute(step, pieces, indices);
        };
    }

    @Override
    public int slots(Execution local) {
        return session.get().sparkContext().defaultParallelism();
    }

    @Override
    public Census census(String location, String area, Inputs inputs) throws IOException {
        SparkSession strict = session.get();
        // Keep province=07 as text; count the cells of every row; allow windows-1256; and never skip a bad file.
        Map.of(
                        "spark.sql.sources.partitionColumnTypeInference.enabled", false,
                        "spark.sql.csv.parser.columnPruning.enabled", false,
                        "spark.sql.legacy.javaCharsets", true,
                        "spark.sql.files.ignoreCorruptFiles", false,
                        "spark.sql.files.ignoreMissingFiles", false)
                .forEach((name, value) -> strict.conf().set(name, value.toString()));
        CensusFiles files = new CensusFiles(strict, location);
        files.record(inputs);
        return Census.on(new ClusterPass(files.rows(inputs.options())), area);
    }
}
