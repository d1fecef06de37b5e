package org.quadrat.io;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.space.Areas;
import org.quadrat.core.table.Table;

/**
 * A file's contents. If it had geometry, the table has columns {@code x, y} or {@code lon, lat} with each point or
 * each polygon's centroid.
 *
 * @param areas a polygon for each row, if the file had polygons
 * @param crs the coordinate system, if the file stated one
 * @param notices anything that was skipped or assumed in reading
 */
public record FileContents(Table table, Optional<Areas> areas, Optional<Crs> crs, List<Notice> notices) {
    public FileContents {
        notices = List.copyOf(notices);
    }

    @Internal
    public FileContents(Table table, List<Notice> notices) {
        this(table, Optional.empty(), Optional.empty(), notices);
    }

    @Internal
    public FileContents withNotices(List<Notice> more) {
        return new FileContents(
                table,
                areas,
                crs,
                Stream.concat(more.stream(), notices.stream()).toList());
    }
}
