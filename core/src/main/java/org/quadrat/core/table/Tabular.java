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

    /** The first rows, or all if there are fewer. Like the methods below, it keeps the notices. */
    default Table head(int count) {
        return toTable().withNotices(notices()).head(count);
    }

    /** The named columns, in the given order. */
    default Table only(String... names) {
        return toTable().withNotices(notices()).only(names);
    }

    /** The rows that have this label in a column. */
    default Table where(String name, String label) {
        return toTable().withNotices(notices()).where(name, label);
    }

    /** The table plus the other's columns, matched by label. Each row must find exactly one row there. */
    default Table join(String key, Tabular other, String otherKey) {
        return toTable().withNotices(notices()).join(key, other, otherKey);
    }
}
