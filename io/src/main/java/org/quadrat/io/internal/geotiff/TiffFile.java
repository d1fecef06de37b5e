package org.quadrat.io.internal.geotiff;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.quadrat.core.internal.Vectors;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.binary.Bytes;

/** A TIFF or BigTIFF file of any size: its images' tags, and stretches of its bytes. No stated length is trusted. */
final class TiffFile implements Closeable {
    /** The size of a value of each type of tag. */
    private static final int[] TYPE_BYTES = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};

    private static final int BIG_TIFF = 43;
    private static final int MOST_IMAGES = 1000;

    final Path path;
    private final FileChannel channel;
    private final long size;
    private final List<TiffImage> opened = new ArrayList<>();
    private ByteOrder order = ByteOrder.LITTLE_ENDIAN;

    TiffFile(Path path) throws IOException {
        this.path = path;
        size = Files.size(path);
        channel = FileChannel.open(path);
    }

    ByteOrder order() {
        return order;
    }

    void require(boolean holds, String fault) {
        if (!holds) {
            throw InputFiles.damaged(path, fault);
        }
    }

    private void requireWithin(long start, long length) {
        require(start >= 0 && length >= 0 && length <= size - start, "it points beyond its end");
    }

    private Bytes read(long start, long length) throws IOException {
        requireWithin(start, length);
        require(length < Integer.MAX_VALUE / 2, "a tag is too long");
        Limits.requireRoom(path, 10.0 * length);
        return new Bytes(
                path,
                ByteBuffer.wrap(stream(start, length).readNBytes((int) length)).order(order));
    }

    /** Reads the tags of each image, which also settles the byte order. */
    List<TiffTags> images() throws IOException {
        order = read(0, 2).ascii(2).equals("II") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
        int word = read(2, 2).unsigned(2) == BIG_TIFF ? 8 : 4;
        int countBytes = word == 8 ? 8 : 2;
        int entryBytes = 4 + 2 * word;
        List<TiffTags> images = new ArrayList<>();
        Set<Long> seen = new HashSet<>();
        for (long next = read(word, word).unsigned(word); next != 0 && images.size() < MOST_IMAGES; ) {
            require(seen.add(next), "its images form a loop");
            long count = read(next, countBytes).unsigned(countBytes);
            require(count >= 0 && count <= 0xffff, "an image has too many tags");
            Bytes entries = read(next + countBytes, count * entryBytes + word);
            TiffTags tags = new TiffTags();
            for (int entry = 0; entry < count; entry++) {
                readTag(entries.within(entries.bytes(entryBytes)), word, tags);
            }
            images.add(tags);
            next = entries.unsigned(word);
        }
        require(!images.isEmpty(), "it has no image");
        return images;
    }

    /** A value that fits in the entry is stored there. A tag of an unknown type is passed over, as the standard asks. */
    private void readTag(Bytes entry, int word, TiffTags tags) throws IOException {
        int tag = (int) entry.unsigned(2);
        int type = (int) entry.unsigned(2);
        long count = entry.unsigned(word);
        int each = type < TYPE_BYTES.length ? TYPE_BYTES[type] : 0;
        if (each == 0 || !TiffTags.USED.contains(tag)) {
            return;
        }
        require(count >= 0 && count <= size, "a tag is too long");
        Bytes values = count * each > word ? read(entry.unsigned(word), count * each) : entry;
        if (type == TiffTags.TEXT) {
            tags.put(tag, new String(values.bytes(count), StandardCharsets.UTF_8).replace("\0", ""));
        } else {
            tags.put(
                    tag,
                    Vectors.of(
                            (int) count,
                            k -> type == TiffTags.DOUBLE
                                    ? values.buffer().getDouble()
                                    : (double) values.unsigned(each)));
        }
    }

    /** A stretch of the file. Many can be read at once, and none needs closing. */
    InputStream stream(long start, long length) {
        requireWithin(start, length);
        InputStream stretch = new InputStream() {
            private long done;

            @Override
            public int read(byte[] into, int offset, int wanted) throws IOException {
                int count = done == length
                        ? -1
                        : channel.read(
                                ByteBuffer.wrap(into, offset, (int) Math.min(wanted, length - done)), start + done);
                done += Math.max(0, count);
                return count;
            }

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }
        };
        return new BufferedInputStream(stretch, (int) Math.max(1, Math.min(length, 1 << 14)));
    }

    /** Starts to read an image, which is closed with the file. */
    TiffImage open(TiffTags tags) {
        TiffImage image = new TiffImage(this, tags);
        opened.add(image);
        return image;
    }

    @Override
    public void close() throws IOException {
        channel.close();
        for (TiffImage image : opened) {
            image.close();
        }
    }
}
