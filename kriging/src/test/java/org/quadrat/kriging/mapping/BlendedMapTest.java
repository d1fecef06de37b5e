package org.quadrat.kriging.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.NonNegativeFit;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.variogram.VariogramModel;

class BlendedMapTest {
    private static final Formula FORMULA = Formula.parse("v ~ a");

    /** The value is noise plus, if wanted, a U-shape in a, which no linear trend can follow. The noise grows with a. */
    private static Table units(int count, double curve, long seed) {
        UniformRandomProvider random = RandomStreams.of(seed).generator();
        double[] a = random.doubles(count, -1, 1).toArray();
        return Table.ofRows("units", count)
                .with("x", random.doubles(count).toArray())
                .with("y", random.doubles(count).toArray())
                .with("a", a)
                .with(
                        "v",
                        Vectors.of(
                                count,
                                i -> 10
                                        + curve * a[i] * a[i]
                                        + (curve == 0 ? 1 : 0.2 + Math.max(0, 3 * a[i])) * random.nextDouble(-1, 1)));
    }

    private static BlendedMap blend(Table prior, int threads) {
        return Mapper.standard()
                .with(VariogramModel.exponential(1, 0.01, 0.3))
                .fit(Observations.of(prior, FORMULA))
                .withForests(
                        MapTrend.AUTO,
                        true,
                        RandomStreams.of(1),
                        Execution.standard().withThreads(threads));
    }

    @Test
    void forestsFindACurveAndWhereTheErrorsAreLarge() {
        Table frame = units(1000, 8, 2);
        Predictions map = blend(units(400, 8, 1), 2).predict(frame, Locations.from(frame));
        double[] a = frame.numbers("a");
        double[] means = map.means();
        double[] variances = map.variances();
        assertThat(Vectors.sum(1000, i -> Vectors.square(means[i] - 10 - 8 * a[i] * a[i])) / 1000)
                .isLessThan(0.1 * Vectors.variance(frame.numbers("v")));
        assertThat(Vectors.sum(1000, i -> a[i] > 0.5 ? variances[i] : 0))
                .isGreaterThan(3 * Vectors.sum(1000, i -> a[i] < -0.5 ? variances[i] : 0));
    }

    @Test
    void oneSeedGivesOneMapOnAnyNumberOfThreads() {
        Table frame = units(5000, 8, 2);
        Predictions one = blend(units(100, 8, 1), 1).predict(frame, Locations.from(frame));
        Predictions three = blend(units(100, 8, 1), 3).predict(frame, Locations.from(frame));
        assertThat(one.means()).isEqualTo(three.means());
        assertThat(one.variances()).isEqualTo(three.variances());
    }

    /** On a flat map, a leave-one-out prediction gives its own observation away, and a forest would read it. */
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void pureNoiseIsNotExplained(long seed) {
        assertThat(blend(units(300, 0, seed), 2).crossValidate().r2()).isBetween(-0.02, 0.04);
    }

    @Test
    void leastSquaresFoldsEqualRefitting() {
        Table prior = units(40, 8, 1);
        Groups folds = Groups.of(40, row -> Integer.toString(row % 4));
        double[] held = LinearMap.leastSquares(Observations.of(prior, FORMULA), true)
                .crossValidate(Optional.of(folds))
                .predictions()
                .means();
        Table rest =
                prior.select(IntStream.range(0, 40).filter(row -> row % 4 != 0).toArray());
        Table fold = prior.select(folds.members(0));
        assertThat(Vectors.select(held, folds.members(0)))
                .containsExactly(
                        LinearMap.leastSquares(Observations.of(rest, FORMULA), true)
                                .predict(fold, Locations.from(fold))
                                .means(),
                        within(1e-5));
    }

    @Test
    void noCoefficientOfABlendIsNegative() {
        double[][] columns = {{1, 2, 3, 4}, {1, 0, 1, 0}};
        // The response is twice the first column less the second, so the best that is allowed is the first alone.
        assertThat(NonNegativeFit.of(columns, k -> true, 0, new double[] {1, 4, 5, 8}, new double[] {1, 1, 1, 1}))
                .containsExactly(new double[] {56.0 / 30, 0}, within(1e-12));
    }
}
