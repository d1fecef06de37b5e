package org.quadrat.cli.design;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.options.FitOptions;
import org.quadrat.cli.options.IdOption;
import org.quadrat.cli.options.KrigingOptions;
import org.quadrat.cli.options.PlaceOptions;
import org.quadrat.cli.options.TrendOption;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.Task;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.design.planning.DesignedRound;
import org.quadrat.design.planning.Planner;
import org.quadrat.design.planning.SurveyDesigner;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.io.FileContents;
import org.quadrat.kriging.Observations;
import org.quadrat.results.Results;
import org.quadrat.results.planning.DesignResults;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.SelectionMethod;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "design",
        description =
                "From a frame and earlier observations to a drawn sample: variogram, kriging, OSPATS strata, Neyman allocation and selection. The target is the mean on the response's original scale.",
        footer = {
            "%nWrites frame.csv, strata.csv, allocation.csv, sample.csv and design.json.%n%nExample:",
            "  quadrat design examples/lucas/frame.csv --prior examples/lucas/prior.csv \\",
            "      --formula 'log(price) ~ log(area)' --n 480"
        })
public final class DesignCommand extends Task {
    static final class Selections implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return SurveyDesigner.SELECTIONS.stream().map(Enum::name).iterator();
        }
    }

    @Parameters(
            paramLabel = "FRAME",
            description = "Every unit that could be sampled, with coordinates and the formula's predictors.")
    Path frame;

    @Option(
            names = "--prior",
            required = true,
            paramLabel = "DATA",
            description = "Earlier observations, such as the last round.")
    Path prior;

    @Mixin
    TrendOption trend;

    @Mixin
    GoalOptions goal;

    @Option(
            names = "--strata",
            paramLabel = "H|auto",
            description = "The number of strata (default: auto, the fewest that come close to the best precision).")
    String strata = "auto";

    @Option(
            names = "--by",
            paramLabel = "COL",
            description =
                    "Stratify each province or district separately. --cv and --margin then hold in each; --n is the total.")
    @Nullable
    String by;

    @Option(names = "--n-each", paramLabel = "N", description = "With --by: this sample size in each.")
    @Nullable
    Integer each;

    @Option(
            names = "--selection",
            completionCandidates = Selections.class,
            paramLabel = "S",
            description = "Within strata: srs (default), or pivotal, which spreads the sample.")
    SelectionMethod selection = SurveyDesigner.DEFAULT_SELECTION;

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
    KrigingOptions kriging;

    @Mixin
    PlaceOptions places;

    @Mixin
    IdOption id;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments()
                .requireExactlyOne(
                        by == null
                                ? new String[] {"--n", "--cv", "--margin"}
                                : new String[] {"--n", "--n-each", "--cv", "--margin"});
        run.arguments().refuseIf(by == null, "without --by", "--n-each");
        FileContents units = run.inputs().read(frame);
        FileContents earlier = run.inputs().read(prior);
        SamplingFrame dwellings = id.frame(units.table()).withLocations(places.locations(units, true, run));
        id.checkIfPresent(earlier.table());
        Observations observations = Observations.of(earlier.table(), trend.parsed(), places.locations(earlier, run));
        DesignedRound round = SurveyDesigner.using(planner(units.table()))
                .with(kriging.mapper(run))
                .with(selection)
                .with(covariance)
                .with(run.work().execution())
                .design(dwellings, observations, run.work().seed());
        round.model().fit().ifPresent(fit -> FitOptions.record(fit, run.arguments()));
        return DesignResults.of(round);
    }

    private Planner planner(Table table) {
        if (!strata.matches("auto|\\d{1,9}")) {
            throw new InputException("--strata must be a whole number or 'auto', but is " + Text.quote(strata) + ".");
        }
        Planner planner = each == null
                ? Planner.forGoal(goal.goal())
                : Planner.forGoal(Goal.sampleSize(each)).withGoalInEachDomain();
        planner = strata.equals("auto") ? planner : planner.withStrata(Integer.parseInt(strata));
        planner = by == null ? planner : planner.withDomains(table.groups(by));
        return planner.with(goal.allocator(allocationMethod));
    }
}
