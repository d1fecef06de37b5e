package org.quadrat.cli;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.kriging.prediction.Predictions;
import picocli.CommandLine.Option;

/** The columns of a file of predictions, and how their errors are correlated. */
final class MapOptions {
    static final List<String> NAMES = List.of("--pred", "--var", "--practical-range", "--r2", "--error-covariance");

    @Option(
            names = "--pred",
            paramLabel = "COL",
            order = 600,
            description = "Column of predictions (default: ${DEFAULT-VALUE}).")
    String pred = "pred";

    @Option(
            names = "--var",
            paramLabel = "COL",
            order = 601,
            description = "Column of their error variances (default: ${DEFAULT-VALUE}).")
    String variance = "var";

    @Option(
            names = "--practical-range",
            paramLabel = "R",
            order = 602,
            description = "Distance at which the errors' correlation has fallen to 5%% (default: no correlation).")
    @Nullable
    Double practicalRange;

    @Option(
            names = "--r2",
            paramLabel = "R2",
            order = 603,
            description = "Squared differences of predictions are divided by this (default: 1).")
    double r2 = 1;

    @Option(
            names = "--error-covariance",
            paramLabel = "FORM",
            order = 604,
            description = "product (default), mean (as in the OSPATS authors' code) or independent.")
    ErrorCovariance.Kind covariance = ErrorCovariance.Kind.PRODUCT;

    /** Unless {@code needsVariances}, a table without them is taken to have exact predictions. */
    GeneralisedDistance distance(Task task, Table table, Locations locations, boolean needsVariances, Run run) {
        double[] predictions = table.column(pred).numbers();
        double[] variances = new double[table.rowCount()];
        if (needsVariances || table.has(variance) || task.given("--var")) {
            variances = table.column(variance).numbers(value -> value >= 0, "a variance of 0 or more");
        } else {
            run.warn(table.source() + " has no column " + Text.quote(variance)
                    + ", so predictions were taken to be exact. If they are not, the strata's sd is too small.");
        }
        return GeneralisedDistance.of(
                        Predictions.of(locations, predictions, variances),
                        errorCovariance(task, Vectors.max(variances) > 0, run))
                .withR2(r2);
    }

    private ErrorCovariance errorCovariance(Task task, boolean hasErrors, Run run) {
        if (covariance == ErrorCovariance.Kind.KRIGING) {
            throw new InputException(
                    "The kriging errors' own covariance is not in a file of predictions. Use product or mean here, or let 'quadrat design' do the kriging.");
        }
        if (covariance == ErrorCovariance.Kind.INDEPENDENT) {
            task.refuseIfGiven("on independent errors", "--practical-range");
        } else if (practicalRange == null && !task.given("--error-covariance")) {
            if (hasErrors) {
                run.warn("No --practical-range was given, so prediction errors were taken to be independent.");
            }
            run.resolve("error-covariance", "independent");
            return ErrorCovariance.independent();
        }
        return ErrorCovariance.of(
                covariance,
                () -> Task.required(
                        practicalRange, "The " + Text.label(covariance) + " covariance needs --practical-range."));
    }
}
