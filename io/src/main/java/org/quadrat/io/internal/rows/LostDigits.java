package org.quadrat.io.internal.rows;

import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.core.internal.Text;

/**
 * Watches for whole numbers that are longer than a file's type can hold exactly. As identifiers they would merge, or
 * fail to join. A column that has fractions is a measurement, and draws no warning.
 */
public final class LostDigits {
    private static final double EXACT_DOUBLE = 0x1p53;
    private static final double EXACT_FLOAT = 0x1p24;

    private final Map<Integer, String> examples = new TreeMap<>();
    private final BitSet cleared = new BitSet();

    /** The text of a double in a column, which is counted from 0. */
    public String cell(int column, double value) {
        return watched(column, value, EXACT_DOUBLE, StoredValues.cell(value));
    }

    public String cell(int column, float value) {
        return watched(column, value, EXACT_FLOAT, StoredValues.cell(value));
    }

    /** The text of a value from a database. */
    public String cell(int column, @Nullable Object value) {
        if (value instanceof Double number) {
            return cell(column, number.doubleValue());
        }
        return value instanceof Float number ? cell(column, number.floatValue()) : StoredValues.cell(value);
    }

    /** A number that was written as text. It has been through a double if it has a point or an exponent. */
    public String written(int column, String number) {
        String tidy = StoredValues.tidy(number);
        if (tidy.length() > 15 && !tidy.equals(number) && tidy.matches("-?\\d+")) {
            return watched(column, Double.parseDouble(tidy), EXACT_DOUBLE, tidy);
        }
        return tidy;
    }

    private String watched(int column, double value, double exactBelow, String text) {
        if (value != Math.rint(value) && !Double.isNaN(value)) {
            clear(column);
        } else if (Math.abs(value) >= exactBelow && Math.abs(value) < 1e25) {
            suspect(column, text);
        }
        return text;
    }

    public void suspect(int column, String example) {
        examples.putIfAbsent(column, example);
    }

    /** For a column that has shown that it lost nothing. */
    public void clear(int column) {
        cleared.set(column);
    }

    public List<Notice> notices(Path file, List<String> names) {
        return examples.entrySet().stream()
                .filter(entry -> !cleared.get(entry.getKey()) && entry.getKey() < names.size())
                .map(
                        entry -> Notice.warning(
                                file + ", column " + Text.quote(names.get(entry.getKey()))
                                        + ": the file holds too few digits for numbers such as " + entry.getValue()
                                        + ", so their last digits may have been lost. If they are identifiers, export them again from their source, as text."))
                .toList();
    }
}
