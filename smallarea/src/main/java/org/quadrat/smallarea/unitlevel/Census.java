package org.quadrat.smallarea.unitlevel;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.quadrat.core.table.Table;

/**
 * A census that is read once, block by block, and the columns that matter in it beside the covariates.
 *
 * @param blocks hands each block of rows, in order, to the given consumer
 * @param size a column by which units count, such as household size
 * @param varianceFactor the column of k, if the survey has variance factors
 * @param link the column of identifiers by which surveyed units are found
 * @param levels columns of higher areas, such as provinces, to estimate too
 * @param subgroups columns, such as sex, to estimate by within each area
 */
public record Census(
        Consumer<Consumer<Table>> blocks,
        String area,
        Optional<String> size,
        Optional<String> varianceFactor,
        Optional<String> link,
        List<String> levels,
        List<String> subgroups) {
    public Census {
        levels = List.copyOf(levels);
        subgroups = List.copyOf(subgroups);
    }

    /** A census that is in memory, with no special columns. */
    public static Census of(Table table, String area) {
        return new Census(
                consumer -> consumer.accept(table),
                area,
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                List.of(),
                List.of());
    }

    /** The columns whose labels together name a cell: the area, then the levels, then the subgroups. */
    List<String> cellColumns() {
        return Stream.of(List.of(area), levels, subgroups).flatMap(List::stream).toList();
    }
}
