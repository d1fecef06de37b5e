package org.quadrat.core.space;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/**
 * The places of a table's rows, as far as they are known. A real frame has dwellings whose coordinates were never
 * recorded, and some frames have none at all.
 */
public final class KnownPlaces {
    private final int size;
    /** The rows that have a place, or nothing if all do. */
    private final int[] rows;

    private final Locations locations;

    private KnownPlaces(int size, int[] rows, Locations locations) {
        this.size = size;
        this.rows = rows.length == size ? new int[0] : rows;
        this.locations = locations;
    }

    /** Every row has a place. */
    public static KnownPlaces all(Locations locations) {
        return new KnownPlaces(locations.size(), new int[0], locations);
    }

    /** No row has a place. */
    public static KnownPlaces none(int rowCount) {
        return new KnownPlaces(rowCount, new int[0], Locations.planar(new double[0], new double[0]));
    }

    /** From the columns {@code x, y} or {@code lon, lat}, if the table has them. A row with a blank in either has no place. */
    public static KnownPlaces from(Table table) {
        return Locations.columnsIn(table)
                .map(names -> from(table, names, Locations::from))
                .orElseGet(() -> none(table.rowCount()));
    }

    /** The reader is given the rows that have a value in all the named columns. */
    @Internal
    public static KnownPlaces from(Table table, List<String> names, Function<Table, Locations> reader) {
        List<Column> columns = names.stream().map(table::column).toList();
        int[] rows = IntStream.range(0, table.rowCount())
                .filter(row -> !columns.get(0).isMissing(row)
                        && !columns.get(columns.size() - 1).isMissing(row))
                .toArray();
        return rows.length == 0
                ? none(table.rowCount())
                : new KnownPlaces(
                        table.rowCount(),
                        rows,
                        reader.apply(rows.length == table.rowCount() ? table : table.select(rows)));
    }

    /** The number of rows, with a place or without. */
    public int size() {
        return size;
    }

    /** Whether no row has a place. */
    public boolean isEmpty() {
        return locations.size() == 0;
    }

    private boolean isComplete() {
        return locations.size() == size;
    }

    /** The rows that have a place, in increasing order. */
    public int[] rows() {
        return isComplete() ? Vectors.indices(size) : rows.clone();
    }

    /** The places of those rows. */
    public Locations locations() {
        return locations;
    }

    /** The places, if every row has one. */
    public Optional<Locations> complete() {
        return Optional.of(locations).filter(known -> isComplete());
    }

    /** The row's number in {@link #locations}, or a negative number if it has no place. */
    public int indexOf(int row) {
        return isComplete() ? row : Arrays.binarySearch(rows, row);
    }

    /** Those of the given rows, in the given order. */
    public KnownPlaces select(int[] chosen) {
        int[] placed = IntStream.range(0, chosen.length)
                .filter(k -> indexOf(chosen[k]) >= 0)
                .toArray();
        return new KnownPlaces(
                chosen.length,
                placed,
                locations.select(
                        Arrays.stream(placed).map(k -> indexOf(chosen[k])).toArray()));
    }

    /** See {@link Locations#withPlatformSines}. */
    @Internal
    public KnownPlaces withPlatformSines() {
        return new KnownPlaces(size, rows, locations.withPlatformSines());
    }
}
