package org.quadrat.io.internal.excel;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.io.internal.rows.Dates;

/**
 * What a cell's number format says of its meaning: that it is a date or a time of day, or a code with leading zeros.
 * Rounding, thousands, currencies and per cent are only for show, and are ignored.
 */
final class CellFormat {

    /** A quoted text, an escaped character, a spacer, a bracket, or any one character. */
    private static final Pattern TOKEN = Pattern.compile("(?s)\"[^\"]*\"|\\\\.|[_*].|\\[[^]]*]|(?i:General)|.");

    private static final LocalDate EPOCH_1900 = LocalDate.of(1899, 12, 30);
    private static final LocalDate EPOCH_1904 = LocalDate.of(1904, 1, 1);

    /** Excel takes 1900 for a leap year, and this is the day after its 29 February. */
    private static final int FIRST_TRUE_DAY = 61;

    static final CellFormat GENERAL = new CellFormat("General");

    /** The format's section for positive numbers. Text that is shown as it is starts with a backslash. */
    private final List<String> tokens = new ArrayList<>();

    private final boolean hasDate;
    private final boolean hasTime;
    private final boolean isCode;
    private final int decimals;

    CellFormat(String format) {
        boolean duration = false;
        for (Matcher token = TOKEN.matcher(format);
                token.find() && !token.group().equals(";"); ) {
            String text = token.group();
            duration |= text.matches("(?i)\\[(h+|m+|s+)]");
            if (text.length() == 1 || text.startsWith("\\")) {
                tokens.add(text.matches("[-+()/: 1-9]") ? "\\" + text : text);
            } else if (text.startsWith("\"")) {
                tokens.add("\\" + text.substring(1, text.length() - 1));
            }
        }
        String signs = tokens.stream().filter(token -> !token.startsWith("\\")).collect(Collectors.joining());
        // A unit may stand unquoted after a number, as in 0 DM.
        boolean ofTime = !duration && signs.matches("(?i)[ymdhsebgap\\P{ASCII}][ymdhsebgaptz.,0\\P{ASCII}]*");
        hasTime = ofTime && signs.matches("(?i).*[hs].*");
        hasDate = ofTime && (signs.matches("(?i).*[yd].*") || (!hasTime && signs.matches("(?i).*m.*")));
        boolean startsWithZero = !tokens.isEmpty() && tokens.get(0).matches("\\\\0+");
        boolean isMoney = tokens.stream().anyMatch(token -> token.matches("(?s).*\\p{Sc}.*"));
        isCode = !isMoney && ((signs.matches("[#0]+") && startsWithZero) || signs.matches("#*0[#0]+(\\.0+)?"));
        decimals = signs.contains(".") ? signs.length() - 1 - signs.indexOf('.') : 0;
    }

    /** The formats that have only a number. Of them, only dates and times matter, and their look varies by country. */
    static CellFormat builtIn(int id) {
        if (id == 22) {
            return new CellFormat("yyyy-mm-dd h:mm");
        }
        if ((id >= 18 && id <= 21) || id == 32 || id == 33 || id == 45 || id == 47) {
            return new CellFormat("h:mm:ss");
        }
        boolean date =
                (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) || (id >= 71 && id <= 74);
        return date ? new CellFormat("yyyy-mm-dd") : GENERAL;
    }

    /** The cell's text, given that of the plain number. A workbook from an old Mac counts its days from 1904. */
    String apply(String plain, boolean from1904) {
        if (!(hasDate || hasTime || isCode) || plain.startsWith("-")) {
            return plain;
        }
        double value = Double.parseDouble(plain);
        if (hasTime && !hasDate) {
            long milliseconds = Math.round(value * Dates.SECONDS_IN_DAY * 1000);
            return milliseconds >= 86_400_000
                    ? plain
                    : DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.ofNanoOfDay(milliseconds * 1_000_000));
        }
        if (hasDate) {
            LocalDate epoch = from1904 ? EPOCH_1904 : EPOCH_1900.plusDays(value < FIRST_TRUE_DAY ? 1 : 0);
            return hasTime && value < 3e6
                    ? Dates.moment(epoch, value * Dates.SECONDS_IN_DAY)
                    : Dates.date(epoch, value);
        }
        return isCode && plain.matches("\\d+(\\.\\d+)?") && new BigDecimal(plain).scale() <= decimals
                ? code(plain)
                : plain;
    }

    /** Fills the format's places with digits, from the right. A unit after the last digit is left out. */
    private String code(String plain) {
        String digits =
                new BigDecimal(plain).movePointRight(decimals).toBigInteger().toString();
        int first = IntStream.range(0, tokens.size())
                .filter(k -> tokens.get(k).matches("[#0]"))
                .findFirst()
                .orElseThrow();
        int firstZero = tokens.indexOf("0");
        StringBuilder text = new StringBuilder();
        int left = digits.length();
        for (int k = Math.max(tokens.lastIndexOf("0"), tokens.lastIndexOf("#")); k >= 0; k--) {
            String token = tokens.get(k);
            if (!token.matches("[#0]")) {
                text.insert(0, token.equals(".") ? "." : token.substring(1));
            } else if (left > 0) {
                int from = k == first ? 0 : left - 1;
                text.insert(0, digits, from, left);
                left = from;
            } else if (firstZero >= 0 && k >= firstZero) {
                text.insert(0, '0');
            }
        }
        return text.toString().strip();
    }
}
