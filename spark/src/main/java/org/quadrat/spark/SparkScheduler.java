package org.quadrat.spark;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.quadrat.core.work.Pieces;
import org.quadrat.core.work.Scheduler;
import org.quadrat.spark.internal.Jobs;
import org.quadrat.spark.internal.Shipped;

/** Has Spark's executors compute the replicates of an evaluation or a study. */
public final class SparkScheduler implements Scheduler {
    /**
     * Each core gets several tasks, which evens out pieces that differ in cost and limits the work that a failed task
     * loses.
     */
    private static final int TASKS_A_CORE = 4;

    private final JavaSparkContext context;

    private SparkScheduler(JavaSparkContext context) {
        this.context = context;
    }

    /**
     * Returns a scheduler that uses the given session, and leaves it open. A design of your own must be serializable,
     * and its classes must be on the executors' class path.
     */
    public static SparkScheduler on(SparkSession session) {
        return new SparkScheduler(JavaSparkContext.fromSparkContext(session.sparkContext()));
    }

    @Override
    public List<double[]> compute(String step, Pieces pieces, int[] indices) {
        if (indices.length == 0) {
            return List.of();
        }
        Shipped<Pieces> shipped = Shipped.of(context, pieces);
        int tasks = Math.min(indices.length, TASKS_A_CORE * context.defaultParallelism());
        return Jobs.run(
                context,
                step,
                () -> List.copyOf(
                        context.parallelize(Arrays.stream(indices).boxed().toList(), tasks)
                                .map(index -> shipped.get().compute(index))
                                .collect()));
    }
}
