package org.quadrat.core.internal;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Values that a format stores with a type, as the text of a table's cells. */
public final class StoredValues {
    private StoredValues() {}

    public static String cell(double value) {
        return Double.isNaN(value) ? "" : Text.exact(value);
    }

    /** A single-precision number as the short decimal that was typed: 0.1, not 0.10000000149. */
    public static String cell(float value) {
        return cell(Double.parseDouble(Float.toString(value)));
    }

    /** A value from a database. Truth values count as 1 and 0. */
    public static String cell(@Nullable Object value) {
        if (value instanceof Double number) {
            return cell(number.doubleValue());
        } else if (value instanceof Float number) {
            return cell(number.floatValue());
        } else if (value instanceof Boolean truth) {
            return truth ? "1" : "0";
        } else if (value instanceof BigDecimal number) {
            return number.stripTrailingZeros().toPlainString();
        }
        return value == null
                ? ""
                : value instanceof byte[] || value instanceof java.sql.Blob ? "(binary)" : value.toString();
    }

    /** A whole number with leading zeros up to the given width. */
    public static String padded(String cell, int width) {
        return cell.length() < width && cell.matches("\\d+") ? "0".repeat(width - cell.length()) + cell : cell;
    }
}
