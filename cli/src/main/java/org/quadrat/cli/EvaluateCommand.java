package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.evaluation.Evaluation;
import org.quadrat.design.evaluation.PreparedDesign;
import org.quadrat.design.evaluation.Setting;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.io.FileContents;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.variogram.VariogramModel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "evaluate",
        description = "Compares designs of one sample size on a frame whose true values are known.",
        footer = {
            "%nWrites efficiency.csv. Designs never see the --truth column.%n%nExample, after the one in 'quadrat simulate --help':",
            "  quadrat evaluate results/simulate/frame.csv --truth income --n 120 --strata 4 --cluster cluster \\",
            "      --prior results/simulate/prior.csv --formula 'log(rent) ~ log(area)' --replicates 200"
        })
final class EvaluateCommand extends Task {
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
                    "From srs, heis, heis-ospats, kmeans, cumrootf, pivotal, ospats, ospats-pivotal, ospats-2015 (default: all but the last, as far as the inputs allow).")
    List<DesignKind> designs = new ArrayList<>();

    @Option(names = "--baseline", paramLabel = "D", description = "The design to compare with: srs (default) or heis.")
    DesignKind baseline = DesignKind.SRS;

    @Option(
            names = "--replicates",
            paramLabel = "R",
            description = "Samples drawn from each design (default: ${DEFAULT-VALUE}).")
    int replicates = 1000;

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
    MapOptions map;

    @Mixin
    KrigingOptions kriging;

    @Mixin
    PlaceOptions places;

    @Override
    void execute(Run run) throws IOException {
        FileContents dataset = run.read(frame);
        Column hidden = dataset.table().column(truth);
        double[] values = hidden.numbers();
        Table blind = dataset.table().without(hidden::equals);
        Optional<Locations> locations = designs.stream().anyMatch(DesignKind::needsLocations)
                ? Optional.of(places.locations(dataset, run))
                : places.locationsIfAny(dataset, run);
        boolean clustered = given("--cluster") || given("--cluster-size");
        List<DesignKind> compared = compared(locations.isPresent(), prior != null || blind.has(map.pred), clustered);
        int count = strata != null ? strata : Math.max(1, Math.min(8, n / 10));
        run.resolve("strata", count);
        run.resolve("designs", compared.stream().map(Text::label).toList());
        Setting setting = Setting.of(values.length, n, count);
        setting = locations.isPresent() ? setting.with(locations.get()) : setting;
        if (clustered) {
            setting = setting.withClusters(
                    clusters.frame(this, blind, Groups.single(values.length), () -> places.locations(dataset, run))
                            .clusterLabels(),
                    clusters.rotation(),
                    clusters.selection);
        }
        Optional<GeneralisedDistance> distance = Optional.empty();
        if (compared.stream().anyMatch(DesignKind::needsPredictions)) {
            distance = Optional.of(predictions(blind, hidden, places.locations(dataset, run), run));
            setting = setting.with(distance.get());
        }
        List<PreparedDesign> prepared = setting.prepare(compared, run.random(), run.execution());
        Evaluation evaluation = Evaluation.of(prepared, baseline, values, replicates, run.random(), run.scheduler());
        run.note(evaluation.notices());
        run.write("efficiency.csv", evaluation.toTable());
        run.summarise(
                "true_mean",
                evaluation.trueMean(),
                "n",
                n,
                "replicates",
                replicates,
                "baseline",
                Text.label(baseline),
                "relative_efficiency",
                EvaluationReport.efficiencies(evaluation));
        EvaluationReport.page(run.report(), evaluation, truth, n, replicates, baseline);
        Optional<Predictions> predicted = distance.map(GeneralisedDistance::map);
        locations.ifPresent(
                at -> EvaluationReport.maps(run.report().section("The frame"), at, truth, values, predicted, prepared));
    }

    /** The baseline comes first, whether or not it was asked for. */
    private List<DesignKind> compared(boolean hasLocations, boolean hasPredictions, boolean hasClusters) {
        Stream<DesignKind> chosen = designs.isEmpty()
                ? Arrays.stream(DesignKind.values())
                        .filter(each -> each != DesignKind.OSPATS_2015
                                && (hasLocations || !each.needsLocations())
                                && (hasPredictions || !each.needsPredictions())
                                && (hasClusters || !each.needsClusters()))
                : designs.stream();
        List<DesignKind> list = chosen.distinct().toList();
        return list.contains(baseline)
                ? list
                : Stream.concat(Stream.of(baseline), list.stream()).toList();
    }

    private GeneralisedDistance predictions(Table blind, Column hidden, Locations locations, Run run)
            throws IOException {
        if (prior == null) {
            refuseIfGiven("without --prior", "--formula", "--variogram", "--nearest");
            if (!blind.has(map.pred)) {
                throw new InputException(
                        "These designs need predictions that are not the truth itself: give --prior and --formula, or name a column with --pred.");
            }
            return map.distance(this, blind, locations, true, run);
        }
        refuseIfGiven("with --prior", "--pred", "--var", "--practical-range", "--r2");
        Formula parsed = Formula.parse(required(formula, "--prior needs --formula."));
        if (parsed.predictorColumns().stream()
                .anyMatch(name -> name.strip().equalsIgnoreCase(hidden.name().strip()))) {
            throw new InputException("The formula uses " + Text.quote(truth)
                    + " as a predictor, but a design cannot know the true values. Leave it out.");
        }
        FileContents earlier = run.read(prior);
        Observations observations = Observations.of(earlier.table(), parsed, places.locations(earlier, run));
        observations.regression().predictorsFor(blind);
        warnOfOverlap(observations, earlier.table(), locations, hidden, run);
        ErrorCovariance.Kind kind = given("--error-covariance") ? map.covariance : ErrorCovariance.Kind.KRIGING;
        run.resolve("error-covariance", Text.label(kind));
        VariogramModel model =
                kriging.variogram(this, observations, kind.needsRange(), run).model();
        CorrectedMap corrected = CorrectedMap.of(observations, kriging.kriging(model, run), blind, locations);
        run.note(corrected.predictions().notices());
        return GeneralisedDistance.of(corrected.predictions(), ErrorCovariance.of(kind, model::practicalRange));
    }

    private void warnOfOverlap(Observations observations, Table earlier, Locations locations, Column hidden, Run run) {
        if (!earlier.has(truth) || !earlier.column(truth).isMostlyNumeric()) {
            return;
        }
        double[] before = earlier.column(truth).numbersOrNaN();
        double[] now = hidden.numbers();
        Set<List<Double>> seen = IntStream.range(0, before.length)
                .mapToObj(i -> List.of(
                        observations.locations().x(i), observations.locations().y(i), before[i]))
                .collect(Collectors.toSet());
        long shared = IntStream.range(0, now.length)
                .filter(i -> seen.contains(List.of(locations.x(i), locations.y(i), now[i])))
                .count();
        if (shared > 0) {
            run.warn(
                    "The prior observations include " + Text.count(shared, "frame unit") + " ("
                            + Text.percent((double) shared / now.length) + ") with the same value of " + truth
                            + ". A real last round would be older, so designs that use it look somewhat better here than they would be.");
        }
    }
}
