package org.quadrat.core.table;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Cells as they were typed, in the most compact form that gives their text back. */
sealed interface TypedCells extends Cells {
    static TypedCells of(int size, IntFunction<String> cell) {
        Appender cells = new Appender();
        for (int row = 0; row < size; row++) {
            cells.add(cell.apply(row));
        }
        return cells.finish();
    }

    @Override
    default Cells select(int[] rows) {
        return of(rows.length, i -> rows[i] < 0 ? "" : text(rows[i]));
    }

    /** All the text in one string, which takes a fifth of the memory of a string a cell. */
    record Joined(String joined, int[] ends) implements TypedCells {
        @Override
        public int size() {
            return ends.length;
        }

        @Override
        public String text(int row) {
            return joined.substring(start(row), ends[row]);
        }

        @Override
        public double plainNumber(int row) {
            return NumberText.parsePlain(joined, start(row), ends[row]);
        }

        private int start(int row) {
            return row == 0 ? 0 : ends[row - 1];
        }
    }

    /** A few labels that many rows share, such as their strata. */
    record Grouped(Groups groups) implements TypedCells {
        @Override
        public int size() {
            return groups.rowCount();
        }

        @Override
        public String text(int row) {
            return groups.labelOf(row);
        }

        @Override
        public double plainNumber(int row) {
            return NumberText.parsePlain(text(row), 0, text(row).length());
        }
    }

    /** Whole numbers without leading zeros, and empty cells. Most columns of a survey file are such codes, counts or weights. */
    record Whole(int[] values) implements TypedCells {
        private static final int EMPTY = Integer.MIN_VALUE;
        private static final int OTHER = Integer.MAX_VALUE;

        private static int valueOf(String cell) {
            int length = cell.length();
            if (length == 0) {
                return EMPTY;
            }
            int start = cell.charAt(0) == '-' ? 1 : 0;
            if (length == start || length - start > 9 || (length > 1 && cell.charAt(start) == '0')) {
                return OTHER;
            }
            int value = 0;
            for (int k = start; k < length; k++) {
                int digit = cell.charAt(k) - '0';
                if (digit < 0 || digit > 9) {
                    return OTHER;
                }
                value = 10 * value + digit;
            }
            return start == 0 ? value : -value;
        }

        private static String textOf(int value) {
            return value == EMPTY ? "" : Integer.toString(value);
        }

        @Override
        public int size() {
            return values.length;
        }

        @Override
        public String text(int row) {
            return textOf(values[row]);
        }

        @Override
        public double plainNumber(int row) {
            return values[row] == EMPTY ? Double.NaN : values[row];
        }

        /** Only the different values are ever turned into text. */
        Groups groups() {
            Map<Integer, Integer> numbers = new LinkedHashMap<>();
            int[] codes = new int[values.length];
            // Most labels are small numbers, whose codes are kept here too, plus 1.
            int[] ofSmall = new int[Math.min(values.length, 1 << 20)];
            for (int row = 0; row < codes.length; row++) {
                int value = values[row];
                boolean small = value >= 0 && value < ofSmall.length;
                codes[row] = small && ofSmall[value] > 0
                        ? ofSmall[value] - 1
                        : numbers.computeIfAbsent(value, any -> numbers.size());
                if (small) {
                    ofSmall[value] = codes[row] + 1;
                }
            }
            return Groups.of(numbers.keySet().stream().map(Whole::textOf).toList())
                    .select(codes);
        }

        @Override
        public Cells select(int[] rows) {
            return new Whole(Arrays.stream(rows)
                    .map(row -> row < 0 ? EMPTY : values[row])
                    .toArray());
        }
    }

    /** Collects cells one at a time: as whole numbers, until one is not. */
    final class Appender {
        private int[] entries = new int[16];
        private int count;

        /** Once there is text, the entries are the cells' ends in it. */
        private @Nullable StringBuilder joined;

        void add(String cell) {
            if (count == entries.length) {
                entries = Arrays.copyOf(entries, count + 16 + count / 4);
            }
            StringBuilder text = joined;
            if (text == null) {
                int value = Whole.valueOf(cell);
                if (value != Whole.OTHER) {
                    entries[count++] = value;
                    return;
                }
                text = new StringBuilder();
                for (int row = 0; row < count; row++) {
                    entries[row] = text.append(Whole.textOf(entries[row])).length();
                }
                joined = text;
            }
            entries[count++] = text.append(cell).length();
        }

        /** About the memory that the cells take, with the slack while they grow. */
        long bytes() {
            return 4L * entries.length + (joined == null ? 0 : 3L * joined.length());
        }

        TypedCells finish() {
            entries = Arrays.copyOf(entries, count);
            // Later cells go into a larger copy, so the finished ones never change.
            return joined == null ? new Whole(entries) : new Joined(joined.toString(), entries);
        }
    }
}
