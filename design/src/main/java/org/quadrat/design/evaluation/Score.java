package org.quadrat.design.evaluation;

/**
 * How one design estimates the true mean.
 *
 * @param mse exact where the design has a closed form, and otherwise simulated
 * @param relativeEfficiency the baseline's MSE over this one's
 * @param relativeEfficiencySe its Monte Carlo standard error; 0 if both MSEs are exact
 * @param coverage the share of 95% intervals that held the true mean
 * @param matchingSampleSize the n that would match the baseline's MSE, taking MSE to fall as 1/n − 1/N
 */
public record Score(
        Design design,
        double relativeBias,
        double relativeBiasSe,
        double mse,
        boolean exact,
        double simulatedMse,
        double simulatedMseSe,
        double relativeEfficiency,
        double relativeEfficiencySe,
        double coverage,
        double matchingSampleSize) {}
