package org.quadrat.io.internal.sas;

import java.nio.BufferOverflowException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Unpacks a row of a compressed data set. It must come to exactly the length of a row. */
final class SasCompression {
    private SasCompression() {}

    static Optional<byte[]> unpack(ByteBuffer packed, int rowBytes, boolean binary) {
        ByteBuffer row = ByteBuffer.allocate(rowBytes);
        try {
            while (packed.hasRemaining()) {
                if (binary) {
                    unpackSixteen(packed, row);
                } else {
                    unpackRun(packed, row);
                }
            }
        } catch (BufferUnderflowException | BufferOverflowException | IndexOutOfBoundsException misfit) {
            return Optional.empty();
        }
        return Optional.of(row.array()).filter(whole -> !row.hasRemaining());
    }

    /** COMPRESS=CHAR. A byte's high half says what to do, and its low half starts the count. */
    private static void unpackRun(ByteBuffer in, ByteBuffer row) {
        int control = in.get() & 0xff;
        int command = control >> 4;
        int low = control & 15;
        switch (command) {
            case 0, 1 -> copy(in, row, 64 + 256 * control + (in.get() & 0xff));
            case 2 -> copy(in, row, 96 + low);
            case 4 -> {
                int count = 18 + 256 * low + (in.get() & 0xff);
                repeat(row, in.get(), count);
            }
            case 5, 6, 7 -> repeat(row, filler(command - 5), 17 + 256 * low + (in.get() & 0xff));
            case 8, 9, 10, 11 -> copy(in, row, control - 127);
            case 12 -> repeat(row, in.get(), 3 + low);
            case 13, 14, 15 -> repeat(row, filler(command - 13), 2 + low);
            default -> throw new BufferUnderflowException();
        }
    }

    /** The bytes that have commands of their own: the blanks of EBCDIC and of ASCII, and zero. */
    private static byte filler(int index) {
        return (byte) "@ \0".charAt(index);
    }

    /** COMPRESS=BINARY, which is Ross data compression. Sixteen bits say which of the next items are commands. */
    private static void unpackSixteen(ByteBuffer in, ByteBuffer row) {
        int commands = (in.get() & 0xff) << 8 | (in.get() & 0xff);
        for (int bit = 0x8000; bit > 0 && in.hasRemaining(); bit >>= 1) {
            int first = in.get() & 0xff;
            if ((commands & bit) == 0) {
                row.put((byte) first);
            } else if (first >> 4 == 0) {
                repeat(row, in.get(), 3 + first);
            } else {
                int number = (first & 15) + 16 * (in.get() & 0xff);
                if (first >> 4 == 1) {
                    repeat(row, in.get(), 19 + number);
                } else {
                    for (int count = first >> 4 == 2 ? 16 + (in.get() & 0xff) : first >> 4; count > 0; count--) {
                        row.put(row.get(row.position() - 3 - number));
                    }
                }
            }
        }
    }

    private static void copy(ByteBuffer in, ByteBuffer row, int count) {
        row.put(in.slice(in.position(), count));
        in.position(in.position() + count);
    }

    private static void repeat(ByteBuffer row, byte value, int count) {
        for (int k = 0; k < count; k++) {
            row.put(value);
        }
    }
}
