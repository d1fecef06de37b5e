package org.quadrat.io.internal.spss;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.io.internal.binary.Bytes;
import org.quadrat.io.internal.binary.StoredText;
import org.quadrat.io.internal.rows.Dates;
import org.quadrat.io.internal.rows.LostDigits;

/** The part of an SPSS system file that describes its variables. Cases are made of slots of eight bytes. */
final class SpssDictionary {
    private static final int VARIABLE = 2;
    private static final int VALUE_LABELS = 3;
    private static final int DOCUMENT = 6;
    private static final int EXTENSION = 7;
    private static final int END = 999;

    /** A variable, or one 255-byte segment of a very long string. The width is 0 for a number. */
    record Variable(
            String shortName,
            byte[] title,
            int slot,
            int width,
            int format,
            int missingCount,
            List<byte[]> missing,
            Map<Double, byte[]> labels) {
        /** SPSS counts seconds from the eve of the Gregorian calendar. */
        private static final LocalDate EPOCH = LocalDate.of(1582, 10, 14);

        /** The print formats DATE, ADATE, JDATE, MOYR, QYR, WKYR, EDATE and SDATE; then DATETIME and YMDHMS. */
        private static final Set<Integer> DAYS = Set.of(20, 23, 24, 28, 29, 30, 38, 39);

        private static final Set<Integer> MOMENTS = Set.of(22, 41);

        /** The print format N, which shows leading zeros. */
        private static final int ZERO_PADDED = 16;

        private int kind() {
            return (format >> 16) & 0xff;
        }

        boolean isDate() {
            return DAYS.contains(kind()) || MOMENTS.contains(kind());
        }

        /** Writes a number as its print format asks. Times and durations stay seconds. */
        String cell(int column, double value, LostDigits digits) {
            if (isDate()) {
                String moment = Dates.moment(EPOCH, value);
                return DAYS.contains(kind()) ? moment.replaceFirst("T00:00:00$", "") : moment;
            }
            return StoredValues.padded(digits.cell(column, value), kind() == ZERO_PADDED ? (format >> 8) & 0xff : 0);
        }
    }

    final List<Variable> variables = new ArrayList<>();
    int slots;

    /** By short name, in ISO 8859-1, which keeps the bytes as they are. */
    final Map<String, String> longNames = new HashMap<>();

    final Map<String, String> longWidths = new HashMap<>();
    /** The missing codes of strings over eight bytes wide, by long name. */
    private final Map<String, List<byte[]>> longMissing = new HashMap<>();

    Optional<Charset> charset = Optional.empty();

    private final Bytes in;
    private final ByteBuffer buffer;

    SpssDictionary(Bytes in) {
        this.in = in;
        this.buffer = in.buffer();
        for (int type = buffer.getInt(); type != END; type = buffer.getInt()) {
            switch (type) {
                case VARIABLE -> readVariable();
                case VALUE_LABELS -> readValueLabels();
                case DOCUMENT -> in.skip(80L * buffer.getInt());
                case EXTENSION -> readExtension();
                default -> in.require(false, "its dictionary has an unknown record");
            }
        }
        in.skip(4);
        variables.forEach(variable -> variable.missing.addAll(
                variable.width == 0
                        ? List.of()
                        : longMissing.getOrDefault(
                                longNames.getOrDefault(variable.shortName, variable.shortName), List.of())));
    }

    private void readVariable() {
        int width = buffer.getInt();
        boolean hasLabel = buffer.getInt() != 0;
        int missingCount = buffer.getInt();
        int format = buffer.getInt();
        in.skip(4);
        String name = in.ascii(8).stripTrailing();
        in.require(
                width >= -1 && width <= 255 && missingCount >= -3 && missingCount <= 3 && missingCount != -1,
                "a variable is malformed");
        byte[] title = in.bytes(hasLabel ? buffer.getInt() : 0);
        in.skip(-title.length & 3);
        List<byte[]> missing = IntStream.range(0, Math.abs(missingCount))
                .mapToObj(k -> in.bytes(8))
                .toList();
        if (width >= 0) {
            variables.add(new Variable(
                    name, title, slots, width, format, missingCount, new ArrayList<>(missing), new HashMap<>()));
        }
        slots++;
    }

    private void readValueLabels() {
        Map<Double, byte[]> labels = new HashMap<>();
        for (int k = in.count(buffer.getInt(), 16); k > 0; k--) {
            double code = buffer.getDouble();
            int length = (int) in.unsigned(1);
            labels.put(code, in.bytes(length));
            in.skip(7 - length % 8);
        }
        in.require(buffer.getInt() == 4, "value labels name no variable");
        Set<Integer> owners = IntStream.range(0, in.count(buffer.getInt(), 4))
                .mapToObj(k -> buffer.getInt() - 1)
                .collect(Collectors.toSet());
        variables.stream()
                .filter(variable -> variable.width == 0 && owners.contains(variable.slot))
                .forEach(variable -> variable.labels.putAll(labels));
    }

    private void readExtension() {
        int subtype = buffer.getInt();
        byte[] content = in.bytes((long) buffer.getInt() * buffer.getInt());
        String text = new String(content, StandardCharsets.ISO_8859_1);
        if (subtype == 3 && content.length == 32 && charset.isEmpty()) {
            charset = StoredText.charset(Integer.toString(
                    ByteBuffer.wrap(content).order(buffer.order()).getInt(28)));
        } else if (subtype == 20) {
            charset = StoredText.charset(text);
        } else if (subtype == 22) {
            readLongMissing(in.within(content));
        } else if (subtype == 13 || subtype == 14) {
            for (String pair : text.replace("\0", "").split("\t", -1)) {
                int equals = pair.indexOf('=');
                if (equals > 0) {
                    (subtype == 13 ? longNames : longWidths).put(pair.substring(0, equals), pair.substring(equals + 1));
                }
            }
        }
    }

    private void readLongMissing(Bytes record) {
        while (record.buffer().hasRemaining()) {
            String name = record.ascii(record.unsigned(4));
            long count = record.unsigned(1);
            long width = record.unsigned(4);
            List<byte[]> codes = new ArrayList<>();
            for (int k = 0; k < count; k++) {
                // Some writers repeat the width before each code.
                ByteBuffer rest = record.buffer();
                record.skip(k > 0 && rest.remaining() >= 4 && rest.getInt(rest.position()) == width ? 4 : 0);
                codes.add(record.bytes(width));
            }
            longMissing.put(name, codes);
        }
    }
}
