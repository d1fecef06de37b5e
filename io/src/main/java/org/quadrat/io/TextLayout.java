package org.quadrat.io;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.internal.delimited.DelimitedText;

/**
 * How a file of delimited text is laid out, for another reader that must take it as Quadrat does.
 *
 * @param headerComesFirst false if titles or a separator hint stand above the header, or it has several rows
 */
@Internal
public record TextLayout(Charset encoding, char separator, DecimalMark decimalMark, boolean headerComesFirst) {
    /** Detects the layout from the file's first rows. */
    public static TextLayout of(Path file, ReadOptions options) throws IOException {
        if (FileFormat.of(file) != FileFormat.TEXT) {
            throw new InputException(file + " is not delimited text.");
        }
        return DelimitedText.layout(file, options);
    }
}
