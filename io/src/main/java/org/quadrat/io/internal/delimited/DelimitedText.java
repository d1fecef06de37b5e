package org.quadrat.io.internal.delimited;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.quadrat.core.InputException;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.TextLayout;
import org.quadrat.io.internal.Rows;
import org.quadrat.io.internal.TextFile;
import org.quadrat.io.internal.rows.Heading;
import org.quadrat.io.internal.rows.RowCollector;

/** Reads CSV and its relatives, finding the separator, the header and the decimal mark from the first rows. */
public final class DelimitedText {
    private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',');

    private static final int PREVIEW_CHARACTERS = 1 << 20;

    private DelimitedText() {}

    /** The first rows as one separator would cut them. */
    private record Preview(char separator, List<List<String>> rows) {
        /** The most common number of cells in a row; the greater on a tie. */
        int width() {
            Map<Integer, Long> counts = rows.stream().collect(Collectors.groupingBy(List::size, Collectors.counting()));
            return counts.entrySet().stream()
                    .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                    .map(Map.Entry::getKey)
                    .orElse(0);
        }

        /**
         * Scores this separator by the number of rows that it cuts into the usual number of cells. The score is 0
         * unless it also cuts a header, since a decimal comma would cut the rows of numbers but not the header.
         */
        long agreement() {
            int width = width();
            boolean headed = rows.stream()
                    .filter(row -> row.size() > 1)
                    .limit(Heading.MOST_TITLE_ROWS)
                    .anyMatch(Heading::couldBeHeader);
            return width > 1 && headed
                    ? rows.stream().filter(row -> row.size() == width).count()
                    : 0;
        }
    }

    /** What a file's first rows show. A hinted file starts with Excel's own line that names the separator. */
    private record Start(Preview preview, boolean hinted, DecimalMark mark) {}

    private static Start start(Path file, TextFile text, ReadOptions options) throws IOException {
        String head = head(text);
        if (head.stripLeading().startsWith("<")) {
            throw new InputException(
                    file
                            + " looks like XML or HTML, not like a table. Open it in a spreadsheet, and save it as .xlsx or CSV.");
        }
        Matcher hint = Pattern.compile("\"?sep=(.)\"?[;,\t]*\\R").matcher(head);
        boolean hinted = hint.lookingAt();
        Preview preview =
                hinted ? preview(head.substring(hint.end()), hint.group(1).charAt(0)) : bestPreview(head);
        if (!hinted && options.guessesLayout() && FixedWidth.isLikely(preview.rows)) {
            throw FixedWidth.refusal(file);
        }
        DecimalMark usual = preview.separator == ';' ? DecimalMark.PROBABLY_COMMA : DecimalMark.PROBABLY_POINT;
        return new Start(
                preview, hinted, options.decimalMark().orElseGet(() -> DecimalMark.suggestedBy(preview.rows, usual)));
    }

    /** Whether the file starts like delimited text: a separator cuts its rows alike, and one of the first into names. */
    public static boolean hasHeader(Path file, ReadOptions options) throws IOException {
        Preview preview = bestPreview(head(new TextFile(file, options.encoding())));
        return 2 * preview.agreement() > preview.rows.size()
                && !FixedWidth.isRecord(preview.rows.get(0).get(0));
    }

    public static TextLayout layout(Path file, ReadOptions options) throws IOException {
        TextFile text = new TextFile(file, options.encoding());
        Start start = start(file, text, options);
        // If the file starts in plain ASCII, it could be in any encoding, so the one that the user declared stands.
        Charset encoding = text.charset().equals(StandardCharsets.UTF_8) && text.isAscii()
                ? options.encoding().orElse(text.charset())
                : text.charset();
        return new TextLayout(
                encoding,
                start.preview.separator,
                start.mark,
                !start.hinted
                        && (!options.guessesLayout()
                                || Heading.of(start.preview.rows).isOneRow()));
    }

    public static FileContents read(Path file, ReadOptions options, Rows into) throws IOException {
        TextFile text = new TextFile(file, options.encoding());
        Start start = start(file, text, options);
        RowCollector rows = new RowCollector(into, start.preview.rows, start.mark, options);
        try (CsvReader<CsvRecord> reader = reader(text.open(), start.preview.separator, true)) {
            for (CsvRecord record : reader) {
                if (!start.hinted || record.getStartingLineNumber() > 1) {
                    rows.add((int) record.getStartingLineNumber(), record.getFields());
                }
            }
        } catch (CsvParseException malformed) {
            String detail =
                    Objects.requireNonNullElse(malformed.getCause(), malformed).getMessage();
            throw new InputException(file + " is not well-formed after line " + rows.lastLine()
                    + ". Check that every quote is closed. (" + detail + ")");
        }
        return rows.finish().withNotices(text.notices());
    }

    private static String head(TextFile text) throws IOException {
        StringBuilder head = new StringBuilder();
        try (BufferedReader reader = text.open()) {
            for (int lines = 0, next = reader.read();
                    next >= 0 && head.length() < PREVIEW_CHARACTERS && lines < 2 * RowCollector.PREVIEW_ROWS;
                    next = reader.read()) {
                head.append((char) next);
                lines += next == '\n' ? 1 : 0;
            }
        }
        return head.toString();
    }

    private static Preview bestPreview(String head) throws IOException {
        Preview best = null;
        for (char separator : SEPARATORS) {
            Preview preview = preview(head, separator);
            // The comma comes last and is the default, but on a tie it loses: it also occurs within values.
            if (best == null || preview.agreement() > best.agreement() || best.agreement() == 0) {
                best = preview;
            }
        }
        return Objects.requireNonNull(best);
    }

    private static Preview preview(String head, char separator) throws IOException {
        try (CsvReader<CsvRecord> reader = reader(new StringReader(head), separator, false)) {
            return new Preview(
                    separator,
                    reader.stream()
                            .map(CsvRecord::getFields)
                            .filter(row -> !RowCollector.isEmpty(row))
                            .limit(RowCollector.PREVIEW_ROWS)
                            .toList());
        } catch (CsvParseException notThisSeparator) {
            return new Preview(separator, List.of());
        }
    }

    private static CsvReader<CsvRecord> reader(Reader text, char separator, boolean strict) {
        return CsvReader.builder()
                .fieldSeparator(separator)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .allowUnclosedQuote(!strict)
                .skipEmptyLines(false)
                .trimWhitespacesAroundQuotes(separator != '\t')
                .ofCsvRecord(text);
    }
}
