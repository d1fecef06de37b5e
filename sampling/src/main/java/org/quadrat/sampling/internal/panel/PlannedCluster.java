package org.quadrat.sampling.internal.panel;

import java.util.List;
import org.quadrat.core.internal.Require;

/**
 * What a first stage planned for one of its clusters.
 *
 * @param households the count that was expected, from which the field's listing will differ
 * @param take how many of them to select. It is above the usual number in a very large cluster
 * @param predictions its predicted mean of each variable of a {@link ListingModel}, if there is one
 */
public record PlannedCluster(double households, int take, List<Double> predictions) {
    public PlannedCluster(double households, int take) {
        this(households, take, List.of());
    }

    public PlannedCluster {
        predictions = List.copyOf(predictions);
        Require.nonNegative(households, "A cluster's number of households");
        Require.atLeast(1, take, "The number of households to take");
    }
}
