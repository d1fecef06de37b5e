package org.quadrat.sampling.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.WeightedDistribution;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.io.Tables;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.ReplicateType;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.estimation.Statistic;
import org.quadrat.sampling.fieldwork.DesignColumns;

class TableIdentitiesTest {
    private static final Table P = Tables.read(Path.of("../examples/round/earlier.csv"));
    private static final int N = P.rowCount();
    private static final double[] INCOME = P.numbers("income");
    private static final DesignColumns D =
            DesignColumns.weightedBy("weight").withStrata("zone").withClusters(List.of("block"));
    private static final Table TOTALS = Tables.read(Path.of("../examples/round/totals.csv"));
    private static final SurveyEstimator MEAN = SurveyEstimator.of(Measure.mean("income"));

    private static Estimate first(SurveyEstimates estimates) {
        return estimates.cells().get(0).estimate();
    }

    private static Table withIncome(IntToDoubleFunction income) {
        return P.without(column -> column.name().equals("income")).with("income", Vectors.of(N, income));
    }

    @Test
    void sumsOverPiecesGiveWhatEachReplicateGivesAfresh() {
        Statistic slow = Statistic.of((y, w, rows) -> Vectors.dot(w, y) / Vectors.sum(w), (y, w, rows) -> y);
        Table table = SurveyEstimator.ofAll(List.of(Measure.mean("income"), Measure.of("slow", "income", slow)))
                .by(List.of("zone", "built"))
                .withMargins()
                .withHouseholdSize("members")
                .calibratedTo(TOTALS, Calibration.raking())
                .withBootstrap(30, RandomStreams.of(1))
                .estimate(withIncome(i -> i % 9 == 0 ? 1 : INCOME[i]), D)
                .toTable();
        double[] errors = table.numbers("se");
        assertThat(Arrays.copyOf(errors, 15)).containsExactly(Arrays.copyOfRange(errors, 15, 30), within(1e-8));
    }

    @Test
    void changeInTheSameUnitsIsTheMeanOfTheirChanges() {
        Table later = withIncome(i -> INCOME[i] * (1 + i % 11 / 50.0));
        Table changes = withIncome(i -> INCOME[i] * (i % 11) / 50);
        for (DesignColumns design : List.of(D, DesignColumns.weightedBy("weight"))) {
            Table change = MEAN.by(List.of("built"))
                    .since(P.select(IntStream.range(0, N).map(i -> N - 1 - i).toArray()), design)
                    .estimate(later, design)
                    .changes()
                    .orElseThrow();
            Table direct = MEAN.by(List.of("built")).estimate(changes, design).toTable();
            for (String column : List.of("estimate", "se", "lower")) {
                assertThat(change.numbers(column)).containsExactly(direct.numbers(column), within(1e-7));
            }
        }
    }

    @Test
    void roundsThatShareNothingAreIndependent() {
        Table other = P.without(column -> column.name().equals("block"))
                .with(
                        "block",
                        P.groups("block").rowLabels().stream()
                                .map(label -> "x" + label)
                                .toList());
        SurveyEstimates estimates = MEAN.since(other, D).estimate(P, D);
        assertThat(estimates.changes().orElseThrow().numbers("se")[0])
                .isCloseTo(Math.sqrt(2) * first(estimates).standardError(), within(1e-9));
        assertThat(estimates.notices().toString()).contains("share no cluster");
    }

    @Test
    void mediansOfSeparateStrataDifferAsIndependentOnesDo() {
        SurveyEstimates estimates = SurveyEstimator.of(Measure.quantile("income", 0.5))
                .by(List.of("zone"))
                .withDifferencesFrom("west")
                .estimate(P, D);
        assertThat(estimates.differences().orElseThrow().numbers("se")[0])
                .isCloseTo(
                        Math.sqrt(estimates.byDomain().get("east").variance()
                                + estimates.byDomain().get("west").variance()),
                        within(1e-7));
    }

    @Test
    void countingPersonsIsListingThem() {
        int[] members = P.column("members").counts(1);
        Table persons = P.select(IntStream.range(0, N)
                .flatMap(i -> IntStream.range(0, members[i]).map(person -> i))
                .toArray());
        for (Measure measure :
                List.of(Measure.gini("income"), Measure.quintileRatio("income"), Measure.total("income"))) {
            Estimate counted = first(
                    SurveyEstimator.of(measure).withHouseholdSize("members").estimate(P, D));
            Estimate listed = first(SurveyEstimator.of(measure).estimate(persons, D));
            assertThat(counted.value()).isCloseTo(listed.value(), withinPercentage(1e-9));
            assertThat(counted.standardError()).isCloseTo(listed.standardError(), withinPercentage(1e-9));
        }
    }

    @Test
    void everyDomainHasTheWholeSamplesRelativeLine() {
        double line = 0.6
                * first(SurveyEstimator.of(Measure.quantile("income", 0.5)).estimate(P, D))
                        .value();
        assertThat(SurveyEstimator.of(Measure.povertyGap("income", PovertyThreshold.parse("60%median")))
                        .by(List.of("zone"))
                        .estimate(P, D)
                        .toTable()
                        .numbers("estimate"))
                .containsExactly(
                        SurveyEstimator.of(Measure.povertyGap("income", line))
                                .by(List.of("zone"))
                                .estimate(P, D)
                                .toTable()
                                .numbers("estimate"),
                        within(1e-12));
    }

    /** The bootstrap here finds the median afresh in each replicate. Its own error is about 2%, and the kernel's a few more. */
    @Test
    void theRelativeGapInADomainHasTheBootstrapsError() {
        Groups built = P.groups("built");
        Statistic afresh = Statistic.of(
                (y, w, rows) -> {
                    double line = 0.6 * new WeightedDistribution(y, w).quantile(0.5);
                    double[] own = Vectors.of(N, i -> w[i] * built.groupOf(i));
                    return Vectors.dot(own, Vectors.of(N, i -> Math.max(0, 1 - y[i] / line))) / Vectors.sum(own);
                },
                (y, w, rows) -> y);
        assertThat(SurveyEstimator.of(Measure.povertyGap("income", PovertyThreshold.ofMedian(0.6)))
                        .by(List.of("built"))
                        .estimate(P, D)
                        .byDomain()
                        .get("old")
                        .standardError())
                .isCloseTo(
                        first(SurveyEstimator.of(Measure.of("gap", "income", afresh))
                                        .withBootstrap(1000, RandomStreams.of(1))
                                        .estimate(P, D))
                                .standardError(),
                        withinPercentage(10));
    }

    @Test
    void oneCalibratedClusterShowsNoPrecision() {
        SurveyEstimates estimates = MEAN.by(List.of("block"))
                .calibratedTo(TOTALS, Calibration.linear())
                .estimate(P, D);
        assertThat(first(estimates).standardError()).isZero();
        assertThat(first(estimates).reliability().weaknesses()).contains("one cluster");
        assertThat(estimates.notices().toString()).contains("no precision");
    }

    @Test
    void aShareOfZeroHasAnUpperLimit() {
        Estimate none = first(
                SurveyEstimator.of(Measure.povertyRate("income", 1)).estimate(P, DesignColumns.weightedBy("weight")));
        assertThat(none.lower()).isZero();
        assertThat(none.upper()).isCloseTo(1 - Math.pow(0.025, 1.0 / N), within(1e-10));
        assertThat(none.reliability().publishable()).isTrue();
    }

    @Test
    void aBlankDomainStaysInTheMargin() {
        Table gaps = P.with(
                "group",
                IntStream.range(0, N)
                        .mapToObj(i -> i % 3 == 0 ? "" : "g" + i % 3)
                        .toList());
        SurveyEstimates estimates = MEAN.by(List.of("group")).withMargins().estimate(gaps, D);
        assertThat(estimates.byDomain().keySet()).containsExactly("g1", "g2", "all");
        assertThat(estimates.byDomain().get("all").n()).isEqualTo(N);
        assertThat(estimates.notices().toString()).contains("'group' is blank");
    }

    @Test
    void aReplicateThatCannotBeCalibratedIsApproximated() {
        Table rare = P.with(
                "kind",
                IntStream.range(0, N).mapToObj(i -> i == 0 ? "rare" : "common").toList());
        Table totals = Table.ofRows("totals", 2)
                .with("variable", List.of("kind", "kind"))
                .with("level", List.of("rare", "common"))
                .with("total", new double[] {50, 22_000});
        SurveyEstimator calibrated = MEAN.calibratedTo(totals, Calibration.raking());
        SurveyEstimates estimates = calibrated.with(VarianceMethod.JACKKNIFE).estimate(rare, D);
        assertThat(estimates.notices().toString()).contains("exactly in 1 of 60 replicates");
        assertThat(first(estimates).standardError())
                .isCloseTo(first(calibrated.estimate(rare, D)).standardError(), withinPercentage(2));
    }

    @Test
    void aStratifiedJackknifeFromAFileNeedsItsScales() {
        SurveyEstimates own = MEAN.with(VarianceMethod.JACKKNIFE).estimate(P, D);
        Replicates replicates = own.replicates().orElseThrow();
        Table file = IntStream.range(0, replicates.count())
                .boxed()
                .reduce(P, (table, r) -> table.with("jk" + r, replicates.weights(r)), (a, b) -> b);
        ReplicateColumns columns = ReplicateColumns.matching("jk*", ReplicateType.JACKKNIFE);
        assertThatThrownBy(() -> MEAN.with(columns).estimate(file, D)).hasMessageContaining("has strata");
        assertThat(first(MEAN.with(columns.withScales(replicates.scales())).estimate(file, D)))
                .isEqualTo(first(own));
    }
}
