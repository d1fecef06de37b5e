package org.quadrat.core.formula;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.quadrat.core.internal.Vectors;

/** A model matrix X, with its columns named as R names them, and the sum of the formula's offsets. */
public final class Predictors implements Serializable {
    private static final long serialVersionUID = 1L;

    private final List<String> names;
    private final double[][] columns;
    private final double[] offset;

    Predictors(List<String> names, double[][] columns, double[] offset) {
        this.names = List.copyOf(names);
        this.columns = columns;
        this.offset = offset;
    }

    public List<String> names() {
        return names;
    }

    public int rowCount() {
        return offset.length;
    }

    public int columnCount() {
        return columns.length;
    }

    public double[] row(int row) {
        return Vectors.of(columns.length, column -> columns[column][row]);
    }

    /** A copy of all the columns. */
    public double[][] columns() {
        return Arrays.stream(columns).map(double[]::clone).toArray(double[][]::new);
    }

    public double offset(int row) {
        return offset[row];
    }

    public Predictors select(int[] rows) {
        return new Predictors(
                names,
                Arrays.stream(columns)
                        .map(column -> Vectors.select(column, rows))
                        .toArray(double[][]::new),
                Vectors.select(offset, rows));
    }
}
