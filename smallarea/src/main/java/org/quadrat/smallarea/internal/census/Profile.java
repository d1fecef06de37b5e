package org.quadrat.smallarea.internal.census;

import java.io.Serializable;
import java.util.Arrays;
import org.quadrat.core.internal.Vectors;

/**
 * What the checks need to know of some census units' predictors. Each unit counts once, whatever its size, and profiles
 * can be added in any order.
 */
public final class Profile implements Serializable {
    private static final long serialVersionUID = 1L;

    /**
     * For each predictor, its mean in the survey and the limits beyond which a value is wild. Those lie as far outside
     * the survey's range as that range is wide.
     */
    public record Ranges(double[] centres, double[] lower, double[] upper) implements Serializable {
        public static Ranges of(double[][] columns) {
            return new Ranges(
                    Vectors.of(columns.length, c -> Vectors.mean(columns[c])),
                    Vectors.of(columns.length, c -> 2 * Vectors.min(columns[c]) - Vectors.max(columns[c])),
                    Vectors.of(columns.length, c -> 2 * Vectors.max(columns[c]) - Vectors.min(columns[c])));
        }
    }

    /** The sum of each predictor, with wild values held at their limits. */
    public final double[] sums;

    /** The sum of those values' distances from the survey's mean. */
    public final double[] distances;

    public final double[] least;
    public final double[] greatest;

    /** The number of wild values of each predictor. */
    public final double[] wild;

    private long blanks;
    private long clustered;
    private long wildUnits;
    private double wildWelfare;

    Profile(int predictors) {
        sums = new double[predictors];
        distances = new double[predictors];
        wild = new double[predictors];
        least = Vectors.of(predictors, c -> Double.POSITIVE_INFINITY);
        greatest = Vectors.of(predictors, c -> Double.NEGATIVE_INFINITY);
    }

    /** Counts a unit that adds the given amount to its group's predicted total of welfare. */
    public void enter(CensusUnit unit, Ranges ranges, double welfare) {
        boolean isWild = false;
        for (int c = 0; c < sums.length; c++) {
            double value = unit.x()[c];
            double held = value;
            if (value < ranges.lower[c] || value > ranges.upper[c]) {
                held = value < ranges.lower[c] ? ranges.lower[c] : ranges.upper[c];
                wild[c]++;
                isWild = true;
            }
            sums[c] += held;
            distances[c] += Math.abs(held - ranges.centres[c]);
            least[c] = Math.min(least[c], value);
            greatest[c] = Math.max(greatest[c], value);
        }
        clustered += unit.cluster().isEmpty() ? 0 : 1;
        if (isWild) {
            wildUnits++;
            wildWelfare += Math.abs(welfare);
        }
    }

    /** Counts a record that was left out for a blank covariate. */
    public void enterBlank() {
        blanks++;
    }

    void add(Profile other) {
        Vectors.addScaled(sums, 1, other.sums);
        Vectors.addScaled(distances, 1, other.distances);
        Vectors.addScaled(wild, 1, other.wild);
        Arrays.setAll(least, c -> Math.min(least[c], other.least[c]));
        Arrays.setAll(greatest, c -> Math.max(greatest[c], other.greatest[c]));
        blanks += other.blanks;
        clustered += other.clustered;
        wildUnits += other.wildUnits;
        wildWelfare += other.wildWelfare;
    }

    public long blanks() {
        return blanks;
    }

    /** Returns the number of units whose cluster is known. */
    public long clustered() {
        return clustered;
    }

    /** Returns the number of units that have a wild value. */
    public long wildUnits() {
        return wildUnits;
    }

    /** Returns what those units add to the predicted total of welfare. */
    public double wildWelfare() {
        return wildWelfare;
    }
}
