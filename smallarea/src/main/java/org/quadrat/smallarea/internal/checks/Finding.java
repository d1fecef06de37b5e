package org.quadrat.smallarea.internal.checks;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.Check;

/** A check, and what it does to each estimate that it concerns. */
public record Finding(Check check, UnaryOperator<AreaEstimate> action) {
    public static Finding passed(String subject, String text) {
        return new Finding(new Check(subject, Check.Outcome.PASSED, text), UnaryOperator.identity());
    }

    public static Finding caution(String subject, String text) {
        return new Finding(new Check(subject, Check.Outcome.CAUTION, text), UnaryOperator.identity());
    }

    /** Withdraws the mark from every estimate. */
    public static Finding withdrawn(String subject, String text) {
        return new Finding(new Check(subject, Check.Outcome.WITHDRAWN, text), AreaEstimate::withheldFromPublication);
    }

    /** Withdraws the mark from the estimates with these labels. */
    public static Finding withdrawn(String subject, String text, Collection<String> labels) {
        Set<String> named = Set.copyOf(labels);
        return new Finding(
                new Check(subject, Check.Outcome.WITHDRAWN, text),
                area -> named.contains(area.area()) ? area.withheldFromPublication() : area);
    }

    public List<AreaEstimate> applyTo(List<AreaEstimate> estimates) {
        return estimates.stream().map(action).toList();
    }

    /** The same finding, which also brings every estimate and interval between 0 and 1. */
    public Finding onShares() {
        return new Finding(check, area -> action.apply(area).asShare());
    }
}
