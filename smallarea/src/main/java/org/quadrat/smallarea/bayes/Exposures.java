package org.quadrat.smallarea.bayes;

import java.util.BitSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/**
 * Finds the areas where nobody lives, whose exposure in a term such as {@code offset(log(population))} is 0.
 *
 * @param table the areas, with 1 in place of each such 0, so that the formula can be evaluated
 * @param empty the rows of those areas
 */
record Exposures(Table table, BitSet empty) {
    static Exposures of(Table areas, Formula formula) {
        String text = formula.toString().replaceAll("[\\s`]", "");
        Table table = areas;
        BitSet empty = new BitSet();
        for (String name : formula.predictorColumns()) {
            // The column may be multiplied or divided by something, but a sum is not 0 merely because the column is.
            Pattern inOffset = Pattern.compile("offset\\(log\\(([^()+/-]*\\*)?"
                    + Pattern.quote(name.replaceAll("\\s", "")) + "([*/][^()+-]*)?\\)");
            if (inOffset.matcher(text).find()) {
                Column column = areas.column(name);
                double[] values = column.numbers();
                IntStream.range(0, values.length)
                        .filter(row -> values[row] == 0)
                        .forEach(empty::set);
                table = table.without(other -> other.name().equals(column.name()))
                        .with(column.name(), Vectors.of(values.length, row -> values[row] == 0 ? 1 : values[row]));
            }
        }
        return new Exposures(empty.isEmpty() ? areas : table, empty);
    }
}
