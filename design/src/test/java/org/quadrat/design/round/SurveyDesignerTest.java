package org.quadrat.design.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.Town;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.kriging.mapping.MapTrend;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Estimates;
import org.quadrat.sampling.estimation.Statistic;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.SelectionMethod;

class SurveyDesignerTest {
    private static final SamplingFrame FRAME = SamplingFrame.of(Town.ALL);
    private static final CheckedMap RENT =
            Town.QUICK.map(FRAME, PriorRound.of(Town.prior()), Town.RENT, RandomStreams.of(1));
    private static final CheckedMap FUEL = MapMaker.standard()
            .with(Mapper.standard().with(VariogramModel.exponential(400, 52, 3)))
            .map(FRAME, PriorRound.of(Town.prior()), Town.FUEL, RandomStreams.of(1));
    private static final FieldConditions BLOCKS = FieldConditions.inClusters("block");

    private static DesignedRound design(RoundGoal goal, FieldConditions field, CheckedMap... maps) {
        return SurveyDesigner.forGoal(goal)
                .with(field)
                .with(SelectionMethod.BALANCED)
                .design(FRAME, List.of(maps), 1);
    }

    private static RoundGoal size(int n) {
        return RoundGoal.of(Goal.sampleSize(n));
    }

    private static double[] probabilities(DesignedRound round) {
        return round.optimal().orElseThrow().probabilities();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void householdsAreDrawnAsOftenAsTheirProbabilitiesSay(boolean clustered) {
        DesignedRound round = design(size(240).by("side"), clustered ? BLOCKS : FieldConditions.oneStage(), RENT);
        double[] stated = probabilities(round);
        double[] counts = new double[Town.SIZE];
        for (int r = 0; r < 600; r++) {
            Sample sample = round.scheme().draw(RandomStreams.of(r));
            assertThat(sample.size()).isEqualTo(240);
            assertThat(Vectors.dot(
                            sample.inclusionProbabilities(),
                            Arrays.stream(sample.units())
                                    .mapToDouble(unit -> 1 / stated[unit])
                                    .toArray()))
                    .isCloseTo(240, within(1e-6));
            Arrays.stream(sample.units()).forEach(unit -> counts[unit]++);
        }
        assertThat(Vectors.sum(
                                Town.SIZE,
                                i -> Vectors.square(counts[i] - 600 * stated[i]) / (600 * stated[i] * (1 - stated[i])))
                        / Town.SIZE)
                .isBetween(0.88, 1.12);
    }

    /** Godambe and Joshi's bound is Σ s²·(1/π − 1), with π in proportion to s. */
    @Test
    void withoutALimitProbabilitiesFollowTheErrors() {
        double[] stated = probabilities(SurveyDesigner.forGoal(size(100))
                .with(FieldConditions.oneStage().withWeightLimit(1000))
                .withStrata(1)
                .design(FRAME, List.of(RENT), 1));
        double[] sd =
                Arrays.stream(RENT.predictions().variances()).map(Math::sqrt).toArray();
        double sum = Vectors.sum(sd);
        assertThat(stated).containsExactly(Vectors.of(Town.SIZE, i -> 100 * sd[i] / sum), within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({"false, 1.5", "true, 1.5", "false, 1", "true, 1"})
    void weightsKeepWithinTheirLimit(boolean clustered, double limit) {
        DesignedRound round =
                design(size(240), (clustered ? BLOCKS : FieldConditions.oneStage()).withWeightLimit(limit), RENT);
        // Only the rounding of a stratum's sample may take a weight past the limit.
        assertThat(0.08 / Vectors.min(probabilities(round)))
                .isBetween(Math.min(limit, 1.4) - 1e-9, limit == 1 ? 1 + 1e-9 : 1.05 * limit);
        Table limits = round.optimal().orElseThrow().weightLimits();
        assertThat(limits.where("weight_limit", "1").numbers("weighting_effect")[0])
                .isCloseTo(1, within(1e-9));
        assertThat(limits.where("weight_limit", "none").numbers("relative_variance_rent")[0])
                .isLessThan(1);
    }

    @Test
    void aVeryLargeClusterIsCertainAndATinyOneIsTakenWhole() {
        Table table = Town.edited(Town.ALL, "block", row -> row < 600 ? "huge" : row >= 2997 ? "tiny" : null);
        DesignedRound round = SurveyDesigner.forGoal(size(240))
                .with(BLOCKS.withWeightLimit(1))
                .design(SamplingFrame.of(table), List.of(RENT), 1);
        assertThat(round.sample().toTable().where("block", "huge").rowCount()).isEqualTo(48);
        assertThat(probabilities(round)[2999]).isCloseTo(probabilities(round)[1000], withinPercentage(1e-6));
        assertThat(round.notices().toString()).contains("Taken whole", "give a multiple of 6");
        assertThat(round.firstStage().orElseThrow().design().ids())
                .containsExactlyInAnyOrderElementsOf(
                        round.sample().toTable().groups("block").labels());
    }

    @Test
    void crossingTargetsAreAllMetAndTheTightOnesBind() {
        RoundGoal goal = RoundGoal.ofTargets()
                .by("side", 0.02)
                .by("urban", 0.03)
                .withOverallCv(0.05)
                .withAllowance(0);
        Table targets =
                design(goal, FieldConditions.oneStage(), RENT, FUEL).targets().orElseThrow();
        double[] wanted = targets.numbers("target_cv");
        double[] expected = targets.numbers("cv");
        assertThat(Vectors.max(Vectors.of(wanted.length, t -> expected[t] / wanted[t])))
                .isBetween(0.98, 1 + 1e-9);
        assertThat(targets.where("by", "").groups("binding").labels()).containsExactly("no");
    }

    @Test
    void anAllowanceAndNonresponseEachMakeTheSampleLarger() {
        RoundGoal goal = RoundGoal.of(Goal.cv(0.025)).withAllowance(0);
        double plain = design(goal, FieldConditions.oneStage(), RENT).promise().households();
        assertThat(design(goal.withAllowance(0.2), FieldConditions.oneStage(), RENT)
                                .promise()
                                .households()
                        / plain)
                .isBetween(1.33, 1.45);
        assertThat(design(goal, FieldConditions.oneStage().withResponseRate(0.8), RENT)
                                .promise()
                                .households()
                        / plain)
                .isBetween(1.2, 1.28);
    }

    @Test
    void theTakeFollowsTheCostsAndTheBudgetIsKept() {
        FieldConditions field =
                BLOCKS.withBestTake().withIntraclassCorrelation(0.2).withCosts(16, 1);
        DesignedRound round = design(RoundGoal.of(Goal.budget(1000)), field, RENT);
        // sqrt(16 × 0.8 / 0.2) = 8, and a visit then costs 24.
        assertThat(round.clusters().orElseThrow().take()).isEqualTo(8);
        assertThat(round.optimal().orElseThrow().cost()).isCloseTo(41 * 24, within(1e-6));
    }

    @Test
    void dearClustersAreVisitedLess() {
        SamplingFrame frame = SamplingFrame.of(Town.ALL.with(
                "remote",
                Vectors.of(Town.SIZE, row -> Town.ALL.column("urban").label(row).equals("rural") ? 4 : 1)));
        SurveyDesigner designer = SurveyDesigner.forGoal(
                        RoundGoal.of(Goal.budget(300)).protecting(List.of()))
                .withStrata(1);
        double[] even =
                probabilities(designer.with(BLOCKS.withWeightLimit(1000)).design(frame, List.of(RENT), 1));
        DesignedRound costed = designer.with(BLOCKS.withWeightLimit(1000).withCostFactors("remote"))
                .design(frame, List.of(RENT), 1);
        // The first block is rural and the second urban. Four times the cost halves the probability.
        assertThat(probabilities(costed)[0] / even[0] / (probabilities(costed)[10] / even[10]))
                .isCloseTo(0.5, within(1e-6));
        assertThat(costed.optimal().orElseThrow().cost()).isBetween(285.0, 300.0);
    }

    /** An area-level model borrows from other areas, but does not use the units' covariates as a balanced domain does. */
    @Test
    void aModelNeedsLessSampleThanDirectEstimatesOnlyWhereCovariatesExplainLittle() {
        FieldConditions single = FieldConditions.oneStage();
        CheckedMap plain = Town.QUICK
                .with(MapTrend.LINEAR)
                .map(FRAME, PriorRound.of(Town.prior()), Formula.parse("log(rent) ~ 1"), RandomStreams.of(1));
        double cv = 0.15;
        for (CheckedMap map : List.of(plain, RENT)) {
            DesignedRound modelled =
                    design(RoundGoal.ofTargets().withSmallAreas("county", cv).withAllowance(0), single, map);
            DesignedRound direct = design(RoundGoal.ofTargets().by("county", cv).withAllowance(0), single, map);
            assertThat(Vectors.max(modelled.targets()
                            .orElseThrow()
                            .where("basis", "model")
                            .numbers("cv")))
                    .isBetween(0.965 * cv, cv + 1e-9);
            assertThat(Vectors.max(direct.targets().orElseThrow().numbers("cv")))
                    .isLessThan(cv + 1e-9);
            assertThat(modelled.sample().sample().size()
                            < direct.sample().sample().size())
                    .isEqualTo(map.equals(plain));
        }
        assertThatThrownBy(() -> design(RoundGoal.ofTargets().withSmallAreas("county", 0.6), single, RENT))
                .hasMessageContaining("no sample at all");
    }

    @Test
    void eachCoefficientOfTheSmallAreaModelAddsToItsError() {
        assertThat(RENT.coefficientCount()).isEqualTo(3);
        assertThat(RoundTargets.modelInflation(RENT, 16)).isEqualTo(1 + 7 / 16.0);
        assertThat(RoundTargets.modelInflation(FUEL, 16)).isEqualTo(1 + 6 / 16.0);
    }

    @Test
    void aTargetThatNeedsNearlyAllOfItsDomainMakesNoCensusOfTheOthers() {
        DesignedRound round = design(RoundGoal.ofTargets().by("county", 0.01), BLOCKS, RENT);
        assertThat(round.notices().toString()).contains("rent in county '0'", "every household there is selected");
        assertThat(round.sample().toTable().where("county", "0").rowCount())
                .isEqualTo(Town.ALL.where("county", "0").rowCount());
        assertThat(Vectors.max(round.targets().orElseThrow().numbers("cv"))).isLessThan(0.01);
        assertThat(round.sample().sample().size())
                .isLessThan(design(RoundGoal.ofTargets().by("county", 0.005), BLOCKS, RENT)
                        .sample()
                        .sample()
                        .size());
    }

    @Test
    void aSmallAreaSampleAllowsForTheErrorInLastRoundsAreaVariance() {
        RoundGoal goal = RoundGoal.ofTargets().withSmallAreas("county", 0.15);
        DesignedRound careful = design(goal, FieldConditions.oneStage(), RENT);
        assertThat(careful.notices().toString()).contains("which the design allows for");
        assertThat(careful.promise().households())
                .isGreaterThan(design(goal.withAllowance(0), FieldConditions.oneStage(), RENT)
                        .promise()
                        .households());
    }

    @Test
    @Tag("simulation")
    void anySizeUpToACensusCanBeDesigned() {
        for (int n = 1500; n <= Town.SIZE; n += 300) {
            // Clusters smaller than their take leave the sample a little short.
            assertThat(design(size(n), BLOCKS, RENT).promise().households()).isBetween(0.88 * n, n + 1e-6);
        }
    }

    @Test
    void onlyTheCubeMethodBalancesADomainThatIsTooSmallToCalibrate() {
        DesignedRound round = SurveyDesigner.forGoal(size(60).by("side"))
                .with(BLOCKS)
                .with(SelectionMethod.SRS)
                .design(FRAME, List.of(RENT), 1);
        double[] rents = Town.ALL.numbers("rent");
        Groups sides = Town.ALL.groups("side");
        double truth = Vectors.mean(Vectors.select(rents, sides.members(sides.indexOf("west"))));
        double error = Math.sqrt(Vectors.mean(Vectors.of(600, r -> {
            Sample sample = round.scheme().draw(RandomStreams.of(r));
            return Vectors.square(sample.observeFrame(rents)
                            .estimate(Statistic.mean(), sides.select(sample.units()))
                            .byDomain()
                            .get("west")
                            .value()
                    - truth);
        })));
        assertThat(round.targets().orElseThrow().where("domain", "west").numbers("standard_error")[0] / error)
                .isBetween(0.85, 1.2);
    }

    @Test
    void whatThePromiseLeavesOutIsSaid() {
        assertThat(design(size(240), BLOCKS, RENT).notices().toString())
                .contains("from the variogram alone", "fresh listing");
        CheckedMap clustered =
                Town.QUICK.map(FRAME, PriorRound.of(Town.prior()).clusteredBy("block"), Town.RENT, RandomStreams.of(1));
        assertThat(design(size(240), BLOCKS, clustered).notices().toString())
                .doesNotContain("from the variogram alone");
        assertThat(design(size(240), BLOCKS.withWeightLimit(1), RENT).notices().toString())
                .doesNotContain("not quite self-weighting");
        assertThat(design(size(1500), BLOCKS.withWeightLimit(1), RENT).notices().toString())
                .contains("not quite self-weighting");
    }

    @Test
    void aVariableWithFewCasesIsNotMapped() {
        Table prior = Town.prior().with("poor", Vectors.of(400, row -> row % 100 == 0 ? 1 : 0));
        CheckedMap map = Town.QUICK.map(FRAME, PriorRound.of(prior), Formula.parse("poor ~ area"), RandomStreams.of(1));
        assertThat(map.predictions().means()).containsOnly(0.01);
        assertThat(map.notices().toString()).contains("in only 4 observations");
    }

    @Test
    void whatCannotBeDoneIsNamed() {
        assertThatThrownBy(() -> design(RoundGoal.of(Goal.cv(0.002)).by("side"), BLOCKS.withResponseRate(0.5), RENT))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("rent in side 'west' (a CV of");
        assertThatThrownBy(() -> design(size(18).by("side"), BLOCKS, RENT))
                .hasMessageContaining("it takes 24 households");
        assertThatThrownBy(() -> design(size(60), BLOCKS.withBestTake(), RENT))
                .hasMessageContaining("what a cluster costs");
    }

    @Test
    void anEmptyAreaKeepsAChanceAndLastRoundBorrowsItsCovariates() {
        Groups blocks = Town.ALL.groups("block");
        Table areas = Town.ALL
                .meansBy("block", "x", "y", "area")
                .rename("area", "mean_area")
                .with(
                        "households",
                        IntStream.range(0, 150)
                                .map(c -> c == 3 ? 0 : blocks.size(c))
                                .toArray());
        Table prior = Town.ALL
                .select(IntStream.range(0, 50)
                        .flatMap(c -> Arrays.stream(blocks.members(3 * c)).limit(6))
                        .toArray())
                .only("block", "rent");
        DesignedRound round = SurveyDesigner.forGoal(size(180))
                .with(FieldConditions.inListedAreas("block", "households"))
                .with(Town.QUICK)
                .design(
                        SamplingFrame.of(areas),
                        PriorRound.of(prior),
                        List.of(Formula.parse("log(rent) ~ log(mean_area)")),
                        1);
        assertThat(round.notices().toString()).contains("no households in '3'", "'mean_area', 'coordinates'");
        assertThat(probabilities(round)[3]).isPositive();
        assertThat(round.sample().design().plannedClusters()).hasSize(30);
        assertThat(Vectors.dot(
                        round.sample().toTable().numbers("weight"),
                        round.sample().toTable().numbers("households")))
                .isCloseTo(Town.SIZE - 25, within(1e-5));
    }

    /** The promise, the targets and the estimated errors, against what repeated samples really give. */
    @Tag("simulation")
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void targetsHoldInRepeatedSamples(boolean clustered) {
        DesignedRound round = design(
                RoundGoal.of(Goal.cv(0.025)).by("side").by("urban"),
                clustered ? BLOCKS : FieldConditions.oneStage(),
                RENT,
                FUEL);
        List<Sample> samples =
                Execution.standard().map("", 1500, r -> round.scheme().draw(RandomStreams.of(r)));
        for (String variable : List.of("rent", "fuel")) {
            double[] values = Town.ALL.numbers(variable);
            DoubleSummaryStatistics coverage = new DoubleSummaryStatistics();
            for (String by : List.of("side", "urban")) {
                Groups domains = Town.ALL.groups(by);
                List<Estimates> all = samples.stream()
                        .map(sample ->
                                sample.observeFrame(values).estimate(Statistic.mean(), domains.select(sample.units())))
                        .toList();
                for (int d = 0; d < domains.count(); d++) {
                    String label = domains.label(d);
                    double truth = Vectors.mean(Vectors.select(values, domains.members(d)));
                    List<Estimate> own =
                            all.stream().map(each -> each.byDomain().get(label)).toList();
                    double cv = Math.sqrt(own.stream()
                            .mapToDouble(each -> Vectors.square(each.value() / truth - 1))
                            .average()
                            .orElseThrow());
                    assertThat(cv
                                    / round.targets()
                                            .orElseThrow()
                                            .where("variable", variable)
                                            .where("domain", label)
                                            .numbers("cv")[0])
                            .as(variable + " " + label)
                            .isBetween(0.8, 1.2);
                    assertThat(Math.sqrt(Vectors.sum(
                                                    1500,
                                                    r -> Vectors.square(
                                                            own.get(r).standardError()))
                                            / 1500)
                                    / truth
                                    / cv)
                            .as(variable + " " + label)
                            .isBetween(0.9, 1.2);
                    coverage.accept(own.stream()
                                    .filter(each -> each.lower() <= truth && truth <= each.upper())
                                    .count()
                            / 1500.0);
                }
            }
            assertThat(coverage.getMin()).as(variable).isGreaterThan(0.925);
            // A spread sample has no unbiased variance estimator, so one domain's intervals can be too wide.
            assertThat(coverage.getAverage()).as(variable).isLessThan(0.965);
        }
    }
}
