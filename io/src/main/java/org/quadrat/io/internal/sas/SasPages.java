package org.quadrat.io.internal.sas;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.quadrat.io.internal.binary.Bytes;

/**
 * The pages of a {@code .sas7bdat} file. SAS does not publish the format, so this follows the description by Matthew
 * Shotwell and Clint Cummins. A page starts with a list of its parts, which describe columns or are compressed rows.
 * Plain rows may follow the list.
 */
final class SasPages {
    /** In the header's bytes 32 and 35, this marks 64-bit words and four bytes of padding. */
    private static final int WIDE = 0x33;

    /** Bits of a page's type. An index page holds nothing that is needed. */
    private static final int HAS_DELETED = 0x80;

    private static final int ROWS_ONLY = 0x100;
    private static final int MIXED = 0x200;
    private static final int AMENDMENT = 0x400;
    private static final int INDEX = 0x8000;

    /** How a part is stored. */
    static final int PLAIN = 0;

    static final int UNUSED = 1;
    static final int COMPRESSED = 4;
    static final int DELETED = 5;

    /** A part may be a row only if its page and its own type allow that. */
    record Part(ByteBuffer bytes, int storage, boolean mayBeRow) {}

    /** The size of the file's whole numbers: 4 or 8 bytes. */
    final int word;

    final int encoding;
    private final Bytes in;
    private final long headerBytes;
    private final int pageBytes;

    SasPages(Bytes in) {
        this.in = in;
        ByteBuffer buffer = in.buffer();
        in.require(buffer.limit() >= 1024, "it ends too soon");
        word = buffer.get(32) == WIDE ? 8 : 4;
        buffer.order(buffer.get(37) == 1 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        encoding = buffer.get(70) & 0xff;
        in.seek(buffer.get(35) == WIDE ? 200 : 196);
        headerBytes = in.unsigned(4);
        pageBytes = buffer.getInt();
        in.require(headerBytes >= 256 && pageBytes >= 256, "its pages have an impossible size");
        in.require(headerBytes + pageBytes <= buffer.limit(), "it ends too soon");
    }

    int count() {
        return (int) ((in.buffer().limit() - headerBytes) / pageBytes);
    }

    boolean endsInMidPage() {
        return (in.buffer().limit() - headerBytes) % pageBytes != 0;
    }

    long word(ByteBuffer bytes, int at) {
        return word == 8 ? bytes.getLong(at) : bytes.getInt(at);
    }

    private ByteBuffer slice(int page, long start, long length) {
        in.require(start >= 0 && length >= 0 && length <= pageBytes - start, "a page points beyond its end");
        return in.buffer()
                .slice((int) (headerBytes + (long) page * pageBytes + start), (int) length)
                .order(in.buffer().order());
    }

    /** The page's type, its number of parts and rows together, and its number of parts. */
    private int field(int page, int index) {
        return slice(page, 4L * word + 2L * index, 2).getShort() & 0xffff;
    }

    private int partCount(int page) {
        return (field(page, 0) & (ROWS_ONLY | INDEX)) == 0 ? field(page, 2) : 0;
    }

    List<Part> parts(int page) {
        List<Part> parts = new ArrayList<>();
        for (int k = 0, count = partCount(page); k < count; k++) {
            ByteBuffer pointer = slice(page, 4L * word + 8 + 3L * word * k, 3L * word);
            int storage = pointer.get(2 * word);
            boolean isRead = storage == PLAIN || storage == COMPRESSED;
            if (storage != UNUSED && (word(pointer, word) > 0 || !isRead)) {
                parts.add(new Part(
                        isRead ? slice(page, word(pointer, 0), word(pointer, word)) : ByteBuffer.allocate(0),
                        storage,
                        pointer.get(2 * word + 1) == 1 && (field(page, 0) & AMENDMENT) == 0));
            }
        }
        return parts;
    }

    /**
     * Returns a page's plain rows, of which those that are marked as deleted are empty.
     *
     * @param mixedRows the most that a page with parts can hold
     * @param remaining how many rows of the file are still to come
     */
    List<Optional<ByteBuffer>> rows(int page, int rowBytes, long mixedRows, long remaining) {
        int type = field(page, 0);
        if ((type & INDEX) != 0 || (type & (ROWS_ONLY | MIXED)) == 0) {
            return List.of();
        }
        long start = 4L * word + 8 + 3L * word * partCount(page);
        // Rows start at a multiple of eight, except in files from Stat/Transfer, which have no padding.
        if (start % 8 != 0
                && (isFromSas()
                        || Set.of(0, 0x20202020).contains(slice(page, start, 4).getInt()))) {
            start += 4;
        }
        long count = Math.min(
                remaining, (type & MIXED) != 0 ? Math.min(mixedRows, (pageBytes - start) / rowBytes) : field(page, 1));
        // A bit for each row, the first one highest, comes after the rows and the page's unused bytes.
        long flags =
                start + (long) (field(page, 1) - partCount(page)) * rowBytes + word(slice(page, 3L * word, word), 0);
        List<Optional<ByteBuffer>> rows = new ArrayList<>();
        for (int row = 0; row < count; row++) {
            boolean deleted = (type & HAS_DELETED) != 0
                    && (slice(page, flags + row / 8, 1).get() & (0x80 >> (row % 8))) != 0;
            rows.add(deleted ? Optional.empty() : Optional.of(slice(page, start + (long) row * rowBytes, rowBytes)));
        }
        return rows;
    }

    /** Other programs give a release that has no minor number. */
    private boolean isFromSas() {
        int release = 216 + (in.buffer().get(35) == WIDE ? 4 : 0) + word - 4;
        return !in.holdsAt(release + 1, ".0000M0");
    }
}
