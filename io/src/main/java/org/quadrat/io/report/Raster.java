package org.quadrat.io.report;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.DeflaterOutputStream;
import org.quadrat.core.internal.Vectors;

/** A picture that is written as PNG directly, since Java's own imaging needs native libraries that servers may lack. */
final class Raster {
    private static final byte[] SIGNATURE = {(byte) 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};

    private final int width;
    private final int height;

    /** Rows of palette indices, each behind a filter byte of 0. Index 0 is white. */
    private final byte[] rows;

    private int[] palette = {0xffffff};

    Raster(int width, int height) {
        this.width = width;
        this.height = height;
        this.rows = new byte[height * (width + 1)];
    }

    void box(double x, double y, double halfWidth, double halfHeight, int colour) {
        byte index = index(colour);
        for (int row = (int) (y - halfHeight); row <= (int) (y + halfHeight); row++) {
            fill(row, x - halfWidth, x + halfWidth, index);
        }
    }

    void disc(double x, double y, double radius, int colour) {
        byte index = index(colour);
        for (int row = (int) (y - radius + 0.5); row <= (int) (y + radius - 0.5); row++) {
            double halfChord = Math.sqrt(Math.max(0, radius * radius - Vectors.square(row + 0.5 - y)));
            fill(row, x - halfChord + 0.5, x + halfChord - 0.5, index);
        }
    }

    private void fill(int row, double from, double to, byte index) {
        for (int column = Math.max(0, (int) from);
                row >= 0 && row < height && column <= Math.min(width - 1, (int) to);
                column++) {
            rows[row * (width + 1) + 1 + column] = index;
        }
    }

    private byte index(int colour) {
        for (int k = 0; k < palette.length; k++) {
            if (palette[k] == colour) {
                return (byte) k;
            }
        }
        palette = Arrays.copyOf(palette, palette.length + 1);
        palette[palette.length - 1] = colour;
        return (byte) (palette.length - 1);
    }

    byte[] png() {
        ByteArrayOutputStream pixels = new ByteArrayOutputStream();
        try (DeflaterOutputStream deflater = new DeflaterOutputStream(pixels)) {
            deflater.write(rows);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        ByteBuffer colours = ByteBuffer.allocate(3 * palette.length);
        Arrays.stream(palette)
                .forEach(colour -> colours.put((byte) (colour >> 16)).putShort((short) colour));
        ByteArrayOutputStream png = new ByteArrayOutputStream();
        png.writeBytes(SIGNATURE);
        // Eight bits a pixel, from a palette.
        chunk(
                png,
                "IHDR",
                ByteBuffer.allocate(13)
                        .putInt(width)
                        .putInt(height)
                        .put((byte) 8)
                        .put((byte) 3)
                        .array());
        chunk(png, "PLTE", colours.array());
        chunk(png, "IDAT", pixels.toByteArray());
        chunk(png, "IEND", new byte[0]);
        return png.toByteArray();
    }

    private static void chunk(ByteArrayOutputStream png, String type, byte[] data) {
        ByteBuffer chunk = ByteBuffer.allocate(data.length + 12)
                .putInt(data.length)
                .put(type.getBytes(StandardCharsets.US_ASCII))
                .put(data);
        CRC32 checksum = new CRC32();
        checksum.update(chunk.array(), 4, data.length + 4);
        png.writeBytes(chunk.putInt((int) checksum.getValue()).array());
    }
}
