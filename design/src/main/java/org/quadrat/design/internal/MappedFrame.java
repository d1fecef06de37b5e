package org.quadrat.design.internal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.estimation.Spread;

/**
 * All that an optimal design needs to know of a frame. A row is a dwelling, or an enumeration area with a count of them.
 *
 * @param maps for each variable, the prediction and the error variance of one household in each row
 * @param correlations for each variable, that between two households' errors in one cluster
 * @param households how many each row stands for
 * @param clusters each row's cluster, if rows are dwellings that are drawn in two stages
 * @param cells each row's combination of domains. A cluster lies in one cell
 * @param places each row's place, if the sample is to be spread
 * @param named how many of the variables, from the first, the design is for. It only protects or reports the others
 */
public record MappedFrame(
        List<Predictions> maps,
        double[] correlations,
        double[] households,
        Optional<Groups> clusters,
        Groups cells,
        Optional<Locations> places,
        int named,
        Optional<Office> office,
        Optional<Listing> listing) {
    /**
     * What an office without a map would stratify, sort and calibrate by.
     *
     * @param counts each row's households as the frame states them
     * @param regions each row's stratum, which the cells cut further
     * @param kinds each row's category within that, such as urban or rural
     * @param covariates a value a household in each row, by name
     * @param variables the name of each map
     */
    public record Office(
            double[] counts, Groups regions, Groups kinds, Map<String, double[]> covariates, List<String> variables) {}

    /**
     * What the listing of a frame's areas will add.
     *
     * @param countVariances the variance of each area's listed count
     * @param takesFollow whether the takes will follow those counts
     * @param unexplained for each variable, the share of its variance within areas that the listing's questions leave
     */
    public record Listing(double[] countVariances, boolean takesFollow, double[] unexplained) {}

    /** A frame whose variables are all named, and of which nothing else is known. */
    public MappedFrame(
            List<Predictions> maps,
            double[] correlations,
            double[] households,
            Optional<Groups> clusters,
            Groups cells,
            Optional<Locations> places) {
        this(maps, correlations, households, clusters, cells, places, maps.size(), Optional.empty(), Optional.empty());
    }

    /** The space over which the sample is spread: the map, or else an office's list, which is usually geographic within its strata. */
    Optional<Spread> spread() {
        return unitPlaces()
                .or(() -> office.map(known -> {
                    int[] first = firstRows();
                    return Locations.planar(
                            Vectors.of(
                                    first.length,
                                    unit -> (double) known.regions.groupOf(first[unit]) * households.length
                                            + first[unit]),
                            new double[first.length]);
                }))
                .map(Spread::over);
    }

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
