package org.quadrat.core.internal;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Values that a format stores with a type, as the text of a table's cells. */
public final class StoredValues {
    /** Whole numbers below this are written out, since they may be identifiers. */
    private static final double LONGEST_WHOLE = 1e25;

    private StoredValues() {}

    public static String cell(double value) {
        double size = Math.abs(value);
        if (size >= 1e15 && size < LONGEST_WHOLE && value == Math.rint(value)) {
            return new BigDecimal(value).toPlainString();
        }
        return Double.isNaN(value) ? "" : Text.exact(value);
    }

    /** A single-precision number as the short decimal that was typed: 0.1, not 0.10000000149. A whole one is exact. */
    public static String cell(float value) {
        boolean whole = value == Math.rint(value) && Math.abs(value) < LONGEST_WHOLE;
        return cell(whole ? (double) value : Double.parseDouble(Float.toString(value)));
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
        } else if (value instanceof byte[] bytes) {
            return text(bytes, StandardCharsets.UTF_8).orElseGet(() -> hexadecimal(bytes));
        } else if (value instanceof java.sql.Timestamp moment) {
            // Its own text would be in the machine's time zone.
            return moment.toInstant().toString();
        } else if (value instanceof LocalDateTime moment) {
            return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(moment);
        }
        return value == null ? "" : value.toString();
    }

    /** The bytes as text, if they are valid in the encoding and hold no control character. */
    public static Optional<String> text(byte[] bytes, Charset encoding) {
        try {
            return Optional.of(
                            encoding.newDecoder().decode(ByteBuffer.wrap(bytes)).toString())
                    .filter(text -> text.chars().allMatch(c -> c >= ' ' || Character.isWhitespace(c)));
        } catch (CharacterCodingException invalid) {
            return Optional.empty();
        }
    }

    /** Bytes that are not text, in a form that keeps different values apart. */
    public static String hexadecimal(byte[] bytes) {
        return "0x" + HexFormat.of().formatHex(bytes);
    }

    /** A number that a file holds as text, without padding after the point, and written out if it is whole. */
    public static String tidy(String number) {
        if (number.indexOf('e') + number.indexOf('E') > -2 && number.matches("[+-]?\\d+\\.?\\d*[eE][+-]?0?\\d{1,2}")) {
            BigDecimal value = new BigDecimal(number).stripTrailingZeros();
            return value.scale() <= 0 && Math.abs(value.doubleValue()) < LONGEST_WHOLE ? value.toPlainString() : number;
        }
        return number.endsWith("0") || number.endsWith(".")
                ? number.replaceFirst("^(-?\\d+)(?:\\.0*|(\\.\\d*[1-9])0*)$", "$1$2")
                : number;
    }

    /** A whole number with leading zeros up to the given width. */
    public static String padded(String cell, int width) {
        return cell.length() < width && cell.matches("\\d+") ? "0".repeat(width - cell.length()) + cell : cell;
    }
}
