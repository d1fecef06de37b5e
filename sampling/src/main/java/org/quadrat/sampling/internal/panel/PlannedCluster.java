package org.quadrat.sampling.internal.panel;

import org.quadrat.core.internal.Require;

/**
 * What a first stage planned for one of its clusters.
 *
 * @param households the frame's count, from which the field's listing will differ
 * @param take how many of them to select. It is above the usual number in a very large cluster
 */
public record PlannedCluster(double households, int take) {
    public PlannedCluster {
        Require.nonNegative(households, "A cluster's number of households");
        Require.atLeast(1, take, "The number of households to take");
    }
}
