package org.quadrat.core.table;

import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** The contents of a column: text as it was typed, or numbers that Quadrat computed. */
sealed interface Cells {
    int size();

    String text(int row);

    /** The row's value if it can be had quickly and with a decimal point, or else NaN. */
    double plainNumber(int row);

    /** The cells of the given rows. The row −1 gives a blank. */
    Cells select(int[] rows);

    private static double[] select(double[] values, int[] rows) {
        return Vectors.of(rows.length, i -> rows[i] < 0 ? Double.NaN : values[rows[i]]);
    }

    /** All the text in one string, which takes a fifth of the memory of a string a cell. */
    record Typed(String joined, int[] ends) implements Cells {
        static Typed of(int size, IntFunction<String> cell) {
            Appender cells = new Appender();
            for (int row = 0; row < size; row++) {
                cells.add(cell.apply(row));
            }
            return cells.finish();
        }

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

        @Override
        public Cells select(int[] rows) {
            return of(rows.length, i -> rows[i] < 0 ? "" : text(rows[i]));
        }
    }

    /** NaN stands for an empty cell. */
    record Computed(double[] values) implements Cells {
        @Override
        public int size() {
            return values.length;
        }

        @Override
        public String text(int row) {
            return Double.isNaN(values[row]) ? "" : Text.exact(values[row]);
        }

        @Override
        public double plainNumber(int row) {
            return values[row];
        }

        @Override
        public Cells select(int[] rows) {
            return new Computed(Cells.select(values, rows));
        }
    }

    /** Codes with their value labels. NaN stands for a missing code. */
    record Labelled(Cells labels, double[] codes) implements Cells {
        @Override
        public int size() {
            return codes.length;
        }

        @Override
        public String text(int row) {
            return labels.text(row);
        }

        @Override
        public double plainNumber(int row) {
            return codes[row];
        }

        @Override
        public Cells select(int[] rows) {
            return new Labelled(labels.select(rows), Cells.select(codes, rows));
        }
    }

    /** Collects typed cells one at a time. */
    final class Appender {
        private final StringBuilder joined = new StringBuilder();
        private final IntStream.Builder ends = IntStream.builder();

        void add(String cell) {
            ends.add(joined.append(cell).length());
        }

        Typed finish() {
            return new Typed(joined.toString(), ends.build().toArray());
        }
    }
}
