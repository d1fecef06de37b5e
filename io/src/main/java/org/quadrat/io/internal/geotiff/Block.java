package org.quadrat.io.internal.geotiff;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A strip or a tile that is being unpacked, of which one row is in memory at a time. */
final class Block implements Closeable {
    private static final int DIFFERENCES = 2;
    private static final int BYTE_DIFFERENCES = 3;

    private final InputStream in;
    private final int bits;
    private final int bands;
    private final int predictor;
    private final byte[] stored;
    private final ByteBuffer row;

    /** The stream gives the block's bytes once they are decompressed. The bands are those that it interleaves. */
    Block(InputStream in, int width, int bands, int bits, int predictor, ByteOrder order) {
        this.in = in;
        this.bits = bits;
        this.bands = bands;
        this.predictor = predictor;
        stored = new byte[(int) (((long) width * bands * bits + 7) / 8)];
        row = predictor == BYTE_DIFFERENCES
                ? ByteBuffer.allocate(stored.length)
                : ByteBuffer.wrap(stored).order(order);
    }

    static boolean canUndo(int predictor, SampleType type) {
        return predictor == 1
                || (predictor == DIFFERENCES && type.bits() % 8 == 0)
                || (predictor == BYTE_DIFFERENCES && type.isFloating());
    }

    void nextRow() throws IOException {
        if (in.readNBytes(stored, 0, stored.length) < stored.length) {
            throw new EOFException();
        }
        int size = bits / 8;
        if (predictor == DIFFERENCES) {
            for (int k = bands; k < stored.length / size; k++) {
                put(k, sample(k) + sample(k - bands));
            }
        } else if (predictor == BYTE_DIFFERENCES) {
            // All the samples' first bytes come first, whatever the file's byte order, each as a difference.
            int count = stored.length / size;
            for (int k = 0; k < stored.length; k++) {
                stored[k] = (byte) (stored[k] + (k >= bands ? stored[k - bands] : 0));
                row.put(k % count * size + k / count, stored[k]);
            }
        }
    }

    /** Whether every cell of the current row is the same, as they are across the sea. */
    boolean isUniform() {
        int cell = bands * bits / 8;
        return bits % 8 == 0 && Arrays.equals(row.array(), cell, stored.length, row.array(), 0, stored.length - cell);
    }

    private void put(int index, long sample) {
        switch (bits) {
            case 8 -> row.put(index, (byte) sample);
            case 16 -> row.putShort(2 * index, (short) sample);
            case 32 -> row.putInt(4 * index, (int) sample);
            default -> row.putLong(8 * index, sample);
        }
    }

    /** The bits of a sample in the current row. */
    long sample(int index) {
        return switch (bits) {
            case 8 -> row.get(index) & 0xffL;
            case 16 -> row.getShort(2 * index) & 0xffffL;
            case 32 -> row.getInt(4 * index) & 0xffff_ffffL;
            case 64 -> row.getLong(8 * index);
            default -> {
                long sample = 0;
                for (long bit = (long) index * bits; bit < (index + 1L) * bits; bit++) {
                    sample = (sample << 1) | ((stored[(int) (bit / 8)] >> (7 - (int) (bit % 8))) & 1);
                }
                yield sample;
            }
        };
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
