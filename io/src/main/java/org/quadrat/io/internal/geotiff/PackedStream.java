package org.quadrat.io.internal.geotiff;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Unpacks a block that is compressed in one of TIFF's own two ways, each of which gives its bytes in short runs. */
abstract class PackedStream extends InputStream {
    private static final int LONGEST_RUN = 4096;

    final InputStream in;
    final byte[] run = new byte[LONGEST_RUN];
    private int next;
    private int length;

    private PackedStream(InputStream in) {
        this.in = in;
    }

    /** Puts the next bytes into {@link #run}, and returns how many they are; -1 at the end. */
    abstract int unpack() throws IOException;

    private boolean fill() throws IOException {
        while (next == length) {
            length = unpack();
            next = 0;
        }
        return length > 0;
    }

    @Override
    public int read() throws IOException {
        return fill() ? run[next++] & 0xff : -1;
    }

    @Override
    public int read(byte[] into, int offset, int wanted) throws IOException {
        if (!fill()) {
            return -1;
        }
        int count = Math.min(wanted, length - next);
        System.arraycopy(run, next, into, offset, count);
        next += count;
        return count;
    }

    /** A count comes before each run: of bytes to copy, or, if negative, of repeats of one byte. */
    static final class PackBits extends PackedStream {
        PackBits(InputStream in) {
            super(in);
        }

        @Override
        int unpack() throws IOException {
            int count = in.read();
            if (count < 128) {
                return count < 0 ? -1 : in.readNBytes(run, 0, count + 1);
            }
            if (count == 128) {
                return 0;
            }
            int repeated = in.read();
            Arrays.fill(run, 0, 257 - count, (byte) repeated);
            return repeated < 0 ? -1 : 257 - count;
        }
    }

    /** Lempel-Ziv-Welch: codes of 9 to 12 bits, each of which stands for an earlier run and one more byte. */
    static final class Lzw extends PackedStream {
        private static final int CLEAR = 256;
        private static final int END = 257;

        private final short[] prefixes = new short[LONGEST_RUN];
        private final short[] extraLengths = new short[LONGEST_RUN];
        private final byte[] lasts = new byte[LONGEST_RUN];
        private int free = END + 1;
        private int previous = -1;
        private int bits;
        private int bitCount;

        Lzw(InputStream in) {
            super(in);
        }

        /** Codes widen one entry before they must. */
        private int code() throws IOException {
            int width = Math.min(12, Integer.SIZE - Integer.numberOfLeadingZeros(free + 1));
            for (; bitCount < width; bitCount += 8) {
                int more = in.read();
                if (more < 0) {
                    return END;
                }
                bits = (bits << 8) | more;
            }
            bitCount -= width;
            return (bits >> bitCount) & ((1 << width) - 1);
        }

        @Override
        int unpack() throws IOException {
            int code = code();
            if (code == CLEAR || code == END) {
                free = END + 1;
                previous = -1;
                return code == END ? -1 : 0;
            }
            if (code > (previous < 0 ? CLEAR : free)) {
                throw new IOException("a block's LZW codes are invalid");
            }
            // The entry that is about to be made may already be used. It ends in its own first byte.
            int length = spell(code == free ? previous : code);
            if (code == free) {
                run[length++] = run[0];
            }
            if (previous >= 0 && free < LONGEST_RUN) {
                prefixes[free] = (short) previous;
                extraLengths[free] = (short) (extraLengths[previous] + 1);
                lasts[free++] = run[0];
            }
            previous = code;
            return length;
        }

        private int spell(int code) {
            int rest = code;
            for (int k = extraLengths[code]; k > 0; k--) {
                run[k] = lasts[rest];
                rest = prefixes[rest];
            }
            run[0] = (byte) rest;
            return extraLengths[code] + 1;
        }
    }
}
