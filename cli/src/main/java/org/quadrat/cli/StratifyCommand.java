package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.stratification.CumulativeRootFrequency;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.GeographicKMeans;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.design.stratification.Stratification;
import org.quadrat.design.stratification.Stratifier;
import org.quadrat.io.Dataset;
import org.quadrat.io.report.UnitMap;
import org.quadrat.kriging.prediction.Predictions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "stratify",
        description = "Cuts a frame into strata, from a prediction and an error variance for each unit.",
        footer = {
            "%nWrites frame.csv (the frame plus stratum) and strata.csv.%n%nExample, after the one in 'quadrat krige --help':",
            "  quadrat stratify results/krige/predictions.csv --strata 8 --practical-range 1000"
        })
final class StratifyCommand extends Task {
    enum Method {
        OSPATS,
        CUMROOTF,
        KMEANS
    }

    @Parameters(paramLabel = "FRAME", description = "One row a unit, with coordinates, a prediction and its variance.")
    Path frame;

    @Option(names = "--strata", required = true, paramLabel = "H", description = "The number of strata.")
    int strata;

    @Option(
            names = "--method",
            paramLabel = "M",
            description = "ospats (default), cumrootf (on the predictions alone) or kmeans (on the coordinates alone).")
    Method method = Method.OSPATS;

    @Option(names = "--pred", paramLabel = "COL", description = "Column of predictions (default: ${DEFAULT-VALUE}).")
    String pred = "pred";

    @Option(
            names = "--var",
            paramLabel = "COL",
            description = "Column of their error variances (default: ${DEFAULT-VALUE}).")
    String variance = "var";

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
    double r2 = 1;

    @Option(
            names = "--error-covariance",
            paramLabel = "FORM",
            description = "product (default), mean (as in the OSPATS authors' code) or independent.")
    ErrorCovariance.Kind covariance = ErrorCovariance.Kind.PRODUCT;

    @Option(
            names = "--starts",
            paramLabel = "N",
            description = "Starts of the OSPATS search (default: ${DEFAULT-VALUE}).")
    int starts = Ospats.DEFAULT_STARTS;

    @Mixin
    PlaceOptions places;

    @Mixin
    IdOption id;

    @Override
    void execute(Run run) throws IOException {
        Dataset dataset = run.read(frame);
        Table table = dataset.table();
        id.checked(table);
        if (method != Method.OSPATS) {
            refuseIfGiven("unless the method is ospats", "--starts");
        }
        if (method == Method.KMEANS && !table.has(pred) && !given("--pred")) {
            stratifyWithoutPredictions(table, places.locations(dataset, run), run);
            return;
        }
        boolean needsPlaces = method != Method.CUMROOTF || practicalRange != null;
        Optional<Locations> locations =
                needsPlaces ? Optional.of(places.locations(dataset, run)) : places.locationsIfAny(dataset, run);
        double[] nowhere = new double[table.rowCount()];
        Predictions map = Predictions.of(
                locations.orElseGet(() -> Locations.planar(nowhere, nowhere)),
                table.column(pred).numbers(),
                variances(table, run));
        Stratification result = stratifier(run)
                .stratify(GeneralisedDistance.of(map, errorCovariance(map, run)).withR2(r2), run.random());
        run.note(result.notices());
        write(table, result.groups(), result.toTable(), run);
        run.summarise("objective", result.objective());
        run.report()
                .finding(
                        "The objective is " + Text.rounded(result.objective())
                                + ": under Neyman allocation, a sample of n should estimate the mean with a standard error of about that over the square root of n.")
                .keyFigure("Objective", Text.rounded(result.objective()))
                .section("The strata")
                .text(
                        "Strata are numbered by their mean prediction. Each sd is the spread that true values are expected to have, prediction errors included.");
        locations.ifPresent(at -> run.report()
                .row(UnitMap.ofValues("Prediction", at, map.means()), UnitMap.ofGroups("Strata", at, result.groups())));
        run.report().table(result.toTable());
    }

    private void stratifyWithoutPredictions(Table table, Locations locations, Run run) throws IOException {
        refuseIfGiven("without predictions", "--var", "--practical-range", "--r2", "--error-covariance");
        Groups groups = GeographicKMeans.withStrata(strata).group(locations, run.random());
        Table sizes = Table.withRows("strata", strata)
                .with("stratum", groups.labels())
                .with("size", IntStream.range(0, strata).map(groups::size).toArray());
        List<OptionalDouble> unknown = Collections.nCopies(strata, OptionalDouble.empty());
        run.warn(table.source() + " has no column " + Text.quote(pred)
                + ", so the strata have no mean, sd or objective.");
        write(table, groups, sizes.withOptional("mean", unknown).withOptional("sd", unknown), run);
        run.summarise("objective", OptionalDouble.empty());
        run.report()
                .section("The strata")
                .row(UnitMap.ofGroups("Strata", locations, groups))
                .table(sizes);
    }

    private void write(Table table, Groups groups, Table summaries, Run run) throws IOException {
        run.write("frame.csv", run.extend(table, Run.columnsFor(table).with("stratum", groups.rowLabels())));
        run.write("strata.csv", summaries);
        run.summarise("method", Text.label(method), "strata", strata, "units", table.rowCount());
        run.report()
                .title("Strata")
                .finding("Cut " + Text.count(table.rowCount(), "unit") + " into " + Text.count(strata, "stratum")
                        + " by " + Text.label(method) + ".")
                .keyFigure("Units", Text.rounded(table.rowCount()))
                .keyFigure("Strata", Text.rounded(strata));
    }

    private double[] variances(Table table, Run run) {
        if (method == Method.OSPATS || table.has(variance) || given("--var")) {
            return table.column(variance).numbers(value -> value >= 0, "a variance of 0 or more");
        }
        run.warn(table.source() + " has no column " + Text.quote(variance)
                + ", so predictions were taken to be exact. If they are not, the strata's sd is too small.");
        return new double[table.rowCount()];
    }

    private ErrorCovariance errorCovariance(Predictions map, Run run) {
        if (covariance == ErrorCovariance.Kind.KRIGING) {
            throw new InputException(
                    "The kriging errors' own covariance is not in a file of predictions. Use product or mean here, or let 'quadrat design' do the kriging.");
        }
        if (covariance == ErrorCovariance.Kind.INDEPENDENT) {
            refuseIfGiven("on independent errors", "--practical-range");
        } else if (practicalRange == null && !given("--error-covariance")) {
            if (Vectors.max(map.variances()) > 0) {
                run.warn("No --practical-range was given, so prediction errors were taken to be independent.");
            }
            run.resolve("error-covariance", "independent");
            return ErrorCovariance.independent();
        }
        return ErrorCovariance.of(
                covariance,
                () -> required(
                        practicalRange, "The " + Text.label(covariance) + " covariance needs --practical-range."));
    }

    private Stratifier stratifier(Run run) {
        return switch (method) {
            case OSPATS -> Ospats.withStrata(strata).withStarts(starts).with(run.execution());
            case CUMROOTF -> CumulativeRootFrequency.withStrata(strata);
            case KMEANS -> GeographicKMeans.withStrata(strata);
        };
    }
}
