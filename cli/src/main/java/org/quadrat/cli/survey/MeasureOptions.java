package org.quadrat.cli.survey;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.MeasureChoice;
import picocli.CommandLine.Option;

/** What {@code estimate} estimates. */
@Purpose("What to estimate")
final class MeasureOptions {

    @Option(
            names = "--y",
            paramLabel = "COLS",
            description =
                    "The study variables. Text and labelled codes are categories, with a row for each level. A derived TRUE or FALSE gives the share that is TRUE.")
    List<String> y = new ArrayList<>();

    @Option(
            names = "--categories",
            paramLabel = "COLS",
            description = "Those of the study variables whose plain numbers are codes of categories.")
    List<String> categories = new ArrayList<>();

    @Option(
            names = "--statistic",
            paramLabel = "S",
            description =
                    "mean (default), total, ratio, quantile, gini, quintile-ratio, poverty-rate, poverty-gap or poverty-severity.")
    MeasureChoice.Kind kind = MeasureChoice.Kind.MEAN;

    @Option(names = "--denominator", paramLabel = "COL", description = "The ratio's denominator.")
    @Nullable
    String denominator;

    @Option(
            names = "--quantile",
            paramLabel = "P",
            split = ",",
            description = "The quantiles' levels (default: 0.5, the median).")
    List<Double> levels = new ArrayList<>();

    @Option(
            names = "--poverty-line",
            paramLabel = "Z",
            description =
                    "Units below this are poor: a number, a column of lines, or a share such as 60%%median. Repeat it for more lines.")
    List<String> povertyLines = new ArrayList<>();

    List<Measure> measures(Table sample, Arguments arguments) {
        arguments.refuseIf(kind != MeasureChoice.Kind.RATIO, "unless the statistic is a ratio", "--denominator");
        arguments.refuseIf(kind != MeasureChoice.Kind.QUANTILE, "unless the statistic is a quantile", "--quantile");
        arguments.refuseIf(
                !Text.label(kind).startsWith("poverty"), "unless the statistic is one of poverty", "--poverty-line");
        if (y.isEmpty()) {
            throw new InputException(
                    "Missing required option: name the study variables with --y, or a list of tables with --tables.");
        }
        return new MeasureChoice(
                        kind, Columns.named(sample, categories), Optional.ofNullable(denominator), levels, povertyLines)
                .of(Columns.named(sample, y));
    }
}
