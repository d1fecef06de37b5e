package org.quadrat.sampling.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.preparation.Preparation;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.ReplicateCentre;
import org.quadrat.sampling.estimation.ReplicateType;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.weighting.WeightedRound;
import org.quadrat.sampling.weighting.Weighter;

/** Figures that are easy to compute and wrong to trust, and ordinary input that must not be refused. */
class MisleadingFiguresTest {
    private static final Table H = Tables.read(Path.of("../examples/survey/households.dta"));
    private static final int N = H.rowCount();
    private static final double[] WEIGHTS = H.numbers("weight");
    private static final DesignColumns D =
            DesignColumns.weightedBy("weight").withStrata("region").withClusters(List.of("psu"));
    private static final SurveyEstimator SIZE = SurveyEstimator.of(Measure.mean("size"));

    private static Table derived(String... definitions) {
        Preparation steps = Preparation.none();
        for (String definition : definitions) {
            steps = steps.deriving(definition);
        }
        return steps.apply(H);
    }

    private static Estimate first(SurveyEstimates estimates) {
        return estimates.cells().get(0).estimate();
    }

    private static Table totals(String... rows) {
        return SurveyFileTest.totals(rows);
    }

    @Test
    void aRatioRestsOnTheRowsThatAddToIt() {
        Table table = derived("worker = as.numeric(psu %in% 1:3 & hh == 1)", "wage = worker * (1000 + psu)");
        Estimate ratio =
                first(SurveyEstimator.of(Measure.ratio("wage", "worker")).estimate(table, D));
        assertThat(List.of(ratio.n(), ratio.reliability().degreesOfFreedom())).containsExactly(3, 2);
        assertThat(ratio.reliability().publishable()).isFalse();
    }

    @Test
    void aQuantileWhoseIntervalLeavesTheDataIsWeak() {
        assertThat(first(SurveyEstimator.of(Measure.quantile("income", 0.998)).estimate(H, D))
                        .reliability()
                        .weaknesses())
                .contains("interval runs past the observed values");
    }

    @ParameterizedTest
    @EnumSource(
            value = VarianceMethod.class,
            names = {"LINEARISATION", "JACKKNIFE"})
    void aCalibratedShareIsExact(VarianceMethod method) {
        SurveyEstimates shares = SurveyEstimator.of(Measure.mean("area"))
                .calibratedTo(totals("area,Urban,150000", "area,Rural,100000"), Calibration.raking())
                .with(method)
                .estimate(H, D);
        Estimate urban = first(shares);
        assertThat(new double[] {urban.lower(), urban.upper()}).containsExactly(new double[] {0.6, 0.6}, within(1e-9));
        assertThat(urban.reliability().publishable()).isTrue();
        assertThat(shares.notices().toString())
                .contains("fixed by its known total")
                .doesNotContain("no precision");
    }

    @ParameterizedTest
    @CsvSource({"z, 1", "a, 3"})
    void aCategoryInOneClusterHasNoPValue(String label, int blank) {
        SurveyCoefficients fit = SurveyRegression.of(Formula.parse("size ~ part"))
                .fit(derived("part = ifelse(psu == 7, '" + label + "', ifelse(hh < 5, 'm', 'n'))"), D);
        assertThat(Arrays.stream(fit.toTable().column("p_value").numbersOrNaN()).filter(Double::isNaN))
                .hasSize(blank);
        assertThat(fit.terms().column("p_value").isMissing(0)).isTrue();
        assertThat(fit.notices().toString()).contains("One cluster holds all of 'part" + label + "'");
    }

    @Test
    void separationNamesItsCause() {
        Table table = derived("large = size > 2 & tenure != 3", "larger = size > 2");
        SurveyRegression.Family logistic = SurveyRegression.Family.BINOMIAL;
        assertThatThrownBy(() -> SurveyRegression.of(Formula.parse("large ~ region + tenure"))
                        .with(logistic)
                        .fit(table, D))
                .hasMessageContaining("'tenure = Free of charge' separate");
        assertThatThrownBy(() -> SurveyRegression.of(Formula.parse("larger ~ hh + size"))
                        .with(logistic)
                        .fit(table, D))
                .hasMessageContaining("'size' separate");
    }

    @Test
    void moreCoefficientsThanDegreesOfFreedomUseTheDesigns() {
        SurveyCoefficients fit = SurveyRegression.of(Formula.parse("size ~ factor(hh)"))
                .where("psu <= 6")
                .fit(H, D);
        assertThat(fit.toTable().numbers("df")).hasSize(10).containsOnly(5);
        assertThat(fit.notices().toString()).contains("too few for 10 coefficients");
    }

    @Test
    void addedMeansCountPersonsToo() {
        Table table = SurveyEstimator.of(Measure.mean("hh"))
                .withHouseholdSize("size")
                .withMeans(List.of("copy"))
                .by(List.of("region"))
                .estimate(derived("copy = hh"), D)
                .toTable();
        assertThat(table.numbers("copy")).containsExactly(table.numbers("estimate"), within(1e-12));
        assertThat(table.numbers("variance_copy")).containsExactly(table.numbers("variance"), within(1e-12));
    }

    @Test
    void twoPovertyLinesShareATable() {
        assertThat(SurveyEstimator.ofAll(List.of(Measure.povertyRate("size", 2), Measure.povertyRate("size", 3)))
                        .estimate(H, D)
                        .cells())
                .extracting(TableCell::measure)
                .containsExactly("poverty rate of size, under 2", "poverty rate of size, under 3");
    }

    @Test
    void roundsThatOnlyShareTheirNumbersAreQuestioned() {
        Table earlier = H.without(column -> column.name().equals("size"))
                .with("size", Vectors.of(N, row -> H.numbers("size")[(row + 130) % N]));
        assertThat(SIZE.since(earlier, D).estimate(H, D).notices().toString()).contains("taken for a panel");
        assertThat(SIZE.since(H, D).estimate(H, D).notices().toString()).doesNotContain("taken for a panel");
        assertThat(SIZE.since(H, D)
                        .withIndependentRounds()
                        .estimate(H, D)
                        .changes()
                        .orElseThrow()
                        .numbers("se")[0])
                .isCloseTo(Math.sqrt(2) * first(SIZE.estimate(H, D)).standardError(), within(1e-12));
    }

    private static Table replicated(int count, IntBinaryOperator hundredthsOfClusterInReplicate) {
        Table table = H;
        for (int r : Vectors.indices(count)) {
            table = table.with(
                    "rw" + r,
                    Vectors.of(N, row -> WEIGHTS[row] * hundredthsOfClusterInReplicate.applyAsInt(row / 10, r) / 100));
        }
        return table;
    }

    private static int hadamard(int row, int column) {
        return Integer.bitCount(row & column) % 2 == 0 ? 1 : -1;
    }

    @Test
    void replicatesOfAnotherKindAreNotBelieved() {
        Table sdr = replicated(128, (cluster, r) -> 100 + 35 * (hadamard(cluster + 1, r) - hadamard(cluster + 2, r)));
        DesignColumns plain = DesignColumns.weightedBy("weight");
        ReplicateColumns fay = ReplicateColumns.matching("rw*", ReplicateType.FAY);
        assertThatThrownBy(() -> SIZE.with(fay).estimate(sdr, plain)).hasMessageContaining("'sdr'");
        assertThat(first(SIZE.with(fay.withFayRho(0.5)).estimate(sdr, plain)))
                .isEqualTo(first(SIZE.with(ReplicateColumns.matching("rw*", ReplicateType.SDR))
                        .estimate(sdr, plain)));

        Table averaged = replicated(128, (cluster, r) -> 100 + 20 * hadamard(cluster + 1, r));
        ReplicateColumns bootstrap = ReplicateColumns.matching("rw*", ReplicateType.BOOTSTRAP);
        SurveyEstimates doubted = SIZE.with(bootstrap).estimate(averaged, plain);
        assertThat(first(doubted).reliability().publishable()).isFalse();
        assertThat(doubted.notices().toString()).contains("scale near 0.1953");
        assertThat(first(SIZE.with(bootstrap.withScales(0.1953)).estimate(averaged, plain))
                        .reliability()
                        .publishable())
                .isTrue();
    }

    /** For a total, the paired jackknife about the full sample is the sum of the pairs' squared differences. */
    @Test
    void pairedReplicatesAreCentredOnTheFullSample() {
        Table paired = replicated(40, (cluster, r) -> cluster / 2 != r ? 100 : cluster % 2 * 200);
        SurveyEstimator total = SurveyEstimator.of(Measure.total("size"));
        ReplicateColumns jk2 = ReplicateColumns.matching("rw*", ReplicateType.JK2);
        double exact = first(total.estimate(derived("pair = (psu - 1) %/% 2"), D.withStrata("pair")))
                .standardError();
        assertThat(first(total.with(jk2).estimate(paired, DesignColumns.weightedBy("weight")))
                        .standardError())
                .isCloseTo(exact, withinPercentage(1e-9));
        assertThat(first(total.with(jk2.with(ReplicateCentre.MEAN))
                                .estimate(paired, DesignColumns.weightedBy("weight")))
                        .standardError())
                .isLessThan(exact);
    }

    @Test
    void negativeWeightsAreFinalUnlessTheyAreCodes() {
        Table table =
                derived("w = ifelse(psu == 3 & hh < 3, -weight / 7, weight)", "coded = ifelse(hh == 1, -9, weight)");
        double[] w = table.numbers("w");
        assertThat(first(SIZE.estimate(table, DesignColumns.weightedBy("w"))).value())
                .isCloseTo(Vectors.dot(w, H.numbers("size")) / Vectors.sum(w), within(1e-12));
        assertThatThrownBy(() -> Weighter.standard().weigh(table, DesignColumns.weightedBy("w")))
                .hasMessageContaining("cannot be adjusted again");
        assertThatThrownBy(() -> SIZE.estimate(table, DesignColumns.weightedBy("coded")))
                .hasMessageContaining("'-9' is not a weight");
    }

    private static double sum(WeightedRound round, String column, String label) {
        return Vectors.sum(round.toTable().where(column, label).numbers("final_weight"));
    }

    @Test
    void trimmingKeepsAStratumThatIsLargeByDesign() {
        Table table = derived("w = weight * ifelse(region == 'East', 6, 1)");
        DesignColumns design =
                DesignColumns.weightedBy("w").withStrata("region").withClusters(List.of("psu"));
        assertThat(Weighter.standard()
                        .trimmedAt(3)
                        .weigh(table, design)
                        .notices()
                        .toString())
                .contains("most weights of the strata 'East'");
        WeightedRound within =
                Weighter.standard().trimmedAt(1.5).trimmedWithin("region").weigh(table, design);
        assertThat(sum(within, "region", "East"))
                .isCloseTo(Vectors.sum(table.where("region", "East").numbers("w")), withinPercentage(1e-8));
        assertThat(within.notices().toString()).contains("within 4 classes").doesNotContain("most weights");
        SurveyEstimator total = SurveyEstimator.of(Measure.total("size"));
        assertThat(first(total.estimate(within.toTable(), within.design())).standardError())
                .isCloseTo(
                        first(total.with(VarianceMethod.JACKKNIFE).estimate(within.toTable(), within.design()))
                                .standardError(),
                        withinPercentage(1));
    }

    @Test
    void aCapHoldsAfterCalibration() {
        Weighter capped = Weighter.standard().cappedAt(500);
        assertThat(Vectors.max(WEIGHTS)).isGreaterThan(600);
        WeightedRound raked = capped.calibratedTo(
                        totals("area,Urban,170000", "area,Rural,100000"), Calibration.raking())
                .weigh(H, D);
        assertThat(Vectors.max(raked.design().design().weights())).isEqualTo(500);
        assertThat(sum(raked, "area", "Urban")).isCloseTo(170_000, within(1e-3));
        double[] alone = capped.weigh(H, D).design().design().weights();
        assertThat(new double[] {Vectors.max(alone), Vectors.sum(alone)})
                .containsExactly(new double[] {500, Vectors.sum(WEIGHTS)}, within(1e-6));
        assertThatThrownBy(() -> capped.calibratedTo(totals("population,,400001"), Calibration.raking())
                        .weigh(H, D))
                .hasMessageContaining("at most 500");
    }

    @Test
    void marginsMayBeUntidy() {
        Table table = derived("home = ifelse(hh == 1 & psu < 20, NA, tenure)");
        WeightedRound round = Weighter.standard()
                .calibratedTo(
                        totals(
                                "area,Urban,150000",
                                "area,Rural,100000",
                                "area,Nomad,0",
                                "home,Owned,150000",
                                "home,Rented,75001",
                                "home,Free of charge,25000"),
                        Calibration.raking())
                .weigh(table, D);
        assertThat(Vectors.sum(round.design().design().weights())).isCloseTo(250_000, within(1e-3));
        assertThat(sum(round, "home", "Owned") / sum(round, "home", "Free of charge"))
                .isCloseTo(6, within(1e-8));
        assertThat(round.notices().toString()).contains("differ by rounding", "blank in 19 rows");
    }

    @Test
    void sparseCellsAreMergedOnRequest() {
        Table crossed = totals(
                "area:tenure,Urban:Owned,80000",
                "area:tenure,Urban:Rented,60000",
                "area:tenure,Urban:Free of charge,9000",
                "area:tenure,Rural:Owned,70000",
                "area:tenure,Rural:Rented,20000",
                "area:tenure,Rural:Free of charge,4000",
                "area:tenure,Rural:Other,1000");
        assertThatThrownBy(() -> Weighter.standard()
                        .calibratedTo(crossed, Calibration.linear())
                        .weigh(H, D))
                .hasMessageContaining("'Rural:Other'");
        WeightedRound round = Weighter.standard()
                .calibratedTo(crossed, Calibration.linear().withMergedCells(5))
                .weigh(H, D);
        assertThat(round.notices().toString()).contains("'Rural:Free of charge + Rural:Other'");
        assertThat(sum(round, "area", "Rural")).isCloseTo(95_000, within(1e-3));
    }

    /** Whatever is published, each small count must be free to move: its indicator is no combination of the published cells' rows. */
    @ParameterizedTest
    @CsvSource({"region, 12, false", "'region,area', 6, true", "'region,area', 8, false", "'hh,area', 3, true"})
    void aSmallCountCannotBeWorkedOut(String by, int least, boolean margins) {
        List<String> columns = List.of(by.split(",", -1));
        SurveyEstimator counts =
                SurveyEstimator.of(Measure.total("tenure")).by(columns).suppressingBelow(least);
        SurveyEstimates table = (margins ? counts.withMargins() : counts).estimate(H, D);
        BiFunction<TableCell, Boolean, double[]> members = (cell, anyLevel) -> Vectors.of(
                N,
                row -> (anyLevel || H.column("tenure").label(row).equals(cell.level()))
                                && IntStream.range(0, columns.size())
                                        .allMatch(c -> List.of(
                                                        "all",
                                                        H.column(columns.get(c)).label(row))
                                                .contains(cell.parts().get(c)))
                        ? 1
                        : 0);
        List<TableCell> shown =
                table.layout().stream().filter(cell -> !table.isWithheld(cell)).toList();
        LeastSquares published = new LeastSquares(shown.stream()
                .flatMap(cell -> Stream.of(members.apply(cell, false), members.apply(cell, true)))
                .toArray(double[][]::new));
        List<double[]> small = table.layout().stream()
                .map(cell -> members.apply(cell, false))
                .filter(rows -> Vectors.sum(rows) > 0 && Vectors.sum(rows) < least)
                .toList();
        assertThat(small).isNotEmpty().allMatch(rows -> Vectors.max(published.residuals(rows)) > 0.01);
        assertThat(table.cells()).noneMatch(table::isWithheld);
        assertThat(shown.size()).isGreaterThan(table.layout().size() / 3);
    }

    @Test
    void neitherBlanksNorZerosGiveACellAway() {
        Table table = derived(
                "part = ifelse(psu == 1 & hh == 1, NA, region)",
                "grant = ifelse(region == 'East' | (region == 'North' & psu + hh > 2), 0, size)");
        assertThat(SurveyEstimator.of(Measure.total("size"))
                        .by(List.of("part"))
                        .suppressingBelow(5)
                        .estimate(table, D)
                        .cells())
                .hasSize(3);
        SurveyEstimates grants = SurveyEstimator.of(Measure.total("grant"))
                .by(List.of("region"))
                .suppressingBelow(5)
                .estimate(table, D);
        assertThat(grants.cells()).extracting(TableCell::domain).hasSize(2).contains("East");
        assertThat(grants.notices().toString()).doesNotContain("North");
    }

    @Test
    void blanksInOneImputationAreReported() {
        Table table = derived("v1 = size", "v2 = ifelse(psu == 2, NA, size)");
        assertThat(SurveyEstimator.of(Measure.total("v"))
                        .withImputed("v", "v1,v2")
                        .estimate(table, D)
                        .notices()
                        .toString())
                .contains("missing in 10 rows");
    }
}
