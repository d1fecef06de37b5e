package org.quadrat.smallarea.internal;

import edu.emory.mathcs.csparsej.tdouble.Dcs_add;
import edu.emory.mathcs.csparsej.tdouble.Dcs_common;
import edu.emory.mathcs.csparsej.tdouble.Dcs_compress;
import edu.emory.mathcs.csparsej.tdouble.Dcs_dupl;
import edu.emory.mathcs.csparsej.tdouble.Dcs_entry;
import edu.emory.mathcs.csparsej.tdouble.Dcs_multiply;
import edu.emory.mathcs.csparsej.tdouble.Dcs_transpose;
import edu.emory.mathcs.csparsej.tdouble.Dcs_util;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/** An immutable square matrix whose entries are mostly 0. */
public final class Sparse {
    /** Receives entries. Those that are given twice add up. */
    @FunctionalInterface
    public interface Entries {
        void add(int row, int column, double value);
    }

    final Dcs_common.Dcs columns;

    private Sparse(Dcs_common.Dcs columns) {
        this.columns = columns;
    }

    public static Sparse of(int size, Consumer<Entries> fill) {
        Dcs_common.Dcs triplets = Dcs_util.cs_spalloc(size, size, size, true, true);
        fill.accept((row, column, value) -> Dcs_entry.cs_entry(triplets, row, column, value));
        Dcs_common.Dcs compressed = Dcs_compress.cs_compress(triplets);
        Dcs_dupl.cs_dupl(compressed);
        return new Sparse(compressed);
    }

    public static Sparse diagonal(double[] values) {
        return of(
                values.length, entries -> IntStream.range(0, values.length).forEach(k -> entries.add(k, k, values[k])));
    }

    public int size() {
        return columns.n;
    }

    public double[] diagonal() {
        double[] values = new double[size()];
        forEach((row, column, value) -> values[row] += row == column ? value : 0);
        return values;
    }

    private void forEach(Entries visitor) {
        for (int column = 0; column < size(); column++) {
            for (int k = columns.p[column]; k < columns.p[column + 1]; k++) {
                visitor.add(columns.i[k], column, columns.x[k]);
            }
        }
    }

    /**
     * Moves rows and columns alike into a matrix of another size.
     *
     * @param places where each goes, or −1 if it is dropped
     */
    public Sparse movedTo(int[] places, int size) {
        return of(
                size,
                entries -> forEach((row, column, value) -> {
                    if (places[row] >= 0 && places[column] >= 0) {
                        entries.add(places[row], places[column], value);
                    }
                }));
    }

    public Sparse transposed() {
        return new Sparse(Dcs_transpose.cs_transpose(columns, true));
    }

    public Sparse plus(double factor, Sparse other) {
        return new Sparse(Dcs_add.cs_add(columns, other.columns, 1, factor));
    }

    public Sparse times(double factor) {
        return new Sparse(Dcs_add.cs_add(columns, columns, factor, 0));
    }

    public Sparse times(Sparse other) {
        return new Sparse(Dcs_multiply.cs_multiply(columns, other.columns));
    }

    public Block times(Block vectors) {
        Block product = Block.zeros(size(), vectors.width());
        for (int column = 0; column < size(); column++) {
            double[] source = vectors.rows[column];
            int end = Block.isZero(source) ? 0 : columns.p[column + 1];
            for (int k = columns.p[column]; k < end; k++) {
                Vectors.addScaled(product.rows[columns.i[k]], columns.x[k], source);
            }
        }
        return product;
    }
}
