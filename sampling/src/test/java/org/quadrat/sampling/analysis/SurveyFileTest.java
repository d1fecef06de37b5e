package org.quadrat.sampling.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.preparation.Preparation;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.weighting.WeightedRound;
import org.quadrat.sampling.weighting.Weighter;

/**
 * From a labelled file to its tables. The numbers are those of R's survey 4.1 and mitools, with
 * d = svydesign(~psu, strata = ~region, weights = ~weight) on the households, and p the same on the persons merged with them.
 */
class SurveyFileTest {
    private static final Table H = Tables.read(Path.of("../examples/survey/households.dta"));
    private static final Table P = Tables.read(Path.of("../examples/survey/persons.dta"));
    private static final DesignColumns D =
            DesignColumns.weightedBy("weight").withStrata("region").withClusters(List.of("psu"));
    private static final Preparation REFUSALS = Preparation.none().withMissing("income", List.of("Refused"));
    private static final SurveyEstimator SIZE = SurveyEstimator.of(Measure.mean("size"));

    private static SurveyEstimator adults(String variable) {
        return SurveyEstimator.of(Measure.mean(variable))
                .withPersons(P)
                .withKey("psu,hh")
                .where("age >= 15");
    }

    private static SurveyRegression regression(String formula) {
        return SurveyRegression.of(Formula.parse(formula)).with(REFUSALS);
    }

    private static Estimate first(SurveyEstimates estimates) {
        return estimates.cells().get(0).estimate();
    }

    private static void check(Estimate estimate, double value, double standardError) {
        assertThat(estimate.value()).isCloseTo(value, withinPercentage(1e-6));
        assertThat(estimate.standardError()).isCloseTo(standardError, withinPercentage(1e-5));
    }

    private static void checkTest(Table tests, int row, double... expected) {
        assertThat(Stream.of("statistic", "df1", "df2", "p_value")
                        .mapToDouble(name -> tests.numbers(name)[row])
                        .toArray())
                .containsExactly(expected, within(1e-6));
    }

    static Table totals(String... rows) {
        Table.Builder builder = Table.builder("totals", List.of("variable", "level", "total"));
        Arrays.stream(rows).forEach(row -> builder.add(0, List.of(row.split(",", -1))));
        return builder.build(DecimalMark.POINT);
    }

    /** svytotal(~income, subset(d, tenure == "Rented" & size >= 3), na.rm = TRUE), and svymean(~age, subset(p, ...)). */
    @Test
    void aSubpopulationKeepsTheWholeDesign() {
        check(
                first(SurveyEstimator.of(Measure.total("income"))
                        .with(REFUSALS)
                        .where("tenure == 'Rented' & size >= 3")
                        .estimate(H, D)),
                93187868.420,
                11403882.951);
        check(first(adults("age").where("area == 2").estimate(H, D)), 41.3037090974, 0.5673417009);
    }

    @Test
    void personsHaveTheVarianceOfTheirCalibratedHouseholds() {
        WeightedRound round = Weighter.standard()
                .withKey("psu,hh")
                .calibratedTo(totals("area,Urban,150000", "area,Rural,90000"), Calibration.raking())
                .weigh(H, D);
        for (VarianceMethod method : List.of(VarianceMethod.LINEARISATION, VarianceMethod.JACKKNIFE)) {
            Estimate bySize = first(
                    SurveyEstimator.of(Measure.total("size")).with(method).estimate(round.toTable(), round.design()));
            check(
                    first(SurveyEstimator.of(Measure.total("one"))
                            .with(Preparation.none().deriving("one = age >= 0"))
                            .withPersons(P)
                            .with(method)
                            .estimate(round.toTable(), round.design())),
                    bySize.value(),
                    bySize.standardError());
        }
    }

    /** svychisq(~tenure + region, d), svychisq(~education + sex, ...) and regTermTest(svyglm(size ~ region, d), ~region). */
    @Test
    void domainsAreTested() {
        Table tests = SurveyEstimator.ofAll(List.of(Measure.mean("tenure"), Measure.mean("size")))
                .by(List.of("region"))
                .withMargins()
                .withTests()
                .estimate(H, D)
                .tests()
                .orElseThrow();
        checkTest(tests, 0, 0.88199015706, 4.88297657604, 371.1062197788, 0.4912069444);
        checkTest(tests, 1, 3.197472129282, 3, 73, 0.028333198584);
        checkTest(
                adults("education")
                        .by(List.of("sex"))
                        .withTests()
                        .estimate(H, D)
                        .tests()
                        .orElseThrow(),
                0,
                0.90301932861,
                2.91497873551,
                221.53838389904,
                0.43814511692);
    }

    /** svyglm(size ~ log(income) + tenure, d, family = quasipoisson()), with regTermTest. */
    @Test
    void poissonRegression() {
        SurveyCoefficients fit = regression("size ~ log(income) + factor(tenure, 1:3)")
                .with(SurveyRegression.Family.POISSON)
                .fit(H, D);
        check(fit.byTerm().get("log(income)"), 0.334046471785, 0.036100602247);
        check(fit.byTerm().get("factor(tenure, 1:3)Rented"), -0.074215358921, 0.038992590979);
        checkTest(fit.terms(), 1, 1.86851453333, 2, 73, 0.16166000308);
    }

    /** The labels are 0 = Not employed and 1 = Employed, whose order in the alphabet is the reverse. R's reference is Male. */
    @Test
    void theHigherCodeIsTheEvent() {
        SurveyCoefficients fit = regression("employed ~ sex + I(age > 50)")
                .with(SurveyRegression.Family.BINOMIAL)
                .withPersons(P)
                .withKey("psu,hh")
                .where("age >= 15")
                .fit(H, D);
        check(fit.byTerm().get("sexMale"), 0.647998488201, 0.110065911281);
        check(fit.byTerm().get("I(age > 50)TRUE"), -0.782122844382, 0.131774839145);
        assertThat(fit.toTable()
                        .where("term", "sexMale")
                        .only("reference", "event")
                        .columns())
                .extracting(column -> column.label(0))
                .containsExactly("Female", "Employed");
    }

    @Test
    void codesKeepTheirOrder() {
        assertThat(adults("education").estimate(H, D).cells())
                .extracting(TableCell::level)
                .containsExactly("None", "Primary", "Secondary", "Higher");
        assertThat(SIZE.by(List.of("area", "hh")).estimate(H, D).cells())
                .extracting(TableCell::domain)
                .startsWith("Urban / 1", "Urban / 2")
                .endsWith("Rural / 10");
        assertThat(regression("size ~ region").fit(H, D).byTerm().keySet())
                .containsExactly("(Intercept)", "regionNorth", "regionSouth", "regionWest");
    }

    /** MIcombine. Its 61.5 and 13.3 degrees of freedom leave Barnard and Rubin's factor 1 + 1/m out of one term, and are a little higher. */
    @Test
    void plausibleValuesAreCombinedByRubinsRules() {
        Estimate mean = first(adults("skill").withImputed("skill", "pv*").estimate(H, D));
        check(mean, 287.147340518, 1.591154446);
        assertThat(mean.reliability().degreesOfFreedom()).isEqualTo(61);
        Estimate low = first(adults("low")
                .with(Preparation.none().deriving("low = skill < 250"))
                .withImputed("skill", "pv*")
                .estimate(H, D));
        check(low, 0.183457357069, 0.016322672315);
        assertThat(low.reliability().degreesOfFreedom()).isEqualTo(13);
        SurveyCoefficients fit = regression("skill ~ age")
                .withPersons(P)
                .withKey("psu,hh")
                .where("age >= 15")
                .withImputed("skill", "pv*")
                .fit(H, D);
        check(fit.byTerm().get("age"), -0.296854306125, 0.074651924928);
        assertThat(fit.terms().numbers("statistic")[0])
                .isCloseTo(Vectors.square(0.296854306125 / 0.074651924928), within(1e-6));
        assertThat(fit.terms().numbers("df2")[0]).isCloseTo(fit.toTable().numbers("df")[1], within(0.5));
    }

    /** svyby(~size, ~region, svystandardize(d, ~area, ~region, c(70, 30)), svymean). */
    @Test
    void meansAtAStandardComposition() {
        Map<String, Estimate> means = SIZE.by(List.of("region"))
                .standardisedTo(totals("area,Urban,70", "area,Rural,30"))
                .estimate(H, D)
                .byDomain();
        check(means.get("North"), 2.732019959244, 0.072610739866);
        check(means.get("West"), 2.974050517148, 0.082177495338);
    }

    /** svydesign(~psu + hh, strata = ~region, fpc = ~p1 + p2, pps = "brewer"). */
    @Test
    void stageProbabilitiesGiveWeightsAndCorrections() {
        check(
                first(SurveyEstimator.of(Measure.total("size"))
                        .estimate(
                                H,
                                DesignColumns.drawnWith(List.of("p1", "p2"))
                                        .withStrata("region")
                                        .withClusters(List.of("psu", "hh")))),
                712286.623220,
                30930.060637);
    }

    /** vcov(svyby(~size, ~area, d, svymean, covmat = TRUE)). */
    @Test
    void covariancesOfFigures() {
        assertThat(SIZE.by(List.of("area"))
                        .withCovariances()
                        .estimate(H, D)
                        .covariances()
                        .orElseThrow()
                        .numbers("covariance"))
                .containsExactly(new double[] {0.00231262933939, -0.00026954938993, 0.00875725298768}, within(1e-12));
    }

    /** postStratify(d, ~region + area, ...), and calibrate(d, ~area + tenure, ..., calfun = "raking"). */
    @Test
    void marginsMayBeCrossedOrShares() {
        Table crossed = totals(
                "region:area,North:Urban,40000",
                "region:area,South:Urban,30000",
                "region:area,East:Urban,50000",
                "region:area,West:Urban,30000",
                "region:area,North:Rural,20000",
                "region:area,South:Rural,20000",
                "region:area,East:Rural,30000",
                "region:area,West : Rural,20000");
        check(first(SIZE.calibratedTo(crossed, Calibration.linear()).estimate(H, D)), 2.958881262888, 0.045072327351);
        Table shares = totals(
                "area,1,65", "area,2,35", "tenure,Owned,0.65", "tenure,Rented,0.3", "tenure,Free of charge,0.05");
        check(first(SIZE.calibratedTo(shares, Calibration.raking()).estimate(H, D)), 2.9441290977, 0.0437360757);
        SurveyEstimator households =
                SurveyEstimator.of(Measure.total("one")).with(Preparation.none().deriving("one = 1"));
        Estimate uncalibrated = first(households.estimate(H, D));
        check(
                first(households.calibratedTo(shares, Calibration.raking()).estimate(H, D)),
                uncalibrated.value(),
                uncalibrated.standardError());
    }

    /** svyglm(size ~ region * tenure, subset(d, ...)) has 11 coefficients. */
    @Test
    void anInteractionMayHaveAnEmptyCell() {
        SurveyCoefficients fit = regression("size ~ factor(region, 1:4) * factor(tenure, 1:3)")
                .where("!(region == 'West' & tenure == 3)")
                .fit(H, D);
        assertThat(fit.byTerm()).hasSize(11);
        check(fit.byTerm().get("factor(tenure, 1:3)Rented"), -0.35040452044, 0.14839735274);
        assertThat(fit.notices().toString()).contains("empty cell");
    }

    @Test
    void aYearbookMakesEachTableAsItsOwnRunWould() {
        Table list = Table.ofRows("list", 2)
                .with("variables", List.of("age", "size"))
                .with("domains", List.of("", "region,area"))
                .with("condition", List.of("age >= 15 & area == 2", ""));
        List<Yearbook.Entry> tables = Yearbook.of(list)
                .estimate(H, D, estimator -> estimator.withPersons(P).withKey("psu,hh"));
        check(first(tables.get(0).estimates()), 41.3037090974, 0.5673417009);
        assertThat(tables.get(1).estimates().cells()).hasSize(15);
        assertThatThrownBy(() -> Yearbook.of(list).estimate(H, D, estimator -> estimator))
                .hasMessageContainingAll("list, row 1", "no column 'age'");
        assertThatThrownBy(() -> Yearbook.of(list.rename("domains", "domain")))
                .hasMessageContaining("Did you mean 'domains'?");
    }
}
