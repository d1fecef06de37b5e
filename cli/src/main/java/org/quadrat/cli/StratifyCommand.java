package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.stratification.CumulativeRootFrequency;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.GeographicKMeans;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.design.stratification.Stratification;
import org.quadrat.design.stratification.Stratifier;
import org.quadrat.io.FileContents;
import org.quadrat.io.report.UnitMap;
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

    @Mixin
    MapOptions columns;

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
        FileContents dataset = run.read(frame);
        Table table = dataset.table();
        id.checked(table);
        if (method != Method.OSPATS) {
            refuseIfGiven("unless the method is ospats", "--starts");
        }
        if (method == Method.KMEANS && !table.has(columns.pred) && !given("--pred")) {
            stratifyWithoutPredictions(table, places.locations(dataset, run), run);
            return;
        }
        boolean needsPlaces = method != Method.CUMROOTF || columns.practicalRange != null;
        Optional<Locations> locations =
                needsPlaces ? Optional.of(places.locations(dataset, run)) : places.locationsIfAny(dataset, run);
        double[] nowhere = new double[table.rowCount()];
        GeneralisedDistance distance = columns.distance(
                this,
                table,
                locations.orElseGet(() -> Locations.planar(nowhere, nowhere)),
                method == Method.OSPATS,
                run);
        Stratification result = stratifier(run).stratify(distance, run.random());
        run.note(result.notices());
        write(table, locations, result.groups(), result.toTable(), run);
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
                .row(
                        UnitMap.ofValues("Prediction", at, distance.map().means()),
                        UnitMap.ofGroups("Strata", at, result.groups())));
        run.report().table(result.toTable());
    }

    private void stratifyWithoutPredictions(Table table, Locations locations, Run run) throws IOException {
        refuseIfGiven("without predictions", MapOptions.NAMES);
        Groups groups =
                GeographicKMeans.withStrata(strata).with(run.execution()).group(locations, run.random());
        Table sizes = Table.ofRows("strata", strata)
                .with("stratum", groups.labels())
                .with("size", IntStream.range(0, strata).map(groups::size).toArray());
        List<OptionalDouble> unknown = Collections.nCopies(strata, OptionalDouble.empty());
        run.warn(table.source() + " has no column " + Text.quote(columns.pred)
                + ", so the strata have no mean, sd or objective.");
        write(
                table,
                Optional.of(locations),
                groups,
                sizes.withGaps("mean", unknown).withGaps("sd", unknown),
                run);
        run.summarise("objective", OptionalDouble.empty());
        run.report()
                .section("The strata")
                .row(UnitMap.ofGroups("Strata", locations, groups))
                .table(sizes);
    }

    private void write(Table table, Optional<Locations> locations, Groups groups, Table summaries, Run run)
            throws IOException {
        Table labels = Run.columnsFor(table).with("stratum", groups.rowLabels());
        run.write("frame.csv", run.extend(table, labels), locations);
        if (locations.isPresent()) {
            run.raster("frame.csv", () -> labels, locations.get());
        }
        run.write("strata.csv", summaries);
        run.summarise("method", Text.label(method), "strata", strata, "units", table.rowCount());
        run.report()
                .title("Strata")
                .finding("Cut " + Text.count(table.rowCount(), "unit") + " into " + Text.count(strata, "stratum")
                        + " by " + Text.label(method) + ".")
                .keyFigure("Units", Text.rounded(table.rowCount()))
                .keyFigure("Strata", Text.rounded(strata));
    }

    private Stratifier stratifier(Run run) {
        return switch (method) {
            case OSPATS -> Ospats.withStrata(strata).withStarts(starts).with(run.execution());
            case CUMROOTF -> CumulativeRootFrequency.withStrata(strata).with(run.execution());
            case KMEANS -> GeographicKMeans.withStrata(strata).with(run.execution());
        };
    }
}
