package org.quadrat.core.internal;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;

/** Finds what a user probably meant. It only ever suggests: nothing is joined on a guess. */
public final class Spelling {
    private Spelling() {}

    /**
     * Returns a sentence to append to a message, such as " Did you mean 'zinc'?", or an empty string if no known name
     * is close.
     */
    public static String suggestion(String typed, Collection<String> known) {
        String wanted = fold(typed);
        return known.stream()
                .min(Comparator.comparingInt(name -> editDistance(wanted, fold(name))))
                .filter(name -> editDistance(wanted, fold(name)) <= (wanted.length() + 1) / 2)
                .map(name -> " Did you mean " + Text.quote(name) + "?")
                .orElse("");
    }

    /** A sentence on a known label that differs from this one only in form, or nothing. */
    public static String lookalike(String label, Collection<String> known) {
        String wanted = withoutLeadingZeros(fold(label));
        for (String other : known) {
            if (!other.equals(label) && withoutLeadingZeros(fold(other)).equals(wanted)) {
                String cause = other.equalsIgnoreCase(label)
                        ? "case"
                        : fold(other).equals(fold(label))
                                ? "Arabic against Persian letters or digits"
                                : "leading or trailing zeros";
                return " " + Text.quote(label) + " and " + Text.quote(other) + " differ only in " + cause
                        + "; labels are text, and must be typed alike.";
            }
        }
        return "";
    }

    private static String withoutLeadingZeros(String label) {
        return label.replaceFirst("^0+(?=\\d)", "").replaceFirst("^(\\d+)\\.0+$", "$1");
    }

    private static String fold(String name) {
        StringBuilder folded = new StringBuilder();
        // Arabic yeh, alef maksura and kaf become their Persian forms.
        name.strip()
                .toLowerCase(Locale.ROOT)
                .replace('\u064A', '\u06CC')
                .replace('\u0649', '\u06CC')
                .replace('\u0643', '\u06A9')
                .chars()
                .forEach(c -> folded.append((char) (Character.isDigit(c) ? '0' + Character.digit(c, 10) : c)));
        return folded.toString();
    }

    private static int editDistance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.length(); j++) {
                int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }
}
