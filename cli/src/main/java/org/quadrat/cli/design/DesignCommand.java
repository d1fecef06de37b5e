package org.quadrat.cli.design;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.FitOptions;
import org.quadrat.cli.options.IdOption;
import org.quadrat.cli.options.KrigingOptions;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.options.PriorOptions;
import org.quadrat.cli.options.ScheduleOptions;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.round.DesignedRound;
import org.quadrat.design.round.SurveyDesigner;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.io.FileContents;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.results.Results;
import org.quadrat.results.planning.DesignResults;
import org.quadrat.results.stored.MapsFile;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.SelectionMethod;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "design",
        description =
                "From a frame and earlier observations to a drawn sample: a checked map, OSPATS strata, their allocation and the selection, in one stage or two. The targets are means on the responses' original scale.",
        footer = {
            "%nWrites frame.csv, strata.csv, allocation.csv, sample.csv and design.json. In two stages, comparison.csv",
            "sets each variable against a conventional design: stratified, sorted and calibrated.%n%nExamples, of dwellings and of areas. House prices gain far more from a design than incomes do:",
            "  quadrat design examples/lucas/frame.csv --prior examples/lucas/prior.csv \\",
            "      --formula 'log(price) ~ log(area) + year_built' --n 480 --selection balanced",
            "  quadrat design examples/lucas/areas.csv --prior examples/lucas/areas-prior.csv --prior-weight weight \\",
            "      --formula 'log(price) ~ log(mean_area) + mean_year' --cluster ea --size households \\",
            "      --n 240 --out results/two-stages"
        })
@Purpose(value = "Last round and its model", options = "--prior --formula --maps")
@Purpose(value = "How large a sample", options = "--n")
@Purpose(value = "Clusters and households", options = "--cluster")
@Purpose(value = "The listing of a frame of areas", options = "--rehearse")
@Purpose("Strata and selection")
public final class DesignCommand extends TableTask {
    static final class Selections implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return SurveyDesigner.SELECTIONS.stream().map(Enum::name).iterator();
        }
    }

    @Parameters(
            paramLabel = "FRAME",
            description = "Every dwelling or cluster that could be sampled, with any coordinates and predictors.")
    Path frame;

    @Option(
            names = "--prior",
            required = true,
            paramLabel = "DATA",
            description = "Earlier observations, such as the last round.")
    Path prior;

    @Option(
            names = "--formula",
            required = true,
            paramLabel = "F",
            description =
                    "Response and covariates, as in R: 'log(price) ~ log(area)'. Repeat it for several variables.")
    List<String> formulas;

    @Option(
            names = "--maps",
            paramLabel = "DIR",
            description =
                    "Take the maps from this earlier result, to try another size or other domains quickly. Its frame, last round and model must be the same.")
    @Nullable
    Path maps;

    @Mixin
    RoundGoalOptions goal;

    @Mixin
    FieldworkOptions field;

    @Option(names = "--min", paramLabel = "N", description = "Least sample in a stratum (default: ${DEFAULT-VALUE}).")
    int minimum = Allocator.DEFAULT_MINIMUM;

    @Option(names = "--draws", paramLabel = "R", description = "Also write R independent samples to draws.csv.")
    @Nullable
    Integer draws;

    @Option(
            names = "--rehearse",
            paramLabel = "LISTING",
            description = "With --draws: take each through this old listing of all the areas, down to households.")
    @Nullable
    Path rehearse;

    @Option(names = "--strata", paramLabel = "H|auto", description = "The number of strata (default: auto).")
    String strata = "auto";

    @Option(
            names = "--selection",
            completionCandidates = Selections.class,
            paramLabel = "S",
            description =
                    "srs (default); pivotal, which spreads the sample; or balanced, the most precise, and the default with clusters, costs or several targets.")
    @Nullable
    SelectionMethod selection;

    @Option(
            names = "--allocation-method",
            paramLabel = "M",
            description = "neyman (default), proportional, equal or ospats-2015.")
    AllocationMethod allocationMethod = Allocator.DEFAULT_METHOD;

    @Option(
            names = "--error-covariance",
            paramLabel = "FORM",
            description = "kriging (default), product, mean or independent.")
    ErrorCovariance.Kind covariance = SurveyDesigner.DEFAULT_COVARIANCE;

    @Mixin
    ScheduleOptions schedule;

    @Mixin
    PriorOptions lastRound;

    @Mixin
    KrigingOptions kriging;

    @Mixin
    PlaceOptions places;

    @Mixin
    IdOption id;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments().refuseIf(draws == null, "without --draws", "--rehearse");
        FileContents units = run.inputs().read(frame);
        FileContents earlier = run.inputs().read(prior);
        MapMaker maker = lastRound.mapMaker(kriging, run);
        if (maps != null) {
            maker = maker.reusing(MapsFile.read(run.inputs().recorded(MapsFile.in(maps))));
            run.inputs()
                    .note(Notice.approximation("The maps are those of " + maps + ", which were made with its seed."));
        }
        SurveyDesigner designer = SurveyDesigner.forGoal(goal.goal(run, earlier.table()))
                .with(field.conditions(run.arguments(), units.table(), earlier.table()))
                .with(schedule.schedule(run))
                .with(maker)
                .with(allocationMethod)
                .withMinimum(minimum)
                .with(covariance)
                .with(run.work().execution());
        designer = Arguments.count("--strata", strata, "auto")
                .map(designer::withStrata)
                .orElse(designer);
        designer = kriging.isThorough() ? designer.thorough() : designer;
        designer = selection == null ? designer : designer.with(selection);
        if (run.inputs().replay().isPresent()) {
            designer = run.inputs()
                    .replay()
                    .get()
                    .table("frame.csv")
                    .map(designer::repeating)
                    .orElse(designer);
        }

        SamplingFrame rows = id.frame(units.table()).withPlaces(places.known(units, run));
        id.checkIfPresent(earlier.table());
        Optional<SamplingFrame> listing = rehearse == null
                ? Optional.empty()
                : Optional.of(SamplingFrame.of(run.inputs().table(rehearse)));
        DesignedRound round = designer.design(
                rows,
                field.applyTo(lastRound.read(earlier, places, run)),
                formulas.stream().map(Formula::parse).toList(),
                run.work().seed());
        round.maps()
                .get(0)
                .model()
                .flatMap(SpatialModel::fit)
                .ifPresent(fit -> FitOptions.record(fit, run.arguments()));
        run.arguments().resolve("selection", Text.label(round.selection()));
        if (draws == null) {
            return DesignResults.of(round);
        }
        return listing.isEmpty()
                ? DesignResults.withDraws(round, draws, run.work().execution())
                : DesignResults.withRehearsal(
                        round, round.rehearse(listing.get(), draws, run.work().execution()));
    }
}
