package org.quadrat.smallarea.comparison;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.arealevel.AreaData;
import org.quadrat.smallarea.arealevel.AreaModel;
import org.quadrat.smallarea.arealevel.AreaPrediction;

class OwnModelTest {
    private static final RandomStreams RANDOM = RandomStreams.of(1);

    /** The last of the twenty areas has no sample. */
    private static final Table AREAS = Table.ofRows("areas", 20)
            .with("area", Vectors.indices(20))
            .withGaps("y", Vectors.of(20, d -> d == 19 ? Double.NaN : 5 + Math.sin(d)))
            .with("v", Vectors.of(20, d -> 1));

    private static final AreaData DATA = AreaData.of(AREAS, "area", Formula.parse("y ~ 1"), "v");
    private static final EstimatorComparison COMPARISON =
            EstimatorComparison.published(EstimatorComparison.MeanFunction.LINEAR, RANDOM);

    private static AreaModel model(Function<AreaData, AreaPrediction> predictor) {
        return new AreaModel() {
            @Override
            protected AreaPrediction predict(AreaData data) {
                return predictor.apply(data);
            }
        };
    }

    /** With effects and errors of variance 1 around 5, this has the MSE 1/2 in a sampled area and 1 in any other. */
    private static AreaPrediction halfway(AreaData data) {
        double[] estimates = Vectors.of(data.size(), d -> 5);
        for (int k = 0; k < data.sampledRows().length; k++) {
            estimates[data.sampledRows()[k]] = (5 + data.responses()[k]) / 2;
        }
        return AreaPrediction.of(estimates);
    }

    @Test
    void aModelWithoutAnAnalyticMseGetsItsMseAndIntervalsFromTheBootstrap() {
        AreaModel normal = model(data -> halfway(data).withBootstrap(Vectors.of(20, d -> 5), 1));
        AreaModel twoPoint =
                model(data -> halfway(data).withBootstrap(random -> Vectors.of(20, d -> random.nextBoolean() ? 4 : 6)));
        assertThat(normal.estimate(DATA).areas())
                .allMatch(area -> area.mse().isEmpty() && area.lower().isEmpty());
        for (AreaModel model : List.of(normal, twoPoint)) {
            AreaEstimates estimates = model.estimate(DATA, 4000, RANDOM, Execution.standard());
            for (AreaEstimate area : estimates.areas()) {
                double mse = area.mse().orElseThrow();
                assertThat(mse).isCloseTo(area.sampled() ? 0.5 : 1, withinPercentage(9));
                assertThat(area.upper().orElseThrow() - area.estimate()).isCloseTo(1.96 * Math.sqrt(mse), within(1e-3));
            }
            assertThat(estimates.benchmarked(Vectors.of(20, d -> 2), 210).areas().stream()
                            .mapToDouble(AreaEstimate::estimate)
                            .sum())
                    .isCloseTo(105, within(1e-9));
        }
    }

    @Test
    void estimatesComeBackFromTheLogScaleWithTheirConditionalVariance() {
        AreaData logs = AreaData.of(AREAS, "area", Formula.parse("log(y) ~ 1"), "v");
        AreaPrediction bare = AreaPrediction.of(Vectors.of(20, d -> 1)).withBootstrap(Vectors.of(20, d -> 1), 0.1);
        AreaPrediction withMse = bare.withMse(Vectors.of(20, d -> 0.4));
        Map.of(bare, 1.0, withMse, 1.2, withMse.withConditionalVariances(Vectors.of(20, d -> 0.2)), 1.1)
                .forEach((prediction, exponent) -> assertThat(model(data -> prediction)
                                .estimate(logs, 10, RANDOM, Execution.standard())
                                .areas()
                                .get(0)
                                .estimate())
                        .isCloseTo(Math.exp(exponent), within(1e-12)));
    }

    @Test
    void anOwnDirectEstimatorPerformsAsTheBuiltInOne() {
        AreaModel direct = model(data -> AreaPrediction.of(data.responses())
                .withMse(data.samplingVariances())
                .withBootstrap(data.responses(), 0));
        var scores = COMPARISON
                .withModel("mine", direct)
                .withModel("bootstrapped", direct, 20)
                .run(List.of(EstimatorComparison.Estimator.DIRECT), RANDOM);
        assertThat(scores)
                .extracting(EstimatorComparison.Performance::label)
                .containsExactly("direct", "mine", "bootstrapped");
        assertThat(scores.get(0).estimator()).isEqualTo(EstimatorComparison.Estimator.DIRECT);
        assertThat(scores.get(1).averageSquaredError()).isEqualTo(scores.get(0).averageSquaredError());
        assertThat(scores.get(1).mseRelativeRmse()).isCloseTo(scores.get(0).mseRelativeRmse(), within(1e-12));
        assertThat(scores.get(2).mseRelativeRmse())
                .isGreaterThan(2 * scores.get(0).mseRelativeRmse());
        assertThatThrownBy(scores.get(1)::estimator).hasMessageContaining("label()");
    }

    @Test
    void faultyModelsAreRefused() {
        AreaModel bare = model(OwnModelTest::halfway);
        Map.<String, ThrowingCallable>of(
                        "19 estimates from the model for 20",
                                () -> model(data -> AreaPrediction.of(data.responses()))
                                        .estimate(DATA),
                        "estimate in row 1", () -> AreaPrediction.of(new double[] {Double.NaN}),
                        "MSE in row 1", () -> AreaPrediction.of(new double[1]).withMse(new double[] {-1}),
                        "Call withBootstrap", () -> bare.estimate(DATA, 2, RANDOM, Execution.standard()),
                        "3 simulated true values",
                                () -> model(data -> halfway(data).withBootstrap(random -> new double[3]))
                                        .estimate(DATA, 2, RANDOM, Execution.standard()),
                        "'eblup' belongs to another", () -> COMPARISON.withModel("eblup", bare),
                        "'a' belongs to another",
                                () -> COMPARISON.withModel("a", bare).withModel("a", bare),
                        "no analytic MSE", () -> COMPARISON.withModel("a", bare).run(List.of(), RANDOM))
                .forEach((message, call) -> assertThatThrownBy(call)
                        .isInstanceOf(InputException.class)
                        .hasMessageContaining(message));
    }
}
