package org.quadrat.cli.simulation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.ClusterOptions;
import org.quadrat.cli.options.FitOptions;
import org.quadrat.cli.options.KrigingOptions;
import org.quadrat.cli.options.MapOptions;
import org.quadrat.cli.options.OfficeOption;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.options.PriorOptions;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.design.evaluation.ComparedDesigns;
import org.quadrat.design.evaluation.DesignComparer;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.round.SurveyDesigner;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.MapColumns;
import org.quadrat.io.FileContents;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.results.Results;
import org.quadrat.results.simulation.EvaluationResults;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "evaluate",
        description = "Compares designs of one sample size on a frame whose true values are known.",
        footer = {
            "%nWrites efficiency.csv. Designs never see the --truth column.%n%nExample, on house prices, which gain far more from a design than incomes do:",
            "  quadrat evaluate examples/lucas/population.csv --truth price --n 480 --designs srs,ospats,balanced \\",
            "      --prior examples/lucas/prior.csv --formula 'log(price) ~ log(area)' --replicates 100"
        })
@Purpose("The comparison")
@Purpose(value = "Last round and its model", options = "--prior --formula")
public final class EvaluateCommand extends TableTask {
    @Parameters(paramLabel = "FRAME", description = "Every unit, with its true value.")
    Path frame;

    @Option(
            names = "--truth",
            required = true,
            paramLabel = "COL",
            description = "The variable whose mean is estimated.")
    String truth;

    @Option(names = "--n", required = true, paramLabel = "N", description = "The sample size of every design.")
    int n;

    @Option(
            names = "--designs",
            split = ",",
            paramLabel = "D",
            description =
                    "From srs, heis, heis-ospats, kmeans, cumrootf, pivotal, ospats, ospats-pivotal, balanced, heis-sorted, heis-balanced, conventional, ospats-2015 (default: all but the last, as far as the inputs allow).")
    List<DesignKind> designs = new ArrayList<>();

    @Option(
            names = "--baseline",
            paramLabel = "D",
            description = "The design to compare with: srs (default), heis or conventional.")
    DesignKind baseline = DesignComparer.DEFAULT_BASELINE;

    @Option(
            names = "--replicates",
            paramLabel = "R",
            description = "Samples drawn from each design (default: ${DEFAULT-VALUE}).")
    int replicates = DesignComparer.DEFAULT_REPLICATES;

    @Option(
            names = "--strata",
            paramLabel = "H",
            description = "The number of strata (default: 8, or a tenth of n if that is less).")
    @Nullable
    Integer strata;

    @Option(
            names = "--prior",
            paramLabel = "DATA",
            description = "Earlier observations to krige from (default: the frame's pred and var, if it has them).")
    @Nullable
    Path prior;

    @Option(names = "--formula", paramLabel = "F", description = "Their model. Its response may differ from --truth.")
    @Nullable
    String formula;

    @Mixin
    ClusterOptions clusters;

    @Mixin
    OfficeOption office;

    @Mixin
    MapOptions map;

    @Mixin
    PriorOptions lastRound;

    @Mixin
    KrigingOptions kriging;

    @Mixin
    PlaceOptions places;

    @Override
    protected Results execute(Run run) throws IOException {
        Arguments arguments = run.arguments();
        arguments.refuseIf(
                prior == null,
                "without --prior",
                "--formula",
                "--variogram",
                "--nearest",
                "--trend",
                "--prior-weight",
                "--prior-cluster");
        arguments.refuseIf(prior != null, "with --prior", "--pred", "--var", "--practical-range", "--r2");
        arguments.refuseIf(
                !arguments.given("--cluster") && !arguments.given("--cluster-size"),
                "without clusters",
                "--office-strata");
        FileContents contents = run.inputs().read(frame);
        SamplingFrame units = SamplingFrame.withoutIdentifiers(contents.table())
                .withLocations(places.locations(contents, designs.stream().anyMatch(DesignKind::needsLocations), run));
        MapColumns columns = map.columns(arguments);
        DesignComparer comparer = DesignComparer.of(truth, n)
                .withDesigns(designs)
                .withBaseline(baseline)
                .withReplicates(replicates)
                .with(columns)
                .withOfficeStrata(office.columnsIn(contents.table()))
                .with(run.work().execution())
                .scheduledBy(run.work().scheduler());
        comparer = strata == null ? comparer : comparer.withStrata(strata);
        comparer = arguments.given("--cluster") || arguments.given("--cluster-size")
                ? comparer.with(clusters.layout(arguments))
                : comparer;
        if (prior != null) {
            Formula parsed = Formula.parse(Arguments.required(formula, "--prior needs --formula."));
            FileContents earlier = run.inputs().read(prior);
            ErrorCovariance.Kind covariance =
                    arguments.given("--error-covariance") ? columns.covariance() : SurveyDesigner.DEFAULT_COVARIANCE;
            arguments.resolve("error-covariance", Text.label(covariance));
            comparer = comparer.withPrior(
                    lastRound.read(earlier, places, run), parsed, lastRound.mapMaker(kriging, run), covariance);
        }
        ComparedDesigns compared = comparer.compare(units, run.work().random());
        arguments.resolve("strata", comparer.strata());
        arguments.resolve(
                "designs", compared.designs().stream().map(each -> each.label()).toList());
        compared.model().flatMap(SpatialModel::fit).ifPresent(fit -> FitOptions.record(fit, arguments));
        return EvaluationResults.of(compared);
    }
}
