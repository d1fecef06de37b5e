package org.quadrat.spark.cli;

import org.apache.logging.log4j.core.Filter;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.filter.AbstractFilter;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import org.quadrat.cli.Quadrat;
import org.quadrat.spark.internal.Jobs;

/** The entry point under {@code spark-submit}: the same commands, with a census and replicates sent to the cluster. */
public final class QuadratOnSpark {
    private QuadratOnSpark() {}

    public static void main(String[] arguments) {
        int status = Quadrat.run(arguments, new SparkEngine(QuadratOnSpark::session));
        SparkSession.getDefaultSession().foreach(session -> {
            session.stop();
            return session;
        });
        // YARN counts any call of exit as a failure.
        if (status != 0) {
            System.exit(status);
        }
    }

    private static SparkSession session() {
        if (SparkSession.getDefaultSession().isDefined()) {
            return SparkSession.getDefaultSession().get();
        }
        SparkSession.Builder builder = SparkSession.builder().appName("Quadrat");
        if (new SparkConf().contains("spark.log.level")) {
            return builder.getOrCreate();
        }
        SparkSession session = builder.config("spark.log.level", "WARN").getOrCreate();
        hideRefusals();
        return session;
    }

    /** Keeps Spark's warnings, such as of a lost worker, but not its traces of bad input, which gets its own message. */
    private static void hideRefusals() {
        Filter noRefusals = new AbstractFilter() {
            @Override
            public Result filter(LogEvent event) {
                Throwable thrown = event.getThrown();
                boolean refusal = (thrown != null && Jobs.refusal(thrown).isPresent())
                        || event.getMessage()
                                .getFormattedMessage()
                                .matches("(?s).*(InputException|FAILED_READ_FILE).*");
                return refusal ? Result.DENY : Result.NEUTRAL;
            }
        };

        LoggerContext.getContext(false).getConfiguration().getRootLogger().addFilter(noRefusals);
    }
}
