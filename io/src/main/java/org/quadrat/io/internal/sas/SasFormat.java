package org.quadrat.io.internal.sas;

import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.io.internal.rows.Dates;
import org.quadrat.io.internal.rows.LostDigits;

/** What a SAS column's display format says of its numbers. SAS counts days or seconds from the start of 1960. */
final class SasFormat {
    private static final Pattern MOMENT = Pattern.compile(
            "DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|([BE]8601|IS8601)(D[NTXZ]|LX)|NLDATM\\w*|EURDFDT");
    private static final Pattern DATE = Pattern.compile(
            "DATE|DAY|DOWNAME|JUL(DAY|IAN)|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MON(NAME|TH|YY)|QTRR?|YEAR|YYMON"
                    + "|WEEK(DAT[EX]|DAY|[UVW])|WORDDAT[EX]|([BE]8601|IS8601)DA|NLDATE\\w*|EURDF(DD|DE|DN|DWN|MN|MY|WDX|WKX)"
                    + "|MINGUO|NENGO|HDATE|HEBDATE");

    private SasFormat() {}

    /** How to write the values of a column, which is counted from 0. Times and durations stay seconds. */
    static DoubleFunction<String> of(String format, int width, int column, LostDigits digits) {
        // Some writers leave the width in the name.
        Matcher parts = Pattern.compile("(?s)(.*?)(\\d{0,3})(\\.\\d*)?")
                .matcher(format.strip().toUpperCase(Locale.ROOT));
        String name = parts.matches() ? parts.group(1) : "";
        if (MOMENT.matcher(name).matches()) {
            return seconds -> Dates.moment(Dates.YEAR_1960, seconds);
        }
        if (DATE.matcher(name).matches()) {
            return days -> Dates.date(Dates.YEAR_1960, days);
        }
        int padding = !name.equals("Z") ? 0 : parts.group(2).isEmpty() ? width : Integer.parseInt(parts.group(2));
        return value -> StoredValues.padded(digits.cell(column, value), Math.min(padding, 32));
    }
}
