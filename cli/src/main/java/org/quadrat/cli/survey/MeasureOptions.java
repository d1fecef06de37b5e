package org.quadrat.cli.survey;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.PovertyThreshold;
import picocli.CommandLine.Option;

/** What {@code estimate} estimates. */
@Purpose("What to estimate")
final class MeasureOptions {
    enum Kind {
        MEAN,
        TOTAL,
        RATIO,
        QUANTILE,
        GINI,
        QUINTILE_RATIO,
        POVERTY_RATE,
        POVERTY_GAP,
        POVERTY_SEVERITY
    }

    @Option(
            names = "--y",
            required = true,
            paramLabel = "COLS",
            description =
                    "The study variables. Text, TRUE/FALSE and labelled codes are categories, with a row for each level.")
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
    Kind kind = Kind.MEAN;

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
            description = "Units below this are poor: a number, a column of lines, or a share such as 60%%median.")
    @Nullable
    String povertyLine;

    List<Measure> measures(Table sample, Arguments arguments) {
        arguments.refuseIf(kind != Kind.RATIO, "unless the statistic is a ratio", "--denominator");
        arguments.refuseIf(kind != Kind.QUANTILE, "unless the statistic is a quantile", "--quantile");
        arguments.refuseIf(
                !Text.label(kind).startsWith("poverty"), "unless the statistic is one of poverty", "--poverty-line");
        List<String> variables = Columns.named(sample, y);
        List<Column> coded =
                Columns.named(sample, categories).stream().map(sample::column).toList();
        if (!variables.stream().map(sample::column).toList().containsAll(coded)) {
            throw new InputException(
                    "--categories says how to read study variables, so name each of its columns in --y too.");
        }
        return variables.stream()
                .flatMap(name ->
                        of(name).map(measure -> coded.contains(sample.column(name)) ? measure.ofCategories() : measure))
                .toList();
    }

    private Stream<Measure> of(String name) {
        return switch (kind) {
            case MEAN -> Stream.of(Measure.mean(name));
            case TOTAL -> Stream.of(Measure.total(name));
            case RATIO ->
                Stream.of(Measure.ratio(name, Arguments.required(denominator, "A ratio needs --denominator.")));
            case QUANTILE ->
                (levels.isEmpty() ? Stream.of(Measure.DEFAULT_LEVEL) : levels.stream())
                        .map(level -> Measure.quantile(name, level));
            case GINI -> Stream.of(Measure.gini(name));
            case QUINTILE_RATIO -> Stream.of(Measure.quintileRatio(name));
            case POVERTY_RATE -> Stream.of(Measure.povertyRate(name, line()));
            case POVERTY_GAP -> Stream.of(Measure.povertyGap(name, line()));
            case POVERTY_SEVERITY -> Stream.of(Measure.povertySeverity(name, line()));
        };
    }

    private PovertyThreshold line() {
        return PovertyThreshold.parse(
                Arguments.required(povertyLine, "The " + Text.label(kind) + " needs --poverty-line."));
    }
}
