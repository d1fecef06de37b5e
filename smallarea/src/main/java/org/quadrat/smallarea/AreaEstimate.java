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
 * @param withheld whether a {@link Check} has ruled the estimate unfit to publish, whatever its CV
 * @param greatestMargin the {@link #margin} within which it is precise enough, if that and not its CV is to decide
 */
public record AreaEstimate(
        String area,
        OptionalDouble direct,
        OptionalDouble directVariance,
        double estimate,
        OptionalDouble mse,
        OptionalDouble lower,
        OptionalDouble upper,
        boolean sampled,
        boolean withheld,
        OptionalDouble greatestMargin) {
    /** Creates an estimate whose CV decides whether it is precise enough. */
    public AreaEstimate(
            String area,
            OptionalDouble direct,
            OptionalDouble directVariance,
            double estimate,
            OptionalDouble mse,
            OptionalDouble lower,
            OptionalDouble upper,
            boolean sampled,
            boolean withheld) {
        this(area, direct, directVariance, estimate, mse, lower, upper, sampled, withheld, OptionalDouble.empty());
    }

    /** Creates an estimate that no check has withheld. */
    public AreaEstimate(
            String area,
            OptionalDouble direct,
            OptionalDouble directVariance,
            double estimate,
            OptionalDouble mse,
            OptionalDouble lower,
            OptionalDouble upper,
            boolean sampled) {
        this(area, direct, directVariance, estimate, mse, lower, upper, sampled, false);
    }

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

    @Internal
    public AreaEstimate withheldFromPublication() {
        return new AreaEstimate(area, direct, directVariance, estimate, mse, lower, upper, sampled, true);
    }

    /** Returns another estimate and MSE. The interval moves with the estimate, and widens as the root of the MSE does. */
    @Internal
    public AreaEstimate moved(double value, double otherMse) {
        double before = mse.orElse(Double.NaN);
        if (value == estimate && otherMse == before) {
            return this;
        }
        double widening = Math.sqrt(otherMse / before);
        double normal = Precision.Z_95 * Math.sqrt(otherMse);
        return new AreaEstimate(
                area,
                direct,
                directVariance,
                value,
                known(otherMse),
                known(value + (before > 0 ? widening * (lower.orElse(Double.NaN) - estimate) : -normal)),
                known(value + (before > 0 ? widening * (upper.orElse(Double.NaN) - estimate) : normal)),
                sampled,
                withheld);
    }

    /** Returns the estimate and its interval cut off at 0 and 1. */
    @Internal
    public AreaEstimate asShare() {
        return new AreaEstimate(
                area,
                direct,
                directVariance,
                cut(estimate),
                mse,
                known(cut(lower.orElse(Double.NaN))),
                known(cut(upper.orElse(Double.NaN))),
                sampled,
                withheld);
    }

    /** Returns the interval of a positive estimate cut off at 0. */
    @Internal
    public AreaEstimate asAmount() {
        return estimate > 0 && lower.orElse(0) < 0
                ? new AreaEstimate(
                        area, direct, directVariance, estimate, mse, OptionalDouble.of(0), upper, sampled, withheld)
                : this;
    }

    private static double cut(double share) {
        return Math.max(0, Math.min(1, share));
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
     * Returns whether the margin is above its limit or, without one, the CV is above 20%, beyond which statistical offices commonly
     * withhold a figure. An unknown error does not count as above.
     */
    public boolean isImprecise() {
        return greatestMargin.isPresent()
                ? margin().orElse(0) > greatestMargin.getAsDouble()
                : cv().orElse(0) > Precision.PUBLISHABLE_CV;
    }

    /** Returns the margin of error at 95%, 1.96·√MSE, if there is an MSE. */
    public OptionalDouble margin() {
        return known(Precision.Z_95 * Math.sqrt(mse.orElse(Double.NaN)));
    }

    /** The finished estimate, with the limit that decides whether it is precise enough. */
    @Internal
    public AreaEstimate judgedBy(OptionalDouble limit) {
        return new AreaEstimate(area, direct, directVariance, estimate, mse, lower, upper, sampled, withheld, limit);
    }

    /** Returns the coefficient of variation of the direct estimate, where that is defined. */
    public OptionalDouble directCv() {
        return known(Math.sqrt(directVariance.orElse(Double.NaN)) / Math.abs(direct.orElse(Double.NaN)));
    }
}
