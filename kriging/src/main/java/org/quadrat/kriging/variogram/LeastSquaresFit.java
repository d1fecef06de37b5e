package org.quadrat.kriging.variogram;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/**
 * Fits a model to the bins of an empirical variogram. For a given shape, the best non-negative nugget and height have
 * a closed form, so only the shape is searched.
 */
final class LeastSquaresFit {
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

    /** Akaike's criterion as if the bins were independent: enough to weigh one more parameter against a closer fit. */
    double penalised(FamilyFit fit) {
        return bins.size() * Math.log(Math.max(fit.criterion(), Double.MIN_NORMAL) / bins.size())
                + 2 * fit.parameterCount();
    }

    FamilyFit fit(SearchSpace space) {
        // On the log scale the search does not depend on the unit of the data.
        ToDoubleFunction<double[]> error = point -> Math.log(Double.MIN_NORMAL + bestHeights(space.model(point)).error);
        List<Minimiser.Minimum> scan = space.starts(40).stream()
                .map(start -> new Minimiser.Minimum(start, error.applyAsDouble(start), false))
                .toList();
        Minimiser.Minimum best = Starts.best(Starts.mostPromising(scan, 3).stream()
                .map(start -> nearStart(error, space, start))
                .map(found -> Minimiser.minimise(error, found.point(), space.lower(), space.upper(), 0.9, 1e-7)));
        VariogramModel shape = space.model(best.point());
        Heights heights = bestHeights(shape);
        return new FamilyFit(
                shape.rescaled(heights.nugget, heights.factor),
                heights.error,
                space.parameterCount(),
                best.converged(),
                space.edges(best.point()));
    }

    /** With one parameter the scan is fine enough to bracket a minimum, so the first search keeps close to it. */
    private static Minimiser.Minimum nearStart(ToDoubleFunction<double[]> error, SearchSpace space, double[] start) {
        if (start.length > 1) {
            return Minimiser.minimise(error, start, space.lower(), space.upper(), 0.3, 1e-7);
        }
        double step = 0.1;
        double[] from = {Math.max(space.lower()[0], start[0] - 3 * step)};
        double[] to = {Math.min(space.upper()[0], start[0] + 3 * step)};
        return Minimiser.minimise(error, start, from, to, step, 1e-7);
    }

    private record Heights(double nugget, double factor, double error) {}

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

    /** Averaged over three directions that span the bin's sector. */
    private static double meanRise(VariogramModel shape, double distance, double azimuth) {
        double third = 180.0 / EmpiricalVariogram.SECTORS / 3;
        return Vectors.sum(
                        3,
                        k -> shape.spatialSemivariance(
                                distance * shape.anisotropy().stretch(azimuth + (k - 1) * third)))
                / 3;
    }
}
