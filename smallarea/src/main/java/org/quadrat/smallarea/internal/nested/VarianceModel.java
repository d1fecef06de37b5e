package org.quadrat.smallarea.internal.nested;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;

/**
 * Unequal residual variances: a unit's error has its standard deviation multiplied by exp(x'α/2), where x holds the
 * model's predictors. The exponent is kept within its range in the survey, so that no census unit gets a variance that
 * the survey never showed.
 *
 * <p>See Harvey (1976), "Estimating regression models with multiplicative heteroscedasticity", Econometrica 44.
 *
 * @param slopes α, which is empty if all variances are equal
 * @param centre the mean of x'α in the survey, which is taken off so that a typical unit has the factor 1
 */
public record VarianceModel(double[] slopes, double centre, double least, double greatest, boolean converged)
        implements Serializable {
    public static final VarianceModel EQUAL = new VarianceModel(new double[0], 0, 0, 0, true);

    private static final int MOST_STEPS = 200;

    /**
     * Fits α in turns with the nested model. Each turn is a scoring step for the likelihood in which a unit's squared
     * error is replaced by its expectation given the survey, as in the EM algorithm. Steps are damped, because one large
     * residual would otherwise overshoot.
     */
    public static VarianceModel fit(SurveyUnits data, Nesting nesting, double[] y) {
        Predictors predictors = data.regression.predictors();
        double[] shares = data.shares();
        UnaryOperator<double[]> weighted =
                column -> Vectors.of(column.length, unit -> Math.sqrt(shares[unit]) * column[unit]);
        LeastSquares regression = new LeastSquares(
                Arrays.stream(predictors.columns()).map(weighted).toArray(double[][]::new));
        double[] slopes = new double[predictors.columnCount()];
        VarianceModel model = EQUAL;
        for (int step = 0; step < MOST_STEPS; step++) {
            NestedFitter fitter = new NestedFitter(model.applyTo(data), nesting);
            NestedFitter.Fit fit = fitter.fit(y);
            double[] residuals = fitter.standardisedResiduals(fit, y);
            double[] unsure = fit.effectVariances()[nesting.depth() - 1];
            double[] squares = Vectors.of(
                    y.length,
                    unit -> Vectors.square(residuals[unit])
                            + unsure[nesting.finest().groupOf(unit)]
                                    / (fit.unitVariance() * Vectors.square(fitter.data.factors[unit])));
            double mean = Vectors.dot(shares, squares);
            double[] change =
                    regression.coefficients(weighted.apply(Vectors.of(y.length, unit -> squares[unit] / mean - 1)));
            double largest =
                    Vectors.max(Vectors.of(y.length, unit -> Math.abs(Vectors.dot(predictors.row(unit), change))));
            Vectors.addScaled(slopes, 0.7 / Math.max(1, largest), change);
            double[] exponents = Vectors.of(y.length, unit -> Vectors.dot(predictors.row(unit), slopes));
            model = new VarianceModel(
                    slopes.clone(),
                    Vectors.dot(shares, exponents),
                    Vectors.min(exponents),
                    Vectors.max(exponents),
                    largest < 1e-3);
            if (model.converged) {
                break;
            }
        }
        return model;
    }

    /** Returns the factor on the standard deviation of a unit with these predictors. */
    public double factor(double[] x) {
        return slopes.length == 0
                ? 1
                : Math.exp((Math.max(least, Math.min(greatest, Vectors.dot(x, slopes))) - centre) / 2);
    }

    /** Returns the survey with these factors, on top of any that it has. */
    public SurveyUnits applyTo(SurveyUnits data) {
        Predictors predictors = data.regression.predictors();
        return data.withVarianceFactors(
                Vectors.of(data.size(), unit -> data.factors[unit] * factor(predictors.row(unit))));
    }

    public List<Notice> notices() {
        if (slopes.length == 0) {
            return List.of();
        }
        Notice range = Notice.approximation("The errors' standard deviations follow the covariates, from "
                + Text.fixed(Math.exp((least - centre) / 2), 2) + " to "
                + Text.fixed(Math.exp((greatest - centre) / 2), 2)
                + " times the typical one. The MSE takes that pattern as known.");
        return converged
                ? List.of(range)
                : List.of(
                        range,
                        Notice.warning("The fit of the unequal variances did not settle, as happens when a category has"
                                + " only a unit or two. Merge such categories, or keep the variances equal"
                                + Settings.see("unequal-variances") + "."));
    }
}
