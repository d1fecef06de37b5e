package org.quadrat.io.internal.binary;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Optional;
import org.quadrat.core.InputException;
import org.quadrat.io.internal.InputFiles;

/** A binary file under the reader's cursor. No length that the file states is trusted. */
public final class Bytes {
    private final Path file;
    private final ByteBuffer buffer;

    public Bytes(Path file) throws IOException {
        this(file, whole(file));
    }

    public Bytes(Path file, ByteBuffer buffer) {
        this.file = file;
        this.buffer = buffer;
    }

    private static ByteBuffer whole(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file)) {
            if (channel.size() > Integer.MAX_VALUE) {
                throw new InputException(
                        file + " is larger than 2 GB, the limit for this format. Save it as Parquet or CSV.");
            }
            return channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size()).order(ByteOrder.LITTLE_ENDIAN);
        }
    }

    /** A part of this file that has been read, in the same byte order. */
    public Bytes within(byte[] part) {
        return new Bytes(file, ByteBuffer.wrap(part).order(buffer.order()));
    }

    /** For reading numbers. Past the end it throws {@link BufferUnderflowException}. */
    public ByteBuffer buffer() {
        return buffer;
    }

    public void require(boolean holds, String fault) {
        if (!holds) {
            throw InputFiles.damaged(file, fault);
        }
    }

    /** A count of items that must fit in the rest of the file. */
    public int count(long items, long bytesEach) {
        require(items >= 0 && items <= buffer.remaining() / Math.max(1, bytesEach), "it claims more than it holds");
        return (int) items;
    }

    public void skip(long length) {
        buffer.position(buffer.position() + count(length, 1));
    }

    public void seek(long position) {
        require(position >= 0 && position <= buffer.limit(), "it points beyond its end");
        buffer.position((int) position);
    }

    public byte[] bytes(long length) {
        byte[] bytes = new byte[count(length, 1)];
        buffer.get(bytes);
        return bytes;
    }

    /** An unsigned number of 1 to 8 bytes. */
    public long unsigned(int length) {
        long value = 0;
        for (int k = 0; k < length; k++) {
            long next = buffer.get() & 0xff;
            value = buffer.order().equals(ByteOrder.BIG_ENDIAN) ? (value << 8) | next : value | (next << (8 * k));
        }
        return value;
    }

    public String ascii(long length) {
        return new String(bytes(length), StandardCharsets.ISO_8859_1);
    }

    /** Whether the file has this ASCII text at a position. The cursor stays where it is. */
    public boolean holdsAt(int position, String ascii) {
        if (position > buffer.limit() - ascii.length()) {
            return false;
        }
        for (int k = 0; k < ascii.length(); k++) {
            if (buffer.get(position + k) != ascii.charAt(k)) {
                return false;
            }
        }
        return true;
    }

    /** The contents of a small text file, such as a .prj, unless it is blank. */
    public Optional<String> text() {
        return Optional.of(new String(bytes(Math.min(buffer.remaining(), 1 << 16)), StandardCharsets.UTF_8)
                        .replace("\uFEFF", "")
                        .strip())
                .filter(text -> !text.isEmpty());
    }

    public void expect(String tag) {
        require(ascii(tag.length()).equals(tag), "it lacks " + tag);
    }
}
