package org.quadrat.design.study;

import java.util.List;
import java.util.OptionalDouble;
import org.quadrat.core.internal.Require;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * One case of a study: a square grid, a Gaussian field on it, and a sample size.
 *
 * @param side the number of cells along each side, from 4 to 2000
 * @param field the field's variogram, with distances measured in cells
 * @param n the sample size of every design
 * @param targetMoran the Moran's I that the field was set to; empty if the field is as it was given
 */
public record Scenario(int side, VariogramModel field, int n, OptionalDouble targetMoran) {
    /** The paper's grid, field and sample. */
    public static final Scenario PUBLISHED = new Scenario(40, RentModel.PUBLISHED_FIELD, 88, OptionalDouble.empty());

    private static final double PUBLISHED_INCOME_EFFICIENCY = 1.23;
    static final List<Integer> PUBLISHED_SIDES = List.of(10, 20, 30, 40);
    static final List<Double> PUBLISHED_MORANS = List.of(0.12, 0.25, 0.40);
    private static final double[][] PUBLISHED_TABLE = {
        {1.15, 1.25, 1.61}, {1.22, 1.27, 1.63}, {1.23, 1.75, 1.77}, {1.41, 1.86, 2.28}
    };

    public Scenario {
        Require.that(side >= 4 && side <= 2000, side, "A grid's side", "from 4 to 2000");
        Require.that(
                n >= 2 && n < side * side,
                n,
                "The sample size",
                "at least 2, and below the grid's " + side * side + " cells");
        Require.positive(field.psill(), "The field's psill");
    }

    /**
     * Returns the efficiency for mean income that the paper reports for this grid and Moran's I, if it reports one. It
     * is shown for comparison, and enters no calculation.
     */
    public OptionalDouble publishedEfficiency() {
        if (equals(PUBLISHED)) {
            return OptionalDouble.of(PUBLISHED_INCOME_EFFICIENCY);
        }
        int row = PUBLISHED_SIDES.indexOf(side);
        int column = PUBLISHED_MORANS.indexOf(targetMoran.orElse(0));
        return row < 0 || column < 0 ? OptionalDouble.empty() : OptionalDouble.of(PUBLISHED_TABLE[row][column]);
    }
}
