package org.quadrat.core.table;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.quadrat.core.internal.Vectors;

/** Reads numbers as people write them: Persian and Arabic digits, decimal commas, thousands separators. */
final class NumberText {
    static final char NO_MARK = 0;

    private static final Set<String> MISSING =
            Set.of("", "na", "n/a", "n.a.", "nan", "null", "#n/a", ".", "..", "-", "--", "?", "\u2013", "\u2014");
    private static final String EXPONENT = "(?:[eE][+-]?\\d{1,4})?";
    private static final Pattern WITH_POINT = Pattern.compile(
            "[+-]?(?:(?:\\d+|[1-9]\\d{0,2}(?:[, ]\\d{3}){1,9}|[1-9]\\d?(?:,\\d\\d){1,9},\\d{3})(?:\\.\\d*)?|\\.\\d+)"
                    + EXPONENT);
    private static final Pattern WITH_COMMA =
            Pattern.compile("[+-]?(?:(?:\\d+|[1-9]\\d{0,2}(?:[. ]\\d{3}){1,9})(?:,\\d+)?|,\\d+)" + EXPONENT);
    private static final int EXACT_DIGITS = 15;
    private static final double[] POWERS_OF_TEN = Vectors.of(EXACT_DIGITS + 1, k -> Math.pow(10, k));

    private NumberText() {}

    /** Without outer spaces and direction marks. */
    static String trim(String cell) {
        int start = 0;
        int end = cell.length();
        while (start < end && isPadding(cell.charAt(start))) {
            start++;
        }
        while (end > start && isPadding(cell.charAt(end - 1))) {
            end--;
        }
        return cell.substring(start, end);
    }

    private static boolean isPadding(char c) {
        return c <= ' ' || (c > '~' && (Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT));
    }

    static boolean isMissing(String cell) {
        String trimmed = trim(cell);
        return trimmed.length() <= 4 && MISSING.contains(trimmed.toLowerCase(Locale.ROOT));
    }

    /** With ASCII digits and signs, and a space for each sign that can only be a thousands separator. */
    static String normalise(String cell) {
        String trimmed = trim(cell);
        StringBuilder plain = new StringBuilder(trimmed.length());
        for (int i = 0; i < trimmed.length(); i++) {
            char c = trimmed.charAt(i);
            if (Character.isDigit(c)) {
                plain.append(Character.digit(c, 10));
            } else if (c == '\u066B' || c == '\uFF0E') {
                // The Arabic decimal separator is never in doubt; the exponent added below keeps it so.
                plain.append('.');
            } else if (c == '\u066C' || c == '\'' || c == '\u2019' || Character.isSpaceChar(c)) {
                plain.append(' ');
            } else if (c == '\u2212') {
                plain.append('-');
            } else if (c == '\u060C') {
                plain.append(',');
            } else if (!isPadding(c)) {
                plain.append(c);
            }
        }
        // An exponent makes 1.234 a number that no decimal comma can explain.
        return trimmed.indexOf('\u066B') >= 0 && plain.indexOf("e") < 0 && plain.indexOf("E") < 0
                ? plain + "e0"
                : plain.toString();
    }

    /** The only decimal mark under which the normalised text is a number, or {@link #NO_MARK}. */
    static char provenMark(String text) {
        if (text.indexOf(',') < 0 && text.indexOf('.') < 0) {
            return NO_MARK;
        }
        boolean point = WITH_POINT.matcher(text).matches();
        boolean comma = WITH_COMMA.matcher(text).matches()
                && !(point
                        && text.indexOf(',') < 0
                        && text.toLowerCase(Locale.ROOT).contains("e"));
        return point == comma ? NO_MARK : point ? '.' : ',';
    }

    /** The value of normalised text under the given decimal mark, or NaN. */
    static double parse(String text, char mark) {
        if (!(mark == '.' ? WITH_POINT : WITH_COMMA).matcher(text).matches()) {
            return Double.NaN;
        }
        String digits =
                text.replace(" ", "").replace(mark == '.' ? "," : ".", "").replace(',', '.');
        double value = Double.parseDouble(digits);
        return Double.isFinite(value) ? value : Double.NaN;
    }

    /** The fast path: a sign, ASCII digits and at most one point. NaN for anything else. */
    static double parsePlain(String text, int start, int end) {
        boolean negative = start < end && text.charAt(start) == '-';
        long digits = 0;
        int count = 0;
        int point = -1;
        for (int i = negative ? start + 1 : start; i < end; i++) {
            char c = text.charAt(i);
            if (c >= '0' && c <= '9') {
                digits = 10 * digits + (c - '0');
                count++;
            } else if (c == '.' && point < 0) {
                point = count;
            } else {
                return Double.NaN;
            }
        }
        if (count == 0 || count > 300) {
            return Double.NaN;
        }
        if (count > EXACT_DIGITS) {
            return Double.parseDouble(text.substring(start, end));
        }
        // Both parts are exact doubles, so their quotient is correctly rounded.
        double value = digits / POWERS_OF_TEN[point < 0 ? 0 : count - point];
        return negative ? -value : value;
    }
}
