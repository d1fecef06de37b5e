package org.quadrat.io.internal.stata;

import java.time.LocalDate;
import java.time.YearMonth;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.io.internal.rows.Dates;

/** What a Stata column's display format says of its numbers: that they are dates, or codes with leading zeros. */
final class StataFormat {
    /** The first day after each leap second, all of which the format %tC counts. */
    private static final List<LocalDate> LEAP_SECONDS = Stream.of(
                    "1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07 1983-07",
                    "1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 2006-01 2009-01",
                    "2012-07 2015-07 2017-01")
            .flatMap(line -> Stream.of(line.split(" ", -1)))
            .map(month -> YearMonth.parse(month).atDay(1))
            .toList();

    private StataFormat() {}

    /** How to write a column's values if they are dates, which Stata counts from the start of 1960. */
    static Optional<DoubleFunction<String>> dates(String format) {
        Matcher unit = Pattern.compile("%-?(?:t([cCdwmqh])|d)").matcher(format);
        if (!unit.lookingAt()) {
            return Optional.empty();
        }
        return Optional.of(
                switch (Objects.requireNonNullElse(unit.group(1), "d")) {
                    case "c" -> milliseconds -> Dates.moment(Dates.YEAR_1960, milliseconds / 1000);
                    case "C" -> milliseconds -> Dates.moment(Dates.YEAR_1960, withoutLeaps(milliseconds / 1000));
                    case "w" -> weeks -> period(weeks, 52, "%04dw%02d");
                    case "m" -> months -> period(months, 12, "%04d-%02d");
                    case "q" -> quarters -> period(quarters, 4, "%04d-Q%d");
                    case "h" -> halves -> period(halves, 2, "%04d-H%d");
                    default -> days -> Dates.date(Dates.YEAR_1960, days);
                });
    }

    private static double withoutLeaps(double seconds) {
        double plain = seconds;
        for (LocalDate day : LEAP_SECONDS) {
            plain -= plain >= (day.toEpochDay() - Dates.YEAR_1960.toEpochDay()) * Dates.SECONDS_IN_DAY ? 1 : 0;
        }
        return plain;
    }

    private static String period(double count, int inYear, String pattern) {
        if (count != Math.rint(count) || count < -1959.0 * inYear || count >= 8040.0 * inYear) {
            return StoredValues.cell(count);
        }
        return String.format(
                Locale.ROOT,
                pattern,
                1960 + Math.floorDiv((int) count, inYear),
                1 + Math.floorMod((int) count, inYear));
    }

    /** A format such as %03.0f is how Stata users keep a code's leading zeros. */
    static int paddedWidth(String format) {
        return format.matches("%0\\d{1,2}\\.0[fg]") ? Integer.parseInt(format.substring(2, format.indexOf('.'))) : 0;
    }
}
