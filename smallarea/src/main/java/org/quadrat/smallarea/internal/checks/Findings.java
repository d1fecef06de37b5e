package org.quadrat.smallarea.internal.checks;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.Check;
import org.quadrat.smallarea.ModelFit;

/** The checks of one model, in the order in which they are made. Each acts on the estimates at once, so that a later one tests what the earlier ones left. */
public final class Findings {
    private final List<Check> checks = new ArrayList<>();
    private List<AreaEstimate> areas;

    private Findings(List<AreaEstimate> areas) {
        this.areas = areas;
    }

    /** Returns the estimates as the tests leave them, with the checks recorded in their fit; or unchecked, with a warning that says so. */
    public static AreaEstimates check(AreaEstimates fitted, boolean wanted, Consumer<Findings> tests) {
        Findings findings = new Findings(fitted.areas());
        ModelFit fit = findings.run(fitted.fit(), wanted, tests);
        return new AreaEstimates(findings.areas, fit);
    }

    /** The same for a model with several figures for each area, which its tests change themselves. */
    public static ModelFit check(ModelFit fit, boolean wanted, Consumer<Findings> tests) {
        return new Findings(List.of()).run(fit, wanted, tests);
    }

    private ModelFit run(ModelFit fit, boolean wanted, Consumer<Findings> tests) {
        if (!wanted) {
            return fit.unchecked();
        }
        tests.accept(this);
        return fit.withChecks(checks);
    }

    /** The estimates as they now stand. */
    public List<AreaEstimate> areas() {
        return areas;
    }

    public void add(Finding finding) {
        checks.add(finding.check());
        areas = finding.applyTo(areas);
    }

    /** Records a check whose caller acts on it. */
    public void note(Check check) {
        checks.add(check);
    }
}
