package org.quadrat.io;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Refusals;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.internal.InputFiles;

/** What settles a file's ambiguities. By default everything is detected, and what cannot be is refused. */
public final class ReadOptions extends CopyOnChange<ReadOptions> {
    private static final ReadOptions DETECT = new ReadOptions();

    private @Nullable Charset encoding;
    private @Nullable DecimalMark decimalMark;
    private @Nullable String sheet;
    private @Nullable Path dictionary;
    private boolean codes;
    private boolean asItIs;
    private boolean sheetIsOwn;
    private double snap;

    private ReadOptions() {}

    public static ReadOptions detect() {
        return DETECT;
    }

    /** The encoding of text that is not Unicode, such as windows-1256. */
    public ReadOptions withEncoding(Charset charset) {
        return changed(copy -> copy.encoding = charset);
    }

    public ReadOptions withDecimalMark(DecimalMark mark) {
        return changed(copy -> copy.decimalMark = mark);
    }

    /** Which of a file's sheets, layers, SAS members or CSPro records to read, by name or by number from 1. */
    public ReadOptions withSheet(String name) {
        return changed(copy -> copy.sheet = name);
    }

    /** Ignores the value labels of Stata, SPSS and CSPro files. */
    public ReadOptions withCodes() {
        return changed(copy -> copy.codes = true);
    }

    /** Takes the first row for the header and every other for data. No title, note, row of totals or code for no answer is looked for. */
    public ReadOptions asIs() {
        return changed(copy -> copy.asItIs = true);
    }

    @Internal
    public boolean guessesLayout() {
        return !asItIs;
    }

    /** These options for one input, whose name may end in {@code #SHEET}. */
    ReadOptions forInput(Path input) {
        return InputFiles.partOf(input)
                .map(name -> withSheet(name).changed(copy -> copy.sheetIsOwn = true))
                .orElse(this);
    }

    /** Refuses a sheet that was named with a file which has none. */
    @Internal
    public void requireNoSheetOf(Path file) {
        if (sheetIsOwn) {
            throw new InputException(file + " holds one table, and no sheet " + Text.quote(String.valueOf(sheet))
                    + ". Name the file alone.");
        }
    }

    /** The CSPro dictionary ({@code .dcf}) of fixed-width text. By default it is the one of the same name beside the file. */
    public ReadOptions withDictionary(Path file) {
        return changed(copy -> copy.dictionary = file);
    }

    /** Gives a file's polygons as {@link org.quadrat.core.space.Areas#withSnap} does. */
    @Internal
    public ReadOptions withSnap(double distance) {
        Require.that(distance >= 0 && Double.isFinite(distance), distance, "The snapping distance", "0 or more");
        return changed(copy -> copy.snap = distance);
    }

    double snap() {
        return snap;
    }

    @Internal
    public Optional<Path> dictionary() {
        return Optional.ofNullable(dictionary);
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

    /** Reads one of a file's tables, which are counted from 0. */
    @Internal
    public interface Part {
        FileContents read(int index) throws IOException;
    }

    /** Reads the chosen one of a file's sheets or layers. Taking the first of several is reported. */
    @Internal
    public FileContents readOneOf(Path file, List<String> names, Part part) throws IOException {
        int index = choose(file, names);
        if (names.size() == 1) {
            return part.read(index);
        }
        List<String> others = new ArrayList<>(names);
        String hint = " This is " + Text.quote(others.remove(index)) + ", and the file also holds " + Text.list(others)
                + ": choose one" + Settings.see("sheet") + ".";
        FileContents contents;
        try {
            contents = part.read(index);
        } catch (InputException refusal) {
            throw Refusals.reworded(refusal, refusal.getMessage() + hint);
        }
        return new FileContents(contents.table().withHint(hint), contents.areas(), contents.crs(), contents.notices())
                .withNotices(
                        sheet == null
                                ? List.of(Notice.warning(file + " holds " + Text.list(names) + ". The first was read."))
                                : List.of());
    }

    private int choose(Path file, List<String> names) {
        if (names.isEmpty()) {
            throw new InputException(file + " holds no table.");
        }
        if (sheet == null) {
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
