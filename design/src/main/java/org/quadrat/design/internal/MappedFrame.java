package org.quadrat.design.internal;

import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.kriging.prediction.Predictions;

/**
 * All that an optimal design needs to know of a frame. A row is a dwelling, or an enumeration area with a count of them.
 *
 * @param maps for each variable, the prediction and the error variance of one household in each row
 * @param correlations for each variable, that between two households' errors in one cluster
 * @param households how many each row stands for
 * @param clusters each row's cluster, if rows are dwellings that are drawn in two stages
 * @param cells each row's combination of domains. A cluster lies in one cell
 * @param places each row's place, if the sample is to be spread
 */
public record MappedFrame(
        List<Predictions> maps,
        double[] correlations,
        double[] households,
        Optional<Groups> clusters,
        Groups cells,
        Optional<Locations> places) {
    /** The number of first-stage units: the clusters, or else the rows. */
    public int unitCount() {
        return clusters.map(Groups::count).orElse(households.length);
    }

    /** The first-stage unit that a row belongs to. */
    public int unitOf(int row) {
        return clusters.isPresent() ? clusters.get().groupOf(row) : row;
    }

    /** A value for each row, summed over each first-stage unit. */
    public double[] unitSums(IntToDoubleFunction value) {
        double[] sums = new double[unitCount()];
        for (int row = 0; row < households.length; row++) {
            sums[unitOf(row)] += value.applyAsDouble(row);
        }
        return sums;
    }

    /** The first row of each first-stage unit. */
    public int[] firstRows() {
        int[] first = new int[unitCount()];
        for (int row = households.length - 1; row >= 0; row--) {
            first[unitOf(row)] = row;
        }
        return first;
    }

    /** Each first-stage unit's label, which is that of its first row. */
    public Groups ofUnits(Groups rowLabels) {
        return clusters.isPresent() ? rowLabels.select(firstRows()) : rowLabels;
    }

    /** The middle of each first-stage unit. */
    public Optional<Locations> unitPlaces() {
        return places.map(rows -> {
            if (clusters.isEmpty()) {
                return rows;
            }
            int[] first = firstRows();
            double[] counts = unitSums(row -> 1);
            double[] x = unitSums(row -> rows.isGeographic()
                    ? Math.IEEEremainder(rows.x(row) - rows.x(first[unitOf(row)]), 360)
                    : rows.x(row));
            double[] y = unitSums(rows::y);
            double[] north = Vectors.of(y.length, unit -> y[unit] / counts[unit]);
            return rows.alike(
                    Vectors.of(
                            x.length,
                            unit -> rows.isGeographic()
                                    ? Math.IEEEremainder(rows.x(first[unit]) + x[unit] / counts[unit], 360)
                                    : x[unit] / counts[unit]),
                    north);
        });
    }
}
