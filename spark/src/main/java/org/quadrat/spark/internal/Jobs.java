package org.quadrat.spark.internal;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkThrowable;
import org.apache.spark.api.java.JavaSparkContext;
import org.quadrat.core.InputException;

/** Runs Spark's actions so that bad input is refused as it is in the embedded engine. */
public final class Jobs {
    private Jobs() {}

    /**
     * Runs an action under the given name in Spark's displays. An {@link InputException} from an executor is unwrapped
     * from Spark's own exception and thrown again.
     */
    public static <T> T run(JavaSparkContext context, String step, Supplier<T> action) {
        String before = context.getLocalProperty("spark.job.description");
        context.setJobDescription(step);
        try {
            return action.get();
        } catch (Exception failure) {
            // Scala throws checked exceptions without declaring them.
            Optional<InputException> refusal = refusal(failure);
            if (refusal.isPresent()) {
                throw refusal.get();
            }
            throw failure;
        } finally {
            context.setJobDescription(before);
        }
    }

    /** Returns the fault in the input that caused a failure, if there is one. */
    public static Optional<InputException> refusal(Throwable failure) {
        List<Throwable> chain = ExceptionUtils.getThrowableList(failure);
        for (Throwable cause : chain) {
            if (cause instanceof InputException refusal) {
                return Optional.of(refusal);
            }
        }
        Throwable root = chain.get(chain.size() - 1);
        return chain.stream()
                .filter(cause -> cause instanceof SparkThrowable known
                        && String.valueOf(known.getCondition())
                                .matches("(FAILED_READ_FILE|CANNOT_MERGE_SCHEMAS|UNABLE_TO_INFER_SCHEMA).*"))
                .findFirst()
                .map(
                        cause -> new InputException(
                                (firstLine(cause) + (cause.equals(root) ? "" : " " + firstLine(root)))
                                        + " Every file must be whole and have the same columns. In a CSV file, each row must be one line with a cell for each."));
    }

    private static String firstLine(Throwable cause) {
        return String.valueOf(cause.getMessage())
                .lines()
                .findFirst()
                .orElse("")
                .replaceAll("^\\[[\\w.]+] |\\s*SQLSTATE.*", "");
    }
}
