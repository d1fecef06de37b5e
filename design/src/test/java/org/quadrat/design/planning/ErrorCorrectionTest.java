package org.quadrat.design.planning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;

class ErrorCorrectionTest {
    /** Predictions from 0 to 10 that state the variance 1, and whose errors have another. */
    private static CrossValidation validation(int n, long seed, DoubleUnaryOperator trueVariance) {
        Random random = new Random(seed);
        double[] means = random.doubles(n, 0, 10).toArray();
        return CrossValidation.of(
                Vectors.of(n, i -> means[i] + Math.sqrt(trueVariance.applyAsDouble(means[i])) * random.nextGaussian()),
                stating(means));
    }

    private static Predictions stating(double[] means) {
        return Predictions.of(Locations.planar(means, means), means, Vectors.filled(means.length, 1));
    }

    @Test
    void aVarianceThatGrowsWithThePredictionIsFound() {
        DoubleUnaryOperator truth = mean -> 0.5 * Math.exp(mean / 4);
        double[] at = {1, 5, 9};
        double[] corrected = ErrorCorrection.from(validation(8000, 1, truth))
                .apply(stating(at))
                .variances();
        for (int k = 0; k < at.length; k++) {
            assertThat(corrected[k]).isCloseTo(truth.applyAsDouble(at[k]), withinPercentage(8));
        }
    }

    @Test
    void noiseSeldomBendsASoundModel() {
        // Each of two terms survives if t² > 2, which has the chance 0.16.
        assertThat(IntStream.range(0, 200)
                        .mapToObj(seed -> ErrorCorrection.from(validation(300, seed, mean -> 1)))
                        .filter(each -> Math.abs(Math.log(each.varianceFactorAt(1) / each.varianceFactorAt(9))) > 1e-12)
                        .count())
                .isBetween(30L, 90L);
    }

    @Test
    void theStatedUncertaintyIsTheSpreadOverRepeatedSamples() {
        List<ErrorCorrection> all = IntStream.range(0, 400)
                .mapToObj(seed -> ErrorCorrection.from(validation(200, seed, mean -> 3)))
                .toList();
        double[] errors = all.stream()
                .mapToDouble(each -> Math.sqrt(each.varianceFactor() / 3))
                .toArray();
        assertThat(Vectors.mean(errors)).isCloseTo(1, within(0.015));
        assertThat(all.stream()
                        .mapToDouble(ErrorCorrection::uncertainty)
                        .average()
                        .orElseThrow())
                .isCloseTo(Math.sqrt(Vectors.variance(errors)), withinPercentage(12));
    }

    @Test
    void weightsSetTheLevelAndRepeatedRowsOfAClusterAddNoCertainty() {
        double[] errors = Vectors.of(40, i -> i < 20 ? 1 : 3);
        CrossValidation validation = CrossValidation.of(errors, stating(new double[40]));
        double[] weights = Vectors.of(40, i -> i < 20 ? 3 : 1);
        ErrorCorrection single = ErrorCorrection.from(validation, weights, Groups.numbered(Vectors.indices(40)), false);
        assertThat(single.varianceFactor()).isCloseTo((3 * 1 + 9) / 4.0, within(1e-12));
        assertThat(ErrorCorrection.from(validation, weights, Groups.of(40, i -> "" + i / 4), false)
                        .uncertainty())
                .isCloseTo(2 * single.uncertainty(), within(1e-12));
    }

    @Test
    void aFewObservationsCorrectNothingAndSaySo() {
        ErrorCorrection correction = ErrorCorrection.from(validation(19, 1, mean -> 9));
        assertThat(correction.varianceFactorAt(5)).isEqualTo(1);
        assertThat(correction.notices().toString()).contains("cannot check");
    }
}
