package org.quadrat.kriging.simulation;

import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * Finds the variogram whose fields have a given Moran's I, as a ratio of expectations, under given neighbours. That is
 * exact for up to 2,500 units, and from a sample of pairs for more.
 */
public final class MoranTarget {
    private static final int MOST_EXACT_UNITS = 2500;
    private static final int SAMPLED_UNITS = 600;
    private static final int HALVINGS = 22;

    private static final double NEAR_ENOUGH = 0.005;

    /** What is changed to reach the target. The total sill stays as it is. */
    public enum Lever {
        SCALE,
        NUGGET
    }

    /**
     * The outcome of a search.
     *
     * @param model the variogram with the wanted Moran's I; empty if the target is above the greatest
     * @param greatest the greatest I that the lever can give
     */
    public record Result(Optional<VariogramModel> model, double greatest) {
        /** Says in a sentence that the target was out of reach. */
        @Internal
        public String shortfall(double target, String weights, Lever lever) {
            return "A Moran's I of " + Text.rounded(target) + " cannot be reached with " + weights
                    + " weights by changing the " + Text.label(lever) + ": the most is " + Text.fixed(greatest, 3)
                    + ".";
        }
    }

    private final Points points;
    private final Neighbours neighbours;
    private final int[] rows;
    private final int[] columns;

    private MoranTarget(Locations locations, Neighbours neighbours) {
        Require.sameSize(locations.size(), neighbours.size(), "lists of neighbours");
        this.points = Embedding.pointsOf(locations);
        this.neighbours = neighbours;
        int count = locations.size() <= MOST_EXACT_UNITS ? locations.size() : SAMPLED_UNITS;
        this.rows = Vectors.randomSubset(
                locations.size(), count, RandomStreams.of(0).generator());
        this.columns = Vectors.randomSubset(
                locations.size(), count, RandomStreams.of(1).generator());
    }

    public static MoranTarget of(Locations locations, Neighbours neighbours) {
        return new MoranTarget(locations, neighbours);
    }

    /**
     * Returns the Moran's I of a model's fields, as the expectation of its numerator over that of its denominator. Both
     * follow from the semivariances γ: for centred values, E z_i·z_j = γ̄_i + γ̄_j − γ̄ − γ_ij, where the bars are
     * means over all units.
     */
    public double expected(VariogramModel model) {
        return ratio(model).value();
    }

    /** Both expectations are weighted sums of the pairs' semivariances, whose weights depend on the model only by its anisotropy. */
    private SemivarianceRatio ratio(VariogramModel model) {
        SemivarianceRatio ratio = new SemivarianceRatio(model, points);
        boolean exact = rows.length == points.size();
        // The weight of each row's mean γ̄_i in the numerator. From a sample, a neighbour's mean is taken to be γ̄,
        // which then cancels.
        double[] ofRowMean = new double[rows.length];
        int linked = 0;
        for (int r = 0; r < rows.length; r++) {
            int i = rows[r];
            double[] total = new double[1];
            neighbours.forEach(i, (j, weight) -> total[0] += weight);
            if (total[0] > 0) {
                linked++;
                ofRowMean[r]++;
                neighbours.forEach(i, (j, weight) -> {
                    ratio.add(i, j, -weight / total[0], 0);
                    if (exact) {
                        ofRowMean[j] += weight / total[0];
                    }
                });
            }
        }
        if (linked == 0) {
            throw new InputException("No unit has a neighbour, so Moran's I is undefined.", "neighbours");
        }
        double ofMean = exact ? (double) linked / rows.length : 0;
        for (int r = 0; r < rows.length; r++) {
            // Where all pairs are used, each is visited once, for both its units.
            for (int c = 0; c < (exact ? r : columns.length); c++) {
                double above = ofRowMean[r] - ofMean + (exact ? ofRowMean[c] - ofMean : 0);
                ratio.add(rows[r], columns[c], above / columns.length, (exact ? 2.0 : 1.0) / columns.length);
            }
        }
        return ratio;
    }

    /**
     * Changes one parameter of a variogram, by bisection, until its fields have the wanted Moran's I.
     *
     * @param target the wanted I: above 0 and below 1
     * @param start a variogram with a partial sill above 0, which supplies everything that is not changed
     * @param lever whether the scale or the nugget's share of the sill is changed
     * @throws InputException if units that share places keep I above the target at every scale
     */
    public Result reach(double target, VariogramModel start, Lever lever) {
        Require.that(target > 0 && target < 1, target, "Moran's I", "above 0 and below 1");
        double sill = start.nugget() + Require.positive(start.psill(), "The psill");
        double extent = points.extent();
        DoubleFunction<VariogramModel> model = t -> lever == Lever.NUGGET
                ? start.rescaled((1 - t) * sill, t * sill / start.psill())
                : start.withScale(extent * 1e-6 * Math.pow(3e6, t));
        ToDoubleFunction<VariogramModel> moran = ratio(start).forOtherModels().orElse(this::expected);
        double greatest = moran.applyAsDouble(model.apply(1));
        if (greatest < target) {
            return new Result(Optional.empty(), greatest);
        }
        double low = 0;
        double high = 1;
        for (int halving = 0; halving < HALVINGS; halving++) {
            double middle = (low + high) / 2;
            if (moran.applyAsDouble(model.apply(middle)) < target) {
                low = middle;
            } else {
                high = middle;
            }
        }
        // A bisection that never left its lower end has not shown that the target lies between its ends.
        double least = low == 0 ? moran.applyAsDouble(model.apply(0)) : target;
        if (least > target + NEAR_ENOUGH) {
            throw new InputException("A Moran's I of " + Text.rounded(target) + " cannot be reached by changing the "
                    + Text.label(lever) + ": the least is " + Text.fixed(least, 3)
                    + ", because units at one place stay alike. Give the variogram a larger nugget.");
        }
        return new Result(Optional.of(model.apply(high)), greatest);
    }
}
