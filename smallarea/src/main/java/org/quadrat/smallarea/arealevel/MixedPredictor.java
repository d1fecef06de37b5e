package org.quadrat.smallarea.arealevel;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.smallarea.internal.Block;
import org.quadrat.smallarea.internal.Dense;

/**
 * Computes the EBLUP and its analytic MSE at given parameters.
 *
 * <p>Let G be the covariance of the effects, Ψ that of the sampling errors, and V = G + Ψ over the sampled rows. Row i
 * gives the residuals the weights b = V⁻¹G_i, and its error involves the effects through the contrast a = e_i − b.
 *
 * <p>The MSE is g1 + g2 + 2·g3 − g4. The term g1 is the error with known parameters, g2 comes from estimating the
 * coefficients, and g3 from estimating G's parameters. The term g4 = ½ΣΣ I^kl·a'G_kl·a is that of Singh, Shukla and
 * Kundu (2005), where I^kl is an element of the inverse information and G_kl a second derivative of G. Derivatives are
 * taken per step and not per unit; the steps cancel against those in the inverse information.
 */
final class MixedPredictor {
    /** The rows whose terms are found together. */
    private static final int AT_ONCE = 64;

    private final AreaData data;
    private final EffectCovariance model;
    private final double[] theta;
    private final boolean restricted;
    private final SamplingErrors errors;
    private final Effects effects;
    private final Effects.Total total;
    private final Function<Block, Effects.Derivatives> derivatives;
    private final LeastSquares trend;
    private final double[] coefficients;
    private final double[] residuals;

    /** V⁻¹X. */
    private final Block solvedPredictors;

    private final double[] g1;

    /** a'G_k·a, by parameter and row. */
    private final double[][] slopes;

    /** What 2·g3 − g4 multiplies I^kl by, for l up to k, by row. */
    private final double[][][] terms;

    /** tr(V⁻¹G_k·V⁻¹G_l), for l up to k. */
    private final double[][] traces;

    MixedPredictor(
            AreaData data,
            EffectCovariance model,
            double[] theta,
            SamplingErrors errors,
            boolean restricted,
            double[] units) {
        this.data = data;
        this.model = model;
        this.theta = theta;
        this.errors = errors;
        this.restricted = restricted;
        effects = model.at(theta);
        total = effects.plus(errors).orElseThrow();
        derivatives = effects.derivatives(Vectors.of(
                theta.length, k -> !model.isVariance(k) ? 1e-4 : 1e-3 * (theta[k] > 0 ? theta[k] : units[k])));
        Block predictors = Block.of(data.predictors.select(data.sampled).columns());
        trend = leastSquares(total.whitened(predictors), predictors.width());
        if (IntStream.range(0, trend.columnCount()).anyMatch(trend::isAliased)) {
            throw new InputException(
                    "The rows differ too much in size to be fitted together. Put the larger response in larger units, such as millions.");
        }
        coefficients = trend.coefficients(total.whitened(Block.of(data.y)).vector(0));
        residuals = Vectors.difference(data.y, Vectors.select(synthetic(), data.sampled));
        solvedPredictors = total.solve(predictors);
        g1 = new double[data.size()];
        slopes = new double[theta.length][data.size()];
        terms = IntStream.range(0, theta.length)
                .mapToObj(k -> new double[k + 1][data.size()])
                .toArray(double[][][]::new);
        traces = new double[theta.length][theta.length];
        for (int from = 0; from < data.size(); from += AT_ONCE) {
            addRows(from, Math.min(data.size(), from + AT_ONCE));
        }
    }

    /** A regression on the first vectors of a block. */
    static LeastSquares leastSquares(Block vectors, int count) {
        return new LeastSquares(
                IntStream.range(0, count).mapToObj(vectors::vector).toArray(double[][]::new));
    }

    /** V⁻¹ applied to the sampled rows of vectors, with zeros in the others. */
    private Block solve(Block ofAllRows) {
        return total.solve(ofAllRows.select(errors.sampled())).select(errors.places());
    }

    /** For a sampled row, a = V⁻¹Ψe_i. So the trace is the sum over those rows of (G_l·Ψ⁻¹e_i)'V⁻¹G_k·a. */
    private void addRows(int from, int to) {
        int count = to - from;
        Block own = Block.identity(data.size(), from, to);
        Block covariances = effects.times(own);
        Block contrasts = own.plus(-1, solve(covariances));
        double[] known = contrasts.products(covariances);
        Arrays.setAll(known, row -> Math.max(0, known[row]));
        System.arraycopy(known, 0, g1, from, count);
        Effects.Derivatives ofContrasts = derivatives.apply(contrasts);
        Effects.Derivatives ofRows = derivatives.apply(
                errors.precision().times(own.select(errors.sampled())).select(errors.places()));
        List<Block> changes =
                IntStream.range(0, theta.length).mapToObj(ofContrasts::slope).toList();
        List<Block> rowChanges =
                IntStream.range(0, theta.length).mapToObj(ofRows::slope).toList();
        for (int k = 0; k < theta.length; k++) {
            System.arraycopy(contrasts.products(changes.get(k)), 0, slopes[k], from, count);
            Block weightChange = solve(changes.get(k));
            for (int l = 0; l <= k; l++) {
                double[] g3 = weightChange.products(changes.get(l));
                double[] g4 = ofContrasts.curvature(k, l);
                System.arraycopy(Vectors.of(count, row -> 2 * g3[row] - g4[row] / 2), 0, terms[k][l], from, count);
                traces[k][l] += Vectors.sum(weightChange.products(rowChanges.get(l)));
            }
        }
    }

    Effects effects() {
        return effects;
    }

    double[] coefficients() {
        return coefficients;
    }

    double[] standardErrors() {
        return Vectors.of(
                coefficients.length,
                c -> Math.sqrt(trendVariance(Vectors.of(coefficients.length, k -> k == c ? 1 : 0))));
    }

    private double trendVariance(double[] row) {
        double[] inBasis = trend.toBasis(row);
        return Vectors.dot(inBasis, inBasis);
    }

    /**
     * Each residual less what the earlier ones predict of it, in standard deviations. That needs V whole, so beyond
     * 2,500 rows each is predicted from all the others instead.
     */
    double[] standardisedResiduals() {
        int size = residuals.length;
        if (size <= MixedModel.MOST_DENSE_ROWS) {
            Block identity = Block.identity(size, 0, size);
            Block whole = effects.times(identity.select(errors.places()))
                    .select(errors.sampled())
                    .plus(1, errors.covariance().times(identity));
            return Dense.factor(Dense.of(size, size, (i, j) -> whole.row(i)[j]))
                    .orElseThrow()
                    .whitened(residuals);
        }
        double[] solved = total.solve(Block.of(residuals)).vector(0);
        for (int from = 0; from < size; from += AT_ONCE) {
            Block own = Block.identity(size, from, Math.min(size, from + AT_ONCE));
            double[] precisions = own.products(total.solve(own));
            for (int k = 0; k < precisions.length; k++) {
                solved[from + k] /= Math.sqrt(precisions[k]);
            }
        }
        return solved;
    }

    double[] synthetic() {
        return Vectors.of(data.size(), row -> Vectors.dot(data.predictors.row(row), coefficients));
    }

    double[] means() {
        double[] means = synthetic();
        Vectors.addScaled(
                means,
                1,
                effects.times(total.solve(Block.of(residuals)).select(errors.places()))
                        .vector(0));
        return means;
    }

    double[] g1() {
        return g1;
    }

    double[] mse(List<Notice> notices) {
        int[] places = errors.places();
        Block weighted = effects.times(solvedPredictors.select(places));
        double[] leading = Vectors.of(
                data.size(),
                row -> g1[row] + trendVariance(Vectors.difference(data.predictors.row(row), weighted.row(row))));
        // Near a boundary the second-order expansion breaks down. Its correction is used only if it takes away less
        // than half of g1, and adds less than the larger of the leading term and the sampling variance.
        Predicate<double[]> isSound = correction -> IntStream.range(0, data.size())
                .allMatch(row -> correction[row] > -g1[row] / 2 - Double.MIN_NORMAL
                        && correction[row]
                                < Math.max(leading[row], places[row] < 0 ? 0 : data.psi[places[row]])
                                        + Double.MIN_NORMAL);
        boolean inside =
                IntStream.range(0, theta.length).allMatch(k -> model.isVariance(k) || !MixedModel.isAtLimit(theta[k]));
        Optional<double[]> full =
                inside ? Optional.of(correction(Vectors.indices(theta.length))).filter(isSound) : Optional.empty();
        if (full.isEmpty()) {
            notices.add(
                    Notice.warning(
                            "The MSE could not allow for the estimation of every variance and correlation, and is too small. A bootstrap does allow for it."));
        }
        full.or(() -> Optional.of(correction(model.variances())).filter(isSound))
                .ifPresent(correction -> Vectors.addScaled(leading, 1, correction));
        return leading;
    }

    /**
     * Returns what the estimation of the given parameters adds to each row's MSE, including ML's bias. REML's information
     * has P = V⁻¹ − SS' in place of V⁻¹, where SS' = V⁻¹X(X'V⁻¹X)⁻¹X'V⁻¹.
     */
    private double[] correction(int[] free) {
        int count = free.length;
        List<double[]> rows = IntStream.range(0, residuals.length)
                .mapToObj(k -> trend.toBasis(solvedPredictors.row(k)))
                .toList();
        Block span = Block.of(IntStream.range(0, coefficients.length)
                        .mapToObj(c -> Vectors.of(rows.size(), k -> rows.get(k)[c]))
                        .toArray(double[][]::new))
                .select(errors.places());
        List<Block> changes =
                Arrays.stream(free).mapToObj(derivatives.apply(span)::slope).toList();
        List<Block> solved = changes.stream().map(this::solve).toList();
        List<DMatrixRMaj> explained = changes.stream().map(span::cross).toList();
        Dense.Entry twice = (k, l) -> traces[Math.max(free[k], free[l])][Math.min(free[k], free[l])]
                + (restricted
                        ? Dense.trace(explained.get(k), explained.get(l))
                                - 2 * Vectors.sum(solved.get(k).products(changes.get(l)))
                        : 0);
        LeastSquares information = new LeastSquares(IntStream.range(0, count)
                .mapToObj(k -> Vectors.of(count, l -> twice.at(k, l) / 2))
                .toArray(double[][]::new));
        double[] bias = information.coefficients(
                Vectors.of(count, k -> restricted ? 0 : -CommonOps_DDRM.trace(explained.get(k)) / 2));
        double[] correction = new double[data.size()];
        for (int k = 0; k < count; k++) {
            int own = k;
            double[] inverseInformation = information.coefficients(Vectors.of(count, l -> l == own ? 1 : 0));
            Vectors.addScaled(correction, -bias[k], slopes[free[k]]);
            for (int l = 0; l < count; l++) {
                Vectors.addScaled(
                        correction,
                        inverseInformation[l],
                        terms[Math.max(free[k], free[l])][Math.min(free[k], free[l])]);
            }
        }
        return correction;
    }
}
