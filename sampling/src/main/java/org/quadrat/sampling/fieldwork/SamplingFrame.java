package org.quadrat.sampling.fieldwork;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/** Every unit that could be sampled, with the identifier by which it is known in the field, and its place if it has one. */
public final class SamplingFrame {
    /** The column that a sample gains when its frame has no identifier: the unit's row in the frame, from 1. */
    public static final String ROW = "frame_row";

    private final Table table;
    private final Optional<Column> id;
    private final Supplier<KnownPlaces> locations;
    private final Optional<String> fingerprint;

    private SamplingFrame(
            Table table, Optional<Column> id, Supplier<KnownPlaces> locations, Optional<String> fingerprint) {
        this.table = table;
        this.id = id;
        this.locations = locations;
        this.fingerprint = fingerprint;
    }

    /** Units are known by the column {@code id} if there is one, and by their rows otherwise. */
    public static SamplingFrame of(Table table) {
        return table.has("id") ? of(table, "id") : withoutIdentifiers(table);
    }

    /**
     * Units are known by the named column, or by several that are separated by commas.
     *
     * @throws InputException if an identifier is missing or repeated
     */
    public static SamplingFrame of(Table table, String idColumn) {
        return withoutIdentifiers(table).identifiedBy(idColumn);
    }

    /** Units are known by their rows, so the frame must not be re-sorted between the rounds of a panel. */
    public static SamplingFrame withoutIdentifiers(Table table) {
        return new SamplingFrame(table, Optional.empty(), () -> KnownPlaces.from(table), Optional.empty());
    }

    private SamplingFrame knownByRow() {
        return new SamplingFrame(table, Optional.empty(), locations, fingerprint);
    }

    /** The same units, known as that design knows its own. */
    SamplingFrame keyedLike(DrawnDesign design) {
        return design.key().equals(ROW) ? knownByRow() : identifiedBy(design.key());
    }

    SamplingFrame identifiedBy(String name) {
        Column column = Columns.key(table, name);
        try {
            column.requireIdentifiers();
        } catch (InputException duplicate) {
            throw new InputException(
                    duplicate.getMessage()
                            + " If this column is no identifier, name another, or 'none'. If units are numbered within their area, name both columns, as A,B.",
                    "id");
        }
        return new SamplingFrame(table, Optional.of(column), locations, fingerprint);
    }

    /** The units' places, or none. By default they come from the columns {@code x, y} or {@code lon, lat}. */
    public SamplingFrame withLocations(Optional<Locations> places) {
        return withPlaces(places.map(KnownPlaces::all).orElseGet(() -> KnownPlaces.none(size())));
    }

    /** The same, where only some units have a place. */
    public SamplingFrame withPlaces(KnownPlaces places) {
        Require.sameSize(size(), places.size(), "locations");
        return new SamplingFrame(table, id, () -> places, fingerprint);
    }

    /**
     * Sets the text by which a later round recognises a frame without identifiers. The commands use the SHA-256 of the
     * frame's file, so give that to continue a panel which they began. By default it is a hash of the cells.
     */
    public SamplingFrame withFingerprint(String text) {
        return new SamplingFrame(table, id, locations, Optional.of(text));
    }

    /** The same units with more columns. Of two columns with one name, the frame's own is renamed, with a warning. */
    @Internal
    public SamplingFrame extended(Table columns, Consumer<Notice> told) {
        return new SamplingFrame(Columns.extend(table, columns, told), id, locations, fingerprint);
    }

    public Table table() {
        return table;
    }

    public int size() {
        return table.rowCount();
    }

    /** The name of the sample's column of identifiers. */
    public String key() {
        return id.map(column -> column.name().strip()).orElse(ROW);
    }

    public String idOf(int unit) {
        return id.isPresent() ? id.get().label(unit) : Integer.toString(unit + 1);
    }

    public KnownPlaces places() {
        return locations.get();
    }

    /** The places, if every unit has one. */
    public Optional<Locations> locations() {
        return places().complete();
    }

    /** The places, for a method that cannot do without them. */
    @Internal
    public Locations requireLocations() {
        return locations()
                .orElseThrow(() -> new InputException(
                        table.source()
                                + " lacks coordinates, which this method needs for every unit: columns x and y, or lon and lat, or ones that you name.",
                        "coords"));
    }

    String fingerprint() {
        return fingerprint.orElseGet(() -> {
            long hash = 0;
            for (Column column : table.columns()) {
                for (int row = 0; row < size(); row++) {
                    hash = hash * 0x9E3779B97F4A7C15L + column.text(row).hashCode();
                }
            }
            return "cells-" + Long.toHexString(hash);
        });
    }

    List<String> ids(int[] units) {
        return Arrays.stream(units).mapToObj(this::idOf).toList();
    }

    /** Some units' rows with more columns, and with their row numbers if the frame has no identifier. */
    Table rows(int[] units, Table more, Consumer<Notice> told) {
        return Columns.extend(table.select(units), id.isPresent() ? more : more.with(ROW, ids(units)), told);
    }
}
