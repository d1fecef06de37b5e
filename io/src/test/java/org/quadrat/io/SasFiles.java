package org.quadrat.io;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Builds {@code .sas7bdat} files of a number and a text, in the layouts that only SAS itself writes. R's haven and pandas
 * read these files alike, but for the deleted rows, which neither knows of.
 */
record SasFiles(int word, ByteOrder order, String compression) {
    static final int TEXT_BYTES = 600;
    private static final int ROW_BYTES = 8 + TEXT_BYTES;
    private static final int PAGE_BYTES = 8192;
    private static final int ROWS_A_PAGE = 6;

    private record Part(byte[] bytes, int storage) {}

    private ByteBuffer buffer(int length) {
        return ByteBuffer.allocate(length).order(order);
    }

    private static byte[] contents(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.limit()];
        buffer.get(0, bytes);
        return bytes;
    }

    private ByteBuffer put(ByteBuffer bytes, int at, long value) {
        return word == 8 ? bytes.putLong(at, value) : bytes.putInt(at, (int) value);
    }

    private ByteBuffer list(int signature, int length) {
        return put(buffer(length), 0, signature).putShort(word, (short) (length - word - 12 + (8 - word)));
    }

    private List<Part> descriptions(int rows, int deleted) {
        ByteBuffer size = buffer(word == 8 ? 808 : 480).putInt(0, 0xf7f7f7f7);
        Map.of(5, ROW_BYTES, 6, rows, 7, deleted, 9, 2, 15, ROWS_A_PAGE)
                .forEach((at, value) -> put(size, at * word, value));
        size.putShort(size.limit() - 116, (short) 12).putShort(size.limit() - 114, (short) compression.length());
        ByteBuffer text = list(-3, 2 * word + 52)
                .put(word + 12, String.format("%-16sv   s", compression).getBytes(StandardCharsets.US_ASCII));
        ByteBuffer names = list(-1, 2 * word + 28);
        ByteBuffer places = list(-4, 4 * word + 28);
        for (int c = 0; c < 2; c++) {
            names.putShort(word + 10 + 8 * c, (short) (28 + 4 * c)).putShort(word + 12 + 8 * c, (short) 1);
            int at = (word + 8) * (c + 1);
            put(places, at, 8L * c).putInt(at + word, c == 0 ? 8 : TEXT_BYTES).put(at + word + 6, (byte) (c + 1));
        }
        ByteBuffer format = put(buffer(3 * word + 40), 0, -1026);
        return Stream.of(
                        size, put(buffer(3 * word).putInt(0, 0xf6f6f6f6), word, 2), text, names, places, format, format)
                .map(bytes -> new Part(contents(bytes), 0))
                .toList();
    }

    /** The row with the given index is marked as deleted, unless that is -1. */
    byte[] build(double[] numbers, List<String> texts, int deleted) {
        int pages = (numbers.length + ROWS_A_PAGE - 1) / ROWS_A_PAGE;
        ByteBuffer file = buffer(PAGE_BYTES * (1 + pages));
        int shift = word - 4;
        file.put(12, HexFormat.of().parseHex("c2ea8160b31411cfbd92080009c7318c181f1011"));
        file.put(32, (byte) (word == 8 ? 0x33 : 0x22))
                .put(35, file.get(32))
                .put(37, (byte) (order.equals(ByteOrder.BIG_ENDIAN) ? 0 : 1))
                .put(70, (byte) 20);
        put(file.putInt(196 + shift, PAGE_BYTES).putInt(200 + shift, PAGE_BYTES), 204 + shift, pages)
                .put(216 + 2 * shift, "9.0401M6".getBytes(StandardCharsets.US_ASCII));
        for (int page = 0; page < pages; page++) {
            List<Part> parts =
                    new ArrayList<>(page == 0 ? descriptions(numbers.length, deleted < 0 ? 0 : 1) : List.of());
            List<byte[]> plain = new ArrayList<>();
            for (int row = page * ROWS_A_PAGE; row < Math.min(numbers.length, (page + 1) * ROWS_A_PAGE); row++) {
                byte[] bytes = contents(buffer(ROW_BYTES)
                        .putDouble(numbers[row])
                        .put(String.format("%-" + TEXT_BYTES + "s", texts.get(row))
                                .getBytes(StandardCharsets.US_ASCII)));
                if (compression.isEmpty()) {
                    plain.add(bytes);
                } else {
                    byte[] packed = compression.equals("SASYZCRL") ? runs(bytes) : ross(bytes);
                    parts.add(new Part(
                            packed.length < ROW_BYTES ? packed : bytes,
                            row == deleted ? 5 : packed.length < ROW_BYTES ? 4 : 0));
                }
            }
            fill(
                    file.slice(PAGE_BYTES * (1 + page), PAGE_BYTES).order(order),
                    parts,
                    plain,
                    deleted - page * ROWS_A_PAGE);
        }
        return contents(file);
    }

    private void fill(ByteBuffer page, List<Part> parts, List<byte[]> plain, int deleted) {
        int end = PAGE_BYTES;
        int at = 4 * word + 8;
        for (Part part : parts) {
            end -= part.bytes.length;
            put(put(page.put(end, part.bytes), at, end), at + word, part.bytes.length)
                    .put(at + 2 * word, (byte) part.storage)
                    .put(at + 2 * word + 1, (byte) (compression.isEmpty() ? 0 : 1));
            at += 3 * word;
        }
        page.position((at + 7) / 8 * 8);
        plain.forEach(page::put);
        int type = plain.isEmpty() ? 0 : parts.isEmpty() ? 0x100 : 0x200;
        if (deleted >= 0 && deleted < plain.size()) {
            type += 0x80;
            put(page, 3 * word, end - 1 - page.position()).put(end - 1, (byte) (0x80 >> deleted));
        }
        page.putShort(4 * word, (short) type)
                .putShort(4 * word + 2, (short) (parts.size() + plain.size()))
                .putShort(4 * word + 4, (short) parts.size());
    }

    /** How many bytes from a place on equal those a distance before. */
    private static int match(byte[] row, int at, int distance, int most) {
        int length = 0;
        while (at + length < row.length && length < most && row[at + length] == row[at + length - distance]) {
            length++;
        }
        return length;
    }

    private static void write(ByteArrayOutputStream out, int... bytes) {
        IntStream.of(bytes).forEach(out::write);
    }

    private static byte[] runs(byte[] row) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (int at = 0, count; at < row.length; at += count) {
            count = 1 + match(row, at + 1, 1, 4000);
            int filler = "@ \0".indexOf(row[at]);
            if (filler > 0 && count >= 17) {
                write(out, 0x50 + 16 * filler + (count - 17) / 256, count - 17);
            } else if (filler >= 0 && count >= 2 && count < 17) {
                write(out, 0xd0 + 16 * filler + count - 2);
            } else if (count >= 18) {
                write(out, 0x40 + (count - 18) / 256, count - 18, row[at]);
            } else if (count >= 3) {
                write(out, 0xc0 + count - 3, row[at]);
            } else {
                count = Math.min(row.length - at, 1 + (row[at] & 127));
                write(out, count > 64 ? new int[] {0, count - 64} : new int[] {127 + count});
                out.write(row, at, count);
            }
        }
        return out.toByteArray();
    }

    private static byte[] ross(byte[] row) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (int at = 0; at < row.length; ) {
            ByteArrayOutputStream items = new ByteArrayOutputStream();
            int commands = 0;
            for (int bit = 0x8000; bit > 0 && at < row.length; bit >>= 1) {
                int run = 1 + match(row, at + 1, 1, 4000);
                int pattern = at < 26 ? 0 : match(row, at, 26, 26);
                if (run >= 3) {
                    write(
                            items,
                            run < 19
                                    ? new int[] {run - 3, row[at]}
                                    : new int[] {16 + (run - 19) % 16, (run - 19) / 16, row[at]});
                } else if (pattern >= 3) {
                    write(items, pattern < 16 ? new int[] {16 * pattern + 7, 1} : new int[] {32 + 7, 1, pattern - 16});
                } else {
                    write(items, row[at]);
                }
                int count = run >= 3 ? run : pattern >= 3 ? pattern : 1;
                commands |= count > 1 ? bit : 0;
                at += count;
            }
            write(out, commands >> 8, commands);
            out.writeBytes(items.toByteArray());
        }
        return out.toByteArray();
    }
}
