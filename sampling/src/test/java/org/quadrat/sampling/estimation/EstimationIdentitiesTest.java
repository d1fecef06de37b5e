package org.quadrat.sampling.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Rotation;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Scheme;

class EstimationIdentitiesTest {
    @Property(seed = "6", tries = 50)
    void everyInfluenceIsTheDerivativeWithRespectToAWeight(@ForAll long seed) {
        Random random = new Random(seed);
        double[] y = Vectors.of(20, i -> Math.rint(10 * Math.exp(random.nextGaussian())));
        double[] w = random.doubles(20, 1, 9).toArray();
        int[] rows = Vectors.indices(20);
        for (Statistic statistic : List.of(
                Statistic.total(),
                Statistic.mean(),
                Statistic.gini(),
                Statistic.povertyRate(10),
                Statistic.povertySeverity(10),
                Statistic.ratio(w))) {
            int row = random.nextInt(20);
            DoubleUnaryOperator nudged = step -> statistic
                    .linearise(y, Vectors.of(20, i -> w[i] + (i == row ? step : 0)), rows)
                    .value();
            assertThat(statistic.linearise(y, w, rows).influence()[row])
                    .isCloseTo((nudged.applyAsDouble(1e-4) - nudged.applyAsDouble(-1e-4)) / 2e-4, within(1e-6));
        }
        double pairs = Vectors.sum(20, i -> Vectors.sum(20, j -> w[i] * w[j] * Math.abs(y[i] - y[j])));
        assertThat(Statistic.gini().linearise(y, w, rows).value())
                .isCloseTo(pairs / 2 / Vectors.sum(w) / Vectors.dot(w, y), within(1e-12));
    }

    @Test
    void respondentsOfARandomSampleAreASmallerRandomSample() {
        IntFunction<SurveyDesign> ofFifty = n -> SurveyDesign.of(
                Vectors.of(n, i -> 50.0 / n), List.of(Stage.ofUnits(n).withPopulationSizes(Vectors.of(n, i -> 50))));
        double[] values = {3, 1, 4, 1, 5, 9};
        Estimate adjusted = ofFifty.apply(20)
                .withRespondents(new int[] {19, 2, 7, 4, 11, 0}, Groups.single(20))
                .observe(values)
                .total();
        Estimate direct = ofFifty.apply(6).observe(values).total();
        assertThat(adjusted.value()).isCloseTo(direct.value(), within(1e-10));
        assertThat(adjusted.standardError()).isCloseTo(direct.standardError(), within(1e-10));
    }

    @Test
    @Tag("simulation")
    void adjustedEstimatesFromAClusterSampleHaveTheirStatedVariance() {
        Random random = new Random(8);
        double[] effects = Vectors.of(300, c -> random.nextGaussian());
        double[] y = Vectors.of(6000, i -> 10 + (i < 3000 ? 4 : 0) + effects[i / 20] + 2 * random.nextGaussian());
        ClusterFrame frame =
                ClusterFrame.of(Groups.of(6000, i -> i < 3000 ? "town" : "country"), Groups.of(6000, i -> "" + i / 20));
        Scheme scheme = Rotation.HEIS.scheme(frame, ClusterSelection.SIZE, Map.of("town", 30, "country", 20));
        List<Estimate> means = IntStream.range(0, 2000)
                .mapToObj(r -> {
                    Sample sample = scheme.draw(RandomStreams.of(r));
                    int[] units = sample.units();
                    int[] respondents = IntStream.range(0, units.length)
                            .filter(k -> random.nextDouble() < (units[k] < 3000 ? 0.6 : 0.9))
                            .toArray();
                    return sample.design()
                            .withRespondents(respondents, sample.design().strata())
                            .observe(Vectors.select(y, Vectors.select(units, respondents)))
                            .mean();
                })
                .toList();
        double[] values = means.stream().mapToDouble(Estimate::value).toArray();
        assertThat(Vectors.mean(values))
                .isCloseTo(Vectors.mean(y), within(4 * Math.sqrt(Vectors.variance(values) / 2000)));
        assertThat(means.stream().mapToDouble(Estimate::variance).average().orElseThrow() / Vectors.variance(values))
                .isBetween(0.9, 1.1);
    }

    @Test
    void aDomainInOneClusterIsNotPassedOffAsPrecise() {
        Groups clusters = Groups.of(9, i -> "" + i / 3);
        SurveyDesign design = SurveyDesign.of(Vectors.of(9, i -> 1.1 + i), List.of(Stage.ofClusters(clusters)));
        Estimates estimates = design.observe(Vectors.of(9, i -> 1e9 * Math.sqrt(i)))
                .estimate(Statistic.mean(), Groups.of(9, i -> i < 3 ? "small" : "large"));
        assertThat(estimates.byDomain().get("small").standardError()).isZero();
        assertThat(estimates.notices().toString()).contains("standard error is 0 for 'small'");
    }

    @Test
    void aTiedMediansIntervalLiesOnTheSideThatIsInDoubt() {
        SurveyDesign design = SurveyDesign.of(Vectors.of(200, i -> 10), List.of(Stage.ofUnits(200)));
        Estimate median = design.observe(Vectors.of(200, i -> i < 98 ? 2 : i < 160 ? 3 : 4))
                .estimate(Statistic.quantile(0.5));
        assertThat(List.of(median.lower(), median.value(), median.upper())).containsExactly(2.0, 3.0, 3.0);
        assertThat(design.observe(Vectors.of(200, i -> i - 50))
                        .estimate(Statistic.gini(), Groups.single(200))
                        .notices()
                        .toString())
                .contains("50 negative values");
    }
}
