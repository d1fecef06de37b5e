package org.quadrat.design.planning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.design.stratification.Stratification;
import org.quadrat.io.Tables;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;

class PlannerTest {
    private static final Formula FORMULA = Formula.parse("log(price) ~ log(area)");
    private static final Table POPULATION = Tables.read(Path.of("../examples/lucas/population.csv"));
    private static final Table PRIOR = Tables.read(Path.of("../examples/lucas/prior.csv"));
    private static final Table SMALL_FRAME =
            POPULATION.select(IntStream.range(0, 2500).map(k -> 9 * k).toArray());
    private static final Kriging KRIGING = Kriging.using(VariogramModel.exponential(0.074, 0.36, 4000));
    private static final CorrectedMap SMALL_MAP =
            CorrectedMap.of(Observations.of(PRIOR, FORMULA), KRIGING, SMALL_FRAME, Locations.from(SMALL_FRAME));

    private static Allocation onTruth(Plan plan, Table frame) {
        return Allocation.of(
                Strata.of(plan.strata(), frame.column("price").numbers()),
                plan.allocation().sizes());
    }

    @Test
    @Tag("simulation")
    void theDesignKeepsItsPromiseOnPricesThatItNeverSaw() {
        Table frame = POPULATION.without(column -> column.name().equals("price"));
        Plan plan = Planner.forGoal(Goal.sampleSize(480))
                .withStrata(8)
                .plan(Observations.of(PRIOR, FORMULA), frame, RandomStreams.of(1));
        Allocation truth = onTruth(plan, POPULATION);
        assertThat(truth.relativeEfficiency().orElseThrow()).isGreaterThan(5);
        assertThat(plan.allocation().standardError() / truth.standardError()).isBetween(0.87, 1.15);
    }

    @Test
    void crossValidationRepairsAModelWhoseVariancesAreFourTimesTooSmall() {
        Kriging overconfident = Kriging.using(VariogramModel.exponential(0.074 / 4, 0.36 / 4, 4000));
        CorrectedMap map = CorrectedMap.of(
                Observations.of(PRIOR, FORMULA), overconfident, SMALL_FRAME, Locations.from(SMALL_FRAME));
        Plan plan = Planner.forGoal(Goal.sampleSize(200)).withStrata(6).plan(map.predictions(), RandomStreams.of(1));
        assertThat(map.correction().varianceFactor()).isBetween(3.0, 5.0);
        assertThat(plan.allocation().standardError()
                        / onTruth(plan, SMALL_FRAME).standardError())
                .isBetween(0.87, 1.15);
    }

    @Test
    void representativeUnitsReproduceTheFullKrigingCovariance() {
        Predictions map = SMALL_MAP.predictions();
        Stratification strata = Ospats.withStrata(8).stratify(map, RandomStreams.of(1));
        double[] z = map.means();
        double[] v = map.variances();
        double[] shared = map.sharedVariances();
        double objective = 0;
        for (int h = 0; h < 8; h++) {
            int[] units = strata.groups().members(h);
            double[][] correlation = map.errorCorrelation(units);
            objective += Math.sqrt(Vectors.sum(
                    units.length,
                    s -> Vectors.sum(
                            s,
                            t -> Vectors.square(z[units[s]] - z[units[t]])
                                    + v[units[s]]
                                    + v[units[t]]
                                    - 2 * correlation[s][t] * Math.sqrt(shared[units[s]] * shared[units[t]]))));
        }
        assertThat(strata.objective()).isCloseTo(objective / map.size(), withinPercentage(0.1));
    }

    @Test
    void theNumberOfStrataIsTheLeastThatComesCloseToTheBest() {
        Plan plan = Planner.forGoal(Goal.sampleSize(200)).plan(SMALL_MAP.predictions(), RandomStreams.of(1));
        double[] errors = plan.domains().get(0).trials().stream()
                .mapToDouble(Plan.Trial::standardError)
                .toArray();
        int chosen = plan.strata().count();
        assertThat(errors[chosen - 1] / Vectors.min(errors)).isLessThan(1.02);
        assertThat(errors[chosen - 2] / Vectors.min(errors)).isGreaterThan(1.019);
        assertThat(errors[0])
                .isCloseTo(plan.allocation().simpleRandomStandardError().orElseThrow(), withinPercentage(0.5));
    }

    @Test
    void domainsAreStratifiedSeparately() {
        Groups domains = Groups.of(2500, unit -> unit == 0 ? "lone" : unit < 900 ? "01" : "1");
        Plan precise =
                Planner.forGoal(Goal.cv(0.04)).withDomains(domains).plan(SMALL_MAP.predictions(), RandomStreams.of(1));
        assertThat(precise.domains())
                .hasSize(3)
                .allMatch(domain -> domain.allocation().cv().orElseThrow() <= 0.04);
        assertThat(IntStream.range(0, 2500))
                .allMatch(unit -> precise.strata().labelOf(unit).startsWith(domains.labelOf(unit) + "-"));

        Planner sized = Planner.forGoal(Goal.sampleSize(60)).withStrata(3).withDomains(domains);
        assertThat(sized.plan(SMALL_MAP.predictions(), RandomStreams.of(1))
                        .simpleRandom()
                        .draw(RandomStreams.of(1))
                        .size())
                .isEqualTo(60);
        assertThat(sized.withGoalInEachDomain()
                        .plan(SMALL_MAP.predictions(), RandomStreams.of(1))
                        .allocation()
                        .n())
                .isEqualTo(121);
    }

    @ParameterizedTest
    @ValueSource(strings = {"v ~ 1", "v ~ side", "log(v) ~ 1"})
    @Tag("simulation")
    void thePromiseHoldsWithoutSpatialStructureAndInSpiteOfRepeatedRows(String formula) {
        Random random = new Random(3);
        IntFunction<Table> noise = size -> Table.ofRows("noise", size)
                .with("x", random.doubles(size).toArray())
                .with("y", random.doubles(size).toArray())
                .with(
                        "side",
                        IntStream.range(0, size)
                                .mapToObj(i -> i % 2 == 0 ? "a" : "b")
                                .toList())
                .with("v", Vectors.of(size, i -> 100 + 10 * random.nextGaussian()));
        Table prior = noise.apply(290)
                .select(IntStream.range(0, 293).map(row -> row % 290).toArray());
        Plan plan = Planner.forGoal(Goal.sampleSize(50))
                .plan(Observations.of(prior, Formula.parse(formula)), noise.apply(1000), RandomStreams.of(1));
        assertThat(plan.allocation().standardError() / (10 * Math.sqrt(1.0 / 50 - 1.0 / 1000)))
                .isBetween(0.87, 1.15);
        assertThat(plan.notices().toString()).contains("'row 291'");
    }
}
