package org.quadrat.design.round;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.allocation.Goal;

/**
 * What a round must achieve: the best precision for a sample size or a budget, or given precisions at the least cost.
 * A CV or a margin holds for every variable.
 */
public final class RoundGoal extends CopyOnChange<RoundGoal> {
    /** A way of cutting the frame into domains, and the CV of each, if that differs from the goal's. */
    record Domains(String column, OptionalDouble cv) {}

    final Optional<Goal> goal;
    List<Domains> domains = List.of();
    boolean sizeInEachDomain;
    OptionalDouble overallCv = OptionalDouble.empty();
    Optional<Table> targets = Optional.empty();
    Optional<Domains> smallAreas = Optional.empty();
    OptionalDouble allowance = OptionalDouble.empty();
    Optional<List<String>> protecting = Optional.empty();

    private RoundGoal(Optional<Goal> goal) {
        this.goal = goal;
    }

    /** A sample size counts households. A CV or a margin holds in every domain or, if there are none, overall. */
    public static RoundGoal of(Goal goal) {
        return new RoundGoal(Optional.of(goal));
    }

    /** A goal that has no CV of its own: add them with the other methods. */
    public static RoundGoal ofTargets() {
        return new RoundGoal(Optional.empty());
    }

    /** Adds a set of domains, such as provinces. Several sets may cross; each combination is then stratified apart. */
    public RoundGoal by(String column) {
        return with(new Domains(column, OptionalDouble.empty()));
    }

    /** Adds a set of domains with a CV of its own. */
    public RoundGoal by(String column, double cv) {
        return with(new Domains(column, checked(cv)));
    }

    private RoundGoal with(Domains more) {
        return changed(copy ->
                copy.domains = Stream.concat(domains.stream(), Stream.of(more)).toList());
    }

    private static OptionalDouble checked(double cv) {
        return OptionalDouble.of(new Goal.Cv(cv).cv());
    }

    /** Makes the sample size that of every domain, or of every combination of domains, and not the total. */
    public RoundGoal inEachDomain() {
        return changed(copy -> copy.sizeInEachDomain = true);
    }

    /** Adds a CV for the whole frame. */
    public RoundGoal withOverallCv(double cv) {
        return changed(copy -> copy.overallCv = checked(cv));
    }

    /**
     * Single targets, which replace or add to the others.
     *
     * @param table columns {@code variable, domain, cv}, and {@code by} where two sets of domains share a label. The
     *     domain "all" is the whole frame
     */
    public RoundGoal withTargets(Table table) {
        return changed(copy -> copy.targets = Optional.of(table));
    }

    /**
     * Adds a CV for each small area's estimate under a Fay–Herriot model with the formula's covariates. The areas are not
     * strata, and one that the model serves well enough by itself needs no sample.
     */
    public RoundGoal withSmallAreas(String column, double cv) {
        return changed(copy -> copy.smallAreas = Optional.of(new Domains(column, checked(cv))));
    }

    /**
     * Sizes for a standard error that is this share above the expected one: 0.1 for 10%. By default the allowance is the
     * promise's own relative standard error where that exceeds 5%, so that a target is met about five times in six.
     */
    public RoundGoal withAllowance(double share) {
        return changed(copy -> copy.allowance = OptionalDouble.of(
                Require.that(share >= 0 && share <= 2, share, "The allowance", "a share from 0 to 2")));
    }

    /**
     * For a size or a budget in two stages: the columns of last round that must not lose against the conventional design. Each
     * named variable's lowest fifth is protected with them. By default all of last round's other outcomes are; with none, nothing is.
     */
    public RoundGoal protecting(List<String> columns) {
        return changed(copy -> copy.protecting = Optional.of(List.copyOf(columns)));
    }

    /** Whether precisions fix the sample's size, and not the other way round. */
    boolean asksForPrecision() {
        return goal.filter(given -> given instanceof Goal.SampleSize || given instanceof Goal.Budget)
                .isEmpty();
    }

    /** Whether anything is asked beyond the goal itself. */
    boolean hasOwnTargets() {
        return overallCv.isPresent()
                || targets.isPresent()
                || smallAreas.isPresent()
                || domains.stream().anyMatch(set -> set.cv.isPresent());
    }

    void requireConsistent() {
        if (asksForPrecision() ? goal.isEmpty() && !hasOwnTargets() : hasOwnTargets()) {
            throw new InputException("Give either a sample size or a budget, or else precisions to meet.");
        }
        if (sizeInEachDomain
                && (domains.isEmpty()
                        || goal.filter(Goal.SampleSize.class::isInstance).isEmpty())) {
            throw new InputException("A size for each domain needs a sample size and domains.", "by");
        }
    }
}
