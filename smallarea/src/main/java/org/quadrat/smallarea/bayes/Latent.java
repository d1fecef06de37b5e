package org.quadrat.smallarea.bayes;

import edu.emory.mathcs.csparsej.tdouble.Dcs_chol;
import edu.emory.mathcs.csparsej.tdouble.Dcs_common;
import edu.emory.mathcs.csparsej.tdouble.Dcs_schol;
import edu.emory.mathcs.csparsej.tdouble.Dcs_util;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;

/**
 * The latent vector x, which holds the coefficients and then the random effects, and the sparse algebra of its
 * precision matrix.
 *
 * <p>The hyperparameters θ are unconstrained. Each effect contributes its log variance. An effect with a range also
 * contributes the logit of the position of its log range between the ends of that range's uniform prior. The spatial part of BYM2 contributes the logit of its share instead.
 */
final class Latent {
    final Responses responses;
    final List<RandomEffect> effects;
    final int size;
    final int coefficientCount;

    /**
     * The variance of the observations about an ordinary regression, on the scale of the linear predictor. It sets the
     * starting values and the width of the vague prior.
     */
    final double residualVariance;

    private final VariancePrior prior;
    private final @Nullable LeastSquares basis;
    private final double coefficientPrecision;
    private final int[] firstElement;
    private final Row[] observations;
    private final Row[] areas;
    private final Dcs_common.Dcs pattern;
    private final Dcs_common.Dcss ordering;
    private final int[][] effectSlots;
    private final int[][] observationSlots;

    /** One linear predictor, which is an offset plus a weighted sum of a few elements of x. */
    private record Row(double offset, int[] elements, double[] factors) {
        double at(double[] x) {
            double sum = offset;
            for (int k = 0; k < elements.length; k++) {
                sum += factors[k] * x[elements[k]];
            }
            return sum;
        }
    }

    /**
     * Works out the sparsity pattern and a fill-reducing ordering, which all later factorisations share. If no prior
     * standard deviation is given, the coefficients get a vague prior on an orthonormal basis of the predictors, so
     * that the covariates' units do not matter.
     */
    Latent(Responses responses, List<RandomEffect> effects, VariancePrior prior, OptionalDouble coefficientSd) {
        this.responses = responses;
        this.effects = effects;
        this.prior = prior;
        Predictors predictors = responses.observed.predictors();
        int count = predictors.rowCount();
        coefficientCount = predictors.columnCount();
        LeastSquares plain = new LeastSquares(predictors.columns());
        double[] saturated = Vectors.of(count, k -> responses.saturated(k) - predictors.offset(k));
        residualVariance = Math.max(
                Vectors.variance(plain.residuals(saturated)),
                1e-12 * Vectors.dot(saturated, saturated) / count + 1e-100);
        basis = coefficientSd.isPresent() ? null : plain;
        coefficientPrecision = coefficientSd.isPresent()
                ? 1 / Vectors.square(coefficientSd.getAsDouble())
                : 1e-7 / (Vectors.dot(saturated, saturated) + count * residualVariance);
        firstElement = new int[effects.size() + 1];
        firstElement[0] = coefficientCount;
        IntStream.range(0, effects.size()).forEach(e -> firstElement[e + 1] = firstElement[e] + effects.get(e).size);
        size = firstElement[effects.size()];
        Responses.Targets targets = responses.targets;
        observations = IntStream.range(0, count)
                .mapToObj(k -> row(
                        predictors.offset(k),
                        predictors.row(k),
                        responses.observed.area()[k],
                        k))
                .toArray(Row[]::new);
        areas = IntStream.range(0, responses.areaCount())
                .mapToObj(d ->
                        row(targets.offsets()[d], Vectors.of(coefficientCount, c -> targets.columns()[c][d]), d, -1))
                .toArray(Row[]::new);

        List<long[]> effectKeys = IntStream.range(0, effects.size())
                .mapToObj(e -> effects.get(e).pattern.stream()
                        .mapToLong(pair -> key(firstElement[e] + pair[0], firstElement[e] + pair[1]))
                        .toArray())
                .toList();
        List<long[]> observationKeys = Arrays.stream(observations)
                .map(Row::elements)
                .map(elements -> IntStream.range(0, elements.length)
                        .boxed()
                        .flatMapToLong(a -> IntStream.rangeClosed(0, a).mapToLong(b -> key(elements[b], elements[a])))
                        .toArray())
                .toList();
        long[] keys = Stream.concat(effectKeys.stream(), observationKeys.stream())
                .flatMapToLong(Arrays::stream)
                .distinct()
                .sorted()
                .toArray();
        Function<long[], int[]> slots = own -> Arrays.stream(own)
                .mapToInt(key -> Arrays.binarySearch(keys, key))
                .toArray();
        effectSlots = effectKeys.stream().map(slots).toArray(int[][]::new);
        observationSlots = observationKeys.stream().map(slots).toArray(int[][]::new);
        pattern = Dcs_util.cs_spalloc(size, size, keys.length, true, false);
        for (int slot = 0; slot < keys.length; slot++) {
            pattern.i[slot] = (int) (keys[slot] % size);
            pattern.p[(int) (keys[slot] / size) + 1] = slot + 1;
        }
        ordering = Dcs_schol.cs_schol(1, pattern);
    }

    private long key(int row, int column) {
        return (long) column * size + row;
    }

    /** The observation is −1 in the row of a whole area. */
    private Row row(double offset, double[] predictors, int area, int observation) {
        IntUnaryOperator element = e -> !effects.get(e).isOfObservations
                ? effects.get(e).elementOfArea[area]
                : observation < 0 ? -1 : effects.get(e).elementOfArea[observation];
        int[] elements = IntStream.concat(
                        IntStream.range(0, coefficientCount),
                        IntStream.range(0, effects.size())
                                .filter(e -> element.applyAsInt(e) >= 0)
                                .map(e -> firstElement[e] + element.applyAsInt(e)))
                .toArray();
        double[] factors = basis == null ? predictors : basis.toBasis(predictors);
        return new Row(offset, elements, Vectors.of(elements.length, k -> k < coefficientCount ? factors[k] : 1));
    }

    List<String> hyperparameterNames() {
        return effects.stream()
                .flatMap(effect -> effect.logRanges.length == 0
                        ? Stream.of(effect.name + (effect.isShare ? "_share" : "_variance"))
                        : Stream.of(effect.name + "_variance", effect.name + "_scale"))
                .toList();
    }

    /** Returns the variances and ranges that θ stands for, on their natural scales. */
    double[] hyperparameters(double[] theta) {
        double[] values = new double[theta.length];
        int at = 0;
        for (RandomEffect effect : effects) {
            values[at] = effect.isShare ? 1 / (1 + Math.exp(-theta[at])) : Math.exp(theta[at]);
            at++;
            if (effect.logRanges.length > 0) {
                values[at] = Math.exp(effect.logRanges[0]
                        + (effect.logRanges[1] - effect.logRanges[0]) / (1 + Math.exp(-theta[at++])));
            }
        }
        return values;
    }

    double[] coefficients(double[] x) {
        double[] leading = Arrays.copyOf(x, coefficientCount);
        return basis == null ? leading : basis.fromBasis(leading);
    }

    double[] observationPredictors(double[] x) {
        return Vectors.of(observations.length, k -> observations[k].at(x));
    }

    /** Returns the effect of an observation's cluster, or 0 if there are none. The clusters' effect comes last. */
    double clusterEffect(int observation, double[] x) {
        int last = effects.size() - 1;
        return effects.get(last).isOfObservations
                ? x[firstElement[last] + effects.get(last).elementOfArea[observation]]
                : 0;
    }

    double clusterVariance(double[] theta) {
        return effects.get(effects.size() - 1).isOfObservations ? Math.exp(theta[theta.length - 1]) : 0;
    }

    double areaPredictor(int area, double[] x) {
        return areas[area].at(x);
    }

    /**
     * Returns Z'v, where v has a value for each observation and Z is the matrix that maps x to the observations' linear
     * predictors.
     */
    double[] gather(double[] values) {
        double[] sums = new double[size];
        for (int k = 0; k < observations.length; k++) {
            Row row = observations[k];
            for (int j = 0; j < row.elements.length; j++) {
                sums[row.elements[j]] += row.factors[j] * values[k];
            }
        }
        return sums;
    }

    /**
     * The data in the form of Gaussian observations, which is exact for a Gaussian response and an approximation for
     * counts.
     *
     * @param values the observations, or the working responses of counts
     * @param precisions the diagonal W of their precision matrix
     * @param slots the non-zero entries of Z'WZ, in the order of the sparsity pattern
     * @param shift the vector Z'W(values − offsets)
     */
    record Evidence(double[] values, double[] precisions, double[] slots, double[] shift) {}

    Evidence evidence(double[] values, double[] precisions) {
        double[] slots = new double[pattern.i.length];
        for (int k = 0; k < observations.length; k++) {
            double[] factors = observations[k].factors;
            for (int a = 0, at = 0; a < factors.length; a++) {
                for (int b = 0; b <= a; b++) {
                    slots[observationSlots[k][at++]] += precisions[k] * factors[a] * factors[b];
                }
            }
        }
        return new Evidence(
                values,
                precisions,
                slots,
                gather(Vectors.of(values.length, k -> precisions[k] * (values[k] - observations[k].offset))));
    }

    /**
     * Returns the distribution of x given θ and the evidence. It is empty where θ is so extreme that the precision
     * cannot be factored.
     */
    Optional<Conditional> given(double[] theta, Evidence evidence) {
        double[] values = evidence.slots.clone();
        double[] natural = hyperparameters(theta);
        double[][] scaled = new double[effects.size()][];
        double logPrior = 0;
        for (int e = 0, at = 0; e < effects.size(); e++) {
            RandomEffect effect = effects.get(e);
            boolean ranged = effect.logRanges.length > 0;
            Optional<RandomEffect.Structure> structure = effect.structure.apply(ranged ? natural[at + 1] : 0);
            if (structure.isEmpty()) {
                return Optional.empty();
            }
            double logVariance = effect.isShare
                    ? theta[at - 1] - Math.log1p(Math.exp(-theta[at]))
                    : theta[at] - (effect.spatialPart.isPresent() ? Math.log1p(Math.exp(theta[at + 1])) : 0);
            double variance = Math.exp(logVariance);
            double[] unit = structure.get().values();
            scaled[e] = Vectors.of(unit.length, k -> unit[k] / variance);
            for (int k = 0; k < unit.length; k++) {
                values[effectSlots[e][k]] += scaled[e][k];
            }
            logPrior += (effect.isShare ? logUniform(theta[at]) : prior.logDensity(theta[at]))
                    + (structure.get().logDeterminant() - effect.rank() * logVariance) / 2
                    + (ranged ? logUniform(theta[at + 1]) : 0);
            at += ranged ? 2 : 1;
        }
        // In an upper triangle stored by columns, each column ends on the diagonal.
        IntStream.range(0, coefficientCount).forEach(c -> values[pattern.p[c + 1] - 1] += coefficientPrecision);
        Dcs_common.Dcs matrix = Dcs_util.cs_spalloc(0, 0, 1, false, false);
        matrix.m = size;
        matrix.n = size;
        matrix.p = pattern.p;
        matrix.i = pattern.i;
        matrix.x = values;
        matrix.nzmax = values.length;
        Dcs_common.Dcsn factor = Dcs_chol.cs_chol(matrix, ordering);
        if (factor == null) {
            return Optional.empty();
        }
        double[][] constraints = IntStream.range(0, effects.size())
                .boxed()
                .flatMap(e -> effects.get(e).constraints.stream().map(elements -> {
                    double[] sum = new double[size];
                    Arrays.stream(elements).forEach(element -> sum[firstElement[e] + element] = 1);
                    return sum;
                }))
                .toArray(double[][]::new);
        double known = logPrior;
        return Optional.of(new Conditional(
                        factor.L,
                        ordering.pinv,
                        constraints,
                        evidence.shift,
                        mean -> known - misfit(mean, evidence, scaled) / 2))
                .filter(each -> Double.isFinite(each.logDensity));
    }

    /** Returns the log density of the logit of a uniform value. */
    private static double logUniform(double logit) {
        return -Math.log(2 + 2 * Math.cosh(logit));
    }

    /**
     * Returns the precision-weighted sum of squares of x's distances from the evidence and from its prior mean. The
     * terms are summed directly, because the shorter difference of two quadratic forms loses digits to cancellation.
     */
    private double misfit(double[] x, Evidence evidence, double[][] precisions) {
        double sum = coefficientPrecision * Vectors.dot(x, 0, x, 0, coefficientCount);
        for (int k = 0; k < observations.length; k++) {
            sum += evidence.precisions[k] * Vectors.square(evidence.values[k] - observations[k].at(x));
        }
        for (int e = 0; e < precisions.length; e++) {
            for (int k = 0; k < precisions[e].length; k++) {
                int[] pair = effects.get(e).pattern.get(k);
                sum += (pair[0] == pair[1] ? 1 : 2)
                        * precisions[e][k]
                        * x[firstElement[e] + pair[0]]
                        * x[firstElement[e] + pair[1]];
            }
        }
        return sum;
    }
}
