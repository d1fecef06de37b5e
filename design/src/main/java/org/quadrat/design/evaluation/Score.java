package org.quadrat.design.evaluation;

/**
 * How well one design estimates the true mean.
 *
 * @param label the design's name, whether it is built in or your own
 * @param relativeBias the mean error over the replicates, divided by the true mean
 * @param relativeBiasStandardError the Monte Carlo standard error of that bias
 * @param mse the mean squared error, which is exact where the design has a closed form and simulated otherwise
 * @param exact whether {@code mse} is exact
 * @param simulatedMse the mean squared error over the replicates, which every design has
 * @param simulatedMseStandardError the Monte Carlo standard error of that MSE
 * @param relativeEfficiency the baseline's MSE divided by this design's, so that above 1 is better
 * @param relativeEfficiencyStandardError its Monte Carlo standard error; 0 if both MSEs are exact
 * @param coverage the share of 95% intervals that held the true mean
 * @param matchingSampleSize the n with which this design would match the baseline's MSE, if its MSE falls as 1/n − 1/N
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
    public Score(
            DesignKind design,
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
        this(
                design.label(),
                relativeBias,
                relativeBiasStandardError,
                mse,
                exact,
                simulatedMse,
                simulatedMseStandardError,
                relativeEfficiency,
                relativeEfficiencyStandardError,
                coverage,
                matchingSampleSize);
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
