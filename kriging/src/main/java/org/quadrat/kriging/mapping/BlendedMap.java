package org.quadrat.kriging.mapping;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.matrix.NonNegativeFit;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;

/**
 * Kriging and forests, blended by cross-validation, with error variances that vary with the covariates.
 *
 * <p>There are four candidates: the overall mean; the linear map; a forest of the values; and the linear map corrected
 * by a forest of its errors. The forests see the covariates, the coordinates, their sum and difference, and the linear
 * map's prediction. The blend is the non-negative least-squares fit of the observations on the candidates' held-out
 * predictions. A third forest predicts the size of the blend's errors, and is combined with the linear map's standard
 * deviation.
 *
 * <p>A forest cannot extrapolate, so the map is flat beyond the observed covariates unless the linear map has a share.
 */
public final class BlendedMap {
    /** Forests cannot be validated on fewer. */
    public static final int LEAST_OBSERVATIONS = 20;

    private static final List<String> CANDIDATES = List.of("mean", "linear", "forest", "corrected_linear");
    private static final int TREES = 150;
    private static final int ERROR_TREES = 100;
    private static final int LEAF = 3;
    private static final int MOST_FOR_ALL_TREES = 500_000;
    /** Noise in an error's size costs a design little, so a quick prediction uses this share of those trees. */
    private static final double QUICK_ERROR_TREES = 0.5;

    /** Rows are predicted in blocks that have several for each leaf, and still fit in the processor's cache. */
    private static final int BLOCK = 12_000;

    /** The size of an error is much noisier than a value, so its trees average more observations in a leaf. */
    private static final int ERROR_LEAF = 6;

    /** An extreme value that this share of the observations have is taken to be a bound, as 0 is for a share. */
    private static final double TIED_AT_BOUND = 0.02;

    private final LinearMap linear;
    private final Optional<ResponseScale> scale;
    private final Embedding embedding;
    private final Execution execution;
    private final double mean;
    private final double lowest;
    private final double highest;
    private final Forest valueForest;
    private final Forest correctionForest;
    private final Forest errorForest;
    private final double[] shares;
    private final ErrorModel errors;
    private final CrossValidation validation;

    /**
     * Fits the blend.
     *
     * @param forestsOnly whether the linear map by itself is left out of the candidates
     * @param scale the scale to go back to, or none to stay on the formula's
     * @param weights each observation's survey weight
     */
    @Internal
    public BlendedMap(
            LinearMap linear,
            boolean forestsOnly,
            Optional<ResponseScale> scale,
            double[] weights,
            Groups folds,
            Release release,
            RandomStreams random,
            Execution execution) {
        this.linear = linear;
        this.scale = scale;
        this.execution = execution;
        Observations observations = linear.observations();
        embedding = Embedding.centredOn(observations.locations());
        double[] response = observations.regression().response();
        double[] observed = Arrays.stream(response).map(value -> back(value, 0)).toArray();
        int n = observed.length;
        mean = Vectors.dot(weights, observed) / Vectors.sum(weights);
        double[] ends = {back(linear.lowest(), 0), back(linear.highest(), 0)};
        lowest = boundOr(Vectors.min(observed), Vectors.min(ends), observed);
        highest = boundOr(Vectors.max(observed), Vectors.max(ends), observed);

        Predictions base = linear.predictEveryFold(folds);
        double[] kriged = base.means();
        double[][] features = features(
                observations.regression().predictors(),
                observations.locations(),
                blurred(base, observations.regression().predictors().columnCount(), random));
        valueForest = new Forest(features, observed, folds, TREES, LEAF, release, random.stream("values"), execution);
        correctionForest = new Forest(
                features,
                Vectors.of(n, i -> response[i] - kriged[i]),
                folds,
                TREES,
                LEAF,
                release,
                random.stream("corrections"),
                execution);
        double[][] candidates = candidates(base, valueForest.heldOut(), correctionForest.heldOut());
        IntPredicate allowed = k -> !forestsOnly || !CANDIDATES.get(k).equals("linear");

        double[] rough = blend(candidates, NonNegativeFit.of(candidates, allowed, release.tie(), observed, weights));
        errorForest = new Forest(
                with(features, rough),
                Vectors.of(n, i -> Math.abs(observed[i] - rough[i])),
                folds,
                ERROR_TREES,
                ERROR_LEAF,
                release,
                random.stream("errors"),
                execution);
        double[] linearSd = standardDeviations(base);
        double[] roughSd = new ErrorModel(
                        errorForest.heldOut(), linearSd, Vectors.of(n, i -> observed[i] - rough[i]), weights)
                .standardDeviations(errorForest.heldOut(), linearSd);

        // A design gives a unit a probability in proportion to its error's size s, so its squared error counts as 1/s.
        shares = NonNegativeFit.of(
                candidates, allowed, release.tie(), observed, Vectors.of(n, i -> weights[i] / roughSd[i]));
        double[] blended = blend(candidates, shares);
        errors = new ErrorModel(errorForest.heldOut(), linearSd, Vectors.of(n, i -> observed[i] - blended[i]), weights);
        validation = CrossValidation.of(
                observed,
                base.withoutScale()
                        .withValues(
                                blended,
                                squares(errors.standardDeviations(errorForest.heldOut(), linearSd)),
                                base.notices()));
    }

    /**
     * Held-out predictions with noise as large as the uncertainty of the trend. Leaving out a fold of high values lowers its
     * predictions a little. Where the map is flat, a forest would learn to read the values back from that shift, and would
     * seem to explain noise.
     */
    private static double[] blurred(Predictions heldOut, int coefficients, RandomStreams random) {
        double[] means = heldOut.means();
        double sd = Math.sqrt(Vectors.median(heldOut.variances()) * (coefficients + 2) / means.length);
        ZigguratSampler.NormalizedGaussian normal =
                ZigguratSampler.NormalizedGaussian.of(random.stream("blur").generator());
        return Vectors.of(means.length, i -> means[i] + sd * normal.sample());
    }

    private static double boundOr(double extreme, double otherwise, double[] observed) {
        long tied = Arrays.stream(observed).filter(value -> value == extreme).count();
        return tied > Math.max(2, TIED_AT_BOUND * observed.length) ? extreme : otherwise;
    }

    private double back(double value, double variance) {
        return scale.isPresent() ? scale.get().mean(value, variance) : value;
    }

    private double bounded(double value) {
        return Math.max(lowest, Math.min(highest, value));
    }

    private double[][] features(Predictors predictors, Locations locations, double[] kriged) {
        List<double[]> columns = new ArrayList<>(List.of(kriged));
        double[][] covariates = predictors.columns();
        IntStream.range(0, covariates.length)
                .filter(k -> !predictors.names().get(k).equals("(Intercept)"))
                .forEach(k -> columns.add(covariates[k]));
        if (linear.isPlaced()) {
            Points points = embedding.apply(locations);
            columns.addAll(List.of(
                    points.x(),
                    points.y(),
                    Vectors.of(kriged.length, i -> points.x()[i] + points.y()[i]),
                    Vectors.of(kriged.length, i -> points.x()[i] - points.y()[i])));
        }
        return columns.toArray(double[][]::new);
    }

    private static double[][] with(double[][] features, double[] more) {
        return Stream.concat(Arrays.stream(features), Stream.of(more)).toArray(double[][]::new);
    }

    private double[][] candidates(Predictions base, double[] forest, double[] corrections) {
        double[] means = base.means();
        double[] variances = base.variances();
        return new double[][] {
            Vectors.of(means.length, i -> mean),
            Vectors.of(means.length, i -> bounded(back(means[i], variances[i]))),
            forest,
            Vectors.of(means.length, i -> bounded(back(means[i] + corrections[i], 0)))
        };
    }

    private double[] blend(double[][] candidates, double[] weights) {
        double[] sum = new double[candidates[0].length];
        IntStream.range(0, weights.length).forEach(k -> Vectors.addScaled(sum, weights[k], candidates[k]));
        return Arrays.stream(sum).map(this::bounded).toArray();
    }

    /** The linear map's, on the blend's scale. None may exceed the whole range of the values. */
    private double[] standardDeviations(Predictions base) {
        double[] means = base.means();
        double[] variances = base.variances();
        return Vectors.of(
                means.length,
                i -> Math.min(
                        highest - lowest,
                        Math.sqrt(
                                scale.isPresent()
                                        ? scale.get().covariance(means[i], variances[i], variances[i])
                                        : variances[i])));
    }

    private static double[] squares(double[] values) {
        return Arrays.stream(values).map(Vectors::square).toArray();
    }

    /** Predicts a table's rows at the given places, each as a new unit. */
    public Predictions predict(Table table, Locations locations) {
        return predict(table, linear.predict(table, locations), false);
    }

    /**
     * The same, where the linear map of those rows is already at hand.
     *
     * @param quick whether a very large table may do with fewer trees. A forest with the share s of the blend then uses that share
     *     of its trees, so that the blend is no noisier than one whole forest
     */
    @Internal
    public Predictions predict(Table table, Predictions base, boolean quick) {
        boolean thinned = quick && base.size() > MOST_FOR_ALL_TREES;
        double ofValues = shares[CANDIDATES.indexOf("forest")];
        double ofCorrections = shares[CANDIDATES.indexOf("corrected_linear")];
        Predictors predictors = linear.observations().regression().predictorsFor(table);
        double[] means = new double[base.size()];
        double[] variances = new double[base.size()];
        execution.forEachBlock("Predicting from the forests", means.length, BLOCK, (start, end) -> {
            int[] rows = IntStream.range(start, end).toArray();
            Predictions part = base.select(rows);
            double[][] features = features(predictors.select(rows), part.locations(), part.means());
            double[] unused = new double[rows.length];
            double[] blended = blend(
                    candidates(
                            part,
                            ofValues > 0 ? valueForest.predict(features, thinned ? ofValues : 1) : unused,
                            ofCorrections > 0
                                    ? correctionForest.predict(features, thinned ? ofCorrections : 1)
                                    : unused),
                    shares);
            double[] sd = errors.standardDeviations(
                    errorForest.predict(with(features, blended), thinned ? QUICK_ERROR_TREES : 1),
                    standardDeviations(part));
            System.arraycopy(blended, 0, means, start, rows.length);
            System.arraycopy(squares(sd), 0, variances, start, rows.length);
        });
        List<Notice> notices = new ArrayList<>(base.notices());
        if (thinned) {
            notices.add(Notice.approximation("With more than " + Text.count(MOST_FOR_ALL_TREES, "unit")
                    + ", each forest predicts from only as many of its trees as its share of the blend needs."));
        }
        return base.withoutScale().withValues(means, variances, notices);
    }

    /** Each observation, predicted without its fold. */
    public CrossValidation crossValidate() {
        return validation;
    }

    /** Each candidate's coefficient in the blend. They add up to about 1. */
    public Map<String, Double> shares() {
        Map<String, Double> named = new LinkedHashMap<>();
        IntStream.range(0, shares.length).forEach(k -> named.put(CANDIDATES.get(k), shares[k]));
        return Collections.unmodifiableMap(named);
    }
}
