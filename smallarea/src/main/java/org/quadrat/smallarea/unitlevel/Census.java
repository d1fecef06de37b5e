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

/**
 * A census of units, with the names of the columns that have a role beside the covariates. It is read once for each
 * map, unless it is {@link #repeatable()}, and the order of its rows does not affect the results.
 */
public final class Census {
    /** The names of the columns that are not covariates. */
    record Columns(
            String area,
            @Nullable String size,
            @Nullable String varianceFactor,
            String link,
            List<String> levels,
            List<String> subgroups)
            implements Serializable {
        /**
         * Returns the columns that define a cell: the area, then the levels, then the subgroups. The units of a cell
         * agree in all of them, and so belong to the same groups.
         */
        List<String> ofCell() {
            return Stream.of(List.of(area), levels, subgroups)
                    .flatMap(List::stream)
                    .toList();
        }
    }

    final CensusEngine engine;
    final Columns columns;

    /** Whether the census may be read more than once for a map. */
    final boolean isRepeatable;

    private Census(CensusEngine engine, Columns columns, boolean isRepeatable) {
        this.isRepeatable = isRepeatable;
        this.engine = engine;
        this.columns = columns;
    }

    /**
     * Returns a census that is held in memory.
     *
     * @param area the name of the column of area labels, which must match the survey's labels
     */
    public static Census of(Table table, String area) {
        return inBlocks(consumer -> consumer.accept(table), area).repeatable();
    }

    /**
     * Returns a census that is streamed, and so may be too long for memory.
     *
     * @param source reads the census, and hands each block of rows to the consumer that it is given
     * @param area the name of the column of area labels
     */
    public static Census inBlocks(Consumer<Consumer<Table>> source, String area) {
        return new Census(new EmbeddedEngine(source), onlyArea(area), false);
    }

    /** Returns a census that one of Quadrat's own engines holds. This is not part of the public interface. */
    @Internal
    public static Census on(CensusEngine engine, String area) {
        return new Census(engine, onlyArea(area), true);
    }

    private static Columns onlyArea(String area) {
        return new Columns(area, null, null, "id", List.of(), List.of());
    }

    /**
     * Says that the source of a streamed census can be read twice. If the survey lacks the column of a {@link
     * #withLevels level}, a first pass then finds the level of each area, so that it can have its effect.
     */
    public Census repeatable() {
        return new Census(engine, columns, true);
    }

    /**
     * Names a column by which each unit is counted. With household sizes, the indicators describe people instead of
     * households.
     */
    public Census withSizes(String column) {
        return with(column, columns.varianceFactor, columns.link, columns.levels, columns.subgroups);
    }

    /**
     * Names the column of factors on the standard deviation of each unit's error. It is needed if the survey has such
     * factors.
     */
    public Census withVarianceFactors(String column) {
        return with(columns.size, column, columns.link, columns.levels, columns.subgroups);
    }

    /** Names the column of identifiers by which EB finds the surveyed units. By default it is {@code id}. */
    public Census withLinks(String column) {
        return with(columns.size, columns.varianceFactor, column, columns.levels, columns.subgroups);
    }

    /** Names columns of higher areas, such as provinces, that are to be estimated too. Each gets a random effect. */
    public Census withLevels(List<String> names) {
        return with(columns.size, columns.varianceFactor, columns.link, List.copyOf(names), columns.subgroups);
    }

    /**
     * Names columns, such as sex, whose categories are to be estimated within each area. The columns are not crossed
     * with each other.
     */
    public Census withSubgroups(List<String> names) {
        return with(columns.size, columns.varianceFactor, columns.link, columns.levels, List.copyOf(names));
    }

    private Census with(
            @Nullable String size, @Nullable String factor, String link, List<String> levels, List<String> subgroups) {
        return new Census(engine, new Columns(columns.area, size, factor, link, levels, subgroups), isRepeatable);
    }
}
