package org.quadrat.sampling.estimation;

import java.io.Serializable;
import java.util.List;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;

/** The space in which a spatially balanced sample is spread: the map, and perhaps one more variable. */
public final class Spread implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Points points;

    private Spread(Points points) {
        this.points = points;
    }

    /** Returns the space of the map alone, with a position for each of the locations. */
    public static Spread over(Locations locations) {
        return new Spread(Embedding.pointsOf(locations));
    }

    /**
     * Over the map and a variable, such as a prediction. Within each stratum the variable is scaled to vary as much as
     * one coordinate does on average.
     */
    public static Spread over(Locations locations, double[] variable, Groups strata) {
        Require.sameSize(locations.size(), variable.length, "values");
        Require.sameSize(locations.size(), strata.rowCount(), "stratum labels");
        Points map = Embedding.pointsOf(locations);
        double[] scaled = Require.allFinite(variable, "The spreading variable");
        for (int h = 0; h < strata.count(); h++) {
            int[] members = strata.members(h);
            double spatial = (Vectors.variance(Vectors.select(map.x(), members))
                            + Vectors.variance(Vectors.select(map.y(), members)))
                    / 2;
            double own = Vectors.variance(Vectors.select(variable, members));
            double factor = own > 0 && spatial > 0 ? Math.sqrt(spatial / own) : 1;
            for (int unit : members) {
                scaled[unit] *= factor;
            }
        }
        return new Spread(new Points(map.x(), map.y(), scaled));
    }

    /** Restores a space from three coordinates for each unit, as {@link #position} gives them. */
    public static Spread of(List<double[]> positions) {
        positions.forEach(
                position -> Require.sameSize(3, Require.allFinite(position, "A position").length, "coordinates"));
        return new Spread(Points.of(positions.size(), positions::get));
    }

    public int size() {
        return points.size();
    }

    /** Returns the unit's three coordinates. Nearness between units is the Euclidean distance between these. */
    public double[] position(int unit) {
        return Vectors.of(3, axis -> points.axis(axis)[unit]);
    }

    /** Returns the positions of the given units, in the given order, without scaling them anew. */
    public Spread select(int[] units) {
        return new Spread(points.select(units));
    }

    @Internal
    public Points points() {
        return points;
    }
}
