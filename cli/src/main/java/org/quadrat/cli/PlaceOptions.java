package org.quadrat.cli;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where a table keeps its coordinates. */
final class PlaceOptions {
    @Option(
            names = "--coords",
            paramLabel = "A,B",
            order = 800,
            description = "Coordinate columns, east first (default: x,y or lon,lat).")
    @Nullable
    String coords;

    @Option(
            names = "--degrees",
            order = 801,
            description = "The coordinates are longitude and latitude, whatever their names.")
    boolean degrees;

    @Spec(Spec.Target.MIXEE)
    CommandSpec command;

    Locations locations(FileContents dataset, Run run) {
        Table table = dataset.table();
        // A file with geometry has its coordinates in the usual columns, so --coords is for the other files.
        boolean own = dataset.crs().isPresent()
                && coords != null
                && !Arrays.stream(coords.split(",", -1)).allMatch(table::has);
        Optional<List<String>> named =
                coords == null || own ? Locations.columnsIn(table) : Optional.of(List.of(coords.split(",", -1)));
        if (named.isEmpty()) {
            return Locations.from(table);
        }
        List<String> names = named.get();
        if (names.size() != 2) {
            throw new InputException("--coords needs two column names, as in --coords easting,northing.");
        }
        if (coords == null) {
            checkDefault(table, names, run);
        }
        run.resolve("coords", String.join(",", names));
        Locations locations = Locations.from(table, names.get(0), names.get(1));
        boolean stated = dataset.crs().isEmpty()
                && run.declaredCrs().filter(Crs::isGeographic).isPresent();
        if ((degrees || stated) && !locations.isGeographic()) {
            locations = Locations.geographic(table.column(names.get(0)), table.column(names.get(1)));
        }
        if (dataset.crs().isEmpty() && locations.looksLikeDegrees()) {
            run.warn(
                    table.source() + ": " + Text.list(names)
                            + " look like degrees, but were taken as planar. If they are longitude and latitude, add --degrees.");
        }
        return run.geography().adopt(locations, dataset);
    }

    /** Columns named x and y need not be coordinates. */
    private void checkDefault(Table table, List<String> names, Run run) {
        OptionSpec formula = command.findOption("--formula");
        if (formula != null
                && formula.getValue() instanceof String text
                && Formula.parse(text).responseColumns().stream()
                        .anyMatch(response -> names.stream().anyMatch(response::equalsIgnoreCase))) {
            throw new InputException(
                    table.source() + ": " + Text.list(names)
                            + " would be taken for coordinates, but one is the formula's response. Name the coordinates.",
                    "coords");
        }
        Locations.columnsIn(table.without(
                        column -> names.stream().anyMatch(column.name().strip()::equalsIgnoreCase)))
                .filter(others -> names.contains("x"))
                .ifPresent(others -> run.warn(table.source() + ": 'x' and 'y' were taken for the coordinates. For "
                        + Text.list(others) + ", give --coords."));
    }

    /** For a map that is nice to have: empty, rather than refused, if there are no usable coordinates. */
    Optional<Locations> locationsIfAny(FileContents dataset, Run run) {
        if (coords == null && Locations.columnsIn(dataset.table()).isEmpty()) {
            return Optional.empty();
        }
        try {
            return Optional.of(locations(dataset, run));
        } catch (InputException unusable) {
            if (coords != null) {
                throw unusable;
            }
            run.warn("The report has no map. " + unusable.getMessage());
            return Optional.empty();
        }
    }
}
