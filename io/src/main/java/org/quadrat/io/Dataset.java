package org.quadrat.io;

import java.util.List;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Table;

/** A file's table, with anything that was skipped or assumed in reading it. */
public record Dataset(Table table, List<Notice> notices) {
    public Dataset {
        notices = List.copyOf(notices);
    }
}
