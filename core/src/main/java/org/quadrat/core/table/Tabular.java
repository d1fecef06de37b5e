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

    /**
     * Returns the table plus the other's columns, matched by label. The rows and their order are this table's.
     *
     * @param key this table's column of labels, in which a label may repeat
     * @param otherKey the other's column of labels, which must all differ; it is left out of the result
     * @throws org.quadrat.core.InputException if a row finds no match, or both tables have another column of one name
     */
    default Table join(String key, Tabular other, String otherKey) {
        return toTable().withNotices(notices()).join(key, other, otherKey);
    }
}
