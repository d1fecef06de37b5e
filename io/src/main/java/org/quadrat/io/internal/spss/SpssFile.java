package org.quadrat.io.internal.spss;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.binary.Bytes;
import org.quadrat.io.internal.binary.StoredText;
import org.quadrat.io.internal.binary.ValueLabels;
import org.quadrat.io.internal.rows.LostDigits;

/** Reads SPSS system files: plain, compressed by byte codes, or deflated (.zsav). Missing codes become empty cells. */
public final class SpssFile {
    private static final int END_OF_DATA = 252;
    private static final int LITERAL = 253;
    private static final int SPACES = 254;
    private static final int SYSTEM_MISSING = 255;

    private final Bytes data;
    private final boolean compressed;
    private final double bias;
    private final ByteBuffer codes = ByteBuffer.allocate(8).position(8);

    private SpssFile(Bytes data, boolean compressed, double bias) {
        this.data = data;
        this.compressed = compressed;
        this.bias = bias;
    }

    public static FileContents read(Path file, ReadOptions options) throws IOException {
        Bytes in = new Bytes(file);
        ByteBuffer buffer = in.buffer();
        in.skip(64);
        int layout = buffer.getInt();
        buffer.order(layout == 2 || layout == 3 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        in.skip(4);
        int compression = buffer.getInt();
        in.skip(4);
        int stated = buffer.getInt();
        double bias = buffer.getDouble();
        in.require(compression >= 0 && compression <= 2, "its compression is unknown");
        in.skip(84);
        SpssDictionary dictionary = new SpssDictionary(in);
        Limits.requirePlausible(file, Math.max(0, stated), dictionary.variables.size());
        StoredText text = new StoredText(file, dictionary.charset, options);
        List<List<SpssDictionary.Variable>> columns = columns(dictionary, in);
        List<String> names = columns.stream()
                .map(segments -> text.decode(dictionary
                        .longNames
                        .getOrDefault(
                                segments.get(0).shortName(), segments.get(0).shortName())
                        .getBytes(StandardCharsets.ISO_8859_1)))
                .toList();

        SpssFile cases = new SpssFile(compression == 2 ? inflated(file, in) : in, compression > 0, bias);
        Rows rows = Rows.whole(file).start(names, DecimalMark.PROBABLY_POINT);
        ByteBuffer row = ByteBuffer.allocate(8 * dictionary.slots).order(buffer.order());
        LostDigits digits = new LostDigits();
        int count = 0;
        for (; count != stated && cases.next(row); count++) {
            rows.add(
                    0,
                    IntStream.range(0, names.size())
                            .mapToObj(c -> cell(c, columns.get(c), row, text, digits))
                            .toList());
        }
        in.require(stated < 0 || count == stated, "it claims " + stated + " cases, and holds " + count);
        Map<String, Map<Double, String>> labels = new LinkedHashMap<>();
        for (int c = 0; c < names.size(); c++) {
            Map<Double, byte[]> own = columns.get(c).get(0).labels();
            if (!own.isEmpty() && !columns.get(c).get(0).isDate()) {
                labels.put(
                        names.get(c),
                        own.entrySet().stream()
                                .collect(Collectors.toMap(Map.Entry::getKey, entry -> text.decode(entry.getValue()))));
            }
        }
        List<String> titles = columns.stream()
                .map(segments -> text.decodeTitle(segments.get(0).title()))
                .toList();
        return ValueLabels.apply(rows.finish().withTitles(titles), labels, options, text.notices())
                .withNotices(digits.notices(file, names));
    }

    /** A very long string is stored as several variables, one for each 252 bytes of its width. */
    private static List<List<SpssDictionary.Variable>> columns(SpssDictionary dictionary, Bytes in) {
        List<SpssDictionary.Variable> all = dictionary.variables;
        all.forEach(variable -> in.require(
                8L * variable.slot() + variable.width() <= 8L * dictionary.slots, "a string is wider than its case"));
        List<List<SpssDictionary.Variable>> columns = new ArrayList<>();
        for (int v = 0; v < all.size(); ) {
            String width = dictionary
                    .longWidths
                    .getOrDefault(all.get(v).shortName(), "")
                    .strip();
            int segments = width.matches("\\d{1,5}") ? Math.max(1, (Integer.parseInt(width) + 251) / 252) : 1;
            in.require(v + segments <= all.size(), "a long string lacks its parts");
            columns.add(all.subList(v, v + segments));
            v += segments;
        }
        return columns;
    }

    private static String cell(
            int column, List<SpssDictionary.Variable> segments, ByteBuffer row, StoredText text, LostDigits digits) {
        SpssDictionary.Variable variable = segments.get(0);
        if (variable.width() > 0) {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            for (SpssDictionary.Variable segment : segments) {
                byte[] part = new byte[segment.width()];
                row.get(8 * segment.slot(), part);
                bytes.writeBytes(part);
            }
            String value = text.decode(bytes.toByteArray());
            return variable.missing().stream()
                            .anyMatch(code -> text.decode(code).equals(value))
                    ? ""
                    : value;
        }
        double value = row.getDouble(8 * variable.slot());
        double[] missing = variable.missing().stream()
                .mapToDouble(code -> ByteBuffer.wrap(code).order(row.order()).getDouble())
                .toArray();
        // A negative count means that the first two are the ends of a range.
        boolean isMissing = value == -Double.MAX_VALUE
                || Arrays.stream(missing).anyMatch(code -> code == value)
                || (variable.missingCount() < 0 && value >= missing[0] && value <= missing[1]);
        return isMissing ? "" : variable.cell(column, value, digits);
    }

    /** Fills the row with the next case; false at the end of the data. */
    private boolean next(ByteBuffer row) {
        row.clear();
        while (row.hasRemaining()) {
            int code = compressed ? nextCode() : data.buffer().hasRemaining() ? LITERAL : END_OF_DATA;
            switch (code) {
                case 0 -> {}
                case END_OF_DATA -> {
                    data.require(row.position() == 0, "it ends in the middle of a case");
                    return false;
                }
                case LITERAL -> row.put(data.bytes(8));
                case SPACES -> row.putLong(0x2020202020202020L);
                case SYSTEM_MISSING -> row.putDouble(-Double.MAX_VALUE);
                default -> row.putDouble(code - bias);
            }
        }
        return true;
    }

    private int nextCode() {
        if (!codes.hasRemaining()) {
            if (!data.buffer().hasRemaining()) {
                return END_OF_DATA;
            }
            codes.clear().put(data.bytes(8)).flip();
        }
        return codes.get() & 0xff;
    }

    /** Deflated blocks follow one another up to the trailer. */
    private static Bytes inflated(Path file, Bytes in) throws IOException {
        in.skip(8);
        long trailer = in.buffer().getLong();
        in.skip(8);
        ByteBuffer blocks = ByteBuffer.wrap(in.bytes(trailer - in.buffer().position()));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (long total = 0; blocks.hasRemaining(); ) {
            total += Limits.inflate(file, blocks, out);
            if (total > Math.min(Integer.MAX_VALUE / 2, Limits.mostExpandedBytes(file))) {
                throw Limits.expandsTooFar(file);
            }
            Limits.requireRoom(file, 3.0 * total);
        }
        return new Bytes(file, ByteBuffer.wrap(out.toByteArray()));
    }
}
