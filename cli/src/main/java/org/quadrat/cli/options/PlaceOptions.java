package org.quadrat.cli.options;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Release;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.io.FileContents;
import org.quadrat.io.internal.places.CoordinateColumns;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where a table keeps its coordinates. */
@Purpose(Purpose.PLACES)
public final class PlaceOptions {
    @Option(
            names = "--coords",
            paramLabel = "A,B",
            description = "Coordinate columns, east first, or 'none' (default: x,y or lon,lat).")
    @Nullable
    String coords;

    @Option(names = "--degrees", description = "The coordinates are longitude and latitude, whatever their names.")
    boolean degrees;

    @Spec(Spec.Target.MIXEE)
    CommandSpec command;

    public boolean wereNamed() {
        return coords != null;
    }

    /** The places of the rows that have any. */
    public KnownPlaces known(FileContents file, Run run) {
        KnownPlaces places = "none".equals(coords)
                ? KnownPlaces.none(file.table().rowCount())
                : columns(file, run).readKnown(file, run.inputs().geography(), run.inputs()::note);
        return run.release() == Release.CURRENT ? places : places.withPlatformSines();
    }

    public Locations locations(FileContents file, Run run) {
        if ("none".equals(coords)) {
            throw new InputException("This needs coordinates, so --coords cannot be 'none'.");
        }
        return asReleased(columns(file, run).read(file, run.inputs().geography(), run.inputs()::note), run);
    }

    /** Unless they are needed, the places are empty rather than refused where a file has no usable coordinates. */
    public Optional<Locations> locations(FileContents file, boolean needed, Run run) {
        if (!needed && "none".equals(coords)) {
            return Optional.empty();
        }
        return needed
                ? Optional.of(locations(file, run))
                : columns(file, run)
                        .readIfAny(file, run.inputs().geography(), run.inputs()::note)
                        .map(found -> asReleased(found, run));
    }

    private CoordinateColumns columns(FileContents file, Run run) {
        List<String> formulas = Optional.ofNullable(command.findOption("--formula"))
                .map(OptionSpec::originalStringValues)
                .orElse(List.of());
        CoordinateColumns columns = new CoordinateColumns(
                Optional.ofNullable(coords).map(names -> List.of(names.split(",", -1))),
                degrees,
                formulas.stream()
                        .flatMap(text -> Formula.parse(text).responseColumns().stream())
                        .toList());
        columns.in(file).ifPresent(names -> run.arguments().resolve("coords", String.join(",", names)));
        return columns;
    }

    private static Locations asReleased(Locations places, Run run) {
        return run.release() == Release.CURRENT ? places : places.withPlatformSines();
    }
}
