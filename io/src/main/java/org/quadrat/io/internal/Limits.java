package org.quadrat.io.internal;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;

/** How large and how deep an input may be. All lie well above real use; past them a file is refused at once. */
public final class Limits {
    public static final int MOST_COLUMNS = 120_000;
    public static final int MOST_ROWS = 200_000_000;
    public static final int DEEPEST_JSON = 64;

    /** Compressed data may always grow to this many bytes, and beyond that to so many times their size. */
    private static final long FREE_BYTES = 64L << 20;

    private static final int MOST_EXPANSION = 250;

    private static final long HEAP = Runtime.getRuntime().maxMemory();

    /** A table may take this share of the memory that is free for work. */
    private static final double READING_SHARE = 0.8;

    private Limits() {}

    public static long mostExpandedBytes(Path file) throws IOException {
        return Math.max(FREE_BYTES, MOST_EXPANSION * Files.size(file));
    }

    public static InputException expandsTooFar(Path file) {
        return new InputException(file + " expands to more than " + MOST_EXPANSION
                + " times its size, which no real table does. If it is one, unpack it first.");
    }

    /** A stream that unpacks the file, and is refused once it has grown too far. */
    public static InputStream bounded(Path file, InputStream unpacked) throws IOException {
        long limit = mostExpandedBytes(file);
        return new FilterInputStream(unpacked) {
            private long expanded;

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int count = super.read(into, offset, length);
                expanded += count;
                if (expanded > limit) {
                    throw expandsTooFar(file);
                }
                return count;
            }
        };
    }

    /** Refuses a header that claims more than could be true. */
    public static void requirePlausible(Path file, double rows, double columns) {
        if (!(rows >= 0 && rows <= MOST_ROWS && columns >= 1 && columns <= MOST_COLUMNS)) {
            throw new InputException(file + " claims " + Text.rounded(rows) + " rows of " + Text.rounded(columns)
                    + " columns. The limits are " + Text.rounded(MOST_ROWS) + " and " + Text.rounded(MOST_COLUMNS)
                    + ".");
        }
    }

    /** Refuses a table that would outgrow the heap, before Java fails. */
    public static void requireRoom(Path file, double bytes) {
        if (!hasRoom(bytes)) {
            Require.memory(bytes / READING_SHARE, "Reading " + file, "give a file with fewer columns", "");
        }
    }

    public static boolean hasRoom(double bytes) {
        return bytes / READING_SHARE <= 0.8 * HEAP;
    }

    /** Inflates one zlib stream, and moves the input past it. Returns the number of bytes that it held. */
    public static long inflate(Path file, ByteBuffer input, OutputStream out) throws IOException {
        byte[] chunk = new byte[1 << 14];
        long limit = mostExpandedBytes(file);
        Inflater inflater = new Inflater();
        try {
            inflater.setInput(input);
            while (!inflater.finished()) {
                int length = inflater.inflate(chunk);
                if (length == 0 && !inflater.finished()) {
                    throw new IOException("a compressed block is cut short");
                }
                out.write(chunk, 0, length);
                if (inflater.getBytesWritten() > limit) {
                    throw expandsTooFar(file);
                }
            }
            return inflater.getBytesWritten();
        } catch (DataFormatException damaged) {
            throw new IOException("a compressed block is invalid", damaged);
        } finally {
            inflater.end();
        }
    }
}
