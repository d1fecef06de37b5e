package org.quadrat.design.round;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What is particular to a design in two stages.
 *
 * @param take the usual number of households from a cluster
 * @param intraclassCorrelation that of the first variable's prediction errors
 * @param heis today's scheme, with the same number of clusters in each domain
 * @param sortedHeis that scheme at its best, with its clusters in geographic order, if the frame has coordinates
 * @param householdsByStratum the expected number selected, in the order of the allocation's strata
 */
public record ClusterSummary(
        int take,
        double intraclassCorrelation,
        Comparison heis,
        Optional<Comparison> sortedHeis,
        List<Double> householdsByStratum) {
    public ClusterSummary {
        householdsByStratum = List.copyOf(householdsByStratum);
    }

    /**
     * Another scheme, for the overall mean of the first variable.
     *
     * @param standardError at the same cost as this design
     * @param costMultiple how many times this design's cost it needs for the same precision; empty if it cannot reach
     *     that even with every cluster
     */
    public record Comparison(double standardError, OptionalDouble costMultiple) {}
}
