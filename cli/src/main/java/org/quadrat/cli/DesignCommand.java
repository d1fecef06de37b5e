package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.design.planning.Plan;
import org.quadrat.design.planning.Planner;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.io.FileContents;
import org.quadrat.io.internal.Json;
import org.quadrat.kriging.Observations;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.selection.Sample;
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
final class DesignCommand extends Task {
    enum Within {
        SRS,
        PIVOTAL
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
            paramLabel = "S",
            description = "Within strata: srs (default), or pivotal, which spreads the sample.")
    Within selection = Within.SRS;

    @Option(
            names = "--allocation-method",
            paramLabel = "M",
            description = "neyman (default), proportional, equal or ospats-2015.")
    AllocationMethod allocationMethod = AllocationMethod.NEYMAN;

    @Option(
            names = "--error-covariance",
            paramLabel = "FORM",
            description = "kriging (default), product, mean or independent.")
    ErrorCovariance.Kind covariance = ErrorCovariance.Kind.KRIGING;

    @Mixin
    KrigingOptions kriging;

    @Mixin
    PlaceOptions places;

    @Mixin
    IdOption id;

    @Override
    void execute(Run run) throws IOException {
        requireExactlyOne(
                by == null
                        ? new String[] {"--n", "--cv", "--margin"}
                        : new String[] {"--n", "--n-each", "--cv", "--margin"});
        Formula parsed = trend.parsed();
        String quantity = parsed.responseScale().quantity();
        FileContents units = run.read(frame);
        Table table = units.table();
        FileContents earlier = run.read(prior);
        Optional<Column> key = id.checked(table);
        id.checkIfPresent(earlier.table());
        Locations locations = places.locations(units, run);
        Observations observations = Observations.of(earlier.table(), parsed, places.locations(earlier, run));
        // Faults in the frame or the goal should not have to wait for the fit.
        observations.regression().predictorsFor(table);
        Planner planner = planner(table).with(run.execution());
        planner.requireFeasible(table.rowCount());

        KrigingOptions.Choice variogram = kriging.variogram(this, observations, covariance.needsRange(), run);
        CorrectedMap map = CorrectedMap.of(observations, kriging.kriging(variogram.model(), run), table, locations);
        Plan plan = planner.with(ErrorCovariance.of(covariance, variogram.model()::practicalRange))
                .plan(map.predictions(), run.random());
        Sample sample = (selection == Within.SRS ? plan.simpleRandom() : plan.pivotal()).draw(run.random());

        run.note(map.notices());
        run.note(plan.notices());
        if (covariance.needsRange()) {
            run.warn(
                    "The " + Text.label(covariance)
                            + " covariance takes prediction errors to be correlated as far as the variable itself is. Kriging errors are not, so the expected standard error may be much too small.");
        }
        if (selection == Within.PIVOTAL) {
            run.note(
                    List.of(
                            Notice.approximation(
                                    "The expected standard error is that of random selection within strata. Pivotal selection should do somewhat better.")));
        }
        Table extended = run.extend(
                table,
                Run.columnsFor(table)
                        .with("pred", plan.map().means())
                        .with("var", plan.map().variances())
                        .with("stratum", plan.strata().rowLabels()));
        run.write("frame.csv", extended, Optional.of(locations));
        run.raster(
                "frame.csv",
                () -> Run.columnsFor(table)
                        .with("pred", plan.map().means())
                        .with("var", plan.map().variances())
                        .with(
                                "stratum",
                                Vectors.of(
                                        table.rowCount(), unit -> plan.strata().groupOf(unit) + 1)),
                locations);
        run.placeFrame(Optional.of(locations));
        SampleFiles.write(
                extended,
                key,
                sample,
                Json.object(
                        "method",
                        Text.label(selection),
                        "expected_standard_error",
                        plan.allocation().standardError()),
                run);
        writePlan(plan, map, run);
        DesignReport.page(run.report(), quantity, plan, sample, map);
        KrigingReport.variogram(run.report(), variogram, observations);
    }

    private Planner planner(Table table) {
        if (by == null) {
            refuseIfGiven("without --by", "--n-each");
        }
        if (!strata.matches("auto|\\d{1,9}")) {
            throw new InputException("--strata must be a whole number or 'auto', but is " + Text.quote(strata) + ".");
        }
        Planner planner = each == null
                ? Planner.forGoal(goal.goal())
                : Planner.forGoal(Goal.sampleSize(each)).withGoalInEachDomain();
        planner = strata.equals("auto") ? planner : planner.withStrata(Integer.parseInt(strata));
        planner = by == null ? planner : planner.withDomains(table.column(by).groups());
        return planner.with(goal.allocator(allocationMethod));
    }

    private void writePlan(Plan plan, CorrectedMap map, Run run) throws IOException {
        Table summaries = plan.allocation().strata().toTable();
        if (by != null) {
            summaries = summaries.with(
                    "domain",
                    plan.domains().stream()
                            .flatMap(domain ->
                                    domain.stratification().summaries().stream().map(stratum -> domain.label()))
                            .toList());
            run.write("domains.csv", plan.domainTable());
        }
        run.write("strata.csv", summaries);
        run.write("allocation.csv", summaries.with("n", plan.allocation().sizes()));
        if (strata.equals("auto")) {
            run.write("precision.csv", plan.trialTable());
        }
        run.summarise(
                "objective",
                plan.objective(),
                "strata",
                plan.strata().count(),
                "frame_size",
                plan.map().size());
        run.summary().putAll(AllocationReport.summary(plan.allocation()));
        run.summarise(
                "standard_error_uncertainty", map.correction().uncertainty(),
                "variance_correction", map.correction().varianceFactor(),
                "cross_validation", KrigingReport.summary(map.validation()),
                "error_covariance", Text.label(covariance),
                "selection", Text.label(selection));
    }
}
