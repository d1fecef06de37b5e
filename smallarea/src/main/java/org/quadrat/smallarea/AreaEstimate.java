package org.quadrat.smallarea;

import java.util.OptionalDouble;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Precision;
import org.quadrat.core.internal.Text;

/**
 * One area's estimate, on the original scale.
 *
 * @param direct the estimate from the area's own sample, if it has one
 * @param directVariance the sampling variance of that estimate, if it is known
 * @param mse the estimated mean squared error; empty if the model has no analytic one and no bootstrap was asked for
 * @param lower the lower end of the 95% interval, if there is an MSE
 * @param upper the upper end of that interval
 * @param sampled whether the area's sample entered the estimate; if not, the estimate is synthetic
 */
public record AreaEstimate(
        String area,
        OptionalDouble direct,
        OptionalDouble directVariance,
        double estimate,
        OptionalDouble mse,
        OptionalDouble lower,
        OptionalDouble upper,
        boolean sampled) {
    /** Returns an estimate with a normal 95% interval. An argument that is unknown is given as NaN. */
    @Internal
    public static AreaEstimate of(
            String area, double direct, double directVariance, double estimate, double mse, boolean sampled) {
        return of(
                area,
                direct,
                directVariance,
                estimate,
                mse,
                estimate - Precision.Z_95 * Math.sqrt(mse),
                estimate + Precision.Z_95 * Math.sqrt(mse),
                sampled);
    }

    @Internal
    public static AreaEstimate of(
            String area,
            double direct,
            double directVariance,
            double estimate,
            double mse,
            double lower,
            double upper,
            boolean sampled) {
        if (!Double.isFinite(estimate) || Double.isInfinite(mse)) {
            throw new InputException("The estimate for area " + Text.quote(area)
                    + " overflows. Check that its covariates have the same units as the others'.");
        }
        return new AreaEstimate(
                area, known(direct), known(directVariance), estimate, known(mse), known(lower), known(upper), sampled);
    }

    private static OptionalDouble known(double value) {
        return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }

    /**
     * Returns the coefficient of variation, √MSE/|estimate|, as a fraction. It is empty if there is no MSE or the
     * estimate is 0.
     */
    public OptionalDouble cv() {
        return known(Math.sqrt(mse.orElse(Double.NaN)) / Math.abs(estimate));
    }

    /**
     * Returns whether the CV is above 20%, beyond which statistical offices commonly withhold a figure. An unknown CV
     * does not count as above.
     */
    public boolean isImprecise() {
        return cv().orElse(0) > Precision.PUBLISHABLE_CV;
    }

    /** Returns the coefficient of variation of the direct estimate, where that is defined. */
    public OptionalDouble directCv() {
        return known(Math.sqrt(directVariance.orElse(Double.NaN)) / Math.abs(direct.orElse(Double.NaN)));
    }
}
