package org.quadrat.design.evaluation;

/**
 * How one design estimates the true mean.
 *
 * @param mse exact where the design has a closed form, and otherwise simulated
 * @param relativeEfficiency the baseline's MSE over this one's
 * @param relativeEfficiencyStandardError its Monte Carlo standard error; 0 if both MSEs are exact
 * @param coverage the share of 95% intervals that held the true mean
 * @param matchingSampleSize the n that would match the baseline's MSE, taking MSE to fall as 1/n − 1/N
 */
public record Score(
        String label,
        double relativeBias,
        double relativeBiasStandardError,
        double mse,
        boolean exact,
        double simulatedMse,
        double simulatedMseStandardError,
        double relativeEfficiency,
        double relativeEfficiencyStandardError,
        double coverage,
        double matchingSampleSize) {
    /** Creates the score of a built-in design. */
    public Score(DesignKind design, double relativeBias, double relativeBiasStandardError, double mse, boolean exact, double simulatedMse,
            double simulatedMseStandardError, double relativeEfficiency, double relativeEfficiencyStandardError, double coverage, double matchingSampleSize) {
        this(design.label(), relativeBias, relativeBiasStandardError, mse, exact, simulatedMse, simulatedMseStandardError, relativeEfficiency,
                relativeEfficiencyStandardError, coverage, matchingSampleSize);
    }

    /**
     * Returns the built-in design that was scored.
     *
     * @throws org.quadrat.core.InputException if the design is your own; {@link #label()} identifies every design
     */
    public DesignKind design() {
        return DesignKind.labelled(label);
    }
}
