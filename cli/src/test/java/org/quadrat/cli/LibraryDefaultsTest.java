package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.evaluation.DesignComparer;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.round.SurveyDesigner;
import org.quadrat.design.simulation.SimulatedFrame;
import org.quadrat.design.simulation.Simulator;
import org.quadrat.design.stratification.FrameStratifier;
import org.quadrat.design.study.Protocol;
import org.quadrat.design.study.Scenarios;
import org.quadrat.design.study.Study;
import org.quadrat.io.PreparedFrame;
import org.quadrat.io.Tables;
import org.quadrat.io.internal.ResultFolder;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.autocorrelation.Moran;
import org.quadrat.kriging.autocorrelation.MoranTest;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.variogram.VariogramFitter;
import org.quadrat.results.Results;
import org.quadrat.results.areas.BayesResults;
import org.quadrat.results.areas.ComparisonResults;
import org.quadrat.results.areas.SmallAreaResults;
import org.quadrat.results.areas.ValidationResults;
import org.quadrat.results.planning.AllocationResults;
import org.quadrat.results.planning.DesignResults;
import org.quadrat.results.planning.StrataResults;
import org.quadrat.results.simulation.EvaluationResults;
import org.quadrat.results.simulation.SimulationResults;
import org.quadrat.results.simulation.StudyResults;
import org.quadrat.results.spatial.FrameResults;
import org.quadrat.results.spatial.KrigingResults;
import org.quadrat.results.spatial.MoranResults;
import org.quadrat.results.spatial.VariogramResults;
import org.quadrat.results.survey.EstimateResults;
import org.quadrat.results.survey.RegressionResults;
import org.quadrat.results.survey.SampleResults;
import org.quadrat.results.survey.SampleSizeResults;
import org.quadrat.results.survey.WeightResults;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.analysis.SurveyRegression;
import org.quadrat.sampling.fieldwork.ClusterLayout;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.SelectionMethod;
import org.quadrat.sampling.sizing.SampleSizer;
import org.quadrat.sampling.weighting.Weighter;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.SmallAreaFigures;
import org.quadrat.smallarea.arealevel.AreaData;
import org.quadrat.smallarea.arealevel.AreaEstimator;
import org.quadrat.smallarea.arealevel.AreaTable;
import org.quadrat.smallarea.arealevel.KernelEstimator;
import org.quadrat.smallarea.bayes.BayesianModel;
import org.quadrat.smallarea.bayes.Posterior;
import org.quadrat.smallarea.bayes.RandomEffect;
import org.quadrat.smallarea.bayes.Responses;
import org.quadrat.smallarea.comparison.ComparedEstimators;
import org.quadrat.smallarea.comparison.EstimatorComparison;
import org.quadrat.smallarea.unitlevel.Census;
import org.quadrat.smallarea.unitlevel.MapValidation;
import org.quadrat.smallarea.unitlevel.NestedError;
import org.quadrat.smallarea.unitlevel.PovertyMap;
import org.quadrat.smallarea.unitlevel.PovertyMapper;
import org.quadrat.smallarea.unitlevel.UnitData;

/** With no options but those that it needs, every command writes what the library's defaults give. */
class LibraryDefaultsTest extends CommandLineCase {
    private static final RandomStreams RANDOM = RandomStreams.of(7);
    private static final Formula RENT = Formula.parse("log(rent) ~ log(area)");
    private static final String MODEL = " --formula log(rent)~log(area)";
    private static final String FARS = "../examples/fars/oranges.csv";
    private static final String ORANGES =
            FARS + " --area county --formula direct~tangerine --sampling-variance variance";

    private Table frame;
    private Table prior;
    private Observations observations;

    @BeforeEach
    void makeATown() throws IOException {
        SimulatedFrame town = Simulator.onGrid(20, 20, 1).simulate(RandomStreams.of(1));
        write(
                "frame.csv",
                town.frame()
                        .with("pred", town.frame().numbers("field"))
                        .with("var", town.frame().numbers("area")));
        write("prior.csv", town.prior().with("w", Vectors.of(100, row -> 4)));
        frame = table("frame.csv");
        prior = table("prior.csv");
        observations = Observations.of(prior, RENT);
    }

    /** Compares every file that the library writes, but for the report, whose footer quotes the command. */
    private void same(String command, Results library) throws IOException {
        JsonObject summary = succeed("command", command + " --seed 7");
        library.withOptionPrefix("--").writeTo(folder.resolve("library"));
        summary.remove("seed");
        assertThat(summary).isEqualTo(JsonParser.parseString(Files.readString(folder.resolve("library/summary.json"))));
        assertThat(ResultFolder.namesIn(folder.resolve("command")))
                .filteredOn(name -> !name.equals("run.json"))
                .isEqualTo(ResultFolder.namesIn(folder.resolve("library")));
        for (String name : ResultFolder.namesIn(folder.resolve("library"))) {
            if (!name.matches("report.html|summary.json")) {
                assertThat(folder.resolve("command/" + name)).hasSameBinaryContentAs(folder.resolve("library/" + name));
            }
        }
    }

    @Test
    void everyCommandHasATestHere() {
        Stream<String> commands = Quadrat.allCommands().getSubcommands().values().stream()
                .flatMap(command -> command.getSubcommands().isEmpty()
                        ? Stream.of(command)
                        : command.getSubcommands().values().stream())
                .map(command -> command.getCommandSpec()
                        .qualifiedName()
                        .substring("quadrat ".length())
                        .replaceAll("[ -]", ""))
                .filter(name -> !name.equals("replay"));
        assertThat(Arrays.stream(getClass().getDeclaredMethods())
                        .map(method -> method.getName().toLowerCase(Locale.ROOT)))
                .containsAll(commands.toList());
    }

    @Test
    void design() throws IOException {
        same(
                "design @frame.csv --prior @prior.csv --n 30" + MODEL,
                DesignResults.of(SurveyDesigner.forGoal(Goal.sampleSize(30))
                        .design(SamplingFrame.of(frame), PriorRound.of(prior), List.of(RENT), 7)));
    }

    @Test
    void frame() throws IOException {
        same(
                "frame @prior.csv",
                FrameResults.of(new PreparedFrame(prior, Optional.of(Locations.from(prior)), List.of())));
    }

    @Test
    void variogram() throws IOException {
        same(
                "variogram @prior.csv" + MODEL,
                VariogramResults.of(VariogramFitter.reml().fit(observations), observations));
    }

    @Test
    void moran() throws IOException {
        MoranTest test =
                Moran.using(Neighbours.nearest(observations.locations(), 4)).test(observations.regression());
        same(
                "moran @prior.csv --neighbours knn:4" + MODEL,
                MoranResults.of(test, RENT, Optional.empty(), Optional.empty()));
    }

    @Test
    void krige() throws IOException {
        SpatialModel model = Mapper.standard().fit(observations);
        same(
                "krige @prior.csv --at @frame.csv" + MODEL,
                KrigingResults.of(model, frame, model.predict(frame, Locations.from(frame)), "log(rent)"));
    }

    @Test
    void stratify() throws IOException {
        same(
                "stratify @frame.csv --strata 4",
                StrataResults.of(FrameStratifier.withStrata(4).stratify(SamplingFrame.of(frame), RANDOM)));
    }

    @Test
    void allocate() throws IOException {
        write("strata.csv", "stratum,size,sd/a,900,0.001/b,300,8/c,50,20");
        Table strata = table("strata.csv");
        same(
                "allocate @strata.csv --n 40",
                AllocationResults.of(strata, Allocation.neyman(Strata.from(strata), 40), AllocationMethod.NEYMAN));
    }

    @Test
    void sampleSize() throws IOException {
        same(
                "sample-size @prior.csv --y rent --weight w --strata district --cluster cluster --overall-cv 0.1",
                SampleSizeResults.of(
                        SampleSizer.of(List.of("rent"), "w")
                                .withStrata("district")
                                .withClusters("cluster")
                                .withOverallCv(0.1)
                                .size(prior),
                        100));
    }

    @Test
    void draw() throws IOException {
        same("draw @frame.csv --n 30", SampleResults.of(SampleDrawer.ofSize(30).draw(SamplingFrame.of(frame), 7)));
    }

    @Test
    void drawClusters() throws IOException {
        same(
                "draw @frame.csv --n 30 --method heis --cluster-size 20",
                SampleResults.of(SampleDrawer.ofSize(30)
                        .with(SelectionMethod.HEIS)
                        .with(ClusterLayout.compact(20))
                        .draw(SamplingFrame.of(frame), 7)));
    }

    @Test
    void estimate() throws IOException {
        same(
                "estimate @prior.csv --y rent --weight w",
                EstimateResults.of(
                        SurveyEstimator.of(Measure.mean("rent")).estimate(prior, DesignColumns.weightedBy("w"))));
    }

    @Test
    void weight() throws IOException {
        same(
                "weight @prior.csv --weight w",
                WeightResults.of(Weighter.standard().weigh(prior, DesignColumns.weightedBy("w"))));
    }

    @Test
    void regress() throws IOException {
        same(
                "regress @prior.csv --weight w" + MODEL,
                RegressionResults.of(SurveyRegression.of(RENT).fit(prior, DesignColumns.weightedBy("w"))));
    }

    @Test
    void simulate() throws IOException {
        same("simulate", SimulationResults.of(Simulator.standard().simulate(RANDOM)));
    }

    @Test
    void evaluate() throws IOException {
        same(
                "evaluate @frame.csv --truth income --n 20",
                EvaluationResults.of(DesignComparer.of("income", 20).compare(SamplingFrame.of(frame), RANDOM)));
    }

    /** The default number of frames would take minutes. */
    @Test
    @Tag("simulation")
    void study() throws IOException {
        Study study = Study.of(Protocol.PUBLISHED, 2);
        Scenarios scenarios = Scenarios.published();
        same(
                "study --frames 2",
                StudyResults.of(
                        study.run(scenarios, RANDOM),
                        2,
                        study.example(scenarios.reachable().get(0), RANDOM)));
    }

    private static Results oranges(UnaryOperator<AreaEstimator> options) {
        return SmallAreaResults.of(
                options.apply(AreaEstimator.of(Formula.parse("direct ~ tangerine"), "variance"))
                        .estimate(AreaTable.of(Tables.read(Path.of(FARS)), "county")),
                Optional.empty());
    }

    @Test
    void smallAreaFayHerriot() throws IOException {
        same("smallarea fay-herriot " + ORANGES, oranges(estimator -> estimator));
    }

    @Test
    void smallAreaKernel() throws IOException {
        same("smallarea kernel " + ORANGES, oranges(estimator -> estimator.with(KernelEstimator.create())));
    }

    @Test
    void smallAreaBayes() throws IOException {
        AreaData data =
                AreaData.of(Tables.read(Path.of(FARS)), "county", Formula.parse("direct ~ tangerine"), "variance");
        Posterior posterior =
                BayesianModel.of(List.of(RandomEffect.independent(data.size()))).fit(Responses.gaussian(data), RANDOM);
        same("smallarea bayes " + ORANGES, BayesResults.of(posterior, "direct").toResults(Optional.empty()));
    }

    @Test
    void smallAreaNestedError() throws IOException {
        write("means.csv", frame.meansBy("cluster", "area"));
        Table means = table("means.csv");
        AreaEstimates estimates = NestedError.withBootstrap(NestedError.DEFAULT_BOOTSTRAP)
                .estimate(
                        UnitData.of(prior, "cluster", Formula.parse("rent ~ area")),
                        means,
                        means.column("cluster").identifiers(),
                        Optional.empty(),
                        RANDOM);
        same(
                "smallarea nested-error @prior.csv --area cluster --formula rent~area --area-means @means.csv",
                SmallAreaResults.of(SmallAreaFigures.of("rent", estimates, Optional.empty()), Optional.empty()));
    }

    @ParameterizedTest
    @EnumSource(names = {"CENSUS_EB", "ELL"})
    void smallAreaPoverty(PovertyMapper.Method method) throws IOException {
        PovertyMap map = PovertyMapper.of(method, 4e6)
                .map(UnitData.of(prior, "cluster", RENT), Census.of(frame, "cluster"), RANDOM);
        same(
                "smallarea poverty @prior.csv --census @frame.csv --area cluster --poverty-line 4e6" + MODEL
                        + (method == PovertyMapper.Method.ELL ? " --method ell" : ""),
                SmallAreaResults.of(map, method, Optional.empty()));
    }

    @Test
    void smallAreaValidate() throws IOException {
        same(
                "smallarea validate @frame.csv --area district --poverty-line 4e6 --n 100 --replicates 2" + MODEL,
                ValidationResults.of(
                        MapValidation.of(PovertyMapper.of(PovertyMapper.DEFAULT_METHOD, 4e6), "district", RENT)
                                .withReplicates(2)
                                .run(frame, SampleDrawer.ofSize(100), RANDOM)));
    }

    @Test
    @Tag("simulation")
    void smallAreaStudy() throws IOException {
        same(
                "smallarea study --replicates 2",
                ComparisonResults.of(ComparedEstimators.onPublished(
                        EstimatorComparison.DEFAULT_ESTIMATORS, 2, RANDOM, Execution.standard())));
    }
}
