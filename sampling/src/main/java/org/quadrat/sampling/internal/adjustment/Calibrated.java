package org.quadrat.sampling.internal.adjustment;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.internal.calibration.Calibrator;
import org.quadrat.sampling.internal.calibration.KnownTotals;

/**
 * Weights after calibration. The benchmark totals are then the same in every sample, so an estimate's variance comes
 * only from the part of the variable that the benchmarks do not explain.
 */
final class Calibrated implements Adjustment {
    private final double[] before;
    private final double[] after;
    private final WeightingStep.ToTotals step;
    private final KnownTotals known;
    private final Calibrator method;
    private final UnaryOperator<double[]> regression;

    Calibrated(double[] before, WeightingStep.ToTotals step) {
        this.before = before;
        this.step = step;
        this.known = step.known();
        this.method = step.method();
        Require.sameSize(before.length, known.rowCount(), "rows with benchmark variables");
        this.after = method.solve(before, known);
        this.regression = known.solver(before);
    }

    @Override
    public double[] weights() {
        return after;
    }

    @Override
    public double[] reapply(double[] weights) {
        return method.solve(weights, known.withTotals(totalsUnder(weights)), before);
    }

    /** Totals that were given as shares move with the sum of the weights. */
    private double[] totalsUnder(double[] weights) {
        double growth = step.shares() == 0 ? 1 : Vectors.sum(weights) / Vectors.sum(before);
        return Vectors.of(known.totals().length, k -> known.totals()[k] * (k < step.shares() ? growth : 1));
    }

    @Override
    public double[] reapply(double[] weights, double[] designFactors) {
        return step.ineligible()
                .map(part -> {
                    double[] totals = totalsUnder(weights);
                    Vectors.addScaled(totals, 1, Vectors.difference(part.estimates(), part.under(designFactors)));
                    return method.solve(weights, known.withTotals(totals), before);
                })
                .orElseGet(() -> reapply(weights));
    }

    private double[] coefficients(double[] scores) {
        return regression.apply(
                known.estimates(Vectors.of(scores.length, i -> after[i] == 0 ? 0 : before[i] * scores[i] / after[i])));
    }

    /** An ineligible unit has the value 0, so its residual is minus its fitted value. */
    @Override
    public void scoreLeftOut(double[] scores, double[] ofSampled) {
        step.ineligible().ifPresent(part -> {
            double[] fitted = part.amounts().times(coefficients(scores));
            IntStream.range(0, fitted.length).forEach(k -> ofSampled[part.rows()[k]] -= fitted[k]);
        });
    }

    /**
     * Regresses the values on the benchmark variables, under the weights before calibration. Each row's new score is
     * its calibrated weight times its residual.
     */
    @Override
    public double[] linearise(double[] scores, double[] responseVariance) {
        double[] fitted = known.times(coefficients(scores));
        // Shares leave the population's size to be estimated, so each row keeps its part in that.
        double mean = step.shares() == 0 ? 0 : Vectors.sum(scores) / Vectors.sum(before);
        return Vectors.of(scores.length, i -> scores[i] - after[i] * fitted[i] + before[i] * mean);
    }

    @Override
    public List<Notice> notices() {
        double[] factors = Vectors.of(before.length, i -> after[i] / before[i]);
        long notPositive = Arrays.stream(factors).filter(factor -> factor <= 0).count();
        String range = "Calibration multiplied the weights by " + Text.rounded(Vectors.min(factors)) + " to "
                + Text.rounded(Vectors.max(factors));
        if (notPositive > 0) {
            return List.of(Notice.warning(range + ", leaving " + Text.count(notPositive, "weight")
                    + " zero or negative. Raking, or bounds, would prevent that."));
        }
        return Vectors.max(factors) > 5 || Vectors.min(factors) < 0.2
                ? List.of(Notice.warning(range + ". Check the totals and their units."))
                : List.of();
    }

    /** Linear calibration without bounds, to the totals that the replicate still has units for. */
    @Override
    public double[] approximate(double[] weights) {
        double[] change = known.times(
                known.solver(weights).apply(Vectors.difference(totalsUnder(weights), known.estimates(weights))));
        return Vectors.of(weights.length, i -> weights[i] * (1 + change[i]));
    }

    @Override
    public WeightingStep step() {
        return step;
    }
}
