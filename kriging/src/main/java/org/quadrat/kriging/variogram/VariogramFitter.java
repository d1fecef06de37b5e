package org.quadrat.kriging.variogram;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Gamma;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Notices;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Places;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.autocorrelation.Moran;
import org.quadrat.kriging.internal.ClusterMeans;
import org.quadrat.kriging.internal.Trend;

/**
 * Fits a variogram. Unless told a family it fits all five, within bounds and from several starts, and takes the one
 * with the least AIC. If that fits no better than independent errors (at the 5% level), the answer is a pure nugget.
 */
public final class VariogramFitter {
    public static final FitMethod DEFAULT_METHOD = FitMethod.REML;

    private static final int LEAST_DEGREES_OF_FREEDOM = 5;
    private static final int FEW_OBSERVATIONS = 50;
    private static final double SIGNIFICANCE = 0.05;
    /** The choice of family is opened again if the winner's final deviance is this far above the one that it won by. */
    private static final double FLATTERY = 2;

    private final FitMethod method;
    private List<Family> families = List.of(Family.values());
    private OptionalDouble smoothness = OptionalDouble.empty();
    private boolean anisotropic;
    private boolean nested;
    private boolean thorough;
    private boolean merging;
    /** A design checks its map by cross-validation, so a fit at a limit needs no attention there. */
    private boolean forDesign;

    /** The variance that is taken as measurement error; infinite for the whole nugget. */
    private double error;

    private int exactLimit = 2500;
    private OptionalDouble cutoff = OptionalDouble.empty();
    private OptionalDouble width = OptionalDouble.empty();
    private Execution execution = Execution.standard();

    private VariogramFitter(FitMethod method) {
        this.method = method;
    }

    public static VariogramFitter by(FitMethod method) {
        return new VariogramFitter(method);
    }

    /**
     * Returns a fitter by restricted maximum likelihood. It is the usual choice, and estimates the nugget far better
     * than least squares does.
     */
    public static VariogramFitter reml() {
        return by(FitMethod.REML);
    }

    private VariogramFitter changed(Consumer<VariogramFitter> change) {
        VariogramFitter copy = new VariogramFitter(method);
        copy.families = families;
        copy.smoothness = smoothness;
        copy.anisotropic = anisotropic;
        copy.nested = nested;
        copy.thorough = thorough;
        copy.merging = merging;
        copy.forDesign = forDesign;
        copy.error = error;
        copy.exactLimit = exactLimit;
        copy.cutoff = cutoff;
        copy.width = width;
        copy.execution = execution;
        change.accept(copy);
        return copy;
    }

    /** Fits this family, or chooses among these. */
    public VariogramFitter withFamily(Family first, Family... others) {
        return changed(copy -> copy.families = List.copyOf(EnumSet.of(first, others)));
    }

    /** Holds Matérn's smoothness ν at a value from 0.05 to 20, instead of estimating it. */
    public VariogramFitter withSmoothness(double value) {
        return changed(copy -> copy.smoothness = OptionalDouble.of(new Shape(Family.MATERN, value).parameter()));
    }

    /**
     * Estimates geometric {@link Anisotropy} too: the direction of the longest range, and the ratio of the shortest to
     * it.
     */
    public VariogramFitter withAnisotropy() {
        return changed(copy -> copy.anisotropic = true);
    }

    /**
     * Fits {@link VariogramModel#plus nested} models too, and takes the best of them if it beats the best single
     * structure by a likelihood ratio test at the 5% level. Otherwise the answer is the single structure, with a warning.
     * Least squares gives no such test, so there REML decides, and the nested model must also have the lower AIC.
     *
     * <p>Pairs are made of the exponential, spherical and Gaussian families. If one family was asked for, both
     * structures are of it. They share any anisotropy and smoothness.
     */
    public VariogramFitter withSecondStructure() {
        return changed(copy -> copy.nested = true);
    }

    /**
     * Takes part of the fitted nugget as {@link VariogramModel#withMeasurementError measurement error}. The data cannot
     * tell that part from the rest, so it does not change the fit. If the nugget is smaller, all of it is taken, with a
     * warning.
     *
     * @param variance known from elsewhere, on the scale of the formula's response
     */
    public VariogramFitter withMeasurementError(double variance) {
        return changed(copy -> copy.error = Require.nonNegative(variance, "The measurement error"));
    }

    /** Takes the whole fitted nugget as {@link VariogramModel#withMeasurementError measurement error}. */
    public VariogramFitter withNuggetAsError() {
        return changed(copy -> copy.error = Double.POSITIVE_INFINITY);
    }

    /**
     * Sets the longest distance in the empirical variogram. A likelihood fit uses the observations whatever their
     * distance.
     *
     * @param distance in the coordinates' unit, or metres for degrees; by default a third of the bounding box's
     *     diagonal
     */
    public VariogramFitter withCutoff(double distance) {
        return changed(copy -> copy.cutoff = OptionalDouble.of(Require.positive(distance, "The cutoff")));
    }

    /**
     * Sets the width of the empirical variogram's bins.
     *
     * @param distance in the coordinates' unit, or metres for degrees; by default a fifteenth of the cutoff
     */
    public VariogramFitter withBinWidth(double distance) {
        return changed(copy -> copy.width = OptionalDouble.of(Require.positive(distance, "The bin width")));
    }

    /**
     * Sets the most observations whose final fit uses the exact likelihood, whose time grows as their cube. With more,
     * Vecchia's approximation is used. The default is 2,500, and up to 300 are always fitted exactly.
     *
     * @throws InputException if so many would not fit in memory
     */
    public VariogramFitter withExactLimit(int observations) {
        Require.memory(
                16.0 * observations * observations,
                "The exact likelihood of " + Text.count(observations, "observation"),
                "use a lower limit",
                "fit");
        return changed(copy -> copy.exactLimit = observations);
    }

    /**
     * Compares the families on all the observations, and refines each by a full search. By default a large round is compared on
     * a part of it, and searches are cut short by Newton's method, which is several times faster and ends at nearly the same model.
     */
    public VariogramFitter thorough() {
        return changed(copy -> copy.thorough = true);
    }

    public VariogramFitter with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /** Computes the empirical variogram of the least-squares residuals, without fitting a model. */
    public EmpiricalVariogram empirical(Observations observations) {
        Points points = Embedding.pointsOf(observations.locations());
        if (points.extent() == 0) {
            throw new InputException("All observations are at one place. Check the coordinates.", "coords");
        }
        return new EmpiricalVariogram(
                points, observations.regression().residuals(), cutoff, width, anisotropic, execution);
    }

    /**
     * Fits the variogram of the residuals from the formula's trend, on the scale of the formula's response. A
     * likelihood fit leaves out {@link Observations#withoutRepeats repeated rows}, and says so.
     *
     * @return the best model. A search that did not converge, or that ended at a limit, is reported in its notices
     * @throws InputException if there are too few distinct places (five more than the trend has coefficients are
     *     needed), or too few bins for least squares
     */
    public VariogramFit fit(Observations all) {
        Observations observations = method.usesLikelihood() ? all.withoutRepeats() : all;
        Trend trend = new Trend(observations.regression());
        Points points = Embedding.pointsOf(observations.locations());
        Places places = Places.of(points);
        int needed = trend.basis().length + LEAST_DEGREES_OF_FREEDOM;
        if (places.count() < needed) {
            throw new InputException(
                    "There are too few observations to fit a variogram: " + Text.count(places.count(), "distinct place")
                            + ", where this formula needs at least " + needed
                            + ". Add observations, or give the variogram yourself.",
                    "variogram");
        }
        EmpiricalVariogram empirical = empirical(all);
        List<Notice> notices = new ArrayList<>(empirical.notices());
        notices.addAll(observations.notices());
        if (observations.size() < FEW_OBSERVATIONS) {
            notices.add(Notice.warning(
                    "A variogram fitted to only " + observations.size() + " observations is very uncertain."));
        }
        double[] gaps = Arrays.stream(places.gaps()).sorted().toArray();
        var distances = new SearchSpace.Distances(gaps[gaps.length / 2], points.extent());
        List<FamilySpace> singles = usableFamilies(trend)
                .map(family -> new FamilySpace(family, smoothness, anisotropic, distances))
                .toList();
        List<SearchSpace> spaces = new ArrayList<>(singles);
        if (nested) {
            spaces.addAll(NestedSpace.pairsOf(singles));
        }
        Outcome outcome = method.usesLikelihood()
                ? byLikelihood(
                        spaces,
                        new LikelihoodFit(
                                trend,
                                points,
                                merging ? ClusterMeans.of(observations, points, trend) : Optional.empty(),
                                places.count() < points.size(),
                                method,
                                exactLimit,
                                thorough,
                                execution),
                        trend,
                        notices)
                : byLeastSquares(spaces, new LeastSquaresFit(empirical, method), trend, observations, notices);
        return withError(conclude(outcome, trend, distances, empirical, notices));
    }

    private VariogramFit withError(VariogramFit fit) {
        double nugget = fit.model().nugget();
        List<Notice> notices = new ArrayList<>(fit.notices());
        if (error > nugget && Double.isFinite(error)) {
            notices.add(
                    Notice.warning(
                            "The measurement error, " + Text.rounded(error) + ", exceeds the fitted nugget, "
                                    + Text.rounded(nugget)
                                    + ", so only the nugget is taken as error. Check that it is a variance, on the scale of the formula's response."));
        }
        return new VariogramFit(
                fit.model().withMeasurementError(Math.min(error, nugget)),
                method,
                fit.coefficients(),
                fit.logLikelihood(),
                fit.converged(),
                fit.empirical(),
                fit.candidates(),
                notices);
    }

    private Stream<Family> usableFamilies(Trend trend) {
        if (families.equals(List.of(Family.POWER))) {
            trend.requireConstant();
        }
        return families.stream().filter(family -> family.hasSill() || trend.hasConstant());
    }

    /** The best family's fit, with the p-value of the hypothesis that the errors are independent. */
    private record Outcome(
            FamilyFit best,
            Map<String, Double> coefficients,
            List<VariogramFit.Candidate> candidates,
            double pValue,
            OptionalDouble independentDeviance) {}

    private Outcome byLikelihood(
            List<SearchSpace> spaces, LikelihoodFit likelihood, Trend trend, List<Notice> notices) {
        ToDoubleFunction<FamilyFit> aic = aic(trend);
        List<LikelihoodFit.Found> found = likelihood.fit(spaces, "Fitting the variogram", execution);
        execution.progress().update("Refining the fit", 0, 1);
        List<FamilyFit> fits =
                new ArrayList<>(found.stream().map(LikelihoodFit.Found::fit).toList());
        int single = best(1, spaces, fits, aic);
        FamilyFit best = likelihood.finish(found.get(single));
        // The approximation can flatter a family, above all the spherical. The next best then gets a final fit too.
        for (Set<Integer> finished = new HashSet<>(Set.of(single));
                best.criterion() > fits.get(single).criterion() + FLATTERY; ) {
            fits.set(single, best);
            single = best(1, spaces, fits, aic);
            best = finished.add(single) ? likelihood.finish(found.get(single)) : fits.get(single);
        }
        if (nested) {
            int rival = best(2, spaces, fits, aic);
            SecondStructure second = SecondStructure.test(fits.get(single), fits.get(rival));
            if (second.isSupported()) {
                // The verdict must also hold under the likelihood of the final fit.
                FamilyFit finished = likelihood.finish(found.get(rival));
                second = SecondStructure.test(best, finished);
                best = second.isSupported() ? finished : best;
            }
            if (!second.isSupported()) {
                notices.add(second.refusal());
            }
        }
        execution.progress().update("Refining the fit", 1, 1);
        notices.addAll(likelihood.notices(spaces.size() > 1));
        double gain = Math.max(0, likelihood.independentDeviance() - best.criterion());
        return new Outcome(
                best,
                likelihood.coefficients(best.model()),
                ranked(spaces.size() == 1 ? List.of(best) : fits, spaces, aic),
                Gamma.regularizedGammaQ((best.parameterCount() - 1) / 2.0, gain / 2),
                OptionalDouble.of(likelihood.independentDeviance()));
    }

    private static ToDoubleFunction<FamilyFit> aic(Trend trend) {
        return fit -> fit.criterion() + 2 * (fit.parameterCount() + trend.basis().length);
    }

    /** Returns the position of the least AIC among the fits with so many structures. */
    private static int best(
            int structures, List<SearchSpace> spaces, List<FamilyFit> fits, ToDoubleFunction<FamilyFit> aic) {
        return IntStream.range(0, spaces.size())
                .filter(k -> spaces.get(k).families().size() == structures)
                .boxed()
                .min(Comparator.comparingDouble(k -> aic.applyAsDouble(fits.get(k))))
                .orElseThrow();
    }

    /** The bins wander together, so that a second structure nearly always brings them closer. REML is not misled. */
    private SecondStructure secondStructureByReml(List<SearchSpace> spaces, Observations all) {
        Observations observations = all.withoutRepeats();
        Trend trend = new Trend(observations.regression());
        Points points = Embedding.pointsOf(observations.locations());
        LikelihoodFit likelihood = new LikelihoodFit(
                trend,
                points,
                Optional.empty(),
                Places.of(points).count() < points.size(),
                FitMethod.REML,
                exactLimit,
                thorough,
                execution);
        List<FamilyFit> fits = likelihood.fit(spaces, "Testing the second structure", execution).stream()
                .map(LikelihoodFit.Found::fit)
                .toList();
        return SecondStructure.test(
                fits.get(best(1, spaces, fits, aic(trend))), fits.get(best(2, spaces, fits, aic(trend))));
    }

    private Outcome byLeastSquares(
            List<SearchSpace> spaces,
            LeastSquaresFit leastSquares,
            Trend trend,
            Observations observations,
            List<Notice> notices) {
        List<FamilyFit> fits =
                execution.map("Fitting the variogram", spaces.size(), k -> leastSquares.fit(spaces.get(k)));
        FamilyFit best = fits.get(best(1, spaces, fits, leastSquares::penalised));
        if (nested) {
            FamilyFit rival = fits.get(best(2, spaces, fits, leastSquares::penalised));
            SecondStructure second = secondStructureByReml(spaces, observations);
            if (second.isSupported()
                    && rival.model().isNested()
                    && leastSquares.penalised(rival) < leastSquares.penalised(best)) {
                best = rival;
            } else {
                notices.add(second.refusal());
            }
        }
        // The bins are far from independent, so their sum of squares gives no test of spatial structure. Moran's I of
        // the residuals is tested instead.
        Neighbours nearest = Neighbours.nearest(observations.locations(), Math.min(8, (observations.size() - 1) / 2));
        return new Outcome(
                best,
                trend.leastSquaresCoefficients(),
                ranked(fits, spaces, leastSquares::penalised),
                Moran.using(nearest)
                        .with(execution.silent())
                        .test(trend.residuals())
                        .pValue(),
                OptionalDouble.empty());
    }

    /** A pair that fell back to one structure only repeats a single family, and is not listed. */
    private static List<VariogramFit.Candidate> ranked(
            List<FamilyFit> fits, List<SearchSpace> spaces, ToDoubleFunction<FamilyFit> aic) {
        return IntStream.range(0, fits.size())
                .filter(k -> fits.get(k).model().structures().size()
                        == spaces.get(k).families().size())
                .mapToObj(fits::get)
                .map(fit -> new VariogramFit.Candidate(
                        fit.model(), fit.criterion(), aic.applyAsDouble(fit), fit.converged()))
                .sorted(Comparator.comparingDouble(VariogramFit.Candidate::aic))
                .toList();
    }

    private VariogramFit conclude(
            Outcome outcome,
            Trend trend,
            SearchSpace.Distances distances,
            EmpiricalVariogram empirical,
            List<Notice> notices) {
        FamilyFit best = outcome.best;
        boolean significant = outcome.pValue < SIGNIFICANCE;
        if (!best.model().hasSpatialStructure() || (!significant && families.size() > 1)) {
            notices.add(
                    Notices.warningIf(
                            !forDesign,
                            "The data show no spatial structure beyond the trend, so the variogram is a pure nugget and its scale means nothing. Predictions rest on the trend alone."));
            double variance = Vectors.dot(trend.residuals(), trend.residuals())
                    / (trend.residuals().length - (method == FitMethod.ML ? 0 : trend.basis().length));
            VariogramModel nugget = families.size() > 1
                    ? VariogramModel.exponential(variance, 0, distances.gap())
                    : best.model().rescaled(variance, 0);
            OptionalDouble logLikelihood = outcome.independentDeviance.stream()
                    .map(deviance -> -deviance / 2)
                    .findFirst();
            return new VariogramFit(
                    nugget,
                    method,
                    trend.leastSquaresCoefficients(),
                    logLikelihood,
                    true,
                    empirical,
                    outcome.candidates,
                    notices);
        }
        if (!significant) {
            notices.add(Notices.warningIf(
                    !forDesign,
                    "The spatial structure in this fit could be chance (p = " + Text.fixed(outcome.pValue, 2)
                            + "). A pure nugget fits about as well."));
        }
        if (!best.converged()) {
            notices.add(
                    Notice.warning(
                            "The variogram fit did not converge. The model is the best that was found; try another family or method."));
        }
        if (method == FitMethod.ML && !best.model().family().hasSill()) {
            notices.add(
                    Notice.warning(
                            "A power variogram has no mean, so ML takes the intercept to be the field's level at the centre of the data. REML needs no such choice."));
        }
        if (best.model().nugget() <= 2e-6 * best.model().spatialSemivariance(distances.reference())) {
            notices.add(
                    Notices.warningIf(
                            !forDesign,
                            "The nugget stopped at its lower limit, 0. Under this model, units at one place do not differ at all."));
        }
        best.edges().forEach(edge -> notices.add(Notices.warningIf(!forDesign, edge)));
        OptionalDouble logLikelihood =
                method.usesLikelihood() ? OptionalDouble.of(-best.criterion() / 2) : OptionalDouble.empty();
        return new VariogramFit(
                best.model(),
                method,
                outcome.coefficients,
                logLikelihood,
                best.converged(),
                empirical,
                outcome.candidates,
                notices);
    }

    /** Leaves the power family out of a choice among several, for work that needs a range. */
    @Internal
    public VariogramFitter needingSill() {
        return families.size() == 1
                ? this
                : changed(copy -> copy.families =
                        families.stream().filter(Family::hasSill).toList());
    }

    /** Finds the likelihood from {@link ClusterMeans}, where many observations share a place and their predictors. */
    @Internal
    public VariogramFitter byClusterMeans() {
        return changed(copy -> copy.merging = true);
    }

    /** Tells of a fit at a limit in a note, and not in a warning. */
    @Internal
    public VariogramFitter forDesign() {
        return changed(copy -> copy.forDesign = true);
    }

    /** Every setting that can change a fit, as text. */
    @Internal
    public String settings() {
        return List.of(method, families, smoothness, anisotropic, nested, thorough, error, exactLimit, cutoff, width)
                .toString();
    }
}
