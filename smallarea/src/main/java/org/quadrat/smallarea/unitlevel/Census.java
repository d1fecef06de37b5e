package org.quadrat.smallarea.unitlevel;

import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.internal.census.CensusEngine;
import org.quadrat.smallarea.internal.census.EmbeddedEngine;

/** A census that is read once, and the columns that matter in it beside the covariates. Its order does not matter. */
public final class Census {
    /** The census's special columns. */
    record Columns(
            String area,
            @Nullable String size,
            @Nullable String varianceFactor,
            String link,
            List<String> levels,
            List<String> subgroups)
            implements Serializable {
        /** Those whose labels together name a cell: the area, then the levels, then the subgroups. */
        List<String> ofCell() {
            return Stream.of(List.of(area), levels, subgroups)
                    .flatMap(List::stream)
                    .toList();
        }
    }

    final CensusEngine engine;
    final Columns columns;

    private Census(CensusEngine engine, Columns columns) {
        this.engine = engine;
        this.columns = columns;
    }

    /** A census that is in memory, with its column of area labels. */
    public static Census of(Table table, String area) {
        return inBlocks(consumer -> consumer.accept(table), area);
    }

    /** A census too long for memory. The source hands each block of rows to the consumer that it is given. */
    public static Census inBlocks(Consumer<Consumer<Table>> source, String area) {
        return on(new EmbeddedEngine(source), area);
    }

    /** For Quadrat's own engines; not public interface. */
    @Internal
    public static Census on(CensusEngine engine, String area) {
        return new Census(engine, new Columns(area, null, null, "id", List.of(), List.of()));
    }

    /** Counts each unit so many times, as by household size. */
    public Census withSizes(String column) {
        return with(column, columns.varianceFactor, columns.link, columns.levels, columns.subgroups);
    }

    /** The factor on each unit's error standard deviation, which is needed if the survey has such factors. */
    public Census withVarianceFactors(String column) {
        return with(columns.size, column, columns.link, columns.levels, columns.subgroups);
    }

    /** Names the column of identifiers by which EB finds the surveyed units. By default it is {@code id}. */
    public Census withLinks(String column) {
        return with(columns.size, columns.varianceFactor, column, columns.levels, columns.subgroups);
    }

    /** Higher areas, such as provinces, to estimate too. */
    public Census withLevels(List<String> names) {
        return with(columns.size, columns.varianceFactor, columns.link, List.copyOf(names), columns.subgroups);
    }

    /** Columns, such as sex, to estimate by within each area. */
    public Census withSubgroups(List<String> names) {
        return with(columns.size, columns.varianceFactor, columns.link, columns.levels, List.copyOf(names));
    }

    private Census with(
            @Nullable String size,
            @Nullable String factor,
            String link,
            List<String> levels,
            List<String> subgroups) {
        return new Census(engine, new Columns(columns.area, size, factor, link, levels, subgroups));
    }
}
