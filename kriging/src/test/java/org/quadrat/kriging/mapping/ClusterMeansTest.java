package org.quadrat.kriging.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.kriging.Lucas;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.internal.ClusterMeans;
import org.quadrat.kriging.internal.Trend;
import org.quadrat.kriging.prediction.FittedKriging;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.variogram.Family;
import org.quadrat.kriging.variogram.FitMethod;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.kriging.variogram.VariogramFitter;
import org.quadrat.kriging.variogram.VariogramModel;

/** Working from the clusters' means must give what the observations themselves give. */
class ClusterMeansTest {
    /** From one to six houses at each of 90 places, with that place's area and their own price. */
    private static final int[] PLACE = IntStream.range(0, 90)
            .flatMap(place -> IntStream.rangeClosed(0, place % 6).map(k -> place))
            .toArray();

    private static final Table DATA = houses();
    private static final Observations OBSERVED = Observations.of(DATA, Formula.parse("value ~ log(area)"));
    private static final VariogramModel MODEL = VariogramModel.exponential(0.1, 0.3, 4000);

    private static Table houses() {
        Table places = Lucas.SUBSET.select(PLACE);
        double[] prices = places.numbers("price");
        Random random = new Random(1);
        return places.with("value", Vectors.of(PLACE.length, i -> Math.log(prices[i]) + 0.3 * random.nextGaussian()));
    }

    @ParameterizedTest
    @EnumSource(names = {"REML", "ML"})
    void theLikelihoodIsTheSame(FitMethod method) {
        VariogramFitter fitter = VariogramFitter.by(method).withFamily(Family.EXPONENTIAL);
        VariogramFit slow = fitter.fit(OBSERVED);
        VariogramFit fast = fitter.byClusterMeans().fit(OBSERVED);
        assertThat(fast.logLikelihood().orElseThrow())
                .isCloseTo(slow.logLikelihood().orElseThrow(), within(0.01));
        assertThat(fast.model().nugget()).isCloseTo(slow.model().nugget(), withinPercentage(1));
        assertThat(fast.coefficients().get("log(area)"))
                .isCloseTo(slow.coefficients().get("log(area)"), withinPercentage(1));
    }

    @Test
    void krigingAndItsCrossValidationsAreTheSame() {
        FittedKriging slow = Kriging.using(MODEL).forNewUnits().fit(OBSERVED);
        FittedKriging fast = Kriging.using(MODEL).forNewUnits().byClusterMeans().fit(OBSERVED);
        assertSame(fast.predict(Lucas.TARGETS), slow.predict(Lucas.TARGETS));
        assertThat(fast.predict(Lucas.TARGETS).errorCorrelation(new int[] {0, 1, 2})[2])
                .containsExactly(slow.predict(Lucas.TARGETS).errorCorrelation(new int[] {0, 1, 2})[2], within(1e-9));
        assertSame(fast.crossValidate().predictions(), slow.crossValidate().predictions());
        for (Groups folds : List.of(
                Groups.of(PLACE.length, row -> "whole " + PLACE[row] % 5),
                Groups.of(PLACE.length, row -> "split " + row % 5))) {
            assertSame(
                    fast.crossValidate(folds).predictions(),
                    slow.crossValidate(folds).predictions());
        }
    }

    @Test
    void onlyObservationsWithTheSamePredictorsAreMerged() {
        Points points = Embedding.pointsOf(OBSERVED.locations());
        assertThat(ClusterMeans.of(OBSERVED, points, new Trend(OBSERVED.regression()))
                        .orElseThrow()
                        .residuals())
                .hasSize(90);
        Observations unlike =
                Observations.of(DATA.with("own", Vectors.indices(PLACE.length)), Formula.parse("value ~ own"));
        assertThat(ClusterMeans.of(unlike, points, new Trend(unlike.regression())))
                .isEmpty();
    }

    private static void assertSame(Predictions fast, Predictions slow) {
        assertThat(fast.means()).containsExactly(slow.means(), within(1e-9));
        assertThat(fast.variances()).containsExactly(slow.variances(), within(1e-9));
    }
}
