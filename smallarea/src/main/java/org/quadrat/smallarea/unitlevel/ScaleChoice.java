package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Minimiser;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.internal.StandardNormal;
import org.quadrat.smallarea.internal.nested.NestedFitter;
import org.quadrat.smallarea.internal.scale.PowerScale;
import org.quadrat.smallarea.internal.scale.QuantileScale;
import org.quadrat.smallarea.internal.scale.WelfareScale;
import org.quadrat.smallarea.unitlevel.PovertyMapper.Transformation;

/**
 * The scale on which a poverty map models welfare.
 *
 * @param kind its family, which is never {@code AUTO}
 * @param parameters what was fitted to choose it
 */
record ScaleChoice(Transformation kind, WelfareScale scale, Map<String, Double> parameters, List<Notice> notices) {
    private static final double MOST_POWER = 1.5;

    /** Over √n, this is the 5% point of Lilliefors's distance between n values and their fitted normal distribution. */
    private static final double LILLIEFORS = 0.886;

    private static final int COMPARED_QUANTILES = 40;

    private static final Notice TAKEN_AS_KNOWN =
            Notice.approximation("The MSE takes the chosen transformation as known.");

    /** Fits the wanted transformation, starting from the one that is given in the formula. */
    static ScaleChoice of(Transformation wanted, NestedFitter fitter, PowerScale given, double[] welfare, double line) {
        double least = Math.min(line, Vectors.min(welfare));
        double sd = Math.sqrt(Vectors.variance(welfare));
        if (wanted != Transformation.FORMULA && fitter.data.hasOffset()) {
            throw new InputException(
                    "An offset belongs to one scale, so the transformation cannot be chosen. Leave one of them out.",
                    "transformation");
        }
        boolean isPositive = given.factor() * least + given.shift() > 0;
        if (wanted == Transformation.BOX_COX && !isPositive) {
            throw new InputException(
                    "Box-Cox needs positive values, and the least is " + Text.rounded(least)
                            + ". Use the ordered-quantile transformation, which takes any values.",
                    "transformation");
        }
        return switch (wanted) {
            case FORMULA -> new ScaleChoice(wanted, given, Map.of(), List.of());
            case LOG_SHIFT ->
                fitted(
                        wanted,
                        best(fitter, welfare, logGap -> new PowerScale(0, 1, sd * Math.exp(logGap) - least), -7, 3));
            case BOX_COX ->
                fitted(
                        wanted,
                        best(
                                fitter,
                                welfare,
                                power -> new PowerScale(power < 0.01 ? 0 : power, given.factor(), given.shift()),
                                0,
                                MOST_POWER));
            case ORDERED_QUANTILE ->
                new ScaleChoice(
                        wanted,
                        new QuantileScale(welfare, fitter.data.weightsOrOnes()),
                        Map.of(),
                        List.of(TAKEN_AS_KNOWN));
            case AUTO -> {
                for (Transformation simple :
                        List.of(Transformation.FORMULA, Transformation.BOX_COX, Transformation.LOG_SHIFT)) {
                    if (simple != Transformation.BOX_COX || isPositive) {
                        ScaleChoice choice = of(simple, fitter, given, welfare, line);
                        if (choice.reproduces(fitter, welfare, line)) {
                            yield choice.because("it is the simplest that reproduces the survey's distribution");
                        }
                    }
                }
                yield of(Transformation.ORDERED_QUANTILE, fitter, given, welfare, line)
                        .because("no simpler one reproduces the survey's distribution");
            }
        };
    }

    private static ScaleChoice fitted(Transformation kind, PowerScale scale) {
        return new ScaleChoice(
                kind,
                scale,
                Map.of("lambda", scale.power(), "shift", scale.shift()),
                scale.power() > MOST_POWER - 0.01
                        ? List.of(
                                Notice.warning("The Box-Cox power is at its limit of " + MOST_POWER
                                        + ", so this family may not suit the data."),
                                TAKEN_AS_KNOWN)
                        : List.of(TAKEN_AS_KNOWN));
    }

    private ScaleChoice because(String reason) {
        Notice said = Notice.approximation("The transformation " + Text.quote(Text.label(kind))
                + " was chosen, because " + reason + " of welfare.");
        return new ScaleChoice(kind, scale, parameters, List.of(said, TAKEN_AS_KNOWN));
    }

    /**
     * Tests whether the distribution that the fitted model gives the surveyed units lies within Lilliefors's distance of
     * their observed one, at the poverty line and at evenly spaced quantiles.
     */
    private boolean reproduces(NestedFitter fitter, double[] welfare, double line) {
        double[] y = Arrays.stream(welfare).map(scale::forward).toArray();
        if (!Double.isFinite(Vectors.sum(y) + scale.threshold(line))) {
            return false;
        }
        NestedFitter.Fit fit = fitter.fit(y);
        double[] centres = fitter.fitted(fit, fitter.nesting.depth() - 1);
        double[] unsure = fit.effectVariances()[fitter.nesting.depth() - 1];
        double[] sds = Vectors.of(
                y.length,
                unit -> Math.sqrt(unsure[fitter.nesting.finest().groupOf(unit)]
                        + fit.unitVariance() * Vectors.square(fitter.data.factors[unit])));
        double[] sorted = Arrays.stream(y).sorted().toArray();
        double[] shares = fitter.data.shares();
        return IntStream.range(0, COMPARED_QUANTILES)
                .mapToDouble(k -> k == 0 ? scale.threshold(line) : sorted[k * y.length / COMPARED_QUANTILES])
                .allMatch(t -> Math.abs(Vectors.sum(
                                y.length,
                                unit -> shares[unit]
                                        * (StandardNormal.cdf((t - centres[unit]) / sds[unit])
                                                - (y[unit] < t ? 1 : 0))))
                        < LILLIEFORS / Math.sqrt(fitter.data.effectiveSize()));
    }

    /**
     * Returns the member of a one-parameter family that maximises the restricted likelihood of the untransformed
     * welfare. The parameter is searched between {@code low} and {@code high}.
     */
    private static PowerScale best(
            NestedFitter fitter, double[] welfare, DoubleFunction<PowerScale> family, double low, double high) {
        double[] shares = fitter.data.shares();
        ToDoubleFunction<double[]> deviance = point -> {
            PowerScale scale = family.apply(point[0]);
            return fitter.fit(Arrays.stream(welfare).map(scale::forward).toArray())
                            .deviance()
                    - 2
                            * fitter.degrees
                            * Vectors.dot(
                                    shares,
                                    Arrays.stream(welfare).map(scale::logSlope).toArray());
        };
        return family.apply(Minimiser.minimise(
                        deviance,
                        new double[] {(low + high) / 2},
                        new double[] {low},
                        new double[] {high},
                        high - low,
                        1e-4)
                .point()[0]);
    }
}
