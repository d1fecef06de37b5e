package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Figure;
import org.quadrat.io.report.Report;
import org.quadrat.smallarea.comparison.EstimatorComparison;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "study",
        description =
                "Compares small-area estimators by simulation: on three published mean functions, or on your own areas.",
        footer = {
            "%nWrites performance.csv.%n%nExample:",
            "  quadrat smallarea study --estimators direct,kernel,eblup --replicates 20"
        })
final class ComparisonCommand extends Task {
    @Option(
            names = "--population",
            paramLabel = "FILE",
            description = "Your areas, with true values, covariates and sampling variances.")
    @Nullable
    Path population;

    @Option(names = "--formula", paramLabel = "F", description = "For them: 'truth ~ covariates'.")
    @Nullable
    String formula;

    @Option(
            names = "--sampling-variance",
            paramLabel = "COL",
            description = "For them: the variance that a direct estimate of that response would have.")
    @Nullable
    String variance;

    @Option(
            names = "--estimators",
            paramLabel = "E",
            split = ",",
            defaultValue = "direct,kernel,eblup,bayes",
            description = "(default: ${DEFAULT-VALUE}).")
    List<EstimatorComparison.Estimator> estimators;

    @Option(names = "--replicates", paramLabel = "R", description = "(default: ${DEFAULT-VALUE}).")
    int replicates = 100;

    private record Row(String population, EstimatorComparison.Performance performance) {}

    @Override
    void execute(Run run) throws IOException {
        Map<String, EstimatorComparison> populations = new LinkedHashMap<>();
        if (population == null) {
            refuseIfGiven("without --population", "--formula", "--sampling-variance");
            Arrays.stream(EstimatorComparison.MeanFunction.values())
                    .forEach(function -> populations.put(
                            Text.label(function), EstimatorComparison.published(function, run.random())));
        } else {
            Table areas = run.read(population).table();
            double[] variances = areas.column(required(variance, "--population needs --sampling-variance."))
                    .numbers(value -> value > 0, "a variance above 0");
            populations.put(
                    String.valueOf(population.getFileName()),
                    EstimatorComparison.of(
                            areas, Formula.parse(required(formula, "--population needs --formula.")), variances));
        }
        Report report = run.report()
                .title("Small-area estimators compared")
                .section("Average squared error, over " + Text.count(replicates, "replicate"));
        List<Row> rows = new ArrayList<>();
        List<Figure> charts = new ArrayList<>();
        populations.forEach((name, comparison) -> {
            List<EstimatorComparison.Performance> scores = comparison.run(
                    estimators.stream().distinct().toList(),
                    replicates,
                    run.random().stream(population == null ? name : "population"),
                    run.execution());
            scores.forEach(score -> rows.add(new Row(name, score)));
            scores.stream()
                    .filter(score -> score.unconverged() > 0)
                    .forEach(score -> run.warn(name + ": " + Text.label(score.estimator()) + " did not converge in "
                            + Text.count(score.unconverged(), "replicate") + ", which still count."));
            charts.add(Bars.of(
                    name,
                    "Average squared error",
                    scores.stream()
                            .map(score -> new Bars.Bar(Text.label(score.estimator()), score.averageSquaredError()))
                            .toList()));
            report.finding("Average squared error, " + name + ": "
                    + scores.stream()
                            .map(score ->
                                    Text.label(score.estimator()) + " " + Text.rounded(score.averageSquaredError()))
                            .collect(Collectors.joining(", "))
                    + ".");
        });
        Function<ToDoubleFunction<EstimatorComparison.Performance>, double[]> column = measure ->
                rows.stream().map(Row::performance).mapToDouble(measure).toArray();
        Table table = Table.ofRows("performance", rows.size())
                .with("population", rows.stream().map(Row::population).toList())
                .with(
                        "estimator",
                        rows.stream()
                                .map(row -> Text.label(row.performance.estimator()))
                                .toList())
                .with("ase", column.apply(EstimatorComparison.Performance::averageSquaredError))
                .with("absolute_relative_bias", column.apply(EstimatorComparison.Performance::absoluteRelativeBias))
                .with("relative_rmse", column.apply(EstimatorComparison.Performance::relativeRmse))
                .with(
                        "mse_absolute_relative_bias",
                        column.apply(EstimatorComparison.Performance::mseAbsoluteRelativeBias))
                .with("mse_relative_rmse", column.apply(EstimatorComparison.Performance::mseRelativeRmse));
        run.write("performance.csv", table);
        run.summarise("replicates", replicates, "populations", List.copyOf(populations.keySet()));
        report.row(charts.toArray(Figure[]::new))
                .text(
                        "The bias measures include Monte Carlo noise: even the unbiased direct estimator shows some, and it is the yardstick for the others.")
                .table(table);
    }
}
