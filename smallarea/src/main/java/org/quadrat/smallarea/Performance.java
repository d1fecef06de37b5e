package org.quadrat.smallarea;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/**
 * How small-area methods and direct estimates did on repeated samples from a known population.
 *
 * @param replicates the number of samples that were scored
 */
public record Performance(List<Score> scores, int replicates, List<Notice> notices) implements Tabular {
    public Performance {
        scores = List.copyOf(scores);
        notices = List.copyOf(notices);
    }

    /**
     * One method's figures of one kind, pooled over groups and samples. Errors are root mean squares.
     *
     * @param level the name of the areas' column, or of a higher level's
     * @param sampled whether these are the figures of groups that had a sample
     * @param figures their number
     * @param bias the mean of estimate less truth
     * @param statedOverTrue the stated error over the true one, among the figures that state one
     * @param coverage the share of their 95% intervals that hold the truth
     * @param publishable the share of all the figures that the CV and the checks allow to be published
     * @param markedError the true error of those figures alone
     * @param markedCoverage the coverage of their intervals
     */
    public record Score(
            String method,
            String level,
            String indicator,
            boolean sampled,
            int figures,
            double bias,
            double trueError,
            OptionalDouble statedError,
            OptionalDouble statedOverTrue,
            OptionalDouble coverage,
            double publishable,
            OptionalDouble markedError,
            OptionalDouble markedCoverage) {
        /** A score that does not set the marked figures apart. */
        public Score(
                String method,
                String level,
                String indicator,
                boolean sampled,
                int figures,
                double bias,
                double trueError,
                OptionalDouble statedError,
                OptionalDouble statedOverTrue,
                OptionalDouble coverage,
                double publishable) {
            this(
                    method,
                    level,
                    indicator,
                    sampled,
                    figures,
                    bias,
                    trueError,
                    statedError,
                    statedOverTrue,
                    coverage,
                    publishable,
                    OptionalDouble.empty(),
                    OptionalDouble.empty());
        }
    }

    /**
     * Returns the columns {@code method, level, indicator, basis, figures, bias, true_error, stated_error,
     * stated_over_true, coverage, publishable, marked_error, marked_coverage}.
     */
    @Override
    public Table toTable() {
        return Table.ofRows("performance", scores.size())
                .with("method", each(Score::method))
                .with("level", each(Score::level))
                .with("indicator", each(Score::indicator))
                .with("basis", each(score -> score.sampled ? "sample" : "synthetic"))
                .with("figures", scores.stream().mapToInt(Score::figures).toArray())
                .with("bias", Vectors.of(each(Score::bias)))
                .with("true_error", Vectors.of(each(Score::trueError)))
                .withGaps("stated_error", each(Score::statedError))
                .withGaps("stated_over_true", each(Score::statedOverTrue))
                .withGaps("coverage", each(Score::coverage))
                .with("publishable", Vectors.of(each(Score::publishable)))
                .withGaps("marked_error", each(Score::markedError))
                .withGaps("marked_coverage", each(Score::markedCoverage));
    }

    private <T> List<T> each(Function<Score, T> field) {
        return scores.stream().map(field).toList();
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
