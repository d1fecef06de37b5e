package org.quadrat.design.simulation;

import java.util.Arrays;
import java.util.function.BiFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.simulation.GaussianField;
import org.quadrat.kriging.variogram.VariogramModel;

/** Where the dwellings of a synthetic frame are. */
public final class Layout {
    private final Locations locations;
    private final BiFunction<VariogramModel, Execution, GaussianField> field;

    private Layout(Locations locations, BiFunction<VariogramModel, Execution, GaussianField> field) {
        this.locations = locations;
        this.field = field;
    }

    /**
     * Puts one dwelling in each cell of a grid, by rows from the south-west. The cell size is in the unit of the
     * variogram's scale.
     */
    public static Layout grid(int columns, int rows, double cellSize) {
        return new Layout(
                GaussianField.gridCells(columns, rows, cellSize),
                (model, execution) -> GaussianField.onGrid(model, columns, rows, cellSize, execution));
    }

    public static Layout at(Locations locations) {
        return new Layout(locations, (model, execution) -> GaussianField.at(model, locations, execution));
    }

    /** Scatters dwellings uniformly over a square, whose side is in the unit of the variogram's scale. */
    public static Layout scattered(int dwellings, double side, RandomStreams random) {
        return inTowns(dwellings, 0, side, random);
    }

    /**
     * A tenth uniformly over the square, and the rest in round towns whose sizes follow Zipf's law. All towns are
     * equally dense, at the centre about 100 times the average.
     */
    public static Layout inTowns(int dwellings, int towns, double side, RandomStreams random) {
        Require.atLeast(2, dwellings, "The number of dwellings");
        Require.atLeast(0, towns, "The number of towns");
        Require.positive(side, "The side of the square");
        Require.memory(600.0 * dwellings, Text.count(dwellings, "dwelling"), "use fewer", "units");
        UniformRandomProvider generator = random.stream("layout").generator();
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(generator);
        double[] centres = generator.doubles(2L * towns, 0.1 * side, 0.9 * side).toArray();
        double[] cumulative = Vectors.of(towns, town -> 1.0 / (town + 1));
        Arrays.parallelPrefix(cumulative, Double::sum);
        double[] x = new double[dwellings];
        double[] y = new double[dwellings];
        for (int i = 0; i < dwellings; i++) {
            if (towns == 0 || generator.nextDouble() < 0.1) {
                x[i] = side * generator.nextDouble();
                y[i] = side * generator.nextDouble();
            } else {
                int town = Vectors.countBelow(cumulative, generator.nextDouble() * cumulative[towns - 1]);
                double radius = 0.04 * side / Math.sqrt((town + 1) * cumulative[towns - 1]);
                x[i] = centres[2 * town] + radius * normal.sample();
                y[i] = centres[2 * town + 1] + radius * normal.sample();
            }
        }
        return at(Locations.planar(x, y));
    }

    public Locations locations() {
        return locations;
    }

    /** Prepares a Gaussian field over the dwellings, by the method that suits this layout. */
    public GaussianField field(VariogramModel model, Execution execution) {
        return field.apply(model, execution);
    }
}
