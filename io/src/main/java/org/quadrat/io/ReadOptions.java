package org.quadrat.io;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;

/** What settles a file's ambiguities. By default everything is detected, and what cannot be is refused. */
public final class ReadOptions {
    private static final ReadOptions DETECT = new ReadOptions(null, null, null, false);

    private final @Nullable Charset encoding;
    private final @Nullable DecimalMark decimalMark;
    private final @Nullable String sheet;
    private final boolean codes;

    private ReadOptions(
            @Nullable Charset encoding, @Nullable DecimalMark decimalMark, @Nullable String sheet, boolean codes) {
        this.encoding = encoding;
        this.decimalMark = decimalMark;
        this.sheet = sheet;
        this.codes = codes;
    }

    public static ReadOptions detect() {
        return DETECT;
    }

    /** The encoding of text that is not Unicode, such as windows-1256. */
    public ReadOptions withEncoding(Charset charset) {
        return new ReadOptions(charset, decimalMark, sheet, codes);
    }

    public ReadOptions withDecimalMark(DecimalMark mark) {
        return new ReadOptions(encoding, mark, sheet, codes);
    }

    /** The sheet of a workbook or the layer of a GeoPackage, by name or by number from 1. */
    public ReadOptions withSheet(String name) {
        return new ReadOptions(encoding, decimalMark, name, codes);
    }

    /** Ignores the value labels of Stata and SPSS files. */
    public ReadOptions withCodes() {
        return new ReadOptions(encoding, decimalMark, sheet, true);
    }

    @Internal
    public Optional<Charset> encoding() {
        return Optional.ofNullable(encoding);
    }

    @Internal
    public Optional<DecimalMark> decimalMark() {
        return Optional.ofNullable(decimalMark);
    }

    @Internal
    public boolean keepsCodes() {
        return codes;
    }

    /** Which of a file's sheets or layers to read. Taking the first of several is reported. */
    @Internal
    public int choose(Path file, List<String> names, List<Notice> notices) {
        if (names.isEmpty()) {
            throw new InputException(file + " holds no table.");
        }
        if (sheet == null) {
            if (names.size() > 1) {
                notices.add(Notice.warning(file + " holds " + Text.list(names) + ". The first was read."));
            }
            return 0;
        }
        int index = names.contains(sheet)
                ? names.indexOf(sheet)
                : sheet.matches("\\d{1,4}") ? Integer.parseInt(sheet) - 1 : -1;
        if (index < 0 || index >= names.size()) {
            throw new InputException(
                    file + " has no sheet or layer " + Text.quote(sheet) + "." + Spelling.suggestion(sheet, names)
                            + " It holds " + Text.list(names) + ".",
                    "sheet");
        }
        return index;
    }
}
