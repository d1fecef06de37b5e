package org.quadrat.core.table;

import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** The contents of a column: text as it was typed, or numbers that Quadrat computed. */
sealed interface Cells permits TypedCells, Cells.Computed, Cells.Labelled {
    int size();

    String text(int row);

    /** The row's value if it can be had quickly and with a decimal point, or else NaN. */
    double plainNumber(int row);

    /** The cells of the given rows. The row −1 gives a blank. */
    Cells select(int[] rows);

    private static double[] select(double[] values, int[] rows) {
        return Vectors.of(rows.length, i -> rows[i] < 0 ? Double.NaN : values[rows[i]]);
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
}
