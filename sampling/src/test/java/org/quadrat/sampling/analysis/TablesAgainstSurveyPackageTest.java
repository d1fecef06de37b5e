package org.quadrat.sampling.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.ReplicateType;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.weighting.WeightedRound;
import org.quadrat.sampling.weighting.Weighter;

/**
 * Numbers from R's survey 4.1-1, on the example round:
 *
 * <pre>
 * p <- read.csv("examples/round/earlier.csv", stringsAsFactors = TRUE); i <- seq_len(nrow(p)) - 1
 * d <- svydesign(~block, strata = ~zone, weights = ~weight, data = p, nest = TRUE)
 * </pre>
 */
class TablesAgainstSurveyPackageTest {
    private static final Table P = Tables.read(Path.of("../examples/round/earlier.csv"));
    private static final int N = P.rowCount();
    private static final double[] WEIGHTS = P.numbers("weight");
    private static final DesignColumns D = weightedBy("weight");
    private static final SurveyEstimator INCOME = SurveyEstimator.of(Measure.mean("income"));

    private static DesignColumns weightedBy(String column) {
        return DesignColumns.weightedBy(column).withStrata("zone").withClusters(List.of("block"));
    }

    private static Estimate only(SurveyEstimates estimates) {
        assertThat(estimates.cells()).hasSize(1);
        return estimates.cells().get(0).estimate();
    }

    private static void check(Estimate estimate, double value, double standardError) {
        assertThat(estimate.value()).isCloseTo(value, withinPercentage(1e-6));
        assertThat(estimate.standardError()).isCloseTo(standardError, withinPercentage(1e-6));
    }

    private static void checkLimits(Estimate estimate, double lower, double upper) {
        assertThat(estimate.lower()).isCloseTo(lower, withinPercentage(1e-6));
        assertThat(estimate.upper()).isCloseTo(upper, withinPercentage(1e-6));
    }

    /** svymean(~tenure, d); svyciprop(~I(tenure == "own"), d, method = "beta"), and of income < 6000 with level = 0.9. */
    @Test
    void sharesWithKornAndGraubardsIntervals() {
        List<TableCell> cells =
                SurveyEstimator.of(Measure.mean("tenure")).estimate(P, D).cells();
        assertThat(cells).extracting(TableCell::level).containsExactly("free", "own", "rent");
        check(cells.get(0).estimate(), 0.0606966196048, 0.0124924028926);
        check(cells.get(1).estimate(), 0.649353081682, 0.0252693706415);
        checkLimits(cells.get(1).estimate(), 0.596288155361, 0.699814781434);
        checkLimits(
                only(SurveyEstimator.of(Measure.povertyRate("income", 6000))
                        .withConfidence(0.9)
                        .estimate(P, D)),
                0.0953974810413,
                0.152557835281);
    }

    /** s <- subset(d, zone == "east" & built == "new"); confint(svymean(~income, s), df = degf(s), level = 0.9). */
    @Test
    void aDomainHasItsOwnDegreesOfFreedom() {
        Map<String, Estimate> all = INCOME.by(List.of("zone", "built"))
                .withMargins()
                .withConfidence(0.9)
                .estimate(P, D)
                .byDomain();
        check(all.get("east / new"), 14766.6829268, 780.974643471);
        checkLimits(all.get("east / new"), 13351.1967476, 16182.169106);
        assertThat(all.get("east / new").reliability().degreesOfFreedom()).isEqualTo(10);
        assertThat(all).hasSize(15).containsKeys("east / all", "all / new");
        assertThat(all.get("all")).isEqualTo(only(INCOME.withConfidence(0.9).estimate(P, D)));
    }

    /** svycontrast(svyby(~income, ~built, d, svymean, covmat = TRUE), c(-1, 1)). */
    @Test
    void aDifferenceBetweenDomains() {
        Table table = INCOME.by(List.of("built"))
                .withDifferences()
                .estimate(P, D)
                .differences()
                .orElseThrow();
        assertThat(table.numbers("estimate")).containsExactly(new double[] {-6200.62025468}, within(1e-6));
        assertThat(table.numbers("se")).containsExactly(new double[] {920.23328421}, within(1e-6));
    }

    /** svyglm(log(income) ~ log(area) + built, d), with confint and summary. */
    @Test
    void linearRegression() {
        SurveyCoefficients fit = SurveyRegression.of(Formula.parse("log(income) ~ log(area) + built"))
                .fit(P, D);
        check(fit.byTerm().get("(Intercept)"), 5.72079345663, 0.570828298957);
        check(fit.byTerm().get("builtold"), -0.35705379144, 0.065796008697);
        checkLimits(fit.byTerm().get("log(area)"), 0.382647141712, 0.694015479974);
        assertThat(fit.toTable().numbers("p_value")[2]).isCloseTo(1.38978683278e-06, withinPercentage(1e-5));
    }

    /** svyglm(I(tenure == "own") ~ log(income) + built, ., family = quasibinomial) on d and as.svrepdesign(d, "JKn"). */
    @Test
    void logisticRegression() {
        Table owners = P.with(
                "owner",
                P.groups("tenure").rowLabels().stream()
                        .map(tenure -> tenure.equals("own") ? "TRUE" : "FALSE")
                        .toList());
        SurveyRegression regression = SurveyRegression.of(Formula.parse("owner ~ log(income) + built"))
                .with(SurveyRegression.Family.BINOMIAL);
        check(regression.fit(owners, D).byTerm().get("log(income)"), 0.420228100898, 0.183415688882);
        check(
                regression
                        .with(VarianceMethod.JACKKNIFE)
                        .fit(owners, D)
                        .byTerm()
                        .get("builtold"),
                -0.36205508295,
                0.209609328803);
        assertThatThrownBy(() -> SurveyRegression.of(Formula.parse("owner ~ tenure"))
                        .with(SurveyRegression.Family.BINOMIAL)
                        .fit(owners, D))
                .hasMessageContaining("no finite solution");
    }

    /** With weights = ~I(weight * members): svyquantile(~income, ., 0.3), and the mean of income < ifelse(built == "old", 9000, 11000). */
    @Test
    void persons() {
        check(
                only(SurveyEstimator.of(Measure.quantile("income", 0.3))
                        .withHouseholdSize("members")
                        .estimate(P, D)),
                9361,
                507.926975738);
        Table lines =
                P.with("line", Vectors.of(N, i -> P.column("built").label(i).equals("old") ? 9000 : 11000));
        check(
                only(SurveyEstimator.of(Measure.povertyRate("income", PovertyThreshold.parse("line")))
                        .withHouseholdSize("members")
                        .estimate(lines, D)),
                0.313847145507,
                0.0312803509211);
    }

    /**
     * svrepdesign(type = ., combined.weights = TRUE, mse = FALSE), with rho = 0.3 for Fay, and the weights sapply(1:12,
     * function(r) weight * ifelse((i %/% 8 * r + r * r + i %/% 24) %% 5 < 2, 0.3, 1.7)).
     */
    @ParameterizedTest
    @CsvSource({
        "BOOTSTRAP, 171.449040308",
        "JACKKNIFE, 544.423822659",
        "BRR, 164.14995879",
        "FAY, 234.499941129",
        "SDR, 328.29991758"
    })
    void replicateWeightsFromAFile(ReplicateType type, double standardError) {
        Table file = P;
        for (int r : IntStream.rangeClosed(1, 12).toArray()) {
            file = file.with(
                    "weight" + r, Vectors.of(N, i -> WEIGHTS[i] * ((i / 8 * r + r * r + i / 24) % 5 < 2 ? 0.3 : 1.7)));
        }
        Estimate mean = only(INCOME.with(ReplicateColumns.matching("weight*", type))
                .estimate(file, DesignColumns.weightedBy("weight")));
        check(mean, 14601.421559, standardError);
        assertThat(mean.reliability().degreesOfFreedom()).isEqualTo(11);
    }

    /** With the weights ifelse(i %% 7 == 0 | i < 8, 0, weight); and 1.02 * weight / mean(weight), with deff = "replace". */
    @Test
    void weightsOfZeroAndWeightsThatAverageOne() {
        check(
                only(INCOME.estimate(
                        P.with("w", Vectors.of(N, i -> i % 7 == 0 || i < 8 ? 0 : WEIGHTS[i])), weightedBy("w"))),
                14662.3350347,
                484.286369993);
        Table normalised = P.with("w", Vectors.of(N, i -> 1.02 * WEIGHTS[i] / Vectors.mean(WEIGHTS)));
        assertThat(only(INCOME.estimate(normalised, weightedBy("w")))
                        .designEffect()
                        .orElseThrow())
                .isCloseTo(1.28935671823, within(1e-9));
    }

    /** svytotal(~income, calibrate(., ~X - 1, totals)) on the respondents, where X has zones, and members by sex and by age. */
    @Test
    void oneWeightMeetsHouseholdAndPersonTotals() {
        Path folder = Path.of("../examples/round");
        WeightedRound round = Weighter.standard()
                .calibratedTo(Tables.read(folder.resolve("totals-with-persons.csv")), Calibration.linear())
                .withPersons(Tables.read(folder.resolve("persons.csv")))
                .weigh(Tables.read(folder.resolve("returns.csv")).where("outcome", "respondent"), D);
        check(
                only(SurveyEstimator.of(Measure.total("income")).estimate(round.toTable(), round.design())),
                328057731.291,
                13372900.0623);
    }
}
