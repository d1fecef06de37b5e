package org.quadrat.smallarea.arealevel;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.ejml.data.DMatrixRMaj;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.internal.Dense;

/**
 * The Fay–Herriot EBLUP where some covariates come from the same survey as the response.
 *
 * <p>The response and those covariates are modelled {@link JointFit jointly}, on the covariates that are exact. The
 * response is a sum of independent components, so its estimate and the terms g1 and g2 of its MSE are sums of theirs. The
 * term g3 allows for the estimation of all of Σ. A covariate helps only as far as it differs between areas in another way
 * than it does between samples: if both show the same relation to the response, the gain is nil, and the MSE says so.
 */
final class JointPredictor {

    /** With more covariates than this from the survey, the areas cannot estimate their covariances. */
    private static final int MOST_COVARIATES = 12;

    private final AreaData data;
    private final SurveyCovariates covariates;
    private final int[] exact;
    private final JointFit fit;
    private final int count;

    /** Each component's regression value, by component and then by row. */
    private final double[][] synthetic;

    private JointPredictor(AreaData data, SurveyCovariates covariates, Cholesky shape, boolean restricted) {
        this.data = data;
        this.covariates = covariates;
        exact = covariates.exact(data.predictors);
        count = covariates.columns().length + 1;
        double[][] all = data.predictors.select(data.sampled).columns();
        fit = JointFit.of(
                Arrays.stream(exact).mapToObj(c -> all[c]).toArray(double[][]::new),
                Stream.concat(Stream.of(data.y), Arrays.stream(covariates.values()))
                        .toArray(double[][]::new),
                data.psi,
                shape,
                restricted);
        synthetic = fit.components().stream()
                .map(component -> Vectors.of(data.size(), row -> Vectors.dot(exactRow(row), component.coefficients)))
                .toArray(double[][]::new);
    }

    /** Returns nothing if the joint model cannot be fitted: it needs an intercept, and sampling errors of full rank. */
    static Optional<AreaPrediction> predict(AreaData data, SurveyCovariates covariates, boolean restricted) {
        return covariates.columns().length > MOST_COVARIATES
                        || !data.predictors.names().contains("(Intercept)")
                ? Optional.empty()
                : Dense.factor(covariates.shape())
                        .map(shape -> new JointPredictor(data, covariates, shape, restricted).prediction());
    }

    private double[] exactRow(int row) {
        return Vectors.select(data.predictors.row(row), exact);
    }

    private AreaPrediction prediction() {
        int[] places = data.placeInSample();
        DMatrixRMaj uncertainty = fit.uncertainty();
        double[] mean = new double[data.size()];
        double[] g1 = new double[data.size()];
        double[] mse = new double[data.size()];
        for (int row = 0; row < data.size(); row++) {
            int k = places[row];
            double[] x = exactRow(row);
            for (int j = 0; j < count; j++) {
                WeightedFit component = fit.components().get(j);
                double loading = fit.basis().get(0, j);
                double gamma = k < 0 ? 0 : fit.variances()[j] * component.weights[k];
                int own = j;
                double g3 = k < 0
                        ? 0
                        : Vectors.square(data.psi[k] * component.weights[k])
                                * Vectors.sum(
                                        count,
                                        i -> uncertainty.get(own, i)
                                                * fit.components().get(i).weights[k]);
                mean[row] += loading * (synthetic[j][row] + (k < 0 ? 0 : gamma * component.residuals[k]));
                g1[row] += loading * loading * (1 - gamma) * fit.variances()[j];
                mse[row] += loading * loading * (Vectors.square(1 - gamma) * component.variance(x) + 2 * g3);
            }
            mse[row] += g1[row];
        }
        return new AreaPrediction(mean, g1, mse, description(uncertainty), this::simulate)
                .allowingForSurveyCovariates();
    }

    /**
     * Describes the fit as a regression of the true response on the true covariates. Its slopes are β = Σ_xx⁻¹Σ_xy, and the
     * area variance is what they leave.
     */
    private ModelFit description(DMatrixRMaj uncertainty) {
        DMatrixRMaj basis = fit.basis();
        // The floor keeps a slope finite, with a huge standard error, if its covariate does not truly vary.
        double floor = 1e-8 * Vectors.median(data.psi);
        double[] roots = Vectors.of(count, j -> Math.sqrt(Math.max(floor, fit.variances()[j])));
        LeastSquares slopes = new LeastSquares(IntStream.range(1, count)
                .mapToObj(i -> Vectors.of(count, j -> basis.get(i, j) * roots[j]))
                .toArray(double[][]::new));
        double[] beta = slopes.coefficients(Vectors.of(count, j -> basis.get(0, j) * roots[j]));
        // The residual y − β'x is this combination of the components.
        double[] contrast =
                Vectors.of(count, j -> basis.get(0, j) - Vectors.sum(count - 1, i -> beta[i] * basis.get(i + 1, j)));
        int[] columns = covariates.columns();
        double[] coefficients = new double[data.predictors.columnCount()];
        double[] variances = new double[coefficients.length];
        IntStream.range(0, columns.length).forEach(i -> coefficients[columns[i]] = beta[i]);
        for (int c = 0; c < exact.length; c++) {
            int own = c;
            double[] unit = Vectors.of(exact.length, other -> other == own ? 1 : 0);
            coefficients[exact[c]] =
                    Vectors.sum(count, j -> contrast[j] * fit.components().get(j).coefficients[own]);
            variances[exact[c]] = Vectors.sum(
                    count,
                    j -> Vectors.square(contrast[j]) * fit.components().get(j).variance(unit));
        }
        // By the delta method, each estimated element of Λ moves the slopes, and through them the other coefficients.
        for (int a = 0; a < count; a++) {
            for (int b = 0; b <= a; b++) {
                double[] moved = new double[count];
                moved[a] = contrast[b] / roots[a];
                moved[b] = contrast[a] / roots[b];
                double[] change = slopes.coefficients(moved);
                for (int i = 0; i < columns.length; i++) {
                    variances[columns[i]] += uncertainty.get(a, b) * change[i] * change[i];
                }
                double[] ofComponents =
                        Vectors.of(count, j -> Vectors.sum(count - 1, i -> change[i] * basis.get(i + 1, j)));
                for (int c = 0; c < exact.length; c++) {
                    int own = c;
                    variances[exact[c]] += uncertainty.get(a, b)
                            * Vectors.square(Vectors.sum(
                                    count,
                                    j -> ofComponents[j] * fit.components().get(j).coefficients[own]));
                }
            }
        }
        double areaVariance = Vectors.min(fit.variances()) > 0
                ? Vectors.sum(count, j -> Vectors.square(contrast[j]) * fit.variances()[j])
                : 0;
        double[] residuals = Vectors.of(
                data.y.length,
                k -> Vectors.sum(count, j -> contrast[j] * fit.components().get(j).residuals[k]));
        return ModelFit.of(
                data.predictors.names(),
                coefficients,
                Arrays.stream(variances).map(Math::sqrt).toArray(),
                Map.of("area_variance", areaVariance),
                Vectors.of(residuals.length, k -> data.y[k] - residuals[k]),
                Vectors.of(
                        residuals.length,
                        k -> residuals[k] / Math.sqrt(areaVariance + data.psi[k] * Vectors.dot(contrast, contrast))),
                fit.converged(),
                List.of(
                        Notice.approximation(
                                "The survey also estimated " + Text.list(covariates.names(data.predictors))
                                        + ", so the model allows for that sampling error. The errors' correlations and relative sizes are pooled over the areas.")));
    }

    private AreaPrediction.BootstrapPopulation simulate(AreaData original, UniformRandomProvider random) {
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
        double[] truth = new double[original.size()];
        double[][] direct = new double[count][original.y.length];
        for (int j = 0; j < count; j++) {
            double sd = Math.sqrt(fit.variances()[j]);
            double[] values = Arrays.stream(synthetic[j])
                    .map(value -> value + sd * normal.sample())
                    .toArray();
            double[] observed = Vectors.of(
                    original.y.length, k -> values[original.sampled[k]] + Math.sqrt(original.psi[k]) * normal.sample());
            Vectors.addScaled(truth, fit.basis().get(0, j), values);
            for (int i = 0; i < count; i++) {
                Vectors.addScaled(direct[i], fit.basis().get(i, j), observed);
            }
        }
        return new AreaPrediction.BootstrapPopulation(
                truth, direct[0], Optional.of(Arrays.copyOfRange(direct, 1, count)));
    }
}
