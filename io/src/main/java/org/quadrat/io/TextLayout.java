package org.quadrat.io;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.table.DecimalMark;

/**
 * How a file of delimited text is laid out, for another reader that must take it as Quadrat does.
 *
 * @param headerComesFirst false if titles or a separator hint stand above the header, or it has several rows
 */
@Internal
public record TextLayout(Charset encoding, char separator, DecimalMark decimalMark, boolean headerComesFirst) {
    /** Detects the layout from the file's first rows. */
    public static TextLayout of(Path file, ReadOptions options) throws IOException {
        return Formats.INSTALLED.layout(file, options);
    }
}
