package org.quadrat.smallarea.internal.checks;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.Check;

/** A check, and what it does to each estimate that it concerns. */
public record Verdict(Check check, UnaryOperator<AreaEstimate> action) {
    public static Verdict passed(String subject, String text) {
        return new Verdict(new Check(subject, Check.Outcome.PASSED, text), UnaryOperator.identity());
    }

    public static Verdict caution(String subject, String text) {
        return new Verdict(new Check(subject, Check.Outcome.CAUTION, text), UnaryOperator.identity());
    }

    /** Withdraws the mark from every estimate. */
    public static Verdict withdrawn(String subject, String text) {
        return new Verdict(new Check(subject, Check.Outcome.WITHDRAWN, text), AreaEstimate::withheldFromPublication);
    }

    /** Withdraws the mark from the estimates with these labels. */
    public static Verdict withdrawn(String subject, String text, Collection<String> labels) {
        Set<String> named = Set.copyOf(labels);
        return new Verdict(
                new Check(subject, Check.Outcome.WITHDRAWN, text),
                area -> named.contains(area.area()) ? area.withheldFromPublication() : area);
    }

    public List<AreaEstimate> applyTo(List<AreaEstimate> estimates) {
        return estimates.stream().map(action).toList();
    }

    /** Applies the verdicts in order, and records their checks in the fit. */
    public static AreaEstimates applyAll(List<Verdict> verdicts, AreaEstimates fitted) {
        List<AreaEstimate> areas = fitted.areas();
        for (Verdict verdict : verdicts) {
            areas = verdict.applyTo(areas);
        }
        return new AreaEstimates(
                areas,
                fitted.fit().withChecks(verdicts.stream().map(Verdict::check).toList()));
    }
}
