package org.quadrat.smallarea.internal.census;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.quadrat.core.internal.Vectors;

/**
 * The summary of some census units. For each bootstrap replicate it holds the weighted sums of their estimated and true
 * indicators. It also holds a random subsample of the units themselves, for the indicators that are not sums. Tallies
 * can be added in any order.
 */
public final class Tally implements Serializable {
    private static final long serialVersionUID = 1L;

    /**
     * A unit with its random priority. The units with the lowest priorities form a simple random sample, however the
     * tallies were merged.
     */
    private record Kept(double priority, CensusUnit unit) implements Serializable {}

    public final double[] estimated;
    public final double[] truth;
    public final Profile profile;
    private final int mostKept;
    private final ArrayList<Kept> kept = new ArrayList<>();
    private final ArrayList<Integer> surveyed = new ArrayList<>();
    private double weight;
    private long count;
    private boolean touchesSurveyedArea;

    public Tally(int sums, int mostKept, int predictors) {
        this.profile = new Profile(predictors);
        this.estimated = new double[sums];
        this.truth = new double[sums];
        this.mostKept = mostKept;
    }

    /** Counts a unit, and offers it to the subsample. The caller adds the unit's indicators to the sums. */
    public void enter(CensusUnit unit, boolean inSurveyedArea, DoubleSupplier priority) {
        weight += unit.weight();
        count++;
        touchesSurveyedArea |= inSurveyedArea;
        if (unit.surveyed() >= 0) {
            surveyed.add(unit.surveyed());
        }
        if (mostKept > 0) {
            kept.add(new Kept(priority.getAsDouble(), unit));
            trimBeyond(2L * mostKept);
        }
    }

    /** Adds the other's units to this one, and returns this one. */
    public Tally add(Tally other) {
        Vectors.addScaled(estimated, 1, other.estimated);
        Vectors.addScaled(truth, 1, other.truth);
        profile.add(other.profile);
        weight += other.weight;
        count += other.count;
        touchesSurveyedArea |= other.touchesSurveyedArea;
        surveyed.addAll(other.surveyed);
        kept.addAll(other.kept);
        trimBeyond(2L * mostKept);
        return this;
    }

    public Tally copy() {
        return new Tally(truth.length, mostKept, profile.sums.length).add(this);
    }

    private void trimBeyond(long size) {
        if (kept.size() > size) {
            kept.sort(Comparator.comparingDouble(Kept::priority));
            kept.subList(Math.min(mostKept, kept.size()), kept.size()).clear();
        }
    }

    /** Returns the subsample, in random order. */
    public List<CensusUnit> kept() {
        trimBeyond(0);
        return kept.stream().map(Kept::unit).toList();
    }

    /** Returns the survey's row of each linked unit. */
    public int[] surveyed() {
        return surveyed.stream().mapToInt(Integer::intValue).toArray();
    }

    public double weight() {
        return weight;
    }

    public long count() {
        return count;
    }

    public boolean touchesSurveyedArea() {
        return touchesSurveyedArea;
    }
}
