package org.quadrat.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.Pieces;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.core.work.Scheduler;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.evaluation.Evaluation;
import org.quadrat.design.evaluation.PreparedDesign;
import org.quadrat.design.evaluation.Setting;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.design.study.Protocol;
import org.quadrat.design.study.Scenario;
import org.quadrat.design.study.Scenarios;
import org.quadrat.design.study.Study;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.Selection;
import org.quadrat.smallarea.internal.census.CensusUnit;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.census.Tally;
import org.quadrat.smallarea.unitlevel.Census;
import org.quadrat.smallarea.unitlevel.PovertyMap;
import org.quadrat.smallarea.unitlevel.PovertyMapper;
import org.quadrat.smallarea.unitlevel.UnitData;
import org.quadrat.spark.internal.CensusRows;
import org.quadrat.spark.internal.ClusterPass;

@Tag("spark")
class SparkLibraryTest {
    private static final Table POPULATION = Fixtures.population(6000);
    private static final Table SURVEY = Fixtures.survey(POPULATION);
    private static final AtomicInteger FAILURES = new AtomicInteger();

    private static double[] figures(PovertyMapper.Method method, Census census) {
        PovertyMap map = PovertyMapper.of(method, 2)
                .withBootstrap(6)
                .withSimulations(3)
                .withInequality(new double[] {0.5}, 100)
                .withLinks(SURVEY.column("id").identifiers())
                .map(
                        UnitData.of(SURVEY, SURVEY.column("area").groups(), Formula.parse(Fixtures.FORMULA)),
                        census.withLinks("ID")
                                .withSizes("size")
                                .withLevels(List.of("province"))
                                .withSubgroups(List.of("kind")),
                        RandomStreams.of(7));
        return Stream.concat(Stream.of(map.areas()), map.breakdowns().values().stream())
                .flatMap(breakdown -> breakdown.indicators().values().stream())
                .flatMap(List::stream)
                .flatMapToDouble(area -> DoubleStream.of(
                        area.estimate(), area.mse().orElseThrow(), area.area().hashCode(), area.sampled() ? 1 : 0))
                .toArray();
    }

    private static void assertAsEmbedded(PovertyMapper.Method method, Dataset<Row> census) {
        assertThat(figures(method, SparkCensus.of(census, "area")))
                .hasSize(4 * 6 * (13 + 3 + 37))
                .containsExactly(figures(method, Census.of(POPULATION, "area")), within(1e-11));
    }

    @ParameterizedTest
    @CsvSource({"CENSUS_EB, 1", "EB, 5", "ELL, 8"})
    void aShuffledCensusGivesTheEmbeddedNumbers(PovertyMapper.Method method, int partitions) {
        assertAsEmbedded(
                method, Fixtures.dataset(POPULATION).orderBy(functions.rand(1)).repartition(partitions));
    }

    /** The survey lacks the provinces, so they are read from the census in a pass of their own. */
    @Test
    void clustersLinesBlanksAndBenchmarksGiveTheEmbeddedNumbers() {
        double[] sizes = POPULATION.numbers("size");
        Table population = POPULATION
                .with("block", Vectors.of(6000, i -> i % 7))
                .with("line", Vectors.of(6000, i -> 2 + sizes[i] / 10))
                .withGaps("z", Vectors.of(6000, i -> i == 5001 ? Double.NaN : Math.sin(i)));
        UnitData survey = UnitData.of(
                        Fixtures.survey(population)
                                .without(column -> column.name().equals("province")),
                        "area",
                        Formula.parse(Fixtures.FORMULA + " + z"))
                .withClusters("block");
        List<PovertyMap> maps = Stream.of(
                        Census.of(population, "area"),
                        SparkCensus.of(
                                Fixtures.dataset(population)
                                        .orderBy(functions.rand(1))
                                        .repartition(3),
                                "area"))
                .map(census -> PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, "line")
                        .with(PovertyMapper.Transformation.ORDERED_QUANTILE)
                        .withUnequalVariances()
                        .benchmarked()
                        .withBootstrap(6)
                        .map(survey, census.withLevels(List.of("province")), RandomStreams.of(7)))
                .toList();
        assertThat(maps.get(1).fit().parameters()).containsKeys("province_variance", "cluster_variance");
        assertThat(maps.get(1).notices()).isEqualTo(maps.get(0).notices());
        for (String column : List.of("poverty_rate", "poverty_gap_mse", "mean_mse", "population")) {
            assertThat(maps.get(1).toTable().numbers(column))
                    .containsExactly(maps.get(0).toTable().numbers(column), within(1e-11));
        }
    }

    /** Fails the first try of every other task, once it has done some of its work. */
    private static void failOnce(AtomicInteger calls) {
        TaskContext task = TaskContext.get();
        if (task != null && task.attemptNumber() == 0 && task.partitionId() % 2 == 0 && calls.incrementAndGet() > 1) {
            FAILURES.incrementAndGet();
            throw new IllegalStateException("a failure that the test asked for");
        }
    }

    /** The real work, whose every step sometimes fails. */
    private record Flaky(CensusWork work, AtomicInteger calls) implements CensusWork {
        @Override
        public List<String> columns() {
            return work.columns();
        }

        @Override
        public List<CensusUnit> units(Table block) {
            failOnce(calls);
            return work.units(block);
        }

        @Override
        public boolean isRandom() {
            return work.isRandom();
        }

        @Override
        public Tally tally(List<Copy> copies) {
            failOnce(calls);
            return work.tally(copies);
        }

        @Override
        public List<Group> groups(List<String> cell) {
            return work.groups(cell);
        }

        @Override
        public Result finish(Group group, Tally tally) {
            failOnce(calls);
            return work.finish(group, tally);
        }

        @Override
        public double tallyBytes() {
            return work.tallyBytes();
        }
    }

    @Test
    void retriedTasksChangeNothing() {
        FAILURES.set(0);
        ClusterPass pass =
                new ClusterPass(CensusRows.of(Fixtures.dataset(POPULATION).repartition(4)));
        Census flaky =
                Census.on((work, execution) -> pass.run(new Flaky(work, new AtomicInteger()), execution), "area");
        assertThat(figures(PovertyMapper.Method.EB, flaky))
                .containsExactly(figures(PovertyMapper.Method.EB, Census.of(POPULATION, "area")), within(1e-11));
        assertThat(FAILURES).hasValueGreaterThanOrEqualTo(7);
    }

    private record Noise(int count, AtomicInteger calls) implements Pieces {
        @Override
        public double[] compute(int index) {
            failOnce(calls);
            return RandomStreams.of(1).stream(index).generator().doubles(3).toArray();
        }
    }

    @Test
    void piecesComeBackInTheOrderAskedForDespiteFailures() {
        FAILURES.set(0);
        int[] indices = IntStream.range(0, 40).map(k -> 7 * k % 50).toArray();
        Noise noise = new Noise(50, new AtomicInteger());
        assertThat(SparkScheduler.on(Fixtures.session()).compute("", noise, indices))
                .containsExactlyElementsOf(Execution.standard().compute("", noise, indices));
        assertThat(FAILURES).hasValue(4);
    }

    @Test
    void aBadCellOnAnExecutorIsRefusedAsBadInput() {
        var census = Fixtures.dataset(POPULATION).withColumn("x", functions.expr("if(x = 1.5, 'abc', string(x))"));
        assertThatThrownBy(() -> figures(PovertyMapper.Method.ELL, SparkCensus.of(census, "area")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("The census, a row, column 'x': the value 'abc' is not a number");
        assertThatThrownBy(() -> figures(PovertyMapper.Method.ELL, SparkCensus.of(census, "aera")))
                .hasMessageContaining("Did you mean 'area'");
    }

    @Test
    void aRepeatedLinkIsRefusedInTheSurveyAndInTheCensus() {
        Dataset<Row> census = Fixtures.dataset(POPULATION);
        assertThatThrownBy(() -> figures(
                        PovertyMapper.Method.EB, SparkCensus.of(census.union(census.where("id = '2'")), "area")))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("'2' more than once", "its own link value");
        List<String> ids = new ArrayList<>(SURVEY.column("id").identifiers());
        ids.set(1, "0");
        assertThatThrownBy(() -> PovertyMapper.of(PovertyMapper.Method.EB, 2)
                        .withLinks(ids)
                        .map(
                                UnitData.of(SURVEY, "area", Formula.parse(Fixtures.FORMULA)),
                                SparkCensus.of(census, "area"),
                                RandomStreams.of(1)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("'0' in both row 1 and row 2");
    }

    private static Evaluation evaluate(Scheme scheme, Scheduler scheduler) {
        double[] income = POPULATION.column("income").numbers();
        List<PreparedDesign> designs = new ArrayList<>(
                Setting.of(6000, 40, 1).prepare(List.of(DesignKind.SRS), RandomStreams.of(1), Execution.standard()));
        designs.add(PreparedDesign.of(
                "provinces", Allocation.neyman(Strata.of(POPULATION.groups("province"), income), 40)));
        designs.add(PreparedDesign.of("systematic", 6000, 40, scheme));
        return Evaluation.of(designs, DesignKind.SRS, income, 30, RandomStreams.of(1), scheduler);
    }

    @Test
    void ownDesignsGiveTheEmbeddedNumbersIfTheyCanBeSent() {
        Scheduler spark = SparkScheduler.on(Fixtures.session());
        Scheme portable = (Scheme & Serializable)
                random -> Selection.systematic().scheme(6000, 40).draw(random);
        assertThat(evaluate(portable, spark)).isEqualTo(evaluate(portable, Execution.standard()));
        assertThatThrownBy(() -> evaluate(Selection.systematic().scheme(6000, 40), spark))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("is not serializable");

        Study study = Study.of(Protocol.PUBLISHED.withDesigns(DesignKind.OSPATS), 3)
                .withDesign((setting, random) -> PreparedDesign.of(
                        "systematic",
                        setting.frameSize(),
                        setting.n(),
                        Selection.systematic().scheme(setting.frameSize(), setting.n())));
        Scenarios scenarios = new Scenarios(
                List.of(new Scenario(10, RentModel.PUBLISHED_FIELD, 12, OptionalDouble.empty())),
                List.of(),
                "rook",
                List.of());
        assertThat(study.run(scenarios, RandomStreams.of(1), spark).outcomes())
                .isEqualTo(study.run(scenarios, RandomStreams.of(1)).outcomes());
    }
}
