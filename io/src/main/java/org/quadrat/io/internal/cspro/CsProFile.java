package org.quadrat.io.internal.cspro;

import java.io.BufferedReader;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Codebook;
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

    /** The items whose whole numbers have been seen with leading zeros, and with leading spaces. */
    private final Set<String> zeroFilled = new HashSet<>();

    private final Set<String> spaceFilled = new HashSet<>();
    private final Set<String> withSubitems = new HashSet<>();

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
        return found.isEmpty()
                        || (DelimitedText.hasHeader(file, options) && !startsWithRecord(file, found.get(), options))
                ? Optional.empty()
                : found;
    }

    /** Names with commas can make records look delimited, but a header has no numbers where a dictionary expects them. */
    private static boolean startsWithRecord(Path file, Path dictionaryFile, ReadOptions options) throws IOException {
        Dictionary dictionary = Dictionary.read(dictionaryFile, options);
        try (BufferedReader reader = new TextFile(file, options.encoding()).open()) {
            String line = Objects.requireNonNullElse(reader.readLine(), "");
            return dictionary.records.stream()
                    .filter(type -> dictionary.typeLength == 0 || type.code().equals(dictionary.typeOf(line)))
                    .map(type -> type.items().stream()
                            .filter(Item::numeric)
                            .map(item -> item.in(line).replace(" ", ""))
                            .filter(text -> !text.isEmpty())
                            .toList())
                    .anyMatch(numbers -> !numbers.isEmpty() && numbers.stream().allMatch(NUMBER.asMatchPredicate()));
        }
    }

    public static FileContents read(Path file, Path dictionaryFile, ReadOptions options) throws IOException {
        Dictionary dictionary = Dictionary.read(dictionaryFile, options);
        return options.readOneOf(
                file,
                dictionary.records.stream().map(Dictionary.RecordType::name).toList(),
                type -> new CsProFile(file, dictionaryFile, dictionary)
                        .readAlike(dictionary.records.get(type), options));
    }

    /** Where an item is filled in both ways, a second reading gives all its numbers the zeros, so that 01 and 1 are one code. */
    private FileContents readAlike(Dictionary.RecordType wanted, ReadOptions options) throws IOException {
        wanted.items().stream()
                .filter(item -> wanted.items().stream().anyMatch(item::contains))
                .forEach(item -> withSubitems.add(item.name()));
        FileContents first = read(wanted, options);
        return Collections.disjoint(zeroFilled, spaceFilled) ? first : read(wanted, options);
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
        String last = "";
        int number = 1;
        try (BufferedReader reader = text.open()) {
            for (String line = reader.readLine(); line != null; line = reader.readLine(), number++) {
                last = line;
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
        if (!last.startsWith("~")
                && !last.endsWith("\032")
                && last.length() < lengths.getOrDefault(dictionary.typeOf(last), 0)
                && !endsItsLine(text)) {
            throw new InputException(
                    file + " stops in the middle of a record, on line " + (number - 1)
                            + ". Get a fresh copy. If that record is whole and only ends in blanks, add a line break after it.");
        }
        Table table = rows.finish()
                .withTitles(wanted.items().stream().map(Item::title).toList());
        for (int c = 0; c < wanted.items().size(); c++) {
            if (wanted.items().get(c).numeric()) {
                table = table.describing(table.columns().get(c), codebook -> codebook.holding(Codebook.Kind.NUMBERS));
            }
        }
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

    /** CSPro ends every record with a line break. */
    private static boolean endsItsLine(TextFile text) throws IOException {
        char[] chunk = new char[1 << 16];
        char last = '\n';
        try (BufferedReader reader = text.open()) {
            for (int count = reader.read(chunk); count > 0; count = reader.read(chunk)) {
                last = chunk[count - 1];
            }
        }
        return last == '\n' || last == '\r';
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
        // Each subitem is padded by itself, which leaves spaces within the item that they make up.
        String text = withSubitems.contains(item.name()) ? stored.stripLeading().replace(' ', '0') : stored.strip();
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
        if (value.scale() != 0 || value.signum() < 0) {
            return value.toPlainString();
        }
        if (text.length() > 1 && text.charAt(0) == '0') {
            zeroFilled.add(item.name());
        }
        if (text.length() < item.length()) {
            spaceFilled.add(item.name());
        }
        return zeroFilled.contains(item.name()) ? StoredValues.padded(value.toPlainString(), item.length()) : text;
    }

    private InputException misfit(int line, String fault) {
        return new InputException(
                file + ", line " + line + ": " + fault + ". Correct the line, or check that " + dictionaryFile
                        + " is this file's dictionary.",
                "dictionary");
    }
}
