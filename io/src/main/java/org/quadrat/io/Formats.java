package org.quadrat.io;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.io.internal.Rows;

/**
 * The readers and writers behind {@link Tables}. They use this package's types, so it finds them as a service and does not
 * depend on them in turn.
 */
@Internal
public interface Formats {
    Formats INSTALLED = ServiceLoader.load(Formats.class, Formats.class.getClassLoader())
            .findFirst()
            .orElseThrow(() -> new IllegalStateException(
                    "Quadrat's readers are missing. A merged jar must keep the files in META-INF/services."));

    FileContents read(Path file, ReadOptions options, Rows streamed);

    List<Path> companions(Path file, ReadOptions options);

    TextLayout layout(Path file, ReadOptions options) throws IOException;

    void write(Table table, Path file, Execution execution) throws IOException;

    void writeExcel(Table table, Path file) throws IOException;

    void writeParquet(Table table, Path file) throws IOException;

    List<Notice> writeStata(Table table, Path file) throws IOException;

    void writeGeoJson(Table table, Shapes degrees, Path file) throws IOException;

    void writeGeoPackage(Table table, Shapes shapes, Path file) throws IOException;

    void writeGeoTiff(Table bands, Locations cells, Optional<Crs> crs, Path file) throws IOException;
}
