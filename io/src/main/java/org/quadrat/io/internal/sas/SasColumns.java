package org.quadrat.io.internal.sas;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.quadrat.io.internal.binary.Bytes;
import org.quadrat.io.internal.binary.StoredText;
import org.quadrat.io.internal.rows.LostDigits;

/** Gathers what the parts of a {@code .sas7bdat} file say of its rows and columns. */
final class SasColumns {
    /** The signatures with which parts start. */
    private static final int ROW_SIZE = 0xf7f7f7f7;

    private static final int COLUMN_COUNT = 0xf6f6f6f6;
    private static final int NAMES = -1;
    private static final int TEXTS = -3;
    private static final int PLACES = -4;
    private static final int FORMAT = -1026;
    private static final Set<Integer> OTHERS = Set.of(-2, -1024);

    /** Names and formats are stretches of the blocks of text, some of which come at the file's end. */
    private record Stretch(int block, int start, int length) {}

    private record Place(long start, int width, boolean numeric) {}

    private record Format(Stretch name, int width, Stretch title) {}

    long rowBytes;
    long rowCount;
    long deletedCount;
    long mixedRows;

    private final SasPages pages;
    private final Bytes in;
    private final List<ByteBuffer> texts = new ArrayList<>();
    private final List<Stretch> names = new ArrayList<>();
    private final List<Place> places = new ArrayList<>();
    private final List<Format> formats = new ArrayList<>();
    private long columnCount;

    SasColumns(SasPages pages, Bytes in) {
        this.pages = pages;
        this.in = in;
    }

    /**
     * Takes in a plain part, and returns whether it was a description. A row that compression would not shorten is
     * stored plain too, and could start like one.
     */
    boolean read(SasPages.Part part) {
        ByteBuffer bytes = part.bytes();
        int word = pages.word;
        boolean fitsRow = part.mayBeRow() && bytes.limit() == rowBytes;
        if (bytes.limit() < word || (fitsRow && columnCount > 0 && formats.size() == columnCount)) {
            return !fitsRow;
        }
        int signature = bytes.getInt(0);
        if (word == 8 && bytes.order().equals(ByteOrder.BIG_ENDIAN) && (signature == 0 || signature == -1)) {
            signature = bytes.getInt(4);
        }
        switch (signature) {
            case ROW_SIZE -> {
                in.require(bytes.limit() >= 16 * word, "its rows are not described");
                rowBytes = pages.word(bytes, 5 * word);
                rowCount = pages.word(bytes, 6 * word);
                deletedCount = pages.word(bytes, 7 * word);
                mixedRows = pages.word(bytes, 15 * word);
            }
            case COLUMN_COUNT -> {
                in.require(bytes.limit() >= 2 * word, "its columns are not counted");
                columnCount = pages.word(bytes, word);
            }
            case TEXTS -> texts.add(bytes.slice(word, bytes.limit() - word));
            case NAMES -> entries(bytes, 8).forEach(at -> names.add(stretch(bytes, at)));
            case PLACES ->
                entries(bytes, word + 8)
                        .forEach(at -> places.add(new Place(
                                pages.word(bytes, at), bytes.getInt(at + word), bytes.get(at + word + 6) == 1)));
            case FORMAT -> {
                in.require(bytes.limit() >= 3 * word + 28, "a column's format is cut short");
                formats.add(new Format(
                        stretch(bytes, 3 * word + 22),
                        bytes.getShort(3 * word),
                        bytes.limit() >= 3 * word + 34 ? stretch(bytes, 3 * word + 28) : new Stretch(0, 0, 0)));
            }
            default -> {
                return !fitsRow || OTHERS.contains(signature);
            }
        }
        return true;
    }

    /** Where each entry of a list starts. */
    private IntStream entries(ByteBuffer list, int size) {
        return IntStream.range(0, (list.limit() - 2 * pages.word - 12) / size).map(k -> pages.word + 8 + k * size);
    }

    private static Stretch stretch(ByteBuffer bytes, int at) {
        return new Stretch(bytes.getChar(at), bytes.getChar(at + 2), bytes.getChar(at + 4));
    }

    private byte[] text(Stretch stretch) {
        byte[] text = new byte[stretch.length];
        if (text.length > 0) {
            in.require(
                    stretch.block < texts.size()
                            && stretch.start + text.length
                                    <= texts.get(stretch.block).limit(),
                    "a name is missing");
            texts.get(stretch.block).get(stretch.start, text);
        }
        return text;
    }

    /** Whether compressed rows use COMPRESS=BINARY, and not COMPRESS=CHAR. The first text names the method. */
    boolean isBinaryCompressed() {
        return !texts.isEmpty()
                && new String(text(new Stretch(0, 0, Math.min(40, texts.get(0).limit()))), StandardCharsets.ISO_8859_1)
                        .contains("SASYZCR2");
    }

    List<SasVariable> variables(StoredText text, LostDigits digits) {
        in.require(
                columnCount > 0
                        && names.size() == columnCount
                        && places.size() == columnCount
                        && formats.size() == columnCount,
                "not all its columns are described");
        List<SasVariable> variables = new ArrayList<>();
        for (int c = 0; c < columnCount; c++) {
            Place place = places.get(c);
            in.require(
                    place.start >= 0
                            && place.width >= 0
                            && place.start <= rowBytes - place.width
                            && (!place.numeric || (place.width >= 2 && place.width <= 8)),
                    "a column lies outside its row");
            variables.add(new SasVariable(
                    text.decode(text(names.get(c))),
                    text.decodeTitle(text(formats.get(c).title)),
                    place.numeric,
                    (int) place.start,
                    place.width,
                    SasFormat.of(text.decode(text(formats.get(c).name)), formats.get(c).width, c, digits)));
        }
        return variables;
    }
}
