package org.quadrat.sampling.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.io.Tables;

/**
 * Numbers from R's survey 4.1-1, on this made-up design over the first 120 example houses:
 *
 * <pre>
 * p <- prior[1:120, ]; i <- 0:119
 * p$st <- i %/% 40; p$cl <- i %/% 5 %% 8; p$w <- 20 + i %% 7 * 3 + p$st * 10; p$u <- i; p$g <- i %% 3
 * p$N <- 200 + 100 * p$st; p$N1 <- 30 + 10 * p$st; p$N2 <- 5 + i %/% 5 %% 4 * 6
 * p$old <- ifelse(p$year_built < 1960, "old", "new")
 * d <- svydesign(~cl, strata = ~st, weights = ~w, data = p, nest = TRUE)
 * T <- c(5000, oldold = 2300, area = 9.2e6)
 * </pre>
 */
class AgainstSurveyPackageTest {
    private static final Table HOUSES =
            Tables.read(Path.of("../examples/lucas/prior.csv")).select(Vectors.indices(120));
    private static final double[] PRICE = HOUSES.column("price").numbers();
    private static final Statistic PER_AREA =
            Statistic.ratio(HOUSES.column("area").numbers());
    private static final Groups STRATA = Groups.of(120, i -> "" + i / 40);
    private static final Groups AGE =
            Groups.of(120, i -> HOUSES.column("year_built").numbers()[i] < 1960 ? "old" : "new");
    private static final double[] WEIGHTS = byRow(i -> 20 + i % 7 * 3 + i / 40 * 10);
    private static final Stage CLUSTERS =
            Stage.ofClusters(Groups.of(120, i -> "" + i / 5 % 8)).within(STRATA);
    private static final SurveyDesign D = SurveyDesign.of(WEIGHTS, List.of(CLUSTERS));
    private static final Benchmarks T = benchmarks("old,new,2700", "old,old,2300", "area,,9200000");

    private static double[] byRow(IntUnaryOperator value) {
        return Vectors.of(120, value::applyAsInt);
    }

    private static Benchmarks benchmarks(String... rows) {
        Table.Builder totals = Table.builder("totals", List.of("variable", "level", "total"));
        Arrays.stream(rows).forEach(row -> totals.add(1, List.of(row.split(",", -1))));
        return Benchmarks.of(
                totals.build(DecimalMark.POINT),
                HOUSES.with("old", AGE.rowLabels()).with("g", byRow(i -> i % 3)));
    }

    private static Estimate check(Estimate estimate, double value, double standardError) {
        assertThat(estimate.value()).isCloseTo(value, withinPercentage(1e-6));
        assertThat(estimate.standardError()).isCloseTo(standardError, withinPercentage(1e-6));
        return estimate;
    }

    /** svymean(~price, d, deff = TRUE), with confint(., df = degf(d)); svyby(~price, ~old, d, svymean, deff = TRUE). */
    @Test
    void meansWithDesignEffectsAndIntervals() {
        Estimate mean = check(D.observe(PRICE).mean(), 107396.945408, 7307.2772444);
        assertThat(mean.designEffect().orElseThrow()).isCloseTo(1.80568064123, within(1e-9));
        assertThat(mean.lower()).isCloseTo(92200.6304831, within(1e-4));
        Estimate old = check(
                D.observe(PRICE).estimate(Statistic.mean(), AGE).byDomain().get("old"), 90926.6973366, 5973.38534774);
        assertThat(old.designEffect().orElseThrow()).isCloseTo(1.46778964813, within(1e-9));
        check(D.observe(PRICE).estimate(Statistic.povertyGap(80_000)), 0.0822861806894, 0.0149448399715);
    }

    /** svydesign(~cl + u, strata = ~st, weights = ~w, fpc = ~N1 + N2), then svytotal and svyratio(~price, ~area). */
    @Test
    void twoStages() {
        ObservedSample sample = SurveyDesign.of(
                        WEIGHTS,
                        List.of(
                                CLUSTERS.withPopulationSizes(byRow(i -> 30 + i / 40 * 10)),
                                Stage.ofUnits(120).withPopulationSizes(byRow(i -> 5 + i / 5 % 4 * 6))))
                .observe(PRICE);
        assertThat(check(sample.total(), 501651132, 31538990.3436)
                        .designEffect()
                        .orElseThrow())
                .isCloseTo(1.54172036588, within(1e-9));
        check(sample.estimate(PER_AREA), 67.5330458176, 2.56522184342);
    }

    /** svyquantile(~price, d, level), with confint. */
    @ParameterizedTest
    @CsvSource({
        "0.1, 56500, 2957.27979288, 52000, 64300",
        "0.5, 89059, 5770.30203488, 82000, 106000",
        "0.9, 180000, 33660.0952035, 147000, 287000"
    })
    void quantiles(double level, double value, double standardError, double lower, double upper) {
        Estimate quantile = check(D.observe(PRICE).estimate(Statistic.quantile(level)), value, standardError);
        assertThat(List.of(quantile.lower(), quantile.upper())).containsExactly(lower, upper);
    }

    /** svyquantile(~price, subset(d, old == "old"), 0.5), which uses the domain's own degrees of freedom. */
    @Test
    void aDomainsMedian() {
        check(D.observe(PRICE).estimate(Statistic.quantile(0.5), AGE).byDomain().get("old"), 82000, 4897.22035368);
    }

    /** svymean(~price, calibrate(d, ~old + area, T, calfun, bounds)); svytotal after raking to two margins. */
    @Test
    void calibration() {
        check(D.calibrated(T, Calibration.linear()).observe(PRICE).mean(), 126334.974704, 7303.89178341);
        check(D.calibrated(T, Calibration.raking()).observe(PRICE).mean(), 128018.593551, 7762.73777057);
        check(
                D.calibrated(T, Calibration.linear().withBounds(0.5, 2.1))
                        .observe(PRICE)
                        .mean(),
                125831.808021,
                7193.08392584);
        check(
                D.calibrated(T, Calibration.raking().withBounds(0.5, 2.1))
                        .observe(PRICE)
                        .mean(),
                125799.851993,
                7205.35181561);
        Benchmarks margins = benchmarks("old,new,2700", "old,old,2300", "g,0,1700", "g,1,1500", "g,2,1800");
        check(D.calibrated(margins, Calibration.raking()).observe(PRICE).total(), 570376283.234, 41885057.5036);
    }

    /** With bounds = c(0.8, 1.7), survey fails too. */
    @Test
    void aCalibrationWithoutASolutionIsRefusedWithItsCause() {
        assertThatThrownBy(() -> D.calibrated(T, Calibration.linear().withBounds(0.8, 1.7)))
                .hasMessageContainingAll("no solution", "widen the bounds");
        assertThatThrownBy(() -> D.calibrated(benchmarks("population,,5000", "area,,5000"), Calibration.raking()))
                .hasMessageContainingAll("no solution", "positive weights");
        assertThatThrownBy(() -> benchmarks("old,new,2700", "old,old,2300", "population,,5010"))
                .hasMessageContainingAll("old sums to 5000", "5010");
        assertThatThrownBy(() -> benchmarks("old,new,1", "old,old,1", "old,ancient,1"))
                .hasMessageContaining("no sampled unit has old = 'ancient'");
        assertThatThrownBy(() -> benchmarks("old,new,2700")).hasMessageContaining("'old' has no total");
    }

    /** as.svrepdesign(., type = "JKn") of d, of svydesign(~1, strata = ~st, weights = ~w, fpc = ~N), and then raked. */
    @Test
    void jackknife() {
        check(Replicates.jackknife(D).observe(PRICE).estimate(PER_AREA), 67.5330458176, 2.78173377406);
        SurveyDesign finite = SurveyDesign.of(
                WEIGHTS,
                List.of(Stage.ofUnits(120).within(STRATA).withPopulationSizes(byRow(i -> 200 + i / 40 * 100))));
        check(Replicates.jackknife(finite).observe(PRICE).estimate(PER_AREA), 67.5330458176, 2.33016550177);
        check(
                Replicates.jackknife(D.calibrated(T, Calibration.raking()))
                        .observe(PRICE)
                        .mean(),
                128018.593551,
                7820.80775038);
        assertThat(Replicates.raoWu(finite, 20_000, RandomStreams.of(1))
                        .observe(PRICE)
                        .total()
                        .standardError())
                .isCloseTo(finite.observe(PRICE).total().standardError(), withinPercentage(1.5));
    }

    /** as.svrepdesign(d, type = "subbootstrap", replicates = 40000). Both sides have a Monte Carlo error of 0.35%. */
    @Test
    void raoWuBootstrap() {
        assertThat(Replicates.raoWu(D, 40_000, RandomStreams.of(1))
                        .observe(PRICE)
                        .estimate(PER_AREA)
                        .standardError())
                .isCloseTo(2.7415640377, withinPercentage(1.5));
    }

    /** price[c(3, 50, 51)] <- NA; svymean(~price, d, na.rm = TRUE). */
    @Test
    void missingValuesAreLeftOutAndCounted() {
        Estimates estimates = D.observe(Vectors.of(120, i -> i == 2 || i == 49 || i == 50 ? Double.NaN : PRICE[i]))
                .estimate(Statistic.mean(), Groups.single(120));
        check(estimates.byDomain().get("all"), 107558.736796, 7375.92377101);
        assertThat(estimates.notices().toString()).contains("missing in 3 rows");
    }

    /** st[116:120] <- 3, with survey.lonely.psu = "certainty" and "adjust". */
    @Test
    void aLonelyCluster() {
        SurveyDesign lonely =
                SurveyDesign.of(WEIGHTS, List.of(CLUSTERS.within(Groups.of(120, i -> i >= 115 ? "3" : "" + i / 40))));
        assertThatThrownBy(() -> lonely.observe(PRICE).mean()).hasMessageContaining("stratum '3'");
        check(lonely.with(LonelyPolicy.CERTAINTY).observe(PRICE).mean(), 107396.945408, 7233.26190049);
        check(lonely.with(LonelyPolicy.CENTRE).observe(PRICE).mean(), 107396.945408, 7373.93833727);
        // Collapsing puts it back into stratum 2.
        check(lonely.with(LonelyPolicy.COLLAPSE).observe(PRICE).mean(), 107396.945408, 7307.2772444);
    }

    /** pi <- (1 + i %/% 5 %% 4) / 10; svytotal(~price, svydesign(~cl, strata = ~st, fpc = ~pi, pps = "brewer")). */
    @Test
    void brewersApproximation() {
        double[] probabilities = Arrays.stream(byRow(i -> 1 + i / 5 % 4))
                .map(tenths -> tenths / 10)
                .toArray();
        check(
                SurveyDesign.of(
                                Vectors.of(120, i -> 1 / probabilities[i]),
                                List.of(CLUSTERS.withProbabilities(probabilities)))
                        .observe(PRICE)
                        .total(),
                69144048.3333,
                8125096.61889);
    }

    /** svydesign(~1, fpc = ~pi, data = p[1:4, ], pps = ppsmat(J), variance = "YG"), with J = 0.9 pi pi' off its diagonal. */
    @Test
    void senYatesGrundyAndPoisson() {
        double[] probabilities = {0.2, 0.4, 0.5, 0.8};
        double[][] joint = IntStream.range(0, 4)
                .mapToObj(
                        i -> Vectors.of(4, j -> i == j ? probabilities[i] : 0.9 * probabilities[i] * probabilities[j]))
                .toArray(double[][]::new);
        SurveyDesign design = SurveyDesign.of(Vectors.of(4, i -> 1 / probabilities[i]), List.of(Stage.ofUnits(4)));
        check(
                design.with(VarianceForm.senYatesGrundy(joint))
                        .observe(Arrays.copyOf(PRICE, 4))
                        .total(),
                1858687.5,
                332702.764903);
        // Weights 5, 2.5, 2 and 1.25 on values whose mean is 0: sum of w(w - 1)y^2 = 20 + 15, over 10.75 squared.
        assertThat(design.with(VarianceForm.poisson())
                        .observe(new double[] {1, -2, 0, 0})
                        .mean()
                        .variance())
                .isCloseTo(35 / 10.75 / 10.75, within(1e-12));
    }
}
