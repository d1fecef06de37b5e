package org.quadrat.io.internal.geotiff;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.io.internal.Limits;

/**
 * One image of a TIFF file, read row by row from the top. Only a row is in memory. A strip counts as a tile of the
 * image's width. A sparse file leaves out the blocks that hold nothing.
 */
final class TiffImage implements Closeable {
    private static final int NONE = 1;
    private static final int LZW = 5;
    private static final int PACK_BITS = 32773;
    private static final Set<Integer> COMPRESSIONS = Set.of(NONE, LZW, PACK_BITS, /* Deflate */ 8, 32946);
    private static final int SUBSAMPLED_COLOUR = 6;

    /** The whole world at 30 m has a tenth as many cells. */
    private static final double MOST_CELLS = 1e13;

    final int width;
    final int height;
    final int bands;
    final SampleType type;

    private final TiffFile file;
    private final int blockWidth;
    private final int blockHeight;
    private final int across;
    private final int planes;
    private final int compression;
    private final int predictor;
    private final double[] offsets;
    private final double[] lengths;

    /** The current row of blocks, plane by plane. */
    private final @Nullable Block[] blocks;

    private final BitSet stored = new BitSet();
    private int row = -1;

    TiffImage(TiffFile file, TiffTags tags) {
        this.file = file;
        width = tags.number(TiffTags.WIDTH, 0);
        height = tags.number(TiffTags.HEIGHT, 0);
        bands = tags.number(TiffTags.BANDS, 1);
        type = new SampleType(tags.number(TiffTags.SAMPLE_FORMAT, 1), tags.number(TiffTags.BITS, 1));
        compression = tags.number(TiffTags.COMPRESSION, NONE);
        predictor = compression == NONE || compression == PACK_BITS ? 1 : tags.number(TiffTags.PREDICTOR, 1);
        boolean tiled = tags.number(TiffTags.TILE_WIDTH, 0) > 0;
        blockWidth = tags.number(TiffTags.TILE_WIDTH, width);
        blockHeight = tags.number(tiled ? TiffTags.TILE_HEIGHT : TiffTags.ROWS_A_STRIP, height);
        offsets = tags.numbers(tiled ? TiffTags.TILE_OFFSETS : TiffTags.STRIP_OFFSETS);
        lengths = tags.numbers(tiled ? TiffTags.TILE_BYTES : TiffTags.STRIP_BYTES);
        planes = tags.number(TiffTags.PLANES, 1) == 2 ? bands : 1;
        file.require(
                IntStream.of(width, height, bands, blockWidth, blockHeight).allMatch(size -> size > 0)
                        && (double) width * height <= MOST_CELLS,
                "its size is impossible");
        Limits.requirePlausible(file.path, 0, bands);
        requireSupported(tags);
        across = (width - 1) / blockWidth + 1;
        file.require(
                offsets.length == lengths.length
                        && offsets.length >= (double) across * ((height - 1) / blockHeight + 1) * planes,
                "it has too few blocks for its size");
        double blockRowBytes = (double) blockWidth * bands * type.bits() / 8;
        file.require(blockRowBytes < Integer.MAX_VALUE / 8.0, "its rows are too long");
        Limits.requireRoom(file.path, across * (4 * blockRowBytes + 70_000.0 * planes));
        blocks = new Block[across * planes];
    }

    private void requireSupported(TiffTags tags) {
        String fault = "";
        if (!COMPRESSIONS.contains(compression)) {
            fault = "uses a compression such as ZSTD, LERC or JPEG";
        } else if (!type.isKnown()
                || !Block.canUndo(predictor, type)
                || Arrays.stream(tags.numbers(TiffTags.BITS)).distinct().count() > 1
                || tags.number(TiffTags.BIT_ORDER, 1) != 1
                || tags.number(TiffTags.COLOUR_MODEL, 1) == SUBSAMPLED_COLOUR) {
            fault = "stores its numbers in an unusual way";
        }
        if (!fault.isEmpty()) {
            throw new InputException(
                    file.path + " " + fault + ", which cannot be read. Convert it, as with: gdal_translate "
                            + (COMPRESSIONS.contains(compression) ? "-ot Float64 " : "") + "-co COMPRESS=DEFLATE '"
                            + file.path + "' plain.tif");
        }
    }

    void nextRow() throws IOException {
        if (++row % blockHeight == 0) {
            close();
            stored.clear();
            int inPlane = across * ((height - 1) / blockHeight + 1);
            for (int k = 0; k < blocks.length; k++) {
                int index = k / across * inPlane + row / blockHeight * across + k % across;
                blocks[k] = lengths[index] == 0 ? null : open(index);
                if (blocks[k] != null) {
                    stored.set(k % across);
                }
            }
        }
        for (int k = stored.nextSetBit(0); k >= 0; k = stored.nextSetBit(k + 1)) {
            for (int plane = 0; plane < planes; plane++) {
                Block block = blocks[plane * across + k];
                if (block != null) {
                    block.nextRow();
                }
            }
        }
    }

    private Block open(int index) {
        InputStream packed = file.stream((long) offsets[index], (long) lengths[index]);
        InputStream plain = switch (compression) {
            case NONE -> packed;
            case LZW -> new PackedStream.Lzw(packed);
            case PACK_BITS -> new PackedStream.PackBits(packed);
            default -> new InflaterInputStream(packed);
        };
        return new Block(plain, blockWidth, bands / planes, type.bits(), predictor, file.order());
    }

    /** The first column from this one on that lies in a stored block of the current row, or the width. */
    int nextStored(int column) {
        int block = stored.nextSetBit(column / blockWidth);
        return block < 0 ? width : Math.max(column, block * blockWidth);
    }

    /** The bits of a cell in the current row, or the given ones if its block is left out. */
    long sample(int column, int band, long absent) {
        int tile = column / blockWidth;
        Block block = blocks[(planes == 1 ? 0 : band * across) + tile];
        int within = column - tile * blockWidth;
        return block == null ? absent : block.sample(planes == 1 ? within * bands + band : within);
    }

    /** The last column that is sure to equal this one in the current row. Only the start of a block looks further. */
    int lastAlike(int column) {
        if (column % blockWidth != 0) {
            return column;
        }
        for (int plane = 0; plane < planes; plane++) {
            Block block = blocks[plane * across + column / blockWidth];
            if (block != null && !block.isUniform()) {
                return column;
            }
        }
        return (int) Math.min(width - 1, (long) column + blockWidth - 1);
    }

    boolean isStored(int column, int band) {
        return blocks[(planes == 1 ? 0 : band * across) + column / blockWidth] != null;
    }

    @Override
    public void close() throws IOException {
        for (Block block : blocks) {
            if (block != null) {
                block.close();
            }
        }
    }
}
