package org.quadrat.io.internal.places;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;

/**
 * Which columns of a file hold its coordinates.
 *
 * @param named the two columns that the user named, east first; otherwise the usual names are looked for
 * @param degrees whether they hold longitude and latitude, whatever their names
 * @param responses the columns of a formula's response, which are never taken for coordinates unless named
 */
public record CoordinateColumns(Optional<List<String>> named, boolean degrees, List<String> responses) {
    /** The columns that will be read. A file with geometry has its own, so the named ones are for the other files. */
    public Optional<List<String>> in(FileContents file) {
        Table table = file.table();
        return named.filter(names -> file.crs().isEmpty() || names.stream().allMatch(table::has))
                .or(() -> Locations.columnsIn(table));
    }

    /** The rows' places, in the geography's coordinate system. */
    public Locations read(FileContents file, Geography geography, Consumer<Notice> told) {
        Table table = file.table();
        if (in(file).isEmpty()) {
            return Locations.from(table);
        }
        List<String> names = in(file).orElseThrow();
        if (names.size() != 2) {
            throw new InputException("Coordinates need two column names, as in easting,northing.", "coords");
        }
        if (named.isEmpty()) {
            checkDefault(table, names, told);
        }
        Locations locations = Locations.from(table, names.get(0), names.get(1));
        boolean stated = file.crs().isEmpty()
                && geography.declared().filter(Crs::isGeographic).isPresent();
        if ((degrees || stated) && !locations.isGeographic()) {
            locations = Locations.geographic(table.column(names.get(0)), table.column(names.get(1)));
        }
        if (file.crs().isEmpty() && locations.looksLikeDegrees()) {
            told.accept(Notice.warning(table.source() + ": " + Text.list(names)
                    + " look like degrees, but were taken as planar. If they are longitude and latitude, say so"
                    + Settings.see("degrees") + "."));
        }
        return geography.adopt(locations, file);
    }

    /** Columns named x and y need not be coordinates. */
    private void checkDefault(Table table, List<String> names, Consumer<Notice> told) {
        if (responses.stream().anyMatch(response -> names.stream().anyMatch(response::equalsIgnoreCase))) {
            throw new InputException(
                    table.source() + ": " + Text.list(names)
                            + " would be taken for coordinates, but one is the formula's response. Name the coordinates.",
                    "coords");
        }
        Locations.columnsIn(table.without(
                        column -> names.stream().anyMatch(column.name().strip()::equalsIgnoreCase)))
                .filter(others -> names.contains("x"))
                .ifPresent(others ->
                        told.accept(Notice.warning(table.source() + ": 'x' and 'y' were taken for the coordinates. For "
                                + Text.list(others) + ", name them" + Settings.see("coords") + ".")));
    }

    /** For a map that is nice to have: empty, rather than refused, if there are no usable coordinates. */
    public Optional<Locations> readIfAny(FileContents file, Geography geography, Consumer<Notice> told) {
        if (named.isEmpty() && in(file).isEmpty()) {
            return Optional.empty();
        }
        try {
            return Optional.of(read(file, geography, told));
        } catch (InputException unusable) {
            if (named.isPresent()) {
                throw unusable;
            }
            told.accept(Notice.warning("The report has no map. " + unusable.getMessage()));
            return Optional.empty();
        }
    }

    /** The places of the rows whose coordinates are not blank. A table with no such columns has none, unless they were named. */
    public KnownPlaces readKnown(FileContents file, Geography geography, Consumer<Notice> told) {
        return in(file).map(names -> KnownPlaces.from(
                        file.table(),
                        names,
                        rows -> read(new FileContents(rows, Optional.empty(), file.crs(), List.of()), geography, told)))
                .orElseGet(() -> KnownPlaces.none(file.table().rowCount()));
    }
}
