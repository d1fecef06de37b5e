package org.quadrat.cli.smallarea;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.Task;
import org.quadrat.cli.run.Work;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.table.Table;
import org.quadrat.results.Results;
import org.quadrat.results.areas.ComparisonResults;
import org.quadrat.smallarea.comparison.ComparedEstimators;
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
@Purpose("The simulation")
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
            description = "(default: direct,kernel,eblup,bayes).")
    List<EstimatorComparison.Estimator> estimators = EstimatorComparison.DEFAULT_ESTIMATORS;

    @Option(names = "--replicates", paramLabel = "R", description = "(default: ${DEFAULT-VALUE}).")
    int replicates = EstimatorComparison.DEFAULT_REPLICATES;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments().refuseIf(population == null, "without --population", "--formula", "--sampling-variance");
        Work work = run.work();
        if (population == null) {
            return ComparisonResults.of(
                    ComparedEstimators.onPublished(estimators, replicates, work.random(), work.execution()));
        }
        Table areas = run.inputs().table(population);
        double[] variances = areas.column(Arguments.required(variance, "--population needs --sampling-variance."))
                .numbers(value -> value > 0, "a variance above 0");
        EstimatorComparison comparison = EstimatorComparison.of(
                areas, Formula.parse(Arguments.required(formula, "--population needs --formula.")), variances);
        return ComparisonResults.of(ComparedEstimators.on(
                String.valueOf(population.getFileName()),
                comparison,
                estimators,
                replicates,
                work.random(),
                work.execution()));
    }
}
