package org.quadrat.design.round;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.Town;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.evaluation.Setting;
import org.quadrat.design.internal.MappedFrame;
import org.quadrat.design.internal.OfficeScheme;
import org.quadrat.design.internal.VarianceTerms;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.FrameAgeing;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.fieldwork.TakeRule;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Rotation;
import org.quadrat.sampling.selection.Scheme;

class ConventionalComparisonTest {
    private static final Groups BLOCKS = Town.ALL.groups("block");
    private static final Table AREAS = Town.ALL
            .meansBy("block", "x", "y", "area")
            .rename("area", "mean_area")
            .with("households", Vectors.of(BLOCKS.count(), BLOCKS::size))
            .with(
                    "side",
                    Town.ALL
                            .select(IntStream.range(0, BLOCKS.count())
                                    .map(c -> BLOCKS.members(c)[0])
                                    .toArray())
                            .groups("side")
                            .rowLabels());
    private static final SamplingFrame FRAME = SamplingFrame.of(AREAS, "block");
    private static final FieldConditions FIELD = FieldConditions.inListedAreas("block", "households");

    /** Six dwellings from each of 100 blocks. Debt varies most where rents are low, so it pulls the other way. */
    private static final Table LAST = lastRound();

    private static final List<CheckedMap> MAPS = designed(
                    RoundGoal.of(Goal.sampleSize(240)), FIELD, PriorRound.of(LAST), "log(rent) ~ log(mean_area)")
            .maps();

    private static Table lastRound() {
        Table rows = Town.ALL
                .select(IntStream.range(0, BLOCKS.count())
                        .filter(c -> c % 3 > 0)
                        .flatMap(c -> Arrays.stream(BLOCKS.members(c)).limit(6))
                        .toArray())
                .only("id", "block", "area", "type", "rent", "fuel", "x");
        Random random = new Random(1);
        double[] east = rows.numbers("x");
        return rows.without(column -> column.name().equals("x"))
                .with(
                        "debt",
                        Vectors.of(
                                east.length,
                                k -> 100 + 10 * Math.exp(-1.2 * Math.sin(east[k] / 15)) * random.nextGaussian()))
                .with(
                        "month",
                        Arrays.stream(rows.column("block").counts(0))
                                .map(block -> block % 12)
                                .toArray());
    }

    private static DesignedRound designed(RoundGoal goal, FieldConditions field, PriorRound prior, String formula) {
        return SurveyDesigner.forGoal(goal)
                .with(field)
                .with(Town.QUICK)
                .design(FRAME, prior, List.of(Formula.parse(formula)), 1);
    }

    private static DesignedRound designed(RoundGoal goal, FieldConditions field) {
        return SurveyDesigner.forGoal(goal).with(field).design(FRAME, MAPS, 1);
    }

    private static double ratio(DesignedRound round, String variable) {
        return round.comparison()
                .orElseThrow()
                .toTable()
                .where("variable", variable)
                .numbers("ratio")[0];
    }

    @Test
    void lastRoundsOutcomesAreComparedButNotItsCodes() {
        assertThat(designed(RoundGoal.of(Goal.sampleSize(240)), FIELD)
                        .comparison()
                        .orElseThrow()
                        .toTable()
                        .column("variable")
                        .identifiers())
                .containsExactly("rent", "lowest fifth of rent", "area", "type: house", "fuel", "debt");
    }

    @Test
    void protectionHoldsAndItsCostIsStated() {
        DesignedRound guarded = designed(RoundGoal.of(Goal.sampleSize(240)), FIELD);
        DesignedRound free = designed(RoundGoal.of(Goal.sampleSize(240)).protecting(List.of()), FIELD);
        assertThat(ratio(free, "debt")).isGreaterThan(1.05);
        assertThat(free.notices().toString())
                .contains("Less precise than under the conventional design", "'debt'", "Protect those");
        assertThat(guarded.comparison().orElseThrow().variables()).allMatch(variable -> variable.ratio() < 1.05);
        // Debt varies most where rents are low, so the guard on their lowest fifth covers it.
        assertThat(guarded.comparison().orElseThrow().binding()).containsExactly("lowest fifth of rent");
        assertThat(guarded.comparison().orElseThrow().protectionCost())
                .isPositive()
                .isCloseTo(ratio(guarded, "rent") / ratio(free, "rent") - 1, within(1e-3));
    }

    @Test
    void aBudgetAndDomainsAreGuardedToo() {
        DesignedRound round =
                designed(RoundGoal.of(Goal.budget(600)).by("side").protecting(List.of("debt")), FIELD.withCosts(6, 1));
        assertThat(round.optimal().orElseThrow().cost()).isBetween(588.0, 600.0);
        assertThat(ratio(round, "debt")).isLessThan(1.05);
        assertThat(round.comparison()
                        .orElseThrow()
                        .toTable()
                        .where("variable", "fuel")
                        .column("role")
                        .label(0))
                .isEqualTo("other");
    }

    @Test
    void whatCannotBeProtectedIsRefused() {
        assertThatThrownBy(() -> designed(RoundGoal.of(Goal.cv(0.03)).protecting(List.of("debt")), FIELD))
                .hasMessageContaining("name it in a formula");
        assertThatThrownBy(() -> designed(RoundGoal.of(Goal.sampleSize(240)).protecting(List.of("dept")), FIELD))
                .hasMessageContaining("debt");
    }

    @Test
    void aDriftingFrameWidensThePromiseAndFavoursSmallAreas() {
        DesignedRound exact = designed(RoundGoal.of(Goal.sampleSize(240)), FIELD);
        DesignedRound aged = designed(RoundGoal.of(Goal.sampleSize(240)), FIELD.withDrift(0.5));
        DesignedRound shared = designed(
                RoundGoal.of(Goal.sampleSize(240)), FIELD.withDrift(0.5).with(TakeRule.SHARED));
        assertThat(aged.promise().standardError())
                .isGreaterThan(shared.promise().standardError());
        assertThat(shared.promise().standardError())
                .isGreaterThan(exact.promise().standardError());
        // The first block has 10 households.
        assertThat(aged.optimal().orElseThrow().probabilities()[0])
                .isGreaterThan(1.1 * exact.optimal().orElseThrow().probabilities()[0]);
    }

    @Test
    void theDriftIsLearntFromListedCounts() {
        Random random = new Random(2);
        int size = 3000;
        double[] counts = Vectors.of(size, c -> 20 + c % 41);
        Groups labels = Groups.numbered(Vectors.indices(size));
        PriorRound last = PriorRound.of(Table.ofRows("last", size)
                        .with("ea", labels.rowLabels())
                        .with(
                                "listed",
                                Vectors.of(size, c -> Math.max(0, 1.1 * (counts[c] + 6 * random.nextGaussian()))))
                        .with("taken", Vectors.filled(size, 6)))
                .clusteredBy("ea");
        FrameAgeing ageing = FrameAgeing.learnt(last.withListedCounts("listed"), labels, counts, Release.CURRENT);
        assertThat(ageing.drift()).isCloseTo(6 / 40.0, withinPercentage(5));
        assertThat(ageing.expected()[40]).isCloseTo(66, withinPercentage(2));
        assertThatThrownBy(() -> FrameAgeing.learnt(last.withListedCounts("taken"), labels, counts, Release.CURRENT))
                .hasMessageContaining("not those that were selected");
    }

    @Test
    void eachTargetHasItsChanceAndAnAllowanceRaisesIt() {
        Function<RoundGoal, double[]> chances = goal -> designed(goal, FIELD)
                .targets()
                .orElseThrow()
                .where("binding", "yes")
                .numbers("chance");
        RoundGoal goal = RoundGoal.of(Goal.cv(0.04)).by("side");
        assertThat(Arrays.stream(chances.apply(goal.withAllowance(0))).boxed())
                .isNotEmpty()
                .allMatch(chance -> chance >= 0.5 && chance < 0.7);
        assertThat(Arrays.stream(chances.apply(goal)).boxed())
                .isNotEmpty()
                .allMatch(chance -> chance > 0.8 && chance < 0.93);
    }

    @Test
    void theListingsQuestionsGainWhatTheDesignSaysTheyWill() {
        RoundGoal goal = RoundGoal.of(Goal.sampleSize(240));
        DesignedRound asked = designed(
                goal,
                FIELD.withListingCovariates(List.of("area", "type")),
                PriorRound.of(LAST),
                "log(rent) ~ log(mean_area) + log(area)");
        ConventionalComparison.Variable stated =
                asked.comparison().orElseThrow().variables().get(0);
        ToDoubleFunction<DesignedRound> error =
                round -> round.rehearse(SamplingFrame.of(Town.ALL), 400, Execution.standard())
                        .errors()
                        .numbers("root_mean_squared_error")[0];
        double gain = error.applyAsDouble(asked) / error.applyAsDouble(designed(goal, FIELD));
        assertThat(gain)
                .isLessThan(0.88)
                .isCloseTo(stated.standardError() / stated.withoutQuestions().orElseThrow(), withinPercentage(15));
        assertThatThrownBy(() -> designed(
                        goal,
                        FIELD.withListingCovariates(List.of("area")),
                        PriorRound.of(LAST),
                        "log(rent) ~ mean_area * area"))
                .hasMessageContaining("terms of their own");
    }

    /**
     * Where the map is the truth, the formula for the conventional design must give its simulated error. One list has only
     * a handful of systematic samples, so its variance is largely luck, and the ratio is averaged over many populations.
     */
    @Test
    void theConventionalVarianceIsThatOfItsDraws() {
        double ratio = IntStream.range(0, 96)
                .mapToDouble(seed -> simulatedOverStated(20 + seed % 16, new Random(seed)))
                .average()
                .orElseThrow();
        assertThat(Math.sqrt(ratio)).isCloseTo(1, withinPercentage(8));
    }

    private static double simulatedOverStated(int clusters, Random random) {
        double[] areas = Town.ALL.numbers("area");
        double[] east = Town.ALL.numbers("x");
        double[] effects = Vectors.of(BLOCKS.count(), block -> 0.12 * random.nextGaussian());
        double[] rents = Vectors.of(
                Town.SIZE,
                i -> areas[i]
                        * Math.exp(0.35 * Math.sin(east[i] / 15)
                                + effects[BLOCKS.groupOf(i)]
                                + 0.22 * random.nextGaussian()));
        Locations places = Locations.from(Town.ALL);
        Map<String, double[]> covariates = Map.of("area", areas);
        Groups sides = Town.ALL.groups("side");
        double[] ones = Vectors.filled(Town.SIZE, 1);
        MappedFrame frame = new MappedFrame(
                List.of(Predictions.of(places, rents, new double[Town.SIZE])),
                new double[1],
                ones,
                Optional.of(BLOCKS),
                Groups.single(Town.SIZE),
                Optional.of(places),
                1,
                Optional.of(new MappedFrame.Office(ones, sides, Groups.single(Town.SIZE), covariates, List.of("rent"))),
                Optional.empty());
        Scheme scheme = Setting.of(Town.SIZE, 6 * clusters, 1)
                .with(places)
                .withClusters(BLOCKS, Rotation.HEIS, ClusterSelection.SIZE)
                .withOffice(sides, covariates)
                .prepare(List.of(DesignKind.CONVENTIONAL), RandomStreams.of(random.nextLong()), Execution.standard())
                .get(0)
                .scheme();
        double[] means = Vectors.of(
                40,
                r -> scheme.draw(RandomStreams.of(random.nextLong()))
                        .observeFrame(rents)
                        .mean()
                        .value());
        return Vectors.variance(means)
                / OfficeScheme.conventional(new VarianceTerms(frame, 6, 1, 1), new double[] {clusters})
                        .variance(0, 1);
    }
}
