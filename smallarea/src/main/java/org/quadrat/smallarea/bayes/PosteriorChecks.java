package org.quadrat.smallarea.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.arealevel.AreaData;
import org.quadrat.smallarea.internal.checks.FarCovariates;
import org.quadrat.smallarea.internal.checks.Findings;
import org.quadrat.smallarea.internal.checks.SurveyComparison;
import org.quadrat.smallarea.internal.means.SurveyedMeans;

/** Tests a posterior against the data that it came from. Each kind of response has its own way. */
@FunctionalInterface
interface PosteriorChecks {

    /**
     * Returns the estimates as the checks leave them.
     *
     * @param means the posterior mean of each observation's linear predictor
     * @param variances its posterior variance
     */
    AreaEstimates apply(AreaEstimates fitted, double[] means, double[] variances, boolean checked);

    /** The checks of Fay–Herriot, on the model's scale. */
    static PosteriorChecks ofDirectEstimates(AreaData data) {
        return (fitted, means, variances, checked) -> {
            int[] sampled = data.sampledRows();
            double[] y = data.responses();
            double[] psi = data.samplingVariances();
            double[] ofRows = new double[data.size()];
            double[] mse = new double[data.size()];
            for (int k = 0; k < sampled.length; k++) {
                ofRows[sampled[k]] = means[k] - data.predictors().offset(sampled[k]);
                mse[sampled[k]] = variances[k];
            }
            // A direct estimate's distance from its posterior mean has the variance ψ less the posterior's. The floor
            // keeps the draws' own noise from making outliers of areas that the model hardly moves.
            ModelFit fit = fitted.fit();
            ModelFit standardised = new ModelFit(
                    fit.coefficients(),
                    fit.standardErrors(),
                    fit.parameters(),
                    fit.fitted(),
                    IntStream.range(0, y.length)
                            .mapToObj(k -> (y[k] - ofRows[sampled[k]])
                                    / Math.sqrt(Math.max(psi[k] / 20, psi[k] - variances[k])))
                            .toList(),
                    fit.converged(),
                    fit.notices());
            return (checked ? data : data.withoutChecks())
                    .checked(new AreaEstimates(fitted.areas(), standardised), ofRows, mse);
        };
    }

    /** The checks of the nested-error model. */
    static PosteriorChecks ofUnits(SurveyedMeans survey) {
        return (fitted, means, variances, checked) -> survey.reviewed(
                fitted,
                Vectors.of(fitted.fit().coefficients().values()),
                Vectors.variance(survey.regression().residuals()),
                checked);
    }

    /**
     * Sets the expected counts against the observed ones, whose variance is the family's. Each area is weighted by the
     * inverse of that variance.
     *
     * @param trials each area's number of trials, or nothing for Poisson counts
     */
    static PosteriorChecks ofCounts(
            Predictors predictors, int[] sampled, List<String> labels, Optional<double[]> trials) {
        return (fitted, means, variances, checked) -> Findings.check(fitted, checked, findings -> {
            int count = sampled.length;
            List<AreaEstimate> own =
                    Arrays.stream(sampled).mapToObj(fitted.areas()::get).toList();
            double[] y = Vectors.of(count, k -> own.get(k).direct().orElseThrow());
            double[] expected = Vectors.of(count, k -> own.get(k).estimate());
            double[] mse = Vectors.of(count, k -> own.get(k).mse().orElseThrow());
            // The posterior mean of the variance μ or μ(1 − μ/n).
            double[] noise = Vectors.of(
                    count,
                    k -> expected[k]
                            - trials.map(n -> (expected[k] * expected[k] + mse[k]) / n[sampled[k]])
                                    .orElse(0.0));
            SurveyComparison comparison = new SurveyComparison(
                    "count", "A prior may be too firm, or a covariate or the exposure may be missing.");

            findings.add(comparison.inAggregate(
                    Vectors.mean(expected),
                    Vectors.mean(y),
                    Math.sqrt(Vectors.sum(noise)) / count,
                    SurveyComparison.TOLERATED,
                    true));
            comparison
                    .acrossAreas(
                            Vectors.of(count, k -> Vectors.square(expected[k] - y[k]) - noise[k] + 2 * mse[k]),
                            mse,
                            Vectors.of(count, k -> 1 / Math.max(1, noise[k])))
                    .ifPresent(findings::add);
            findings.add(FarCovariates.among(predictors.columns(), predictors.names(), sampled, labels));
        });
    }
}
