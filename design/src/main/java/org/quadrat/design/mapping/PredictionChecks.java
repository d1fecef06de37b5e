package org.quadrat.design.mapping;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;

/** Tests a map against the observations that it was made from. Each limit allows for what chance does in a small round. */
final class PredictionChecks {
    /** The map's mean may differ from last round's by this many of its standard deviations, plus three standard errors. */
    private static final double MEAN_LIMIT = 0.5;

    /** Its standard deviation may differ by this factor, plus three standard errors. */
    private static final double SPREAD_LIMIT = 2;

    /** It may claim to explain this much more of the variance than it does in cross-validation. */
    private static final double CLAIM_LIMIT = 0.2;

    private static final int LEAST_COMPARED = 20;

    /** With fewer cases of a rare variable, a map would take their few places for the only ones that it occurs in. */
    private static final int LEAST_CASES = 10;

    private PredictionChecks() {}

    /** A warning if nearly all of last round has one value, and too few observations have another to be mapped. */
    static Optional<Notice> rarity(String quantity, double[] values) {
        double usual = Vectors.median(values);
        long cases = Arrays.stream(values).filter(value -> value != usual).count();
        return cases == 0 || cases >= LEAST_CASES || 4 * cases > values.length
                ? Optional.empty()
                : Optional.of(Notice.warning(
                        "In last round " + quantity + " differs from " + Text.rounded(usual) + " in only "
                                + Text.count(cases, "observation")
                                + ". That is too few to map, so the design uses last round's mean."
                                + " The promised precision may be wrong by a factor of two or more."));
    }

    /** The weighted mean and variance of some values, with their effective number and their kurtosis. */
    private record Moments(double mean, double variance, double count, double kurtosis) {
        static Moments of(double[] values, double[] weights) {
            double size = Vectors.sum(weights);
            double mean = Vectors.dot(weights, values) / size;
            double variance = Vectors.sum(values.length, i -> weights[i] * Vectors.square(values[i] - mean)) / size;
            return new Moments(
                    mean,
                    variance,
                    size * size / Vectors.dot(weights, weights),
                    Vectors.sum(
                                    values.length,
                                    i -> weights[i] * Vectors.square(Vectors.square(values[i] - mean) / variance))
                            / size);
        }
    }

    /**
     * Why the map must not be used, if it must not.
     *
     * @param households how many households each of the map's units stands for
     */
    static Optional<String> failure(CorrectedMap map, PriorSample prior, double[] households, boolean placed) {
        CrossValidation validation = map.validation();
        double[] weights = Vectors.select(prior.weights(), validation.rows());
        Moments observed = Moments.of(validation.observed(), weights);
        double[] errors = validation.errors();
        double squaredError =
                Vectors.sum(errors.length, i -> weights[i] * errors[i] * errors[i]) / Vectors.sum(weights);
        double explained = 1 - squaredError / observed.variance;
        double noise = 5 / observed.count;
        if (!(explained > -0.02 - noise)) {
            return Optional.of(
                    "in cross-validation it predicts worse than the mean does (r² = " + Text.rounded(explained) + ")");
        }
        double predicted = Moments.of(validation.predictions().meansInPlace(), weights).variance;
        if (predicted / (predicted + squaredError) > explained + CLAIM_LIMIT + noise) {
            return Optional.of("its predictions vary as if they explained "
                    + Text.percent(predicted / (predicted + squaredError))
                    + " of the variance, but in cross-validation they explain " + Text.percent(Math.max(0, explained)));
        }
        return mismatch(map.predictions(), comparable(prior, map.predictions().locations(), placed), households);
    }

    private static Optional<String> mismatch(Predictions map, Moments last, double[] households) {
        Moments means = Moments.of(map.meansInPlace(), households);
        double lastSd = Math.sqrt(last.variance);
        double sd =
                Math.sqrt(means.variance + Vectors.dot(households, map.variancesInPlace()) / Vectors.sum(households));
        if (Math.abs(means.mean - last.mean)
                > lastSd * (MEAN_LIMIT + 3 / Math.sqrt(last.count) + 3 / Math.sqrt(means.count))) {
            return Optional.of("its mean over the frame is " + Text.rounded(means.mean)
                    + ", where the prior observations have " + Text.rounded(last.mean));
        }
        double chance = 1.5 * Math.sqrt((last.kurtosis - 1) * (1 / last.count + 1 / means.count));
        if (Math.abs(Math.log(sd / lastSd)) > Math.log(SPREAD_LIMIT) + chance) {
            return Optional.of("it gives the frame a standard deviation of " + Text.rounded(sd)
                    + ", where the prior observations have " + Text.rounded(lastSd));
        }
        return Optional.empty();
    }

    /** A frame may cover only part of last round's region, and is then compared with the observations in that part. */
    private static Moments comparable(PriorSample prior, Locations frame, boolean placed) {
        Locations seen = prior.observations().locations();
        DoubleSummaryStatistics x =
                IntStream.range(0, frame.size()).mapToDouble(frame::x).summaryStatistics();
        DoubleSummaryStatistics y =
                IntStream.range(0, frame.size()).mapToDouble(frame::y).summaryStatistics();
        int[] inside = IntStream.range(0, seen.size())
                .filter(i -> seen.x(i) >= x.getMin()
                        && seen.x(i) <= x.getMax()
                        && seen.y(i) >= y.getMin()
                        && seen.y(i) <= y.getMax())
                .toArray();
        Moments all = Moments.of(prior.values(), prior.weights());
        Moments part = placed && inside.length >= LEAST_COMPARED
                ? Moments.of(Vectors.select(prior.values(), inside), Vectors.select(prior.weights(), inside))
                : all;
        return part.variance > 0 ? part : all;
    }
}
