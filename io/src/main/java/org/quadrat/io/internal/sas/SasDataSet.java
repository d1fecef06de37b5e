package org.quadrat.io.internal.sas;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.binary.Bytes;
import org.quadrat.io.internal.binary.StoredText;
import org.quadrat.io.internal.rows.LostDigits;

/** Reads {@code .sas7bdat} files, plain or compressed. The rows that are found must be as many as the file claims. */
public final class SasDataSet {
    /** By the header's code. Latin 1 is read as code page 1252, which contains it. */
    private static final String ENCODINGS =
            " 20=UTF-8 29=1252 30=8859-2 31=8859-3 32=8859-4 33=8859-5 34=8859-6 35=8859-7 36=8859-8 37=8859-9 39=874 40=8859-15 43=437 44=850"
                    + " 45=852 46=858 47=862 51=866 58=857 60=1250 61=1251 62=1252 63=1253 64=1254 65=1255 66=1256 67=1257 68=1258"
                    + " 118=950 119=EUC-TW 123=Big5 125=GBK 126=936 134=EUC-JP 136=932 138=932 140=EUC-KR 141=949"
                    + " 205=GB18030 242=8859-13";

    private static final int LONGEST_ROW = 1 << 26;

    private final Path file;
    private final Bytes in;
    private final SasPages pages;
    private final SasColumns columns;
    private final StoredText text;
    private final LostDigits digits = new LostDigits();

    /** The parts that describe the table, each as its page and its place in that page's list. */
    private final Set<List<Integer>> descriptions = new HashSet<>();

    private SasDataSet(Path file, ReadOptions options) throws IOException {
        this.file = file;
        in = new Bytes(file);
        pages = new SasPages(in);
        columns = new SasColumns(pages, in);
        Matcher found = Pattern.compile(" " + pages.encoding + "=(\\S+)").matcher(ENCODINGS);
        String encoding = found.find() ? found.group(1) : "";
        StoredText stated = new StoredText(file, StoredText.charset(encoding), options);
        text = encoding.equals("1252") ? stated.mayBeDefault() : stated;
    }

    public static FileContents read(Path file, ReadOptions options) throws IOException {
        return new SasDataSet(file, options).read();
    }

    private FileContents read() {
        describe();
        List<SasVariable> variables = columns.variables(text, digits);
        List<String> names = variables.stream().map(SasVariable::name).toList();
        Rows rows = Rows.whole(file).start(names, DecimalMark.PROBABLY_POINT);
        long found = 0;
        long deleted = 0;
        for (int page = 0; page < pages.count() && found < columns.rowCount; page++) {
            List<Optional<ByteBuffer>> onPage = packedRows(page);
            onPage.addAll(pages.rows(
                    page, (int) columns.rowBytes, columns.mixedRows, columns.rowCount - found - onPage.size()));
            found += onPage.size();
            for (Optional<ByteBuffer> stored : onPage) {
                if (stored.isEmpty()) {
                    deleted++;
                } else {
                    byte[] row = new byte[(int) columns.rowBytes];
                    stored.get().get(0, row);
                    rows.add(
                            0,
                            variables.stream()
                                    .map(variable -> variable.cell(row, text, this::number))
                                    .toList());
                }
            }
        }
        if (found != columns.rowCount || deleted != columns.deletedCount) {
            String fault = "it claims " + Text.count(columns.rowCount - columns.deletedCount, "row") + ", and "
                    + (found - deleted) + " were found";
            throw pages.endsInMidPage() ? InputFiles.damaged(file, fault) : InputFiles.unreadable(file, fault);
        }
        List<Notice> notices = new ArrayList<>(text.notices());
        notices.addAll(digits.notices(file, names));
        if (deleted > 0) {
            notices.add(Notice.warning(file + ": skipped " + Text.count(deleted, "row") + " marked as deleted."));
        }
        return new FileContents(
                rows.finish()
                        .withTitles(variables.stream().map(SasVariable::title).toList()),
                notices);
    }

    private void describe() {
        for (int page = 0; page < pages.count(); page++) {
            List<SasPages.Part> parts = pages.parts(page);
            for (int k = 0; k < parts.size(); k++) {
                if (parts.get(k).storage() == SasPages.PLAIN && columns.read(parts.get(k))) {
                    descriptions.add(List.of(page, k));
                }
            }
        }
        in.require(columns.rowBytes > 0 && columns.rowBytes <= LONGEST_ROW, "its rows have an impossible length");
        Limits.requirePlausible(file, (double) columns.rowCount, 1);
    }

    /** The rows among a page's parts, of which the deleted ones are empty. */
    private List<Optional<ByteBuffer>> packedRows(int page) {
        List<Optional<ByteBuffer>> rows = new ArrayList<>();
        List<SasPages.Part> parts = pages.parts(page);
        boolean binary = columns.isBinaryCompressed();
        for (int k = 0; k < parts.size(); k++) {
            SasPages.Part part = parts.get(k);
            if (!descriptions.contains(List.of(page, k))) {
                rows.add(
                        switch (part.storage()) {
                            case SasPages.PLAIN -> Optional.of(part.bytes());
                            case SasPages.DELETED -> Optional.empty();
                            case SasPages.COMPRESSED ->
                                Optional.of(ByteBuffer.wrap(
                                        SasCompression.unpack(part.bytes(), (int) columns.rowBytes, binary)
                                                .orElseThrow(() ->
                                                        InputFiles.unreadable(file, "a row could not be unpacked"))));
                            default ->
                                throw new InputException(
                                        file + " has compressed rows that were changed in place, which cannot be read. "
                                                + "In SAS, copy it to a new data set with a DATA step.");
                        });
            }
        }
        return rows;
    }

    /** A short number lacks the last bytes of its fraction. Every missing code is a NaN. */
    private double number(byte[] stored) {
        ByteOrder order = in.buffer().order();
        return ByteBuffer.allocate(8)
                .order(order)
                .put(order.equals(ByteOrder.BIG_ENDIAN) ? 0 : 8 - stored.length, stored)
                .getDouble(0);
    }
}
