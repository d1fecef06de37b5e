package org.quadrat.design.round;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Erf;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Precision;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.internal.MappedFrame;
import org.quadrat.design.internal.OptimalPlan;
import org.quadrat.design.internal.Target;
import org.quadrat.design.internal.VarianceTerms;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.ErrorLikeness;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.internal.planning.TargetRow;

/** Every mean that a round reports on: each variable, overall and in each domain, with any limit on its variance. */
final class RoundTargets {

    /** Above this relative uncertainty of the promise, a sample is sized with an allowance for it. */
    private static final double NOTICEABLE = 0.05;

    /** A domain's true standard error strays from the map's by about this share more than the overall one does. */
    private static final double DOMAIN_MISFIT = 0.06;

    final List<Notice> notices = new ArrayList<>();

    /**
     * One variable's mean in one domain.
     *
     * @param areaVariance for a small area, the variance of its effect in the model
     */
    private record Line(
            int variable,
            String by,
            String domain,
            int[] units,
            double mean,
            OptionalDouble standardError,
            OptionalDouble areaVariance) {}

    private final List<CheckedMap> maps;
    private final VarianceTerms stage;
    private final RoundGoal goal;
    private final double[] uncertainties;
    private final boolean allowsForDomains;
    private final List<Line> lines = new ArrayList<>();

    /** For each variable, its {@link #modelInflation}. */
    private final double[] modelInflations;

    RoundTargets(
            RoundGoal goal,
            FrameStructure structure,
            MappedFrame mapped,
            VarianceTerms stage,
            List<CheckedMap> maps,
            double[] uncertainties) {
        this.maps = maps;
        this.stage = stage;
        modelInflations = new double[maps.size()];
        this.goal = goal;
        this.uncertainties = uncertainties;
        allowsForDomains = mapped.office().isPresent();
        for (int k = 0; k < maps.size(); k++) {
            addSet(
                    k,
                    "",
                    Groups.single(stage.size()),
                    goal.overallCv,
                    goal.domains.isEmpty() ? goal.goal : Optional.empty(),
                    OptionalDouble.empty());
            for (int set = 0; set < goal.domains.size(); set++) {
                addSet(
                        k,
                        goal.domains.get(set).column(),
                        mapped.ofUnits(structure.domains.get(set)),
                        goal.domains.get(set).cv(),
                        goal.goal,
                        OptionalDouble.empty());
            }
            if (goal.smallAreas.isPresent()) {
                String column = goal.smallAreas.get().column();
                Groups areas = mapped.ofUnits(structure.frame.table().groups(column));
                modelInflations[k] = modelInflation(maps.get(k), areas.count());
                addSet(
                        k,
                        column,
                        areas,
                        goal.smallAreas.get().cv(),
                        Optional.empty(),
                        OptionalDouble.of(areaVariance(goal, maps.get(k), column)));
            }
        }
        goal.targets.ifPresent(table -> {
            Map<String, Groups> sets = new LinkedHashMap<>();
            Stream.concat(goal.domains.stream(), goal.smallAreas.stream())
                    .forEach(set -> sets.put(
                            set.column(), mapped.ofUnits(structure.frame.table().groups(set.column()))));
            override(table, sets);
        });
        lines.stream()
                .filter(line -> line.standardError.isPresent() && allowance(line) > allowance(line.variable))
                .findFirst()
                .ifPresent(line -> notices.add(Notice.approximation(
                        "Domains are sized for standard errors about " + Text.percent(allowance(line))
                                + " above the expected ones, since those are less sure than the overall one"
                                + Settings.see("allowance") + ".")));
    }

    /** Estimating a model's p coefficients and its variance from m areas adds about (p + 4)/m to the leading term of the MSE. */
    static double modelInflation(CheckedMap map, int areas) {
        return 1 + ((map.release() == Release.CURRENT ? map.coefficientCount() : 2) + 4.0) / areas;
    }

    /** A low estimate would buy too small a sample, so the upper end of its range is used unless an allowance is given. */
    private double areaVariance(RoundGoal goal, CheckedMap map, String column) {
        ErrorLikeness.AreaVariance estimate = ErrorLikeness.betweenAreas(map, column);
        double margin = goal.allowance.isPresent() ? 0 : Promise.Z_90 * estimate.standardError();
        double used = map.release().settled(estimate.value() + margin);
        notices.add(Notice.approximation(
                "In last round the areas of " + Text.quote(column) + " differ in " + map.quantity() + " by "
                        + Text.percent(Math.sqrt(estimate.value())) + " beyond the covariates"
                        + (margin > 0
                                ? ", and perhaps by " + Text.percent(Math.sqrt(used)) + ", which the design allows for"
                                : "")
                        + ". Their CVs are averages over the model: an area that it fits badly will do worse."));
        return used;
    }

    /** The share by which a standard error is raised when a sample is sized for it. */
    static double allowance(RoundGoal goal, double uncertainty) {
        return goal.asksForPrecision() ? goal.allowance.orElse(uncertainty > NOTICEABLE ? uncertainty : 0) : 0;
    }

    double allowance(int variable) {
        return allowance(goal, uncertainties[variable]);
    }

    private double allowance(Line line) {
        return allowsForDomains ? allowance(goal, uncertainty(line)) : allowance(line.variable);
    }

    /** The relative standard error of a line's expected standard error. */
    private double uncertainty(Line line) {
        return Math.sqrt(
                Vectors.square(uncertainties[line.variable]) + (line.by.isEmpty() ? 0 : Vectors.square(DOMAIN_MISFIT)));
    }

    /** The chance that the true standard error is within the target, if its log is normal around the expected one's. */
    private double chance(Line line, double error) {
        return line.standardError.stream()
                .map(wanted -> error == 0
                        ? 1
                        : Math.rint(50
                                        + 50
                                                * Erf.erf(Math.log(wanted / error)
                                                        / Math.max(1e-9, uncertainty(line))
                                                        / Math.sqrt(2)))
                                / 100)
                .findFirst()
                .orElse(Double.NaN);
    }

    private void addSet(
            int variable,
            String by,
            Groups domains,
            OptionalDouble cv,
            Optional<Goal> usual,
            OptionalDouble relativeAreaVariance) {
        for (int d = 0; d < domains.count(); d++) {
            int[] units = domains.members(d);
            if (stage.householdsIn(units) > 0) {
                double mean = stage.meanIn(variable, units);
                OptionalDouble wanted = (cv.isPresent() ? Optional.of(Goal.cv(cv.getAsDouble())) : usual)
                        .stream()
                                .flatMapToDouble(goal -> goal instanceof Goal.Cv share
                                        ? DoubleStream.of(share.cv() * Math.abs(mean))
                                        : goal instanceof Goal.Margin margin
                                                ? DoubleStream.of(margin.margin() / Precision.Z_95)
                                                : DoubleStream.empty())
                                .findFirst();
                lines.add(new Line(
                        variable,
                        by,
                        domains.label(d),
                        units,
                        mean,
                        wanted,
                        relativeAreaVariance.stream()
                                .map(share -> share * mean * mean)
                                .findFirst()));
            }
        }
    }

    private void override(Table table, Map<String, Groups> sets) {
        Column variables = table.column("variable");
        List<String> names = maps.stream().map(CheckedMap::quantity).toList();
        variables.refuseAny(
                row -> names.stream().noneMatch(variables.label(row)::equalsIgnoreCase),
                "is not a variable of this design, which has " + Text.list(names));
        List<String> columns = List.copyOf(sets.keySet());
        List<Groups> domains = List.copyOf(sets.values());
        for (TargetRow row : TargetRow.read(table, columns, domains)) {
            lines.replaceAll(line -> names.get(line.variable).equalsIgnoreCase(row.variable())
                            && (row.set() < 0
                                    ? line.by.isEmpty()
                                    : line.by.equals(columns.get(row.set()))
                                            && line.domain.equals(
                                                    domains.get(row.set()).label(row.domain())))
                    ? new Line(
                            line.variable,
                            line.by,
                            line.domain,
                            line.units,
                            line.mean,
                            OptionalDouble.of(row.cv() * Math.abs(line.mean)),
                            line.areaVariance)
                    : line);
        }
    }

    private String name(Line line) {
        return maps.get(line.variable).quantity()
                + (line.by.isEmpty() ? " overall" : " in " + line.by + " " + Text.quote(line.domain));
    }

    /**
     * The limits on the variances of direct estimates. A model's MSE is about 1/(1/A + 1/ψ), so a small area needs
     * ψ ≤ 1/(1/MSE − 1/A), and no sample at all if A is within the wanted MSE.
     *
     * @param census the design that selects every household
     * @throws InputException naming the targets that even that design would miss
     */
    List<Target> limits(OptimalPlan census) {
        List<Target> targets = new ArrayList<>();
        List<String> missed = new ArrayList<>();
        for (Line line :
                lines.stream().filter(each -> each.standardError.isPresent()).toList()) {
            double wanted = Vectors.square(line.standardError.orElseThrow() / (1 + allowance(line)));
            double precision = line.areaVariance.isPresent()
                    ? modelInflations[line.variable] / wanted - 1 / line.areaVariance.getAsDouble()
                    : 1 / wanted;
            double best = standardError(line, census, 1) * (1 + allowance(line));
            if (wanted == 0) {
                missed.add(name(line) + " (its mean is 0, so it has no CV; ask for a margin)");
            } else if (best > line.standardError.orElseThrow()) {
                missed.add(name(line) + " (a CV of " + Text.percent(best / Math.abs(line.mean)) + " at best)");
            } else if (precision > 0) {
                targets.add(
                        new Target(name(line), line.variable, line.units, line.areaVariance.isEmpty(), 1 / precision));
            }
        }
        if (!missed.isEmpty()) {
            throw new InputException(
                    "Even a census, with the expected nonresponse, cannot meet " + Text.count(missed.size(), "target")
                            + ": " + String.join("; ", missed.subList(0, Math.min(8, missed.size())))
                            + ". Relax each in a file of targets, or merge its domain with another.",
                    "targets");
        }
        if (targets.isEmpty()) {
            throw new InputException(
                    "The small-area model meets its target with no sample at all, so nothing sets the sample's size. Add a CV for the whole frame.",
                    "national-cv");
        }
        return targets;
    }

    private double standardError(Line line, OptimalPlan plan, double spreadFactor) {
        double direct = spreadFactor * plan.variance(line.variable, line.units, line.areaVariance.isEmpty());
        return Math.sqrt(
                line.areaVariance.isPresent()
                        ? modelInflations[line.variable] / (1 / direct + 1 / line.areaVariance.getAsDouble())
                        : direct);
    }

    /** {@code variable, by, domain, basis, households, n, mean, standard_error, cv, target_cv, binding, chance}. */
    Table toTable(OptimalPlan plan, double[] spreadFactors) {
        double[] errors = lines.stream()
                .mapToDouble(line -> standardError(line, plan, spreadFactors[line.variable]))
                .toArray();
        IntToDoubleFunction size = t -> lines.get(t).mean == 0 ? Double.NaN : Math.abs(lines.get(t).mean);
        return Table.ofRows("targets", lines.size())
                .with(
                        "variable",
                        lines.stream()
                                .map(line -> maps.get(line.variable).quantity())
                                .toList())
                .with("by", lines.stream().map(Line::by).toList())
                .with("domain", lines.stream().map(Line::domain).toList())
                .with(
                        "basis",
                        lines.stream()
                                .map(line -> line.areaVariance.isPresent() ? "model" : "direct")
                                .toList())
                .with(
                        "households",
                        lines.stream()
                                .mapToDouble(line -> stage.householdsIn(line.units))
                                .toArray())
                .with(
                        "n",
                        lines.stream()
                                .mapToDouble(line -> Math.rint(10 * plan.selectedIn(line.units)) / 10)
                                .toArray())
                .with("mean", lines.stream().mapToDouble(Line::mean).toArray())
                .with("standard_error", errors)
                .withGaps("cv", Vectors.of(errors.length, t -> errors[t] / size.applyAsDouble(t)))
                .withGaps(
                        "target_cv",
                        Vectors.of(
                                errors.length,
                                t -> lines.get(t).standardError.orElse(Double.NaN) / size.applyAsDouble(t)))
                .with(
                        "binding",
                        IntStream.range(0, errors.length)
                                .mapToObj(t -> lines.get(t).standardError.isEmpty()
                                        ? ""
                                        : errors[t] * (1 + allowance(lines.get(t)))
                                                        > 0.95
                                                                * lines.get(t)
                                                                        .standardError
                                                                        .orElseThrow()
                                                ? "yes"
                                                : "no")
                                .toList())
                .withGaps("chance", Vectors.of(errors.length, t -> chance(lines.get(t), errors[t])));
    }
}
