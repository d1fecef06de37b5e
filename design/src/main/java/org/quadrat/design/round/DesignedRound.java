package org.quadrat.design.round;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.planning.Plan;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.SelectionMethod;

/** A designed and drawn sample, with what it promises and each step that led to it. */
public final class DesignedRound extends CopyOnChange<DesignedRound> {
    /** The correlation that is assumed between a household's values in two rounds, within its area. It is that of expenditure in Iran's HEIS. */
    @Internal
    public static final double HOUSEHOLD_CORRELATION = 0.5;

    private final List<CheckedMap> maps;
    private final DrawnSample sample;
    private final Scheme scheme;
    private final SelectionMethod selection;
    private final Allocation allocation;
    private final Promise promise;
    private final double allowance;
    private final long seed;
    private final List<Notice> notices;
    private Optional<Stratified> stratified = Optional.empty();
    private Optional<Optimal> optimal = Optional.empty();
    private Optional<ClusterSummary> clusters = Optional.empty();
    private Optional<ConventionalComparison> comparison = Optional.empty();
    private Optional<DrawnSample> firstStage = Optional.empty();
    private OptionalDouble changeError = OptionalDouble.empty();

    /** For a frame of areas: adds to any sample of them what the draw from their listing needs. */
    private Optional<UnaryOperator<DrawnSample>> forListing = Optional.empty();

    /** The parts of a design with equal probabilities within strata. */
    @Internal
    public record Stratified(Plan plan, ErrorCovariance.Kind covariance, boolean hasDomains) {}

    /** The parts of a design with optimal probabilities. */
    @Internal
    public record Optimal(
            Table targets, Table weightLimits, double cost, double weightingEffect, double[] probabilities) {}

    DesignedRound(List<CheckedMap> maps, DrawnSample sample, RoundPlan plan, long seed) {
        this.maps = List.copyOf(maps);
        this.sample = sample;
        this.scheme = plan.scheme();
        this.selection = plan.selection();
        this.allocation = plan.allocation();
        this.promise = plan.promise();
        this.allowance = plan.allowance();
        this.seed = seed;
        Stream<Notice> allowed = allowance == 0
                ? Stream.empty()
                : Stream.of(Notice.approximation("The sample is sized for standard errors " + Text.percent(allowance)
                        + " above the expected ones, as an allowance for their own uncertainty."));
        this.notices = Stream.of(
                        maps.stream().flatMap(map -> map.notices().stream()),
                        plan.notices().stream(),
                        allowed,
                        sample.notices().stream())
                .flatMap(each -> each)
                .distinct()
                .toList();
    }

    DesignedRound stratified(Plan plan, ErrorCovariance.Kind covariance, boolean hasDomains) {
        return changed(copy -> copy.stratified = Optional.of(new Stratified(plan, covariance, hasDomains)));
    }

    DesignedRound optimal(
            Table targets, Table weightLimits, double cost, double weightingEffect, double[] probabilities) {
        return changed(copy ->
                copy.optimal = Optional.of(new Optimal(targets, weightLimits, cost, weightingEffect, probabilities)));
    }

    DesignedRound clustered(
            ClusterSummary summary,
            Optional<ConventionalComparison> compared,
            Optional<DrawnSample> chosenClusters,
            Optional<UnaryOperator<DrawnSample>> planned) {
        return changed(copy -> {
            copy.comparison = compared;
            copy.forListing = planned;
            copy.clusters = Optional.of(summary);
            copy.firstStage = chosenClusters;
        });
    }

    DesignedRound rotating(OptionalDouble errorOfChange) {
        return changed(copy -> copy.changeError = errorOfChange);
    }

    /** With panels: the expected standard error of the change in the first variable's mean from one round to the next. */
    public OptionalDouble changeStandardError() {
        return changeError;
    }

    /** The map of each variable. */
    public List<CheckedMap> maps() {
        return maps;
    }

    /** The chosen rows of the frame: dwellings, or clusters that are still to be listed. */
    public DrawnSample sample() {
        return sample;
    }

    /** The scheme that drew the sample, which can draw others. */
    public Scheme scheme() {
        return scheme;
    }

    public SelectionMethod selection() {
        return selection;
    }

    /** The strata and their samples, counted in first-stage units. For the design's precision, see {@link #promise}. */
    public Allocation allocation() {
        return allocation;
    }

    public Promise promise() {
        return promise;
    }

    /** The share by which the first variable's standard errors were raised when the sample was sized for them. */
    public double allowance() {
        return allowance;
    }

    /** For optimal probabilities: each variable's expected precision, overall and in each domain, beside any target. */
    public Optional<Table> targets() {
        return optimal.map(Optimal::targets);
    }

    /** For two stages: the take, and the comparison with the HEIS scheme. */
    public Optional<ClusterSummary> clusters() {
        return clusters;
    }

    /** For two stages: each variable's precision beside that of the conventional design. */
    public Optional<ConventionalComparison> comparison() {
        return comparison;
    }

    /** For two stages from a frame of dwellings: the chosen clusters alone, for an office that will list them afresh. */
    public Optional<DrawnSample> firstStage() {
        return firstStage;
    }

    @Internal
    public Optional<Stratified> stratified() {
        return stratified;
    }

    @Internal
    public Optional<Optimal> optimal() {
        return optimal;
    }

    /**
     * For one stage and no domains: the efficiency against simple random sampling as each ingredient is added.
     *
     * @return the columns {@code ingredient} and {@code relative_efficiency}
     */
    public Optional<Table> gains() {
        return clusters.isPresent() ? Optional.empty() : Gains.of(this);
    }

    /**
     * Further independent samples from the same design, for studying it.
     *
     * @return the columns {@code draw, id, weight}, with the weights that estimates would use under full response
     */
    public Table draws(int count, Execution execution) {
        RandomStreams random = RandomStreams.of(seed).stream("draws");
        return Draws.of(count, sample.sample().size(), r -> scheme.draw(random.stream(r)), execution)
                .toTable(sample.frame()::idOf);
    }

    /**
     * Takes further samples of areas through an old listing, as the real one will go through the new.
     *
     * @param listing a row for each household, with the frame's column of areas. An area that it lacks counts as empty
     * @throws org.quadrat.core.InputException unless the frame is one of areas
     */
    public Rehearsal rehearse(SamplingFrame listing, int count, Execution execution) {
        requireAreas();
        RandomStreams random = RandomStreams.of(seed).stream("draws");
        return new Rehearsal(
                this, listing, count, r -> firstStageFrom(random.stream(r)), random.stream("listing"), execution);
    }

    /** Another sample of a frame's areas, with all that the draw from their listing needs. */
    @Internal
    public DrawnDesign firstStageFrom(RandomStreams random) {
        return requireAreas()
                .apply(DrawnSample.of(sample.frame(), scheme.draw(random), Text.label(selection), seed))
                .design();
    }

    private UnaryOperator<DrawnSample> requireAreas() {
        return forListing.orElseThrow(() -> new InputException(
                "A rehearsal lists the areas of a frame of areas, with their counts of households.", "size"));
    }

    public List<Notice> notices() {
        return notices;
    }

    /** The sample's size and its promise, and then any warnings. */
    @Override
    public String toString() {
        return Stream.concat(
                        Stream.of("A sample of " + Text.rounded(Math.rint(promise.households()))
                                + (clusters.isPresent() ? " in " + Text.count(allocation.n(), "cluster") : "")
                                + ", for the mean of " + maps.get(0).quantity() + " (about "
                                + Text.rounded(promise.mean())
                                + ") with a standard error of " + Text.rounded(promise.standardError()) + "."),
                        notices.stream()
                                .filter(notice -> notice.kind() == Notice.Kind.WARNING)
                                .map(Notice::toString))
                .collect(Collectors.joining("\n"));
    }
}
