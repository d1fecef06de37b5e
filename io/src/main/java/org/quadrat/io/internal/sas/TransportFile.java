package org.quadrat.io.internal.sas;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.binary.Bytes;
import org.quadrat.io.internal.binary.StoredText;
import org.quadrat.io.internal.rows.LostDigits;

/** Reads SAS transport files (XPORT) of versions 5 and 8. They are made of records of 80 bytes, like punched cards. */
public final class TransportFile {
    private static final int CARD = 80;
    private static final String HEADER = "HEADER RECORD*******";

    private final Path file;
    private final Bytes in;
    private final StoredText text;
    private final LostDigits digits = new LostDigits();

    private TransportFile(Path file, ReadOptions options) throws IOException {
        this.file = file;
        in = new Bytes(file);
        in.buffer().order(ByteOrder.BIG_ENDIAN);
        text = new StoredText(file, Optional.empty(), options);
    }

    /** Each data set in the file is a sheet. */
    public static FileContents read(Path file, ReadOptions options) throws IOException {
        TransportFile library = new TransportFile(file, options);
        int length = library.in.buffer().limit();
        library.in.require(length % CARD == 0, "its length is no multiple of 80");
        int[] starts = IntStream.range(0, length / CARD)
                .map(card -> card * CARD)
                .filter(at -> library.isHeader(at, "MEMB") && library.isHeader(at + CARD, "DSC"))
                .toArray();
        return options.readOneOf(
                file,
                Arrays.stream(starts).mapToObj(library::memberName).toList(),
                member -> library.member(starts[member], member + 1 < starts.length ? starts[member + 1] : length));
    }

    private boolean isHeader(int at, String kind) {
        return in.holdsAt(at, HEADER + kind);
    }

    private String memberName(int start) {
        in.seek(start + 2L * CARD + 8);
        return text.decode(in.bytes(isHeader(start, "MEMBV8") ? 32 : 8));
    }

    private int digitsAt(long position, int length) {
        in.seek(position);
        String number = in.ascii(length).strip();
        in.require(number.matches("\\d+"), "a header lacks its number");
        return Integer.parseInt(number);
    }

    private FileContents member(int start, int end) {
        boolean longNames = isHeader(start, "MEMBV8");
        int descriptionBytes = digitsAt(start + 75L, 3);
        in.require(descriptionBytes == 140 || descriptionBytes == 136, "its variables are described in an unknown way");
        int count = digitsAt(start + 4L * CARD + 52, 6);
        in.seek(start + 5L * CARD);
        List<SasVariable> variables = new ArrayList<>();
        int rowBytes = 0;
        for (int c = 0; c < count; c++) {
            variables.add(variable(in.bytes(descriptionBytes), c, rowBytes, longNames));
            rowBytes += variables.get(c).width();
            in.require(rowBytes >= 0, "its rows are too long");
        }
        // Long labels may come between the variables and their values.
        int data = (in.buffer().position() + CARD - 1) / CARD * CARD;
        while (!isHeader(data, "OBS")) {
            in.require(data < end, "it has no observations");
            data += CARD;
        }
        List<String> names = variables.stream().map(SasVariable::name).toList();
        Rows rows = Rows.whole(file).start(names, DecimalMark.PROBABLY_POINT);
        in.seek(data + (long) CARD);
        // The last card is filled up with blanks, which could pass for rows.
        while (end - in.buffer().position() >= CARD
                || !in.holdsAt(
                        in.buffer().position(),
                        " ".repeat(Math.max(0, end - in.buffer().position())))) {
            in.require(end - in.buffer().position() >= rowBytes, "it ends in the middle of a row");
            byte[] row = in.bytes(rowBytes);
            rows.add(
                    0,
                    variables.stream()
                            .map(variable -> variable.cell(row, text, TransportFile::number))
                            .toList());
        }
        return new FileContents(
                        rows.finish()
                                .withTitles(variables.stream()
                                        .map(SasVariable::title)
                                        .toList()),
                        text.notices())
                .withNotices(digits.notices(file, names));
    }

    private SasVariable variable(byte[] description, int column, int start, boolean longNames) {
        ByteBuffer fields = ByteBuffer.wrap(description);
        boolean numeric = fields.getShort(0) == 1;
        int width = fields.getShort(4);
        in.require(numeric ? width >= 2 && width <= 8 : width >= 1, "a variable has an impossible width");
        String name = longNames ? text.decode(Arrays.copyOfRange(description, 88, 120)) : "";
        return new SasVariable(
                name.isEmpty() ? text.decode(Arrays.copyOfRange(description, 8, 16)) : name,
                text.decodeTitle(Arrays.copyOfRange(description, 16, 56)),
                numeric,
                start,
                width,
                SasFormat.of(
                        text.decode(Arrays.copyOfRange(description, 56, 64)), fields.getShort(64), column, digits));
    }

    /**
     * Converts IBM's floating point: a sign, a power of 16 plus 64, and a fraction of 56 bits. A missing value has no
     * fraction, and starts with a full stop, an underscore or a capital.
     */
    private static double number(byte[] stored) {
        long bits = ByteBuffer.wrap(Arrays.copyOf(stored, 8)).getLong();
        int first = (int) (bits >>> 56);
        long fraction = bits & 0x00ff_ffff_ffff_ffffL;
        if (fraction == 0) {
            return first == '.' || first == '_' || (first >= 'A' && first <= 'Z') ? Double.NaN : 0;
        }
        return Math.scalb((double) (bits < 0 ? -fraction : fraction), 4 * ((first & 0x7f) - 64) - 56);
    }
}
