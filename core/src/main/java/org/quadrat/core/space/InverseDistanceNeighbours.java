package org.quadrat.core.space;

import java.util.List;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Places;
import org.quadrat.core.internal.geometry.Points;

/** Weights of 1/distance. Units that share a place are taken to be as far apart as the nearest other place. */
final class InverseDistanceNeighbours extends Neighbours {
    private final Points points;
    private final double[] leastDistance;
    private final int repeated;

    InverseDistanceNeighbours(Points points) {
        this.points = points;
        Places places = Places.of(points);
        if (places.count() < 2) {
            throw new InputException(
                    "All units are at one place, so there are no distances to weight by. Check the coordinates.");
        }
        double[] gaps = places.gaps();
        leastDistance = Vectors.of(points.size(), unit -> gaps[places.placeOf(unit)]);
        repeated = points.size() - places.count();
    }

    @Override
    public int size() {
        return points.size();
    }

    @Override
    public void forEach(int unit, Link link) {
        for (int other = 0; other < size(); other++) {
            if (other != unit) {
                link.accept(other, weight(unit, other));
            }
        }
    }

    @Override
    public double weight(int unit, int neighbour) {
        return unit == neighbour ? 0 : 1 / Math.max(points.distance(unit, neighbour), leastDistance[unit]);
    }

    @Override
    public List<Notice> notices() {
        return repeated == 0
                ? List.of()
                : List.of(
                        Notice.warning(
                                "The place of " + Text.count(repeated, "unit")
                                        + " is that of an earlier one. Such pairs were weighted as if they were as far apart as the nearest other place."));
    }
}
