package org.quadrat.smallarea.arealevel;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.internal.Dense;
import org.quadrat.smallarea.internal.Spectrum;

/**
 * The likelihood and the smoothed series of a {@link StateSpace} model at given variances. Whitening an area's series by
 * the Cholesky factor of its covariance gives the Kalman filter's standardised innovations, for any autocorrelation of the
 * sampling errors.
 */
final class SeriesSmoother {

    private final AreaData data;
    private final double[][] x;
    private final List<AreaSeries> series;
    private final double[] variances;
    private final WeightedFit trend;
    private double logDeterminant;

    /** The columns {@code x} are the predictors of the sampled rows. */
    SeriesSmoother(AreaData data, double[][] x, List<AreaSeries> series, double[] variances) {
        this.data = data;
        this.x = x;
        this.series = series;
        this.variances = variances;
        double[][] whitened = new double[x.length + 1][data.y.length];
        for (AreaSeries area : observed()) {
            Cholesky factor = Dense.factor(area.total(variances))
                    .orElseThrow(
                            () -> new InputException(
                                    "A sampling variance of " + Text.quote(data.labels.get(area.rows()[0]))
                                            + " is too small beside the areas' differences. Check that the variances are in the estimates' squared units."));
            logDeterminant += factor.logDeterminant();
            for (int c = 0; c <= x.length; c++) {
                scatter(
                        factor.whitened(Vectors.select(c < x.length ? x[c] : data.y, area.sampled())),
                        area.sampled(),
                        whitened[c]);
            }
        }
        trend = new WeightedFit(
                Arrays.copyOf(whitened, x.length), whitened[x.length], Vectors.of(data.y.length, k -> 1));
    }

    private List<AreaSeries> observed() {
        return series.stream().filter(area -> area.seen().length > 0).toList();
    }

    private static void scatter(double[] values, int[] positions, double[] target) {
        IntStream.range(0, positions.length).forEach(i -> target[positions[i]] = values[i]);
    }

    double deviance(boolean restricted) {
        return logDeterminant + trend.deviance(restricted);
    }

    /**
     * Returns the EBLUP. A row gives its area's residuals the weights b = V⁻¹G_i. Its term g3 sums, over pairs of variances,
     * their inverse information times (G_k·a)'V⁻¹(G_l·a), where a = e_i − b.
     *
     * @param units a typical size of each variance, which keeps the information matrix well scaled
     */
    AreaPrediction prediction(Map<String, Double> parameters, double[] units, boolean restricted, boolean converged) {
        int count = variances.length;
        double[][] information = new double[count][count];
        double[] lostScore = new double[count];
        for (AreaSeries area : observed()) {
            DMatrixRMaj inverse = Dense.inverse(area.total(variances));
            List<DMatrixRMaj> slopes = area.parts().stream()
                    .map(part -> Dense.times(inverse, Dense.part(part, area.seen(), area.seen())))
                    .toList();
            DMatrixRMaj basis = basisOf(area);
            for (int k = 0; k < count; k++) {
                for (int l = 0; l < count; l++) {
                    information[k][l] += units[k] * units[l] * Dense.trace(slopes.get(k), slopes.get(l)) / 2;
                }
                lostScore[k] += units[k]
                        * CommonOps_DDRM.trace(
                                Dense.cross(basis, Dense.times(slopes.get(k), Dense.times(inverse, basis))))
                        / 2;
            }
        }
        LeastSquares solver = new LeastSquares(information);
        // Maximum likelihood underestimates the variances by this much, which its g1 must be corrected for.
        double[] shortfall = restricted ? new double[count] : solver.coefficients(lostScore);
        double[][] uncertainty = IntStream.range(0, count)
                .mapToObj(k -> solver.coefficients(Vectors.of(count, l -> l == k ? 1 : 0)))
                .toArray(double[][]::new);
        double[] synthetic = Vectors.of(data.size(), row -> Vectors.dot(data.predictors.row(row), trend.coefficients));
        double[] mean = synthetic.clone();
        double[] g1 = new double[data.size()];
        double[] mse = new double[data.size()];
        for (AreaSeries area : series) {
            int[] all = Vectors.indices(area.rows().length);
            DMatrixRMaj effects = area.effects(variances);
            DMatrixRMaj inverse = area.seen().length == 0 ? area.errors() : Dense.inverse(area.total(variances));
            DMatrixRMaj weights = Dense.times(inverse, Dense.part(effects, area.seen(), all));
            DMatrixRMaj contrasts = Dense.of(all.length, all.length, (i, row) -> {
                int at = Arrays.binarySearch(area.seen(), i);
                return (i == row ? 1 : 0) - (at < 0 ? 0 : weights.get(at, row));
            });
            List<DMatrixRMaj> changes = area.parts().stream()
                    .map(part -> Dense.times(part, contrasts))
                    .toList();
            double[] correction = new double[all.length];
            for (int k = 0; k < count; k++) {
                Vectors.addScaled(correction, units[k] * shortfall[k], Dense.columnProducts(contrasts, changes.get(k)));
                DMatrixRMaj weightChange = Dense.times(inverse, Dense.part(changes.get(k), area.seen(), all));
                for (int l = 0; l < count; l++) {
                    Vectors.addScaled(
                            correction,
                            2 * units[k] * units[l] * uncertainty[k][l],
                            Dense.columnProducts(weightChange, Dense.part(changes.get(l), area.seen(), all)));
                }
            }
            for (int i : all) {
                int row = area.rows()[i];
                ToDoubleFunction<IntToDoubleFunction> weighted =
                        value -> Vectors.sum(area.seen().length, s -> weights.get(s, i) * value.applyAsDouble(s));
                mean[row] +=
                        weighted.applyAsDouble(s -> data.y[area.sampled()[s]] - synthetic[area.rows()[area.seen()[s]]]);
                g1[row] = Math.max(0, effects.get(i, i) - weighted.applyAsDouble(s -> effects.get(area.seen()[s], i)));
                double[] own = data.predictors.row(row);
                mse[row] = g1[row]
                        + trend.variance(Vectors.of(
                                x.length, c -> own[c] - weighted.applyAsDouble(s -> x[c][area.sampled()[s]])))
                        + Math.max(0, correction[i]);
            }
        }
        ModelFit fit = ModelFit.of(
                data.predictors.names(),
                trend.coefficients,
                trend.standardErrors(),
                parameters,
                Vectors.select(synthetic, data.sampled),
                trend.residuals,
                converged,
                List.of());
        return new AreaPrediction(mean, g1, mse, fit, (original, random) -> simulate(synthetic, random));
    }

    private DMatrixRMaj basisOf(AreaSeries area) {
        List<double[]> rows = Arrays.stream(area.seen())
                .mapToObj(i -> trend.toBasis(data.predictors.row(area.rows()[i])))
                .toList();
        return Dense.of(rows.size(), x.length, (i, c) -> rows.get(i)[c]);
    }

    private AreaPrediction.BootstrapPopulation simulate(double[] synthetic, UniformRandomProvider random) {
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
        double[] truth = synthetic.clone();
        double[] direct = new double[data.y.length];
        for (AreaSeries area : series) {
            double[] effects = Spectrum.of(area.effects(variances)).draw(normal::sample);
            IntStream.range(0, effects.length).forEach(i -> truth[area.rows()[i]] += effects[i]);
            if (area.seen().length > 0) {
                double[] errors = Dense.factor(area.errors())
                        .orElseThrow()
                        .coloured(normal.samples(area.seen().length).toArray());
                scatter(
                        Vectors.of(errors.length, s -> truth[area.rows()[area.seen()[s]]] + errors[s]),
                        area.sampled(),
                        direct);
            }
        }
        return new AreaPrediction.BootstrapPopulation(truth, direct);
    }
}
