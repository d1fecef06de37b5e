package org.quadrat.smallarea.internal.checks;

import java.util.Optional;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.Check;

/**
 * Tests a model's figures against the survey's own design-based ones, which are noisy but do not depend on the model.
 *
 * @param figure what is estimated, such as "poverty rate"
 * @param remedy the sentences that say what to do if a check fails
 * @param allowance the further standard errors that make a difference clear, so that a model's tests together seldom fire by chance
 */
public record SurveyComparison(String figure, String remedy, double allowance) {
    /** The allowance for a unit-level model of one figure. */
    public static final double AMONG_A_FEW = 0.4;

    /** The allowance for a poverty map, which tests four skewed figures. */
    public static final double AMONG_MANY = 1;

    public SurveyComparison(String figure, String remedy) {
        this(figure, remedy, 0);
    }

    /** The same test without an allowance for others, as release 0.2.0 made it. */
    public SurveyComparison alone() {
        return new SurveyComparison(figure, remedy);
    }

    /** The share by which a headline figure may clearly differ from the survey's and still be published. */
    public static final double TOLERATED = 0.05;

    /** A difference is clear beyond this many standard errors. */
    private static final double CLEAR = 2;

    /** An excess of squared errors is skewed, and so needs more of its standard errors to be as clear. */
    private static final double CLEAR_EXCESS = 2.5;

    /** The test takes the MSE for a covariance that is a little smaller, and so finds a slight excess wherever the model follows the sample closely. */
    private static final double LEAST_EXCESS = 0.1;

    /** With fewer areas than this, the standard error of their mean excess is too unsure for a test. */
    private static final int LEAST_AREAS = 10;

    /**
     * Compares the model with the survey over all surveyed areas. A clear difference is a bias, whose square is added to
     * each MSE: in proportion to the estimate if the figures are positive, and otherwise alike for all.
     *
     * @param standardError that of the direct figure
     * @param tolerated the share of the direct figure beyond which a clear difference also withdraws the mark
     */
    public Finding inAggregate(double model, double direct, double standardError, double tolerated, boolean positive) {
        return inAggregate(model, direct, standardError, Integer.MAX_VALUE, tolerated, positive);
    }

    /** The same, for a standard error that has so many degrees of freedom. */
    public Finding inAggregate(
            double model, double direct, double standardError, int degrees, double tolerated, boolean positive) {
        double clear = student(CLEAR + allowance, degrees);
        String subject = "Overall " + figure;
        String found = "Over the surveyed areas the model's " + figure + " is " + Text.rounded(model)
                + ", and the survey's own is " + Text.rounded(direct) + " with a standard error of "
                + Text.rounded(standardError) + ".";
        double bias = Math.abs(model - direct);
        if (!(bias > clear * standardError && bias > 1e-9 * Math.abs(direct))) {
            return Finding.passed(subject, found);
        }
        boolean withdraws = bias > tolerated * Math.abs(direct);
        return new Finding(
                new Check(
                        subject,
                        withdraws ? Check.Outcome.WITHDRAWN : Check.Outcome.MSE_RAISED,
                        found + " The difference was added to the MSEs"
                                + (withdraws ? ", and no figure is marked publishable. " : ". ") + remedy),
                area -> {
                    double own = positive && model > 0 ? bias * area.estimate() / model : bias;
                    AreaEstimate raised = area.moved(area.estimate(), area.mse().orElse(Double.NaN) + own * own);
                    return withdraws ? raised.withheldFromPublication() : raised;
                });
    }

    /**
     * Tests the stated MSEs across areas. An area's true MSE is estimated by (model − direct)² − ψ + 2c, where ψ is the
     * direct estimate's variance and c its covariance with the model's error. For a best predictor c is its MSE, and for
     * one that ignores the area's sample it is 0. If these estimates clearly exceed the stated MSEs on average, all MSEs
     * are multiplied by the ratio of the two.
     *
     * @param measured that estimate for each area
     * @param weights how much each area counts, which should grow with its sample
     * @return nothing if there are too few areas
     */
    public Optional<Finding> acrossAreas(double[] measured, double[] stated, double[] weights) {
        int count = measured.length;
        double total = Vectors.dot(weights, stated);
        if (count < LEAST_AREAS || !(total > 0)) {
            return Optional.empty();
        }
        double ratio = Vectors.dot(weights, measured) / total;
        double standardError =
                Math.sqrt(Vectors.sum(count, d -> Vectors.square(weights[d] * (measured[d] - ratio * stated[d])))
                                * count
                                / (count - 1))
                        / total;
        String subject = "Stated error of the " + figure;
        if (!(ratio - 1 > Math.max(LEAST_EXCESS, (CLEAR_EXCESS + allowance / 2) * standardError))) {
            return Optional.of(Finding.passed(
                    subject,
                    "In " + Text.count(count, "area")
                            + " the model is not clearly farther from the direct estimates than its MSE allows."));
        }
        return Optional.of(new Finding(
                new Check(
                        subject,
                        Check.Outcome.MSE_RAISED,
                        "In " + Text.count(count, "area") + " the model's " + figure
                                + " is farther from the direct estimates than its MSE allows, so its MSEs were multiplied by "
                                + Text.fixed(ratio, 2) + ". " + remedy),
                area -> area.moved(area.estimate(), ratio * area.mse().orElse(Double.NaN))));
    }

    /** The point of Student's t that is as rare as a normal z, to the first order in 1/df. */
    public static double student(double z, int degrees) {
        return z * (1 + (z * z + 1) / (4.0 * degrees));
    }
}
