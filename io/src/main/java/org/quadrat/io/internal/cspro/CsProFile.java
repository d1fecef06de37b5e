package org.quadrat.io.internal.cspro;

import java.io.BufferedReader;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.TextFile;
import org.quadrat.io.internal.binary.ValueLabels;
import org.quadrat.io.internal.delimited.DelimitedText;

/** Reads one type of record from a CSPro text file. A line that does not fit the dictionary is refused. */
public final class CsProFile {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+[.,]?\\d*|[.,]\\d+)");

    private final Path file;
    private final Path dictionaryFile;
    private final Dictionary dictionary;
    private final Set<String> withMissingCodes = new LinkedHashSet<>();

    private CsProFile(Path file, Path dictionaryFile, Dictionary dictionary) {
        this.file = file;
        this.dictionaryFile = dictionaryFile;
        this.dictionary = dictionary;
    }

    /** The dictionary by which a text file is to be read. A run's delimited files have none, even if one was named. */
    public static Optional<Path> dictionaryOf(Path file, ReadOptions options) throws IOException {
        if (String.valueOf(file.getFileName()).matches("(?i).*\\.(csv|tsv|tab)(\\.gz)?")) {
            return Optional.empty();
        }
        Optional<Path> found = options.dictionary().or(() -> InputFiles.companion(file, "dcf"));
        return found.isEmpty() || DelimitedText.hasHeader(file, options) ? Optional.empty() : found;
    }

    public static FileContents read(Path file, Path dictionaryFile, ReadOptions options) throws IOException {
        Dictionary dictionary = Dictionary.read(dictionaryFile, options);
        return options.readOneOf(
                file,
                dictionary.records.stream().map(Dictionary.RecordType::name).toList(),
                type -> new CsProFile(file, dictionaryFile, dictionary).read(dictionary.records.get(type), options));
    }

    private FileContents read(Dictionary.RecordType wanted, ReadOptions options) throws IOException {
        Map<String, Integer> lengths = new HashMap<>();
        dictionary.records.forEach(type -> lengths.put(
                dictionary.typeLength == 0 ? "" : type.code(),
                Math.max(type.length(), dictionary.typeStart + dictionary.typeLength)));
        TextFile text = new TextFile(file, options.encoding());
        Rows rows = Rows.whole(file)
                .mayBeEmpty()
                .start(wanted.items().stream().map(Item::name).toList(), DecimalMark.POINT);
        int erased = 0;
        int overlong = 0;
        try (BufferedReader reader = text.open()) {
            int number = 1;
            for (String line = reader.readLine(); line != null; line = reader.readLine(), number++) {
                if (line.startsWith("~")) {
                    erased++;
                } else if (!line.isBlank() && !line.equals("\032")) {
                    String type = dictionary.typeOf(line);
                    if (!lengths.containsKey(type)) {
                        throw misfit(number, "the record type " + Text.quote(type) + " is unknown");
                    }
                    if (dictionary.typeLength == 0 || type.equals(wanted.code())) {
                        overlong += line.stripTrailing().length() > lengths.getOrDefault(type, 0) ? 1 : 0;
                        rows.add(number, cells(wanted, line, number));
                    }
                }
            }
        }
        Table table = rows.finish();
        if (table.rowCount() == 0) {
            throw new InputException(file + " holds no record of the type " + Text.quote(wanted.name()) + ".");
        }
        Map<String, Map<Double, String>> labels = new LinkedHashMap<>();
        wanted.items().stream()
                .filter(item -> !item.labels().isEmpty())
                .forEach(item -> labels.put(item.name(), item.labels()));
        return ValueLabels.apply(table, labels, options, notices(erased, overlong))
                .withNotices(text.notices());
    }

    private List<Notice> notices(int erased, int overlong) {
        List<Notice> notices = new ArrayList<>(dictionary.notices);
        if (erased > 0) {
            notices.add(Notice.warning(
                    file + ": skipped " + Text.count(erased, "line") + " that CSPro had marked as erased."));
        }
        if (overlong > 0) {
            notices.add(
                    Notice.warning(file + " has " + Text.count(overlong, "line") + " with text beyond the last item of "
                            + dictionaryFile + ". Check that this is the dictionary with which the file was made."));
        }
        if (!withMissingCodes.isEmpty()) {
            notices.add(
                    Notice.approximation(
                            file + ": in " + Text.list(withMissingCodes)
                                    + ", stars and the dictionary's codes for missing, refused or not applicable were read as missing."));
        }
        return notices;
    }

    private List<String> cells(Dictionary.RecordType type, String line, int number) {
        return type.items().stream()
                .map(item -> item.numeric()
                        ? number(item, item.in(line), number)
                        : item.in(line).stripTrailing())
                .toList();
    }

    /** A whole number keeps its leading zeros, since it may be a code. Stars stand for a value that did not fit. */
    private String number(Item item, String stored, int line) {
        String text = stored.strip();
        if (text.isEmpty()) {
            return "";
        }
        if (text.chars().allMatch(c -> c == '*')) {
            withMissingCodes.add(item.name());
            return "";
        }
        if (!NUMBER.matcher(text).matches() || stored.length() < item.length()) {
            throw misfit(
                    line,
                    item.name() + " holds " + Text.quote(stored) + ", which is no number of "
                            + Text.count(item.length(), "place"));
        }
        BigDecimal value = new BigDecimal(text.replace(',', '.'));
        if (text.indexOf('.') < 0 && text.indexOf(',') < 0) {
            value = value.movePointLeft(item.decimals());
        }
        if (item.missing().contains(value.doubleValue())) {
            withMissingCodes.add(item.name());
            return "";
        }
        return value.scale() == 0 ? text : value.toPlainString();
    }

    private InputException misfit(int line, String fault) {
        return new InputException(
                file + ", line " + line + ": " + fault + ". Correct the line, or check that " + dictionaryFile
                        + " is this file's dictionary.",
                "dictionary");
    }
}
