package org.quadrat.cli.options;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.core.internal.Text;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.MapColumns;
import picocli.CommandLine.Option;

/** The columns of a file of predictions, and how their errors are correlated. */
@Purpose("A map that is already made")
public final class MapOptions {
    public static final List<String> NAMES =
            List.of("--pred", "--var", "--practical-range", "--r2", "--error-covariance");

    @Option(names = "--pred", paramLabel = "COL", description = "Column of predictions (default: ${DEFAULT-VALUE}).")
    String pred = MapColumns.DEFAULT_PREDICTIONS;

    @Option(
            names = "--var",
            paramLabel = "COL",
            description = "Column of their error variances (default: ${DEFAULT-VALUE}).")
    String variance = MapColumns.DEFAULT_VARIANCES;

    @Option(
            names = "--practical-range",
            paramLabel = "R",
            description = "Distance at which the errors' correlation has fallen to 5%% (default: no correlation).")
    @Nullable
    Double practicalRange;

    @Option(
            names = "--r2",
            paramLabel = "R2",
            description = "Squared differences of predictions are divided by this (default: 1).")
    double r2 = MapColumns.DEFAULT_R2;

    @Option(
            names = "--error-covariance",
            paramLabel = "FORM",
            description = "product (default), mean (as in the OSPATS authors' code) or independent.")
    ErrorCovariance.Kind covariance = MapColumns.DEFAULT_COVARIANCE;

    public MapColumns columns(Arguments arguments) {
        arguments.refuseIf(
                covariance == ErrorCovariance.Kind.INDEPENDENT, "on independent errors", "--practical-range");
        MapColumns columns = MapColumns.standard().withR2(r2);
        columns = arguments.given("--pred") ? columns.withPredictions(pred) : columns;
        columns = arguments.given("--var") ? columns.withVariances(variance) : columns;
        columns = arguments.given("--error-covariance") ? columns.with(covariance) : columns;
        columns = practicalRange == null ? columns : columns.withPracticalRange(practicalRange);
        arguments.resolve("error-covariance", Text.label(columns.covariance()));
        return columns;
    }
}
