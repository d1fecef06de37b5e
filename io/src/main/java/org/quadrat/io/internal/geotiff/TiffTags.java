package org.quadrat.io.internal.geotiff;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** The tags of one image in a TIFF file. */
final class TiffTags {
    static final int SUBFILE_TYPE = 254;
    static final int WIDTH = 256;
    static final int HEIGHT = 257;
    static final int BITS = 258;
    static final int COMPRESSION = 259;
    static final int COLOUR_MODEL = 262;
    static final int BIT_ORDER = 266;
    static final int STRIP_OFFSETS = 273;
    static final int BANDS = 277;
    static final int ROWS_A_STRIP = 278;
    static final int STRIP_BYTES = 279;
    static final int PLANES = 284;
    static final int PREDICTOR = 317;
    static final int TILE_WIDTH = 322;
    static final int TILE_HEIGHT = 323;
    static final int TILE_OFFSETS = 324;
    static final int TILE_BYTES = 325;
    static final int EXTRA_SAMPLES = 338;
    static final int SAMPLE_FORMAT = 339;
    static final int PIXEL_SCALE = 33550;
    static final int TIE_POINT = 33922;
    static final int TRANSFORMATION = 34264;
    static final int GEO_KEYS = 34735;
    static final int GEO_NUMBERS = 34736;
    static final int GEO_TEXTS = 34737;
    static final int GDAL_METADATA = 42112;
    static final int NO_DATA = 42113;

    static final Set<Integer> USED = Set.of(
            SUBFILE_TYPE,
            WIDTH,
            HEIGHT,
            BITS,
            COMPRESSION,
            COLOUR_MODEL,
            BIT_ORDER,
            STRIP_OFFSETS,
            BANDS,
            ROWS_A_STRIP,
            STRIP_BYTES,
            PLANES,
            PREDICTOR,
            TILE_WIDTH,
            TILE_HEIGHT,
            TILE_OFFSETS,
            TILE_BYTES,
            EXTRA_SAMPLES,
            SAMPLE_FORMAT,
            PIXEL_SCALE,
            TIE_POINT,
            TRANSFORMATION,
            GEO_KEYS,
            GEO_NUMBERS,
            GEO_TEXTS,
            GDAL_METADATA,
            NO_DATA);

    /** Keys within {@link #GEO_KEYS}. */
    static final int MODEL_TYPE = 1024;

    static final int RASTER_TYPE = 1025;
    static final int GEOGRAPHIC_SYSTEM = 2048;
    static final int PROJECTED_SYSTEM = 3072;

    /** Types of a tag's values. */
    static final int TEXT = 2;

    static final int SHORT = 3;
    static final int LONG = 4;
    static final int DOUBLE = 12;

    private final Map<Integer, double[]> numbers = new HashMap<>();
    private final Map<Integer, String> texts = new HashMap<>();

    void put(int tag, double[] values) {
        numbers.putIfAbsent(tag, values);
    }

    void put(int tag, String text) {
        texts.putIfAbsent(tag, text);
    }

    double[] numbers(int tag) {
        return numbers.getOrDefault(tag, new double[0]);
    }

    /** The tag's first value, as a whole number. */
    int number(int tag, int otherwise) {
        return numbers(tag).length > 0 ? (int) numbers(tag)[0] : otherwise;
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

    /** A geographic key's values, if they are real numbers. */
    double[] geoNumbers(int key) {
        double[] keys = numbers(GEO_KEYS);
        return IntStream.range(1, keys.length / 4)
                .filter(k -> keys[4 * k] == key
                        && keys[4 * k + 1] == GEO_NUMBERS
                        && keys[4 * k + 3] >= 0
                        && keys[4 * k + 2] >= 0)
                .limit(1)
                .mapToObj(k -> Arrays.stream(numbers(GEO_NUMBERS))
                        .skip((long) keys[4 * k + 3])
                        .limit((long) keys[4 * k + 2]))
                .flatMapToDouble(values -> values)
                .toArray();
    }
}
