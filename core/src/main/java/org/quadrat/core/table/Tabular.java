package org.quadrat.core.table;

import java.util.List;
import org.quadrat.core.Notice;

/** A result that can be laid out as a table, under the column names that the commands write. */
public interface Tabular {
    Table toTable();

    /** What a reader of the table should know. */
    default List<Notice> notices() {
        return List.of();
    }
}
