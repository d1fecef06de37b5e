package org.quadrat.io.internal.dbase;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.binary.Bytes;
import org.quadrat.io.internal.binary.StoredText;
import org.quadrat.io.internal.rows.Dates;
import org.quadrat.io.internal.rows.LostDigits;

/** Reads the tables of dBASE III to 5, Clipper and FoxPro. */
public final class DbaseFile {
    private static final int HEADER_BYTES = 32;
    private static final int END_OF_FIELDS = '\r';

    /** The day from which FoxPro counts its moments, which is Julian day 0, lies this many days before 1960. */
    private static final int JULIAN_1960 = 2_436_935;

    /** The null bit is that of FoxPro's hidden field of flags, or -1. */
    private record Field(String name, char type, int start, int width, int nullBit) {}

    private final Path file;
    private final Bytes in;
    private final boolean foxPro;
    private final long count;
    private final int recordBytes;
    private final StoredText text;
    private final LostDigits digits = new LostDigits();
    private final List<Field> fields = new ArrayList<>();
    private final List<String> unread = new ArrayList<>();
    private final BitSet deleted = new BitSet();
    private int nullFlags = -1;

    /** Reads the header. The {@code .cpg} file names the encoding. */
    public DbaseFile(Path file, Bytes in, Optional<String> cpg, ReadOptions options) {
        this.file = file;
        this.in = in;
        long version = in.unsigned(1);
        if ((version & 7) == 4) {
            throw new InputException(
                    file + " is a dBASE 7 table, which cannot be read. Save it as dBASE IV, or as CSV.");
        }
        foxPro = version >= 0x30 && version <= 0x32;
        in.skip(3);
        count = in.unsigned(4);
        long headerBytes = in.unsigned(2);
        recordBytes = (int) in.unsigned(2);
        in.skip(17);
        text = CodePages.text(file, cpg, (int) in.unsigned(1), options);
        in.skip(2);
        List<byte[]> descriptions = new ArrayList<>();
        while (in.buffer().position() + HEADER_BYTES <= headerBytes
                && in.buffer().hasRemaining()
                && in.buffer().get(in.buffer().position()) != END_OF_FIELDS) {
            descriptions.add(in.bytes(HEADER_BYTES));
        }
        describe(descriptions);
        in.seek(headerBytes);
    }

    public static FileContents read(Path file, ReadOptions options) throws IOException {
        Optional<Path> cpg = InputFiles.companion(file, "cpg");
        return new DbaseFile(
                        file,
                        new Bytes(file),
                        cpg.isPresent() ? new Bytes(cpg.get()).text() : Optional.empty(),
                        options)
                .read();
    }

    private void describe(List<byte[]> descriptions) {
        // Clipper keeps the high byte of a long text's width where numbers have their decimals.
        boolean longTexts = 1
                        + descriptions.stream()
                                .mapToInt(description -> width(description, true))
                                .sum()
                == recordBytes;
        int start = 1;
        int bits = 0;
        for (byte[] description : descriptions) {
            char type = (char) description[11];
            String name = text.decode(Arrays.copyOf(description, 11));
            int width = width(description, longTexts);
            bits += foxPro && (type == 'V' || type == 'Q') ? 1 : 0;
            int nullBit = foxPro && (description[18] & 2) != 0 ? bits++ : -1;
            if (foxPro && type == '0') {
                nullFlags = start;
            } else if ("CNFLD".indexOf(type) >= 0
                    || (foxPro && (type == 'I' ? width == 4 : "BYT".indexOf(type) >= 0 && width == 8))) {
                fields.add(new Field(name, type, start, width, nullBit));
            } else {
                unread.add(name);
            }
            start += width;
        }
        // Some writers pad their records.
        in.require(
                start <= recordBytes && nullFlags + (bits + 7) / 8 <= recordBytes, "its fields do not fit in a record");
    }

    private static int width(byte[] description, boolean longTexts) {
        return (description[16] & 0xff) + (longTexts && description[11] == 'C' ? 256 * (description[17] & 0xff) : 0);
    }

    /** The number of records, including those marked as deleted. */
    public long count() {
        return count;
    }

    /** Known once the table has been read. */
    public boolean isDeleted(int record) {
        return deleted.get(record);
    }

    public FileContents read() {
        List<String> names = fields.stream().map(Field::name).toList();
        Rows rows = Rows.whole(file).start(names, DecimalMark.PROBABLY_POINT);
        for (int record = 0, records = in.count(count, recordBytes); record < records; record++) {
            byte[] bytes = in.bytes(recordBytes);
            if (bytes[0] == '*') {
                deleted.set(record);
            } else {
                rows.add(
                        0,
                        IntStream.range(0, fields.size())
                                .mapToObj(c -> cell(c, bytes))
                                .toList());
            }
        }
        List<Notice> notices = new ArrayList<>(text.notices());
        notices.addAll(digits.notices(file, names));
        if (!deleted.isEmpty()) {
            notices.add(Notice.warning(
                    file + ": skipped " + Text.count(deleted.cardinality(), "record") + " marked as deleted."));
        }
        if (!unread.isEmpty()) {
            notices.add(Notice.warning(file + ": left out the memo or binary fields " + Text.list(unread)
                    + ". If they are needed, save the table as CSV."));
        }
        return new FileContents(rows.finish(), notices);
    }

    private String cell(int column, byte[] record) {
        Field field = fields.get(column);
        if (field.nullBit >= 0
                && nullFlags > 0
                && ((record[nullFlags + field.nullBit / 8] >> (field.nullBit % 8)) & 1) != 0) {
            return "";
        }
        byte[] stored = Arrays.copyOfRange(record, field.start, field.start + field.width);
        ByteBuffer binary = ByteBuffer.wrap(stored).order(ByteOrder.LITTLE_ENDIAN);
        return switch (field.type) {
            case 'I' -> Integer.toString(binary.getInt());
            case 'B' -> digits.cell(column, binary.getDouble());
            case 'Y' -> StoredValues.cell(BigDecimal.valueOf(binary.getLong(), 4));
            case 'T' ->
                binary.getInt(0) == 0 || new String(stored, StandardCharsets.ISO_8859_1).isBlank()
                        ? ""
                        : Dates.moment(
                                Dates.YEAR_1960,
                                (binary.getInt(0) - (double) JULIAN_1960) * Dates.SECONDS_IN_DAY
                                        + binary.getInt(4) / 1000.0);
            case 'C' -> text.decode(stored);
            default -> written(column, field.type, text.decode(stored).strip());
        };
    }

    /** A missing number is filled with stars, and a missing date with zeros. */
    private String written(int column, char type, String value) {
        return switch (type) {
            case 'L' -> value.matches("[TtYy]") ? "1" : value.matches("[FfNn]") ? "0" : "";
            case 'D' -> value.matches("0*") ? "" : value.replaceFirst("^(\\d{4})(\\d\\d)(\\d\\d)$", "$1-$2-$3");
            default -> value.startsWith("*") ? "" : digits.written(column, value);
        };
    }
}
