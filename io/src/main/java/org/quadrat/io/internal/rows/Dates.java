package org.quadrat.io.internal.rows;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import org.quadrat.core.internal.StoredValues;

/**
 * Dates that a file counts from an epoch, as ISO 8601 text. No time zone takes part. A count that gives no date between
 * the years 1 and 9999 stays a number.
 */
public final class Dates {
    /** Where Stata and SAS start counting. */
    public static final LocalDate YEAR_1960 = LocalDate.of(1960, 1, 1);

    public static final double SECONDS_IN_DAY = 86_400;

    private Dates() {}

    private static boolean isDate(LocalDate epoch, double days) {
        double day = epoch.toEpochDay() + days;
        return day >= LocalDate.of(1, 1, 1).toEpochDay()
                && day < LocalDate.of(9999, 12, 31).toEpochDay() + 1;
    }

    /** Such as 2020-03-21. A time of day that the format would hide is kept. */
    public static String date(LocalDate epoch, double days) {
        if (!isDate(epoch, days)) {
            return StoredValues.cell(days);
        }
        return days == Math.rint(days) ? epoch.plusDays((long) days).toString() : moment(epoch, days * SECONDS_IN_DAY);
    }

    /** Such as 2020-03-21T14:30:00, to the millisecond. */
    public static String moment(LocalDate epoch, double seconds) {
        return isDate(epoch, seconds / SECONDS_IN_DAY)
                ? StoredValues.cell(epoch.atStartOfDay().plus(Math.round(seconds * 1000), ChronoUnit.MILLIS))
                : StoredValues.cell(seconds);
    }
}
