package org.quadrat.cli;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import picocli.CommandLine.Option;

/** Which column identifies a frame's units. */
final class IdOption {
    /** The column that a sample gains when its frame has no identifier: the unit's row in the frame, from 1. */
    static final String ROW = "frame_row";

    @Option(
            names = "--id",
            paramLabel = "COL",
            order = 802,
            description = "Column that identifies units, or 'none' (default: id, if there is one).")
    @Nullable
    String id;

    /** The identifier column, checked for duplicates; empty if there is none. */
    Optional<Column> checked(Table table) {
        if (id == null ? !table.has("id") : id.equals("none")) {
            return Optional.empty();
        }
        Column column = table.column(id == null ? "id" : id);
        try {
            column.identifiers();
        } catch (InputException duplicate) {
            throw new InputException(
                    duplicate.getMessage() + " If this column is no identifier, name another, or 'none'.", "id");
        }
        return Optional.of(column);
    }

    /** Checks a second table too, if it has the column. */
    void checkIfPresent(Table table) {
        if (id == null || table.has(id)) {
            checked(table);
        }
    }
}
