package org.quadrat.smallarea.unitlevel;

import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;

/** Made-up populations of 3,600 units: 10 regions of 4 areas, each with 9 clusters of 10 units. */
final class Country {
    static final Formula LOG = Formula.parse("log(income) ~ x");
    static final double LINE = 2;
    static final int SIZE = 3600;

    private Country() {}

    static Table population(long seed) {
        Random random = new Random(seed);
        double[] regions = Vectors.of(10, k -> 0.25 * random.nextGaussian());
        double[] areas = Vectors.of(40, k -> 0.15 * random.nextGaussian());
        double[] clusters = Vectors.of(360, k -> 0.2 * random.nextGaussian());
        double[] x = Vectors.of(SIZE, i -> random.nextGaussian());
        return Table.ofRows("census", SIZE)
                .with("region", IntStream.range(0, SIZE).map(i -> i / 360).toArray())
                .with("area", IntStream.range(0, SIZE).map(i -> i / 90).toArray())
                .with("cluster", IntStream.range(0, SIZE).map(i -> i / 10 % 9).toArray())
                .with("sex", IntStream.range(0, SIZE).map(i -> i % 2).toArray())
                .with("x", x)
                .with(
                        "income",
                        Vectors.of(
                                SIZE,
                                i -> Math.exp(1
                                        + 0.3 * x[i]
                                        + regions[i / 360]
                                        + areas[i / 90]
                                        + clusters[i / 10]
                                        + 0.4 * random.nextGaussian())));
    }

    /** Four units from each of three clusters, in three of the four areas of every region. */
    static Table survey(Table population) {
        return population.select(IntStream.range(0, SIZE)
                .filter(i -> i / 90 % 4 != 3 && i / 10 % 9 < 3 && i % 10 < 4)
                .toArray());
    }

    static UnitData units(Table survey, Formula formula) {
        return UnitData.of(survey, "area", formula).withClusters("cluster");
    }

    /** Returns a table in which a column's value depends on its row and its old value. */
    static Table changed(Table table, String column, DoubleBinaryOperator ofRowAndValue) {
        double[] old = table.numbers(column);
        return dropped(table, column)
                .withGaps(column, Vectors.of(old.length, i -> ofRowAndValue.applyAsDouble(i, old[i])));
    }

    static Table dropped(Table table, String column) {
        return table.without(each -> each.name().equals(column));
    }

    static double[] estimatesAndMses(PovertyMap.Breakdown groups, String indicator) {
        return groups.of(indicator).stream()
                .flatMapToDouble(
                        area -> DoubleStream.of(area.estimate(), area.mse().orElseThrow()))
                .toArray();
    }
}
