package org.quadrat.io.internal.stata;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.binary.Bytes;
import org.quadrat.io.internal.binary.StoredText;
import org.quadrat.io.internal.binary.ValueLabels;
import org.quadrat.io.internal.rows.LostDigits;

/** Reads Stata's .dta formats 108 to 115 and 117 to 119. Missing codes . and .a to .z become empty cells. */
public final class StataFile {
    /** Types, numbered as from format 117. A smaller number is the width of a string. */
    static final int LONG_STRING = 32768;

    static final int DOUBLE = 65526;
    private static final int FLOAT = 65527;
    static final int LONG = 65528;
    private static final int INT = 65529;
    private static final int BYTE = 65530;

    private static final int LONGEST_LABEL = 32_000;
    static final int MISSING_LONG = 2_147_483_621;

    private final Path file;
    private final LostDigits digits = new LostDigits();
    private final Bytes in;
    private final ByteBuffer buffer;
    private final boolean tagged;
    private final int release;
    private final StoredText text;
    private final Map<List<Long>, String> longStrings = new HashMap<>();

    private StataFile(Path file, ReadOptions options) throws IOException {
        this.file = file;
        in = new Bytes(file);
        buffer = in.buffer();
        tagged = buffer.get(0) == '<';
        boolean bigEndian;
        if (tagged) {
            in.expect("<stata_dta><header><release>");
            String number = in.ascii(3);
            release = number.matches("\\d+") ? Integer.parseInt(number) : 0;
            in.expect("</release><byteorder>");
            bigEndian = in.ascii(3).equals("MSF");
            in.expect("</byteorder><K>");
        } else {
            release = buffer.get();
            bigEndian = buffer.get() == 1;
            in.skip(2);
        }
        if (release < 108 || release > 119) {
            throw new InputException(
                    file + " is in Stata's format " + release
                            + ", and only 108 to 119 can be read. Save it again from Stata, without alias variables, or as CSV.");
        }
        buffer.order(bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        text = new StoredText(file, release >= 118 ? Optional.of(StandardCharsets.UTF_8) : Optional.empty(), options);
    }

    public static FileContents read(Path file, ReadOptions options) throws IOException {
        return new StataFile(file, options).read(options);
    }

    private void tag(String expected) {
        if (tagged) {
            in.expect(expected);
        }
    }

    private int nameWidth() {
        return release >= 118 ? 129 : release >= 110 ? 33 : 9;
    }

    private FileContents read(ReadOptions options) {
        int columns = in.count(in.unsigned(release == 119 ? 4 : 2), nameWidth());
        tag("</K><N>");
        long rowCount = in.unsigned(release >= 118 ? 8 : 4);
        Limits.requirePlausible(file, (double) rowCount, columns);
        tag("</N><label>");
        in.skip(tagged ? in.unsigned(release >= 118 ? 2 : 1) : 81);
        tag("</label><timestamp>");
        in.skip(tagged ? in.unsigned(1) : 18);
        tag("</timestamp></header><map>");
        in.skip(tagged ? 14 * 8 : 0);
        tag("</map><variable_types>");
        int[] types = IntStream.range(0, columns)
                .map(c -> tagged ? (int) in.unsigned(2) : modernType((int) in.unsigned(1)))
                .toArray();
        tag("</variable_types><varnames>");
        List<String> names = names(columns);
        tag("</varnames><sortlist>");
        in.skip((columns + 1L) * (release == 119 ? 4 : 2));
        tag("</sortlist><formats>");
        List<String> formats = IntStream.range(0, columns)
                .mapToObj(c -> text.decode(in.bytes(release >= 118 ? 57 : release <= 113 ? 12 : 49)))
                .toList();
        tag("</formats><value_label_names>");
        List<String> labelSets = names(columns);
        tag("</value_label_names><variable_labels>");
        List<String> titles = IntStream.range(0, columns)
                .mapToObj(c -> text.decodeTitle(in.bytes(release >= 118 ? 321 : 81)))
                .toList();
        tag("</variable_labels><characteristics>");
        skipCharacteristics();
        tag("</characteristics><data>");

        int data = buffer.position();
        long rowWidth = Arrays.stream(types).mapToLong(this::width).sum();
        in.skip(in.count(rowCount, rowWidth) * rowWidth);
        tag("</data><strls>");
        readLongStrings();
        tag("</strls><value_labels>");
        Map<String, Map<Double, String>> sets = valueLabels();
        tag("</value_labels>");

        in.seek(data);
        Rows rows = Rows.whole(file).start(names, DecimalMark.PROBABLY_POINT);
        int[] padding = formats.stream().mapToInt(StataFormat::paddedWidth).toArray();
        List<Optional<DoubleFunction<String>>> dates = IntStream.range(0, columns)
                .mapToObj(c -> StataFormat.dates(types[c] >= DOUBLE ? formats.get(c) : ""))
                .toList();
        for (long row = 0; row < rowCount; row++) {
            rows.add(
                    0,
                    IntStream.range(0, columns)
                            .mapToObj(c -> dates.get(c).isPresent()
                                    ? dates.get(c).get().apply(number(types[c]))
                                    : StoredValues.padded(cell(c, types[c]), padding[c]))
                            .toList());
        }
        Map<String, Map<Double, String>> labels = new LinkedHashMap<>();
        IntStream.range(0, columns)
                .filter(c -> types[c] >= DOUBLE && dates.get(c).isEmpty() && sets.containsKey(labelSets.get(c)))
                .forEach(c -> labels.put(names.get(c), sets.getOrDefault(labelSets.get(c), Map.of())));
        return ValueLabels.apply(rows.finish().withTitles(titles), labels, options, text.notices())
                .withNotices(digits.notices(file, names));
    }

    /** Up to format 110, numbers go by the first letter of their type, and strings by their width plus 127. */
    private int modernType(int old) {
        if (release <= 110) {
            int number = "dflib".indexOf(old);
            return number >= 0 ? DOUBLE + number : old - 127;
        }
        return old < 251 ? old : BYTE - (old - 251);
    }

    private List<String> names(int count) {
        return IntStream.range(0, count)
                .mapToObj(c -> text.decode(in.bytes(nameWidth())))
                .toList();
    }

    private boolean isAt(String start) {
        return in.holdsAt(buffer.position(), start);
    }

    private void skipCharacteristics() {
        int lengthBytes = release >= 110 ? 4 : 2;
        while (tagged ? isAt("<ch>") : buffer.get() != 0) {
            tag("<ch>");
            in.skip(in.unsigned(lengthBytes));
            tag("</ch>");
        }
        in.skip(tagged ? 0 : lengthBytes);
    }

    private int width(int type) {
        in.require(
                (type >= 1 && type <= 2045) || type == LONG_STRING || (type >= DOUBLE && type <= BYTE),
                "a column has an unknown type");
        return switch (type) {
            case LONG_STRING, DOUBLE -> 8;
            case FLOAT, LONG -> 4;
            case INT -> 2;
            case BYTE -> 1;
            default -> type;
        };
    }

    /** Each type keeps its largest values for the missing codes, which become NaN. Before format 113 there was one. */
    private double number(int type) {
        int oldExtra = release < 113 ? 26 : 0;
        return switch (type) {
            case BYTE -> below(buffer.get(), 101 + oldExtra);
            case INT -> below(buffer.getShort(), 32_741 + oldExtra);
            case LONG -> below(buffer.getInt(), MISSING_LONG + oldExtra);
            case FLOAT -> below(buffer.getFloat(), 0x1p127);
            default -> below(buffer.getDouble(), 0x1p1023);
        };
    }

    private String cell(int column, int type) {
        return switch (type) {
            case BYTE, INT, LONG, DOUBLE -> digits.cell(column, number(type));
            case FLOAT -> digits.cell(column, (float) number(type));
            case LONG_STRING -> {
                int start = buffer.position();
                List<Long> key = longStringKey(release == 117 ? 4 : release == 118 ? 2 : 3);
                if (release == 119 && !longStrings.containsKey(key)) {
                    // R's haven writes format 119 with the keys of 118.
                    in.seek(start);
                    key = longStringKey(2);
                }
                in.require(longStrings.containsKey(key) || key.equals(List.of(0L, 0L)), "a long string is missing");
                yield longStrings.getOrDefault(key, "");
            }
            default -> text.decode(in.bytes(type));
        };
    }

    /** Reads the key of a long string: the numbers of its column and its row, which are packed into eight bytes. */
    private List<Long> longStringKey(int columnBytes) {
        return List.of(in.unsigned(columnBytes), in.unsigned(8 - columnBytes));
    }

    private static double below(double value, double firstMissing) {
        return value < firstMissing ? value : Double.NaN;
    }

    private void readLongStrings() {
        while (tagged && isAt("GSO")) {
            in.skip(3);
            List<Long> key = List.of(in.unsigned(4), in.unsigned(release == 117 ? 4 : 8));
            in.skip(1);
            longStrings.put(key, text.decode(in.bytes(in.unsigned(4))));
        }
    }

    private Map<String, Map<Double, String>> valueLabels() {
        Map<String, Map<Double, String>> sets = new HashMap<>();
        while (tagged ? isAt("<lbl>") : buffer.hasRemaining()) {
            tag("<lbl>");
            in.skip(4);
            String name = names(1).get(0);
            in.skip(3);
            int count = in.count(buffer.getInt(), 8);
            int length = buffer.getInt();
            int[] offsets = IntStream.range(0, count).map(k -> buffer.getInt()).toArray();
            int[] codes = IntStream.range(0, count).map(k -> buffer.getInt()).toArray();
            byte[] all = in.bytes(length);
            Map<Double, String> labels = new HashMap<>();
            for (int k = 0; k < count; k++) {
                in.require(offsets[k] >= 0 && offsets[k] < length, "a value label is out of place");
                labels.put(
                        (double) codes[k],
                        text.decode(Arrays.copyOfRange(all, offsets[k], endOfText(all, offsets[k]))));
            }
            sets.put(name, labels);
            tag("</lbl>");
        }
        return sets;
    }

    private static int endOfText(byte[] all, int start) {
        int end = start;
        while (end < all.length && all[end] != 0 && end - start < LONGEST_LABEL) {
            end++;
        }
        return end;
    }
}
