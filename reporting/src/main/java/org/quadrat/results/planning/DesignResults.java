package org.quadrat.results.planning;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.quadrat.core.internal.Precision;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.planning.Plan;
import org.quadrat.design.round.ClusterSummary;
import org.quadrat.design.round.ConventionalComparison;
import org.quadrat.design.round.DesignedRound;
import org.quadrat.design.round.Promise;
import org.quadrat.design.round.Rehearsal;
import org.quadrat.io.internal.Json;
import org.quadrat.results.Results;
import org.quadrat.results.internal.spatial.KrigingReport;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.results.survey.SampleResults;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.fieldwork.SamplingFrame;

/** The results of a whole design. */
public final class DesignResults {
    /** A test at 5% finds a change of this many standard errors four times in five. */
    private static final double DETECTABLE = 2.8;

    private DesignResults() {}

    /** The mapped frame, the strata, the allocation, the sample with its {@code design.json}, and a report. */
    public static Results of(DesignedRound round) {
        Results results = new Results().note(round.notices());
        SamplingFrame frame = round.sample().frame();
        Table table = frame.table();
        Groups strata = table.groups("stratum");
        results.add(
                        "frame.csv",
                        round.optimal()
                                .map(optimal -> results.extend(
                                        table,
                                        Columns.forRowsOf(table).sharing("probability", optimal.probabilities())))
                                .orElse(table),
                        frame.places())
                .addRaster(
                        "frame.csv",
                        () -> table.only("pred", "var")
                                .with("stratum", Vectors.of(table.rowCount(), unit -> strata.groupOf(unit) + 1)),
                        frame.locations());
        CheckedMap map = round.maps().get(0);
        map.model().ifPresent(model -> KrigingReport.record(results, model));
        KrigingReport.recordFits(
                results,
                round.maps().stream().flatMap(each -> each.model().stream()).toList());
        results.storeMaps(
                round.maps().stream().flatMap(each -> each.toStore().stream()).toList());
        SampleResults.addFiles(results, round.sample());
        addStrata(results, round);

        Promise promise = round.promise();
        results.summarise(
                "strata",
                strata.count(),
                "frame_size",
                frame.size(),
                "n",
                round.sample().design().plannedClusters().isEmpty()
                        ? round.sample().sample().size()
                        : Math.round(promise.households()),
                "standard_error",
                promise.standardError(),
                "margin",
                Precision.Z_95 * promise.standardError(),
                "cv",
                promise.cv(),
                "mean",
                promise.mean(),
                "srs_standard_error",
                promise.simpleRandomStandardError(),
                "relative_efficiency",
                promise.relativeEfficiency(),
                "standard_error_uncertainty",
                promise.uncertainty(),
                "standard_error_low",
                promise.low(),
                "standard_error_high",
                promise.high(),
                "allowance",
                round.allowance(),
                "variance_correction",
                map.corrected().correction().varianceFactor(),
                "cross_validation",
                KrigingReport.summary(map.corrected().validation()),
                "trend",
                map.trend(),
                "blend",
                map.shares(),
                "selection",
                Text.label(round.selection()));
        round.optimal()
                .ifPresent(optimal -> results.add("targets.csv", optimal.targets())
                        .add("weight_limits.csv", optimal.weightLimits())
                        .summarise("cost", optimal.cost(), "weighting_effect", optimal.weightingEffect()));
        round.clusters().ifPresent(clusters -> addClusters(results, round, clusters));
        round.comparison().ifPresent(comparison -> addComparison(results, comparison));
        Optional<Table> gains = round.gains();
        gains.ifPresent(steps -> results.add("gains.csv", steps));
        DesignReport.page(results.report(), round, gains);
        round.changeStandardError().ifPresent(error -> {
            double detectable = DETECTABLE * error;
            results.summarise("change_standard_error", error, "detectable_change", detectable)
                    .report()
                    .finding("From one round to the next, a change of " + Text.rounded(detectable)
                            + (promise.mean() > 0 ? " (" + Text.percent(detectable / promise.mean()) + ")" : "")
                            + " would be detected four times in five. That assumes that areas keep their differences, that two thirds of"
                            + " their households stay, and that a household's values correlate "
                            + Text.exact(DesignedRound.HOUSEHOLD_CORRELATION) + ".");
        });
        SampleResults.describeSchedule(
                results, round.firstStage().orElse(round.sample()).design());
        return results;
    }

    /** The same, with {@code draws.csv}: this many further samples from the design. */
    public static Results withDraws(DesignedRound round, int count, Execution execution) {
        return of(round).add("draws.csv", round.draws(count, execution));
    }

    /** The same, with the households of a rehearsal in {@code draws.csv}, and {@code rehearsal.csv} if its listing holds any variable. */
    public static Results withRehearsal(DesignedRound round, Rehearsal rehearsal) {
        Results results = of(round).note(rehearsal.notices()).add("draws.csv", rehearsal.draws());
        Table errors = rehearsal.errors();
        if (errors.rowCount() > 0) {
            results.add("rehearsal.csv", errors)
                    .report()
                    .section("The rehearsal")
                    .text(
                            "Each draw was taken through the old listing. These are its errors in the variables that the listing holds.")
                    .table(errors);
        }
        return results;
    }

    private static void addComparison(Results results, ConventionalComparison comparison) {
        ConventionalComparison.Variable first = comparison.variables().get(0);
        results.add("comparison.csv", comparison.toTable())
                .summarise(
                        "conventional",
                        Json.object(
                                "standard_error",
                                first.conventionalStandardError(),
                                "ratio",
                                first.ratio(),
                                "cost_multiple",
                                first.costMultiple(),
                                "binding",
                                comparison.binding(),
                                "protection_cost",
                                comparison.protectionCost()));
    }

    private static void addStrata(Results results, DesignedRound round) {
        Table strata = round.allocation().strata().toTable();
        if (round.stratified().isPresent()) {
            Plan plan = round.stratified().get().plan();
            results.summarise(
                    "objective",
                    plan.objective(),
                    "error_covariance",
                    Text.label(round.stratified().get().covariance()));
            if (round.stratified().get().hasDomains()) {
                strata = strata.with(
                        "domain",
                        plan.domains().stream()
                                .flatMap(domain -> domain.stratification().summaries().stream()
                                        .map(stratum -> domain.label()))
                                .toList());
                results.add("domains.csv", plan.domainTable());
            }
            if (!plan.domains().get(0).trials().isEmpty()) {
                results.add("precision.csv", plan.trialTable());
            }
        } else {
            Strata parts = round.allocation().strata();
            results.summarise(
                    "objective",
                    parts.summaries().stream()
                                    .mapToDouble(each -> each.sd() * Math.sqrt(each.size() * (each.size() - 1.0)))
                                    .sum()
                            / parts.populationSize());
        }
        int[] sizes = round.allocation().sizes();
        results.add("strata.csv", strata)
                .add(
                        "allocation.csv",
                        round.clusters().isEmpty()
                                ? strata.with("n", sizes)
                                : strata.with(
                                                "n",
                                                Vectors.of(
                                                        round.clusters().get().householdsByStratum()))
                                        .with("clusters", sizes));
    }

    private static void addClusters(Results results, DesignedRound round, ClusterSummary clusters) {
        double error = round.promise().standardError();
        Function<ClusterSummary.Comparison, Map<String, Object>> entries = other -> Json.object(
                "standard_error",
                other.standardError(),
                "relative_efficiency",
                error > 0 ? OptionalDouble.of(Vectors.square(other.standardError() / error)) : OptionalDouble.empty(),
                "cost_multiple",
                other.costMultiple());
        results.summarise(
                "clusters",
                round.allocation().n(),
                "take",
                clusters.take(),
                "intraclass_correlation",
                clusters.intraclassCorrelation(),
                "heis",
                entries.apply(clusters.heis()));
        clusters.sortedHeis().ifPresent(sorted -> results.summarise("heis_sorted", entries.apply(sorted)));
        round.firstStage()
                .ifPresent(first -> results.add(
                                "clusters.csv",
                                first.toTable(),
                                first.frame().places().select(first.sample().units()))
                        .store("first-stage.json", DesignFile.toJson(first.design())));
    }
}
