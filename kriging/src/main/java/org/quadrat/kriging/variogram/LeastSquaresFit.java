package org.quadrat.kriging.variogram;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/**
 * Fits a model to the bins of an empirical variogram by least squares. Once the range and any other shape parameters
 * are fixed, the model is linear in the nugget and the partial sill (or slope). Those two then follow from a
 * regression, so only the shape has to be searched for.
 */
final class LeastSquaresFit {
    /** A smaller fall in the log of the error is within the tolerance of a search, and is no better fit. */
    private static final double LEAST_LOG_GAIN = 1e-6;

    private final List<EmpiricalVariogram.Bin> bins = new ArrayList<>();
    private final List<Double> azimuths = new ArrayList<>();
    private final double[] weights;
    private final double[] observed;

    LeastSquaresFit(EmpiricalVariogram empirical, FitMethod method) {
        List<EmpiricalVariogram.Direction> directions = empirical.directions().isEmpty()
                ? List.of(new EmpiricalVariogram.Direction(0, empirical.bins()))
                : empirical.directions();
        for (EmpiricalVariogram.Direction direction : directions) {
            // A bin made only of pairs at one place would have an infinite weight.
            direction.bins().stream()
                    .filter(bin -> method == FitMethod.OLS || bin.distance() > 0)
                    .forEach(bin -> {
                        bins.add(bin);
                        azimuths.add(direction.azimuth());
                    });
        }
        if (bins.size() < 4) {
            throw new InputException(
                    "Only " + Text.count(bins.size(), "bin")
                            + " of the empirical variogram hold pairs, and least squares needs 4. Use a longer cutoff or narrower bins, or fit by likelihood.",
                    "cutoff");
        }
        weights = bins.stream()
                .mapToDouble(bin -> method == FitMethod.WLS ? bin.pairs() / Vectors.square(bin.distance()) : 1)
                .toArray();
        observed =
                bins.stream().mapToDouble(EmpiricalVariogram.Bin::semivariance).toArray();
        if (Vectors.max(observed) == 0) {
            throw new InputException("No two observations within the cutoff differ. Use a longer cutoff.", "cutoff");
        }
    }

    /**
     * Returns Akaike's criterion as if the bins were independent. They are not, but it serves to weigh one more
     * parameter against a closer fit.
     */
    double penalised(FamilyFit fit) {
        return bins.size() * Math.log(Math.max(fit.criterion(), Double.MIN_NORMAL) / bins.size())
                + 2 * fit.parameterCount();
    }

    FamilyFit fit(SearchSpace space) {
        if (space.families().size() > 1 && bins.size() <= space.parameterCount()) {
            throw new InputException(
                    "Only " + Text.count(bins.size(), "bin")
                            + " of the empirical variogram hold pairs, and two structures need "
                            + (space.parameterCount() + 1) + ". Use narrower bins, or fit by likelihood.",
                    "width");
        }
        // On the log scale the search does not depend on the unit of the data.
        ToDoubleFunction<double[]> error = point -> Math.log(Double.MIN_NORMAL + bestHeights(space.model(point)).error);
        List<Minimiser.Minimum> scan = space.starts(40).stream()
                .map(start -> new Minimiser.Minimum(start, error.applyAsDouble(start), false))
                .toList();
        Minimiser.Minimum best = Starts.best(Starts.mostPromising(scan, 3).stream()
                .map(start -> near(error, space, start, start.length == 1 ? 0.1 : 0.3))
                .map(found -> near(error, space, found.point(), 0.9)));
        if (best.point().length == 1) {
            // The winner may have stopped at the end of its interval, with the error still falling.
            Minimiser.Minimum further =
                    Minimiser.minimise(error, best.point(), space.lower(), space.upper(), 0.9, 1e-7);
            best = further.value() < best.value() - LEAST_LOG_GAIN ? further : best;
        }
        VariogramModel shape = space.model(best.point());
        Heights heights = bestHeights(shape);
        return new FamilyFit(
                shape.rescaled(heights.nugget, heights.factor),
                heights.error,
                space.parameterCount(),
                best.converged(),
                space.edges(best.point()));
    }

    /** Searches from a start. With one parameter it keeps within three steps, so that each start has its own valley. */
    private static Minimiser.Minimum near(
            ToDoubleFunction<double[]> error, SearchSpace space, double[] start, double step) {
        if (start.length > 1) {
            return Minimiser.minimise(error, start, space.lower(), space.upper(), step, 1e-7);
        }
        double[] from = {Math.max(space.lower()[0], start[0] - 3 * step)};
        double[] to = {Math.min(space.upper()[0], start[0] + 3 * step)};
        return Minimiser.minimise(error, start, from, to, step, 1e-7);
    }

    /** A nugget, the factor by which a shape's semivariance is multiplied, and their weighted sum of squared errors. */
    private record Heights(double nugget, double factor, double error) {}

    /**
     * Regresses the bins' semivariances on the shape's. If the slope is not positive the answer is a pure nugget, and
     * if the intercept is negative the line is fitted again through the origin.
     */
    private Heights bestHeights(VariogramModel shape) {
        int size = bins.size();
        double[] rise = Vectors.of(size, b -> meanRise(shape, bins.get(b).distance(), azimuths.get(b)));
        double total = Vectors.sum(weights);
        double meanRise = Vectors.dot(weights, rise) / total;
        double meanObserved = Vectors.dot(weights, observed) / total;
        double spread = Vectors.sum(size, b -> weights[b] * Vectors.square(rise[b] - meanRise));
        double slope =
                Vectors.sum(size, b -> weights[b] * (rise[b] - meanRise) * (observed[b] - meanObserved)) / spread;
        if (!(slope > 0 && spread > 1e-20 * total * meanRise * meanRise)) {
            return heights(meanObserved, 0, rise);
        }
        if (meanObserved < slope * meanRise) {
            return heights(
                    0,
                    Vectors.sum(size, b -> weights[b] * rise[b] * observed[b])
                            / Vectors.sum(size, b -> weights[b] * rise[b] * rise[b]),
                    rise);
        }
        return heights(meanObserved - slope * meanRise, slope, rise);
    }

    private Heights heights(double nugget, double factor, double[] rise) {
        return new Heights(
                nugget,
                factor,
                Vectors.sum(rise.length, b -> weights[b] * Vectors.square(observed[b] - nugget - factor * rise[b])));
    }

    /** Returns the shape's semivariance at a distance, averaged over three directions that span the bin's sector. */
    private static double meanRise(VariogramModel shape, double distance, double azimuth) {
        double third = 180.0 / EmpiricalVariogram.SECTORS / 3;
        return Vectors.sum(
                        3,
                        k -> shape.spatialSemivariance(
                                distance * shape.anisotropy().stretch(azimuth + (k - 1) * third)))
                / 3;
    }
}
