package org.quadrat.io.internal.rows;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What a cell looks like, for telling headers and notes from data. */
final class CellKinds {
    private static final Pattern NUMBER_LIKE = Pattern.compile("[\\p{Nd}\\s.,+\\-\u066B\u066C]*");
    private static final Pattern SCIENTIFIC = Pattern.compile("[+-]?[\\d.,]+[eE][+-]?\\d+");
    private static final Pattern MISSING = Pattern.compile("(?i)#?n/?a|n\\.a\\.|nan|null|[.?\u2013\u2014-]{0,2}");

    /** A year of the Solar Hijri or the Gregorian calendar, perhaps with a month, a day or the next year; or a group of ages. */
    private static final Pattern PERIOD =
            Pattern.compile("(1[34]|19|20)\\d\\d([-/]\\d{1,4}){0,2}|\\d{1,2} ?- ?\\d{1,3}|\\d{1,3}\\+");

    /** What offices print in place of a figure: x, c, (D), *, <5, n.p., "suppressed" and their like. */
    private static final Pattern WITHHELD = Pattern.compile(
            "(?iu)[(\\[]?([xcdsfuz]|x+|[*#:/\u2026.]+|n[./]?[dpc]\\.?|s[./]?[do]\\.?|[<>\u2264\u2265]=? ?\\d+|(supp|conf|withh|refus|unknown|missing|not |no data|sin dato).*)[)\\]]?");

    private CellKinds() {}

    static boolean isMissing(String cell) {
        return MISSING.matcher(cell.strip()).matches();
    }

    /** Whether a cell holds at most a line, such as the dash that stands for no unit of measure. */
    static boolean isBlankOrRule(String cell) {
        return cell.strip().chars().allMatch(c -> "-=_\u2013\u2014".indexOf(c) >= 0);
    }

    static boolean isNumber(String cell) {
        return !isMissing(cell)
                && (NUMBER_LIKE.matcher(cell).matches()
                        || SCIENTIFIC.matcher(cell.strip()).matches());
    }

    static boolean isWord(String cell) {
        return !isMissing(cell) && !isNumber(cell);
    }

    static boolean isPeriod(String cell) {
        StringBuilder latin = new StringBuilder();
        cell.strip()
                .chars()
                .forEach(c -> latin.append(Character.isDigit(c) ? (char) ('0' + Character.digit(c, 10)) : (char) c));
        return PERIOD.matcher(latin).matches();
    }

    static int filled(List<String> row) {
        int count = 0;
        for (String cell : row) {
            count += cell.isBlank() ? 0 : 1;
        }
        return count;
    }

    /** A short row is blank at its end. */
    static String at(List<String> row, int column) {
        return column >= 0 && column < row.size() ? row.get(column).strip() : "";
    }

    /** Whether nine in ten of a column's values are numbers. */
    static boolean isNumeric(List<List<String>> rows, int column) {
        long numbers = rows.stream().filter(row -> isNumber(at(row, column))).count();
        return numbers > 0
                && numbers
                        >= 9
                                * rows.stream()
                                        .filter(row -> isWord(at(row, column)))
                                        .count();
    }

    /** A row's cells as one line, for a message. */
    static String joined(List<String> row) {
        return row.stream().map(String::strip).filter(cell -> !cell.isEmpty()).collect(Collectors.joining(" "));
    }

    static boolean isWithheld(String cell) {
        return WITHHELD.matcher(cell.strip()).matches();
    }
}
