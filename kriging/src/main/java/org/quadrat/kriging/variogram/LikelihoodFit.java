package org.quadrat.kriging.variogram;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.internal.ClusterMeans;
import org.quadrat.kriging.internal.Trend;

/**
 * Fits a model by maximum likelihood or REML.
 *
 * <p>For a given correlation structure, the best trend and overall variance have closed forms. The search therefore
 * covers only the shape and the nugget's share of the variance. A point of the search is a point of the
 * {@link SearchSpace} followed by the square root of that share.
 *
 * <p>With many observations, three likelihoods are used in turn. A coarse Vecchia approximation explores from several
 * starts, a finer one compares the families, and the exact likelihood, where it is affordable, refines the winner. Unless the
 * fit is thorough, the first two see only a part of a large round, and each guides the search under the next.
 */
final class LikelihoodFit {
    /** Up to this many observations, every step uses the exact likelihood. */
    private static final int ALWAYS_EXACT = 300;

    private static final int EXPLORING_NEIGHBOURS = 8;

    /** The most observations on which a quick fit explores, and on which it compares families. */
    private static final int MOST_EXPLORED = 2000;

    private static final int MOST_COMPARED = 4000;

    /** A guided search ends when a further step promises less than this fall in the deviance of the observations that it sees. */
    private static final double LEAST_GAIN = 5e-3;
    /** Below this root of the nugget's share, a search is checked on the share's logarithm. */
    private static final double SMALL_ROOT_SHARE = 0.05;
    /** A search has stalled if the deviance can still fall by this much. */
    private static final double STALLED = 0.2;
    /** A start whose deviance is within this of the best is worth a search of its own. */
    private static final double NEAR_DEVIANCE = 2;

    /**
     * The nugget's share is searched as its square root, which spreads out the small shares. Searches start from these
     * roots.
     */
    private static final double[] STARTING_ROOT_SHARES = {0.3, 0.75};

    /**
     * Shared places, or the Gaussian family, make the covariance matrix singular without a nugget. The root of the
     * nugget's share is then kept above this.
     */
    private static final double LEAST_SAFE_ROOT_SHARE = 1e-3;

    private final Trend trend;
    private final Optional<ClusterMeans> merged;
    private final double logCounts;
    private final boolean restricted;
    private final int exactLimit;
    private final boolean hasRepeatedPlaces;
    private final boolean thorough;
    private final Execution execution;
    private final Whitening exploring;
    private final Whitening comparing;
    private final Whitening finishing;

    LikelihoodFit(
            Trend trend,
            Points points,
            Optional<ClusterMeans> merged,
            boolean hasRepeatedPlaces,
            FitMethod method,
            int exactLimit,
            boolean thorough,
            Execution execution) {
        this.thorough = thorough;
        this.execution = execution;
        this.exactLimit = Math.max(ALWAYS_EXACT, exactLimit);
        this.trend = trend;
        this.restricted = method == FitMethod.REML;
        this.hasRepeatedPlaces = hasRepeatedPlaces;
        this.merged = merged;
        Field.Domain domain = merged.map(ClusterMeans::clusters)
                .map(clusters -> Field.Domain.of(clusters.points(), clusters.sizes()))
                .orElseGet(() -> Field.Domain.of(points));
        logCounts = Arrays.stream(domain.counts()).map(Math::log).sum();
        Whitening exact = Whitening.exact(domain, execution.silent());
        if (size() <= ALWAYS_EXACT) {
            exploring = exact;
            comparing = exact;
            finishing = exact;
        } else {
            Vecchia fine = Vecchia.of(domain, execution);
            exploring = fine.withNeighbours(EXPLORING_NEIGHBOURS)
                    .ofPart(thorough ? rows() : MOST_EXPLORED)
                    .forSearch(!thorough);
            comparing = fine.ofPart(compared()).forSearch(!thorough);
            finishing = size() <= exactLimit ? exact : compared() == rows() ? comparing : fine.forSearch(!thorough);
        }
    }

    private int size() {
        return trend.residuals().length;
    }

    /** The number of values that are whitened: the observations, or their clusters' means. */
    private int rows() {
        return size() - merged.map(ClusterMeans::deviations).orElse(0);
    }

    private int compared() {
        return thorough ? rows() : Math.min(rows(), MOST_COMPARED);
    }

    /** A family's fit, with the point of its search space from which it can be finished. */
    record Found(SearchSpace space, double[] point, FamilyFit fit) {}

    /** Fits each space. Those of single structures must come before the nested ones, whose searches start from them. */
    List<Found> fit(List<SearchSpace> spaces, String step, Execution execution) {
        int count = (int)
                spaces.stream().filter(space -> !(space instanceof NestedSpace)).count();
        List<Found> singles = execution.map(step, count, k -> {
            SearchSpace space = spaces.get(k);
            return found(comparing, space, compare(space, explore(space)));
        });
        List<Found> all = new ArrayList<>(singles);
        if (count < spaces.size()) {
            all.addAll(execution.map(
                    "Fitting two structures",
                    spaces.size() - count,
                    k -> fit((NestedSpace) spaces.get(count + k), singles)));
        }
        return all;
    }

    /**
     * The coarse likelihood can miss a small structure beside a large one. The search therefore starts next to the
     * single fits, and also from the explored point if that comes near to what it found.
     */
    private Found fit(NestedSpace space, List<Found> singles) {
        Minimiser.Minimum beside = Starts.best(singles.stream()
                .flatMap(single -> space.startsBeside(single.space, single.point).stream()
                        .map(shape -> append(
                                shape, Math.max(LEAST_SAFE_ROOT_SHARE, 0.9 * single.point[single.point.length - 1]))))
                .map(start -> new Minimiser.Minimum(start, deviance(comparing, space, start), false)));
        Minimiser.Minimum best = compare(space, beside.point());
        double[] explored = explore(space);
        if (deviance(comparing, space, explored) < best.value() + NEAR_DEVIANCE) {
            best = Starts.best(Stream.of(best, compare(space, explored)));
        }
        return found(comparing, space, best);
    }

    private Minimiser.Minimum compare(SearchSpace space, double[] start) {
        return size() <= ALWAYS_EXACT
                ? search(comparing, space, start, 0.1, 1e-6)
                : refine(
                        comparing,
                        exploring,
                        space,
                        start,
                        LEAST_GAIN * rows() / compared(),
                        from -> search(comparing, space, from, 0.1, 2e-3));
    }

    /** Tries the guided search unless the fit is thorough, and leaves to the full search what that does not settle. */
    private Minimiser.Minimum refine(
            Whitening whitening,
            Whitening guide,
            SearchSpace space,
            double[] start,
            double leastGain,
            Function<double[], Minimiser.Minimum> fullSearch) {
        if (thorough) {
            return fullSearch.apply(start);
        }
        Minimiser.Minimum guided = new GuidedSearch(
                        point -> deviance(whitening, space, point), lower(space), append(space.upper(), 1), execution)
                .minimise(point -> deviance(guide, space, point), start, leastGain);
        return guided.converged() ? guided : fullSearch.apply(guided.point());
    }

    private double[] lower(SearchSpace space) {
        return append(
                space.lower(),
                hasRepeatedPlaces || space.families().contains(Family.GAUSSIAN) ? LEAST_SAFE_ROOT_SHARE : 0);
    }

    private double[] explore(SearchSpace space) {
        boolean cheap = size() <= ALWAYS_EXACT;
        List<Minimiser.Minimum> scan = space.starts(cheap ? 24 : 12).stream()
                .map(shape -> Starts.best(Arrays.stream(STARTING_ROOT_SHARES)
                        .mapToObj(rootShare -> append(shape, rootShare))
                        .map(start -> new Minimiser.Minimum(start, deviance(exploring, space, start), false))))
                .toList();
        // Only the spherical likelihood is known for its many local maxima.
        int searches = (cheap ? 3 : 2) * (space.families().contains(Family.SPHERICAL) ? 2 : 1);
        return Starts.best(Starts.mostPromising(scan, searches).stream()
                        .map(start -> search(exploring, space, start, 0.15, 0.01)))
                .point();
    }

    /** Refines the winning family's fit under the most exact likelihood that is affordable. */
    FamilyFit finish(Found winner) {
        if (size() <= ALWAYS_EXACT) {
            return winner.fit;
        }
        Minimiser.Minimum minimum = refine(
                finishing,
                comparing,
                winner.space,
                winner.point,
                LEAST_GAIN,
                from -> search(finishing, winner.space, from, 0.03, 5e-4));
        return found(finishing, winner.space, minimum).fit;
    }

    /**
     * A smooth field's likelihood depends on the order of magnitude of a tiny nugget. Its valley is then too narrow for a search on the
     * root of the share, so the search is repeated on the logarithm.
     */
    private Minimiser.Minimum unstalled(Whitening whitening, SearchSpace space, Minimiser.Minimum minimum) {
        int last = minimum.point().length - 1;
        double root = minimum.point()[last];
        if (root >= SMALL_ROOT_SHARE || !Field.isSmooth(unitModel(space, minimum.point()))) {
            return minimum;
        }
        UnaryOperator<double[]> fromLog = point -> append(Arrays.copyOf(point, last), Math.exp(point[last]));
        Minimiser.Minimum further = Minimiser.minimise(
                point -> deviance(whitening, space, fromLog.apply(point)),
                append(Arrays.copyOf(minimum.point(), last), Math.log(Math.max(root, LEAST_SAFE_ROOT_SHARE))),
                append(space.lower(), Math.log(Math.max(lower(space)[last], LEAST_SAFE_ROOT_SHARE / 1000))),
                append(space.upper(), 0),
                0.1,
                2e-3);
        return further.value() < minimum.value() - STALLED
                ? new Minimiser.Minimum(fromLog.apply(further.point()), further.value(), further.converged())
                : minimum;
    }

    private Minimiser.Minimum search(
            Whitening whitening, SearchSpace space, double[] start, double step, double tolerance) {

        return Minimiser.minimise(
                point -> deviance(whitening, space, point),
                start,
                lower(space),
                append(space.upper(), 1),
                step,
                tolerance);
    }

    /** A fit to a part is judged on all the observations, since scaling up its deviance would exaggerate chance differences. */
    private Found found(Whitening searched, SearchSpace space, Minimiser.Minimum reached) {
        Minimiser.Minimum minimum = unstalled(searched, space, reached);
        Whitening whitening = compared() < rows() ? finishing : searched;
        VariogramModel unit = unitModel(space, minimum.point());
        Profile profile = profile(whitening, unit)
                .orElseThrow(() -> new InputException(
                        "The likelihood of the "
                                + space.families().stream().map(Text::label).collect(Collectors.joining("+"))
                                + " family cannot be computed for these observations. Try another family.",
                        "family"));
        VariogramModel model = unit.rescaled(unit.nugget() * profile.variance, profile.variance);
        return new Found(
                space,
                minimum.point(),
                new FamilyFit(
                        model,
                        profile.deviance,
                        space.parameterCount(),
                        minimum.converged(),
                        space.edges(minimum.point())));
    }

    private double deviance(Whitening whitening, SearchSpace space, double[] point) {
        return profile(whitening, unitModel(space, point))
                .map(Profile::deviance)
                .orElse(Double.POSITIVE_INFINITY);
    }

    /** Returns the model at a point of the search, up to the overall variance by which it will be multiplied. */
    private static VariogramModel unitModel(SearchSpace space, double[] point) {
        double share = Vectors.square(point[point.length - 1]);
        return space.model(point).rescaled(share, 1 - share);
    }

    private static double[] append(double[] values, double last) {
        return Vectors.of(values.length + 1, k -> k < values.length ? values[k] : last);
    }

    /**
     * The likelihood of one correlation structure, at its best trend and variance.
     *
     * @param deviance −2 times the log likelihood; that of a part of the observations is scaled to all
     * @param variance the factor by which the model's variances must be multiplied
     * @param correction what generalised least squares adds to the ordinary coefficients, on the trend's basis
     */
    private record Profile(double deviance, double variance, double[] correction) {}

    private Optional<Profile> profile(Whitening whitening, VariogramModel model) {
        return merged.map(means -> whitening
                        .apply(model, means.basis(), means.residuals())
                        .map(data -> withDeviations(data, means, model.nugget())))
                .orElseGet(() ->
                        whitening.apply(model, trend.basis(), trend.residuals()).map(this::profile));
    }

    /** Adds the deviations from the clusters' means, each with the nugget as its variance, in the share of the means that was whitened. */
    private Profile withDeviations(Whitening.Whitened data, ClusterMeans means, double nugget) {
        double share = data.response().length / (double) rows();
        return profile(
                data,
                share * means.deviations(),
                share * means.squaresWithin() / nugget,
                share * (logCounts + means.deviations() * Math.log(nugget)));
    }

    private Profile profile(Whitening.Whitened data) {
        return profile(data, 0, 0, 0);
    }

    private Profile profile(Whitening.Whitened data, double moreRows, double moreSquares, double moreLogDeterminant) {
        LeastSquares fit = new LeastSquares(data.columns());
        double[] residuals = fit.residuals(data.response());
        double rows = residuals.length + moreRows;
        double degrees = rows - (restricted ? fit.columnCount() : 0);
        double variance = (Vectors.dot(residuals, residuals) + moreSquares) / degrees;
        // REML adds log|X'K⁻¹X|, with X as the user gave it, so that the value matches nlme's.
        double trendCost = restricted ? fit.logDeterminant() + trend.logDeterminant() : 0;
        return new Profile(
                (degrees * (Math.log(2 * Math.PI * variance) + 1)
                                + data.logDeterminant()
                                + moreLogDeterminant
                                + trendCost)
                        * (size() / rows),
                variance,
                fit.coefficients(data.response()));
    }

    /** −2 log likelihood of independent errors. */
    double independentDeviance() {
        return profile(new Whitening.Whitened(trend.basis(), trend.residuals(), 0)).deviance;
    }

    /** The trend's coefficients by generalised least squares. */
    Map<String, Double> coefficients(VariogramModel model) {
        return trend.coefficients(profile(finishing, model).orElseThrow().correction);
    }

    List<Notice> notices(boolean comparedFamilies) {
        String vecchia = "Vecchia's approximate likelihood, in which each "
                + (merged.isPresent() ? "cluster's mean" : "observation") + " depends on its " + Vecchia.NEIGHBOURS
                + " nearest predecessors";
        if (size() > exactLimit) {
            return List.of(Notice.approximation("With more than " + Text.count(exactLimit, "observation")
                    + ", the variogram is fitted by " + vecchia + "."
                    + (compared() < rows() && comparedFamilies
                            ? " Families are compared on "
                                    + Text.count(compared(), merged.isPresent() ? "cluster" : "observation") + "."
                            : "")));
        }
        List<Notice> notices = new ArrayList<>(Cholesky.notices(rows()));
        if (size() > ALWAYS_EXACT && comparedFamilies) {
            notices.add(Notice.approximation(
                    "Variogram families are compared by " + vecchia + ". The chosen one is then fitted exactly."));
        }
        return notices;
    }
}
