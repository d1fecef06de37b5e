package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.quadrat.core.internal.Vectors;

/**
 * What is kept of the census units that share an area, higher levels and subgroups: for each world, the weighted sums of
 * their estimated and true indicators; and a random few of the units themselves, for indicators that are not sums.
 */
final class Cell {
    /**
     * A census unit.
     *
     * @param surveyed its row in the survey, or −1
     * @param priority a random number; the units with the lowest are kept
     */
    record Unit(double[] x, double offset, double factor, double weight, int surveyed, double priority) {}

    final String area;
    final double[] estimated;
    final double[] truth;
    final List<Unit> kept = new ArrayList<>();
    double weight;
    long count;

    Cell(String area, int worlds) {
        this.area = area;
        estimated = new double[WelfareScale.ADDITIVE * worlds];
        truth = new double[WelfareScale.ADDITIVE * worlds];
    }

    void add(Cell other, int mostKept) {
        Vectors.addScaled(estimated, 1, other.estimated);
        Vectors.addScaled(truth, 1, other.truth);
        weight += other.weight;
        count += other.count;
        kept.addAll(other.kept);
        kept.sort(Comparator.comparingDouble(Unit::priority));
        kept.subList(Math.min(mostKept, kept.size()), kept.size()).clear();
    }
}
