package org.quadrat.smallarea.arealevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.Check;

class AreaChecksTest {
    private static final FayHerriot MODEL = FayHerriot.by(FayHerriot.DEFAULT_FIT);
    private static final double[] X = Vectors.of(60, Math::sin);
    private static final double[] NOISE = new Random(1).doubles(60, -1.7, 1.7).toArray();

    private static AreaData data(IntToDoubleFunction x, IntToDoubleFunction y, IntToDoubleFunction variance) {
        Table table = Table.ofRows("areas", 60)
                .with("area", Vectors.indices(60))
                .with("x", Vectors.of(60, x))
                .withGaps("y", Vectors.of(60, y))
                .with("v", Vectors.of(60, variance));
        return AreaData.of(table, "area", Formula.parse("y ~ x"), "v");
    }

    private static List<String> withheld(AreaEstimates estimates) {
        return estimates.areas().stream()
                .filter(AreaEstimate::withheld)
                .map(AreaEstimate::area)
                .toList();
    }

    @Test
    void aSoundModelIsLeftAsItIs() {
        AreaData data = data(d -> X[d], d -> 10 + X[d] + NOISE[d], d -> 0.5);
        assertThat(MODEL.estimate(data).fit().checks()).isNotEmpty().noneMatch(Check::failed);
        assertThat(MODEL.estimate(data).areas())
                .isEqualTo(MODEL.estimate(data.withoutChecks()).areas());
    }

    @Test
    void variancesThatGrowWithTheEstimatesPullTheModelBelowTheSurvey() {
        IntToDoubleFunction y = d -> 10 + 5 * NOISE[d];
        AreaEstimates estimates = MODEL.estimate(data(d -> X[d], y, d -> Vectors.square(0.5 * y.applyAsDouble(d))));
        assertThat(withheld(estimates)).hasSize(60);
        assertThat(estimates.notices().get(0).text()).contains("the survey's own", "setting: smooth-variances");
    }

    @Test
    void anOutlierAndAnExtrapolationLoseTheirMarks() {
        AreaEstimates estimates = MODEL.estimate(data(
                d -> d == 9 ? 99 : X[d],
                d -> d == 9 ? Double.NaN : 10 + X[d] + NOISE[d] + (d == 4 ? 12 : 0),
                d -> 0.5));
        assertThat(withheld(estimates)).containsExactly("4", "9");
        assertThat(estimates.toTable().column("publishable").text(9)).isEqualTo("no");
    }

    @Test
    void statedErrorsThatTheDirectEstimatesRefuteAreRaisedToTheTrueOnes() {
        AreaModel overconfident = new AreaModel() {
            @Override
            protected AreaPrediction predict(AreaData data) {
                return AreaPrediction.of(Vectors.of(60, d -> 10 + Vectors.mean(NOISE)))
                        .withMse(Vectors.of(60, d -> 0.01));
            }
        };
        AreaEstimate first = overconfident
                .estimate(data(d -> X[d], d -> 10 + NOISE[d], d -> 0.2))
                .areas()
                .get(0);
        assertThat(first.mse().orElseThrow()).isCloseTo(Vectors.variance(NOISE) * 59 / 60 - 0.2, within(1e-9));
        assertThat(first.upper().orElseThrow() - first.estimate())
                .isCloseTo(1.96 * Math.sqrt(first.mse().orElseThrow()), within(1e-3));
    }

    @Test
    void sharesStayBetweenZeroAndOneEvenWhenBenchmarked() {
        AreaEstimates estimates =
                MODEL.estimate(data(d -> X[d], d -> Math.max(0.01, Math.min(0.99, 0.5 + 0.7 * X[d])), d -> 0.02));
        assertThat(withheld(estimates)).isNotEmpty();
        AreaEstimates benchmarked = estimates.benchmarked(Vectors.of(60, d -> 1), 36);
        assertThat(benchmarked.areas().stream()
                        .mapToDouble(AreaEstimate::estimate)
                        .sum())
                .isCloseTo(36, within(1e-9));
        assertThat(withheld(benchmarked)).isEqualTo(withheld(estimates));
        assertThat(Stream.concat(estimates.areas().stream(), benchmarked.areas().stream()))
                .allMatch(area -> 0 <= area.lower().orElseThrow()
                        && area.lower().orElseThrow() <= area.estimate()
                        && area.estimate() <= area.upper().orElseThrow()
                        && area.upper().orElseThrow() <= 1);
    }
}
