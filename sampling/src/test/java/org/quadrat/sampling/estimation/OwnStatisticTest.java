package org.quadrat.sampling.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.WeightedDistribution;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;

class OwnStatisticTest {
    private static final int N = 120;
    private static final double[] X = new Random(1).doubles(N, 1, 3).toArray();
    private static final double[] Y = Vectors.of(N, i -> i == 7 ? Double.NaN : X[i] * (2 + Math.sin(i)));
    private static final SurveyDesign DESIGN = SurveyDesign.of(
            Vectors.of(N, i -> 5 + i % 7),
            List.of(Stage.ofClusters(Groups.of(N, i -> "c" + i / 4)).within(Groups.of(N, i -> "s" + i / 40))));
    private static final Statistic.Value RATIO =
            (y, w, rows) -> Vectors.dot(w, y) / Vectors.dot(w, Vectors.select(X, rows));
    private static final Statistic.Influence RATIO_INFLUENCE = (y, w, rows) -> Vectors.of(
            y.length, i -> (y[i] - RATIO.of(y, w, rows) * X[rows[i]]) / Vectors.dot(w, Vectors.select(X, rows)));
    private static final Statistic.Value MEDIAN = (y, w, rows) -> new WeightedDistribution(y, w).quantile(0.5);

    @Test
    void anOwnRatioEqualsTheBuiltInOneInEveryDomainAndUnderEveryVariance() {
        Groups domains = Groups.of(N, i -> "d" + i % 3);
        for (ObservedSample sample : List.of(
                DESIGN.observe(Y),
                Replicates.jackknife(DESIGN).observe(Y),
                Replicates.raoWu(DESIGN, 30, RandomStreams.of(1)).observe(Y))) {
            var expected = sample.estimate(Statistic.ratio(X), domains).byDomain();
            for (Statistic own : List.of(Statistic.of(RATIO), Statistic.of(RATIO, RATIO_INFLUENCE))) {
                assertThat(sample.estimate(own, domains).byDomain()).hasSize(3).allSatisfy((domain, estimate) -> {
                    assertThat(estimate.value()).isCloseTo(expected.get(domain).value(), withinPercentage(1e-10));
                    assertThat(estimate.standardError())
                            .isCloseTo(expected.get(domain).standardError(), withinPercentage(1e-5));
                });
            }
        }
    }

    @Test
    void replicatesDoNotRepeatTheDerivativesAndTheArraysAreCopies() {
        AtomicInteger calls = new AtomicInteger();
        Statistic careless = Statistic.of((y, w, rows) -> {
            calls.incrementAndGet();
            double total = Vectors.dot(w, y);
            Arrays.sort(y);
            Arrays.fill(w, 0);
            Arrays.fill(rows, 0);
            return total;
        });
        ObservedSample sample =
                Replicates.raoWu(DESIGN, 50, RandomStreams.of(1)).observe(Y);
        assertThat(sample.estimate(careless).standardError())
                .isCloseTo(sample.total().standardError(), withinPercentage(1e-9));
        assertThat(calls).hasValueLessThan(3 * N);
    }

    /** The median of n standard normal values has the standard error √(π/2n). */
    @Test
    void aMedianIsRefusedAsSmoothAndHasItsKnownErrorAsNonSmooth() {
        Random random = new Random(1);
        double linearised = 0;
        double replicated = 0;
        for (int r = 0; r < 40; r++) {
            int n = 400 + r % 2;
            double[] y = Vectors.of(n, i -> random.nextGaussian());
            SurveyDesign design = SurveyDesign.of(Vectors.of(n, i -> 10), List.of(Stage.ofUnits(n)));
            if (r < 2) {
                assertThatThrownBy(() -> design.observe(y).estimate(Statistic.of(MEDIAN)))
                        .isInstanceOf(InputException.class)
                        .hasMessageContaining("nonSmooth");
            }
            linearised +=
                    design.observe(y).estimate(Statistic.nonSmooth(MEDIAN)).standardError() / 40;
            replicated += Replicates.raoWu(design, 100, RandomStreams.of(r))
                            .observe(y)
                            .estimate(Statistic.nonSmooth(MEDIAN))
                            .standardError()
                    / 40;
        }
        assertThat(linearised).isCloseTo(Math.sqrt(Math.PI / 800), withinPercentage(12));
        assertThat(replicated).isCloseTo(Math.sqrt(Math.PI / 800), withinPercentage(12));
    }

    @Test
    void aConstantVariableHasNoVariance() {
        Statistic mean = Statistic.of((y, w, rows) -> Vectors.dot(w, y) / Vectors.sum(w));
        assertThat(DESIGN.observe(Vectors.of(N, i -> 0.1)).estimate(mean).standardError())
                .isZero();
    }

    @Test
    void faultyInfluenceValuesAreRefused() {
        assertThatThrownBy(() -> DESIGN.observe(X).estimate(Statistic.of(RATIO, (y, w, rows) -> new double[2])))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("2 influence values for 120 units");
        assertThatThrownBy(() ->
                        DESIGN.observe(X).estimate(Statistic.of(RATIO, (y, w, rows) -> Vectors.of(N, i -> Double.NaN))))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("influence value in row 1");
    }
}
