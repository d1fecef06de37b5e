package org.quadrat.io.internal.geotiff;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.binary.Bytes;

/** The tags of a TIFF file's first image, checked against the file's size before any library sees them. */
final class TiffTags {
    static final int WIDTH = 256;
    static final int HEIGHT = 257;
    static final int COMPRESSION = 259;
    static final int BANDS = 277;
    static final int TILE_WIDTH = 322;
    static final int TILE_HEIGHT = 323;
    static final int PIXEL_SCALE = 33550;
    static final int TIE_POINT = 33922;
    static final int TRANSFORMATION = 34264;
    static final int GEO_KEYS = 34735;
    static final int GDAL_METADATA = 42112;
    static final int NO_DATA = 42113;

    /** Keys within {@link #GEO_KEYS}. */
    static final int MODEL_TYPE = 1024;

    static final int RASTER_TYPE = 1025;
    static final int GEOGRAPHIC_SYSTEM = 2048;
    static final int PROJECTED_SYSTEM = 3072;

    static final int TEXT = 2;
    static final int SHORT = 3;
    static final int LONG = 4;
    static final int DOUBLE = 12;

    private static final int[] TYPE_BYTES = {1, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8};
    private static final int MOST_IMAGES = 100;
    private static final int MOST_VALUES = 5_000_000;

    /** The tags of the offsets and lengths of strips, and of tiles. */
    private static final int[][] BLOCKS = {{273, 279}, {324, 325}};

    private final Map<Integer, double[]> numbers = new HashMap<>();
    private final Map<Integer, String> texts = new HashMap<>();

    TiffTags(Path file) throws IOException {
        Bytes in = new Bytes(file);
        in.buffer().order(in.ascii(2).equals("II") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        in.skip(2);
        int images = 0;
        for (long next = in.unsigned(4); next != 0; next = in.unsigned(4)) {
            in.require(images++ < MOST_IMAGES, "its images form a loop");
            in.seek(next);
            for (int entry = in.count(in.unsigned(2), 12); entry > 0; entry--) {
                read(in, images == 1);
            }
        }
        for (int[] tags : BLOCKS) {
            checkBlocks(file, in, numbers(tags[0]), numbers(tags[1]));
        }
    }

    /** The TIFF library never returns from a deflated block that is cut short, so each is inflated here first. */
    private void checkBlocks(Path file, Bytes in, double[] offsets, double[] lengths) throws IOException {
        in.require(offsets.length == lengths.length, "its blocks have no lengths");
        boolean deflated = number(COMPRESSION, 1) == 8 || number(COMPRESSION, 1) == 32946;
        for (int block = 0; block < offsets.length; block++) {
            in.seek((long) offsets[block]);
            ByteBuffer stored = in.buffer().slice(in.buffer().position(), in.count((long) lengths[block], 1));
            if (deflated) {
                Limits.inflate(file, stored, OutputStream.nullOutputStream());
            }
        }
    }

    private void read(Bytes in, boolean keep) {
        int tag = (int) in.unsigned(2);
        int type = (int) in.unsigned(2);
        long count = in.unsigned(4);
        int after = in.buffer().position() + 4;
        in.require(type < TYPE_BYTES.length, "a tag has an unknown type");
        if (count * TYPE_BYTES[type] > 4) {
            in.seek(in.unsigned(4));
        }
        int size = in.count(count, TYPE_BYTES[type]);
        if (keep && type == TEXT) {
            texts.put(tag, new String(in.bytes(size), StandardCharsets.UTF_8).replace("\0", ""));
        } else if (keep) {
            in.require(!numbers.containsKey(tag) && size < MOST_VALUES, "a tag is repeated, or too long");
            numbers.put(
                    tag,
                    Vectors.of(
                            size,
                            k -> type == DOUBLE ? in.buffer().getDouble() : (double) in.unsigned(TYPE_BYTES[type])));
        }
        in.seek(after);
    }

    double[] numbers(int tag) {
        return numbers.getOrDefault(tag, new double[0]);
    }

    double number(int tag, double otherwise) {
        return numbers(tag).length > 0 ? numbers(tag)[0] : otherwise;
    }

    String text(int tag) {
        return texts.getOrDefault(tag, "");
    }

    /** A geographic key's value, or 0. */
    int geoKey(int key) {
        double[] keys = numbers(GEO_KEYS);
        return IntStream.range(1, keys.length / 4)
                .filter(k -> keys[4 * k] == key && keys[4 * k + 1] == 0)
                .map(k -> (int) keys[4 * k + 3])
                .findFirst()
                .orElse(0);
    }
}
