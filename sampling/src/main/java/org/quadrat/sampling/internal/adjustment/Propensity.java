package org.quadrat.sampling.internal.adjustment;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Notices;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.internal.statistics.LinearModel;

/**
 * Keeps the respondents, and divides each weight by the unit's chance of responding, from a weighted logistic regression.
 * This is right if response is unrelated to the study variable, given the predictors.
 */
final class Propensity implements Adjustment {
    private static final double LOW_CHANCE = 0.2;

    private final WeightingStep.Modelled step;
    private final double[] before;
    private final int[] respondents;
    private final double[] responded;
    private final LinearModel model;
    private final LinearModel.Fit fit;

    Propensity(double[] before, WeightingStep.Modelled step) {
        this.step = step;
        this.before = before;
        respondents = step.kept();
        responded = new double[before.length];
        Arrays.stream(respondents).forEach(row -> responded[row] = 1);
        step.predictors().forEach(column -> Require.sameSize(before.length, column.length, "values of a predictor"));
        model = new LinearModel(
                step.predictors().toArray(double[][]::new),
                responded,
                new double[before.length],
                LinearModel.Link.LOGIT);
        fit = fitted(before);
    }

    private LinearModel.Fit fitted(double[] weights) {
        return model.fit(weights)
                .orElseThrow(() -> new InputException(
                        "The response model has no finite solution: in some category everybody responded, or nobody did. Merge that category with another, or adjust within classes.",
                        "propensity"));
    }

    private double[] divided(double[] weights, LinearModel.Fit by) {
        return Vectors.of(
                respondents.length,
                k -> weights[respondents[k]] == 0 ? 0 : weights[respondents[k]] / by.means()[respondents[k]]);
    }

    @Override
    public double[] weights() {
        return divided(before, fit);
    }

    @Override
    public double[] reapply(double[] weights) {
        return divided(weights, fitted(weights));
    }

    /** The replicate keeps the whole sample's chances. */
    @Override
    public double[] approximate(double[] weights) {
        return divided(weights, fit);
    }

    /**
     * Allows for the chances p being estimated. With r = 1 for a respondent, a unit's score s becomes r·s − w·(r − p)·x'γ,
     * where γ = (Σ w·p(1 − p)·xx')⁻¹ Σ r·s·(1 − p)·x.
     */
    @Override
    public double[] linearise(double[] scores, double[] responseVariance) {
        Adjustment.moveBack(responseVariance, respondents);
        double[] chances = fit.means();
        double[] own = Arrays.copyOf(scores, before.length);
        Adjustment.moveBack(own, respondents);
        double[] explained = model.explained(fit, Vectors.of(own.length, row -> own[row] * (1 - chances[row])));
        for (int row : respondents) {
            responseVariance[row] += (1 - chances[row]) * Vectors.square(own[row] - before[row] * explained[row]);
        }
        return Vectors.of(own.length, row -> own[row] - before[row] * (responded[row] - chances[row]) * explained[row]);
    }

    @Override
    public List<Notice> notices() {
        double[] chances = Vectors.select(fit.means(), respondents);
        return List.of(Notices.warningIf(
                Vectors.min(chances) < LOW_CHANCE,
                "No response from "
                        + Text.count(before.length - (long) respondents.length, "unit") + " of "
                        + Text.rounded(before.length)
                        + ". The others' weights were divided by chances of responding from "
                        + Text.percent(Vectors.min(chances)) + " to " + Text.percent(Vectors.max(chances))
                        + ", which assumes that the model's predictors explain who responds."
                        + (Vectors.min(chances) < LOW_CHANCE
                                ? " The least are so low that a few units carry much weight; consider trimming."
                                : "")));
    }

    @Override
    public Optional<int[]> kept() {
        return Optional.of(respondents);
    }

    @Override
    public WeightingStep step() {
        return step;
    }
}
