package org.quadrat.design.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.simulation.Layout;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Rotation;

class EvaluationTest {
    private static final Layout LAYOUT = Layout.grid(30, 30, 1);
    private static final Table TRUTH = RentModel.PUBLISHED.draw(
            LAYOUT.field(RentModel.PUBLISHED_FIELD, Execution.standard()), RandomStreams.of(1));
    private static final double[] RENT = TRUTH.column("rent").numbers();

    private static Evaluation evaluate(List<DesignKind> designs, DesignKind baseline, int replicates, int threads) {
        Random noise = new Random(2);
        double error = 0.4 * Math.sqrt(Vectors.variance(RENT));
        Predictions map = Predictions.of(
                LAYOUT.locations(),
                Vectors.of(900, i -> RENT[i] + error * noise.nextGaussian()),
                Vectors.of(900, i -> error * error));
        Execution execution = Execution.standard().withThreads(threads);
        List<PreparedDesign> prepared = Setting.of(900, 90, 4)
                .with(GeneralisedDistance.of(map))
                .withClusters(ClusterFrame.compactGroups(LAYOUT.locations(), 36), Rotation.HEIS, ClusterSelection.SIZE)
                .prepare(designs, RandomStreams.of(3), execution);
        return Evaluation.of(prepared, baseline, RENT, replicates, RandomStreams.of(3), execution);
    }

    @Test
    @Tag("simulation")
    void simulationAgreesWithEveryExactVarianceAndNoDesignIsBiased() {
        List<Score> scores =
                evaluate(List.of(DesignKind.values()), DesignKind.SRS, 3000, 2).scores();
        assertThat(scores)
                .filteredOn(Score::exact)
                .hasSize(5)
                .allMatch(
                        score -> Math.abs(score.simulatedMse() - score.mse()) < 4 * score.simulatedMseStandardError());
        assertThat(scores).allMatch(score -> Math.abs(score.relativeBias()) < 4 * score.relativeBiasStandardError());
        // The 2015 allocation leaves the most variable stratum a handful of units, and its intervals really are too
        // short.
        assertThat(scores)
                .filteredOn(score -> score.design() != DesignKind.OSPATS_2015)
                .allMatch(score -> score.coverage() > 0.91)
                // A systematic sample has no unbiased variance estimator, and on a smooth field successive differences
                // overstate it.
                .allMatch(score -> score.coverage() < 0.99
                        || score.design() == DesignKind.HEIS_SORTED
                        || score.design() == DesignKind.CONVENTIONAL);
        Map<DesignKind, Double> efficiency =
                scores.stream().collect(Collectors.toMap(Score::design, Score::relativeEfficiency));
        assertThat(Stream.of(
                                DesignKind.HEIS,
                                DesignKind.HEIS_OSPATS,
                                DesignKind.SRS,
                                DesignKind.PIVOTAL,
                                DesignKind.OSPATS_PIVOTAL)
                        .map(efficiency::get)
                        .toList())
                .isSorted();
        assertThat(scores.get(0).matchingSampleSize()).isCloseTo(90, within(1e-9));
    }

    @Test
    void aDesignsScoreDependsNeitherOnThreadsNorOnItsCompany() {
        Score alone = evaluate(List.of(DesignKind.HEIS, DesignKind.OSPATS_PIVOTAL), DesignKind.HEIS, 60, 1)
                .scores()
                .get(1);
        assertThat(evaluate(
                                List.of(DesignKind.KMEANS, DesignKind.OSPATS_PIVOTAL, DesignKind.HEIS),
                                DesignKind.HEIS,
                                60,
                                2)
                        .scores()
                        .get(1))
                .isEqualTo(alone);
    }

    @Test
    void incomeHasItsStatedCorrelationWithRent() {
        Table large = RentModel.PUBLISHED.draw(
                Layout.grid(200, 200, 1).field(RentModel.PUBLISHED_FIELD, Execution.standard()), RandomStreams.of(1));
        assertThat(new org.apache.commons.math3.stat.correlation.PearsonsCorrelation()
                        .correlation(
                                large.column("rent").numbers(),
                                large.column("income").numbers()))
                .isCloseTo(0.7, within(0.012));
    }
}
