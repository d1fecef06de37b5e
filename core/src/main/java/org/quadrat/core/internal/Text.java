package org.quadrat.core.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.quadrat.core.InputException;

/** Numbers and names as they appear in messages and files. */
public final class Text {
    private static final int MOST_LISTED = 8;

    private Text() {}

    /** Text that reads back as the same number; whole numbers have no decimal point. */
    public static String exact(double value) {
        if (value == Math.rint(value) && Math.abs(value) < 1e15) {
            return Long.toString((long) value);
        }
        return Double.toString(value);
    }

    /** For a person: four significant digits, or all the whole digits, with thousands marked. */
    public static String rounded(double value) {
        double size = Math.abs(value);
        if (!Double.isFinite(value) || size >= 1e18 || (size < 1e-5 && size > 0)) {
            return String.format(Locale.ROOT, "%.3e", value);
        }
        if (size >= 1000) {
            return (value < 0 ? "-" : "") + grouped(Math.round(size));
        }
        return BigDecimal.valueOf(value)
                .round(new MathContext(4))
                .stripTrailingZeros()
                .toPlainString();
    }

    /** Thousands are marked by hand, since a map has tens of thousands of labels and {@link String#format} is slow. */
    private static String grouped(long whole) {
        StringBuilder digits = new StringBuilder(Long.toString(whole));
        for (int at = digits.length() - 3; at > (whole < 0 ? 1 : 0); at -= 3) {
            digits.insert(at, ',');
        }
        return digits.toString();
    }

    public static String fixed(double value, int decimals) {
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }

    public static String percent(double share) {
        return fixed(100 * share, Math.abs(share) < 0.1 ? 2 : 1) + "%";
    }

    /** "1 row", "2 rows". */
    public static String count(long count, String noun) {
        if (count == 1) {
            return "1 " + noun;
        }
        return grouped(count) + " " + (noun.endsWith("stratum") ? noun.replace("stratum", "strata") : noun + "s");
    }

    /** The first few names in quotes, and how many more there are. */
    public static String list(Collection<String> names) {
        String shown = names.stream().limit(MOST_LISTED).map(Text::quote).collect(Collectors.joining(", "));
        return names.size() > MOST_LISTED ? shown + " and " + (names.size() - MOST_LISTED) + " more" : shown;
    }

    public static String quote(String text) {
        return "'" + (text.length() > 80 ? text.substring(0, 77) + "..." : text) + "'";
    }

    /** A constant's name as users type it: {@code OSPATS_2015} is {@code ospats-2015}. */
    public static String label(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** The constant with this {@link #label}, whatever its case. */
    public static <E extends Enum<E>> E constant(Class<E> type, String label, String what) {
        List<String> labels =
                Arrays.stream(type.getEnumConstants()).map(Text::label).toList();
        int index = labels.indexOf(label.strip().toLowerCase(Locale.ROOT));
        if (index < 0) {
            throw new InputException(quote(label) + " is not a known " + what + "." + Spelling.suggestion(label, labels)
                    + " Choose from: " + String.join(", ", labels) + ".");
        }
        return type.getEnumConstants()[index];
    }
}
