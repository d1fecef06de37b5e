package org.quadrat.sampling.estimation;

import java.util.List;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.table.Groups;

/**
 * One adjustment of the weights, as plain data: what a stored design holds, and all that is needed to repeat the step.
 * Rows are numbered among those that the steps before it left.
 */
@Internal
public sealed interface WeightingStep {
    /** Only these rows belong to the population. */
    @Internal
    record Eligible(int[] kept) implements WeightingStep {}

    /**
     * These rows stand for all rows of their class.
     *
     * @param forUnknown whether the others' eligibility is unknown, as opposed to their not responding
     */
    @Internal
    record InClasses(int[] kept, Groups classes, boolean forUnknown) implements WeightingStep {}

    /** These rows responded, with chances that follow a logistic regression on the given columns. */
    @Internal
    record Modelled(int[] kept, List<double[]> predictors) implements WeightingStep {}

    /** Weights are capped at this multiple of their median. */
    @Internal
    record Trimmed(double multiple) implements WeightingStep {}

    /** Weights reproduce the totals. For each variable, each row adds its amount to the total that its target numbers. */
    @Internal
    record ToTotals(
            List<String> names,
            double[] totals,
            List<int[]> targets,
            List<double[]> amounts,
            boolean raking,
            double lower,
            double upper)
            implements WeightingStep {}
}
