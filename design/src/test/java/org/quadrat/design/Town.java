package org.quadrat.design;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.kriging.mapping.MapTrend;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.variogram.VariogramModel;

/** A made-up population of 3,000 dwellings in 150 blocks, whose values every test knows. */
public final class Town {
    public static final int SIZE = 3000;
    public static final Table ALL = make();
    public static final Formula RENT = Formula.parse("log(rent) ~ log(area) + type");
    public static final Formula FUEL = Formula.parse("fuel ~ area");

    /** The variogram is given, to keep the tests quick. */
    public static final MapMaker QUICK = MapMaker.standard()
            .with(Mapper.standard().with(VariogramModel.exponential(0.06, 0.06, 30)))
            .with(MapTrend.AUTO);

    private Town() {}

    private static Table make() {
        UniformRandomProvider random = RandomStreams.of(11).generator();
        DoubleSupplier normal = ZigguratSampler.NormalizedGaussian.of(random)::sample;
        double[] east = random.doubles(150, 0, 100).toArray();
        double[] north = random.doubles(150, 0, 100).toArray();
        double[] effect = Vectors.of(150, c -> 0.12 * normal.getAsDouble());
        // Blocks have from 10 to 30 dwellings.
        int[] block = IntStream.range(0, 150)
                .flatMap(c -> IntStream.range(0, 10 + 5 * (c % 5)).map(k -> c))
                .toArray();
        double[] area = Vectors.of(SIZE, i -> 80 * Math.exp(0.4 * normal.getAsDouble()));
        return Table.ofRows("town", SIZE)
                .with("id", Vectors.indices(SIZE))
                .with("block", block)
                .with("x", Vectors.of(SIZE, i -> east[block[i]] + normal.getAsDouble()))
                .with("y", Vectors.of(SIZE, i -> north[block[i]] + normal.getAsDouble()))
                .with(
                        "side",
                        Arrays.stream(block)
                                .mapToObj(c -> east[c] < 35 ? "west" : "east")
                                .toList())
                .with(
                        "urban",
                        Arrays.stream(block)
                                .mapToObj(c -> c % 3 == 0 ? "rural" : "urban")
                                .toList())
                .with(
                        "county",
                        Arrays.stream(block)
                                .map(c -> 4 * (int) (east[c] / 25) + (int) (north[c] / 25))
                                .toArray())
                .with("area", area)
                .with(
                        "type",
                        IntStream.range(0, SIZE)
                                .mapToObj(i -> i % 4 == 0 ? "flat" : "house")
                                .toList())
                .with(
                        "rent",
                        Vectors.of(
                                SIZE,
                                i -> area[i]
                                        * Math.exp((i % 4 == 0 ? 0.3 : 0)
                                                + 0.35 * Math.sin(east[block[i]] / 15)
                                                + effect[block[i]]
                                                + 0.22 * normal.getAsDouble())))
                .with(
                        "fuel",
                        Vectors.of(SIZE, i -> 60 + 0.3 * area[i] + 60 * effect[block[i]] + 20 * normal.getAsDouble()));
    }

    /** A random 400 of the dwellings. */
    public static Table prior() {
        return ALL.select(Vectors.randomSubset(SIZE, 400, RandomStreams.of(2).generator()));
    }

    /** The table with other text in one column, where the function gives any. */
    public static Table edited(Table table, String name, IntFunction<String> text) {
        return table.without(column -> column.name().equals(name))
                .with(
                        name,
                        IntStream.range(0, table.rowCount())
                                .mapToObj(row -> Objects.requireNonNullElse(
                                        text.apply(row), table.column(name).text(row)))
                                .toList());
    }
}
