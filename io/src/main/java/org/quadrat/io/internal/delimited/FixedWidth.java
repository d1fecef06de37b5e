package org.quadrat.io.internal.delimited;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.quadrat.core.InputException;

/** Tells text whose columns are marked by position or by spaces from a table that truly has one column. */
final class FixedWidth {
    private static final Pattern GAP = Pattern.compile("\\S {2,}\\S");
    private static final Pattern NUMBER = Pattern.compile("[-+]?[\\p{Nd}.,]+");

    private FixedWidth() {}

    /** Whether a line has too many digits to be a column's name. */
    static boolean isRecord(String line) {
        long digits = line.chars().filter(Character::isDigit).count();
        return digits >= 5 && 2 * digits >= line.replace(" ", "").length();
    }

    /** The rows are the first of a file, as its likeliest separator cuts them. */
    static boolean isLikely(List<List<String>> rows) {
        List<String> lines = rows.stream()
                .filter(row -> row.size() == 1)
                .map(row -> row.get(0))
                .toList();
        if (2 * lines.size() <= rows.size()) {
            return false;
        }
        String first = lines.get(0);
        boolean evenRecords = lines.size() > 2
                && first.length() >= 8
                && first.chars().filter(Character::isDigit).count() >= 2
                && most(lines, line -> line.length() == first.length());
        return isRecord(first)
                || evenRecords
                || (lines.size() > 1 && most(lines, line -> GAP.matcher(line).find()))
                || isSpaced(lines);
    }

    /** A header of several words, over rows that have as many or one more and are largely numbers. */
    private static boolean isSpaced(List<String> lines) {
        int names = words(lines.get(0)).size();
        return lines.size() > 1
                && names > 1
                && most(lines.subList(1, lines.size()), line -> {
                    List<String> words = words(line);
                    return words.size() >= names
                            && words.size() <= names + 1
                            && words.stream().filter(NUMBER.asMatchPredicate()).count() >= 2;
                });
    }

    private static List<String> words(String line) {
        return List.of(line.strip().split(" +", -1));
    }

    private static boolean most(List<String> lines, Predicate<String> test) {
        return lines.stream().filter(test).count() >= 0.8 * lines.size();
    }

    static InputException refusal(Path file) {
        return new InputException(
                file + " has no commas, semicolons or tabs between its columns, and looks like fixed-width text. "
                        + "Name its CSPro dictionary, or save it as CSV with a header. "
                        + "If it truly has one column, give that a name of one word.",
                "dictionary");
    }
}
