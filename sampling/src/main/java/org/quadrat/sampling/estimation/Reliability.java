package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.List;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Precision;
import org.quadrat.sampling.internal.statistics.Intervals;
import org.quadrat.sampling.internal.variance.PrimaryUnits;

/**
 * How much of the sample stands behind an estimate, and whether an office could publish it.
 *
 * <p>Every figure needs 8 degrees of freedom. A share must also meet the standard of the US National Center for Health
 * Statistics: an effective size of 30, and a 95% interval that is narrower than 0.30, and either within 0.05 or within
 * 130% of the share. Any other figure needs a CV within 20%. The verdict does not depend on the confidence level.
 *
 * @param degreesOfFreedom the primary sampling units that hold any of the estimate's rows, less their strata
 * @param clusters the number of those primary sampling units
 * @param confidence the level of the estimate's interval, such as 0.95
 * @param weaknesses why the figure should not be published; none if it can be
 */
public record Reliability(int degreesOfFreedom, int clusters, double confidence, List<String> weaknesses) {
    private static final int LEAST_DEGREES = 8;
    private static final int LEAST_EFFECTIVE_SIZE = 30;
    private static final double WIDEST = 0.30;
    private static final double NARROW = 0.05;
    private static final double WIDEST_RELATIVE = 1.3;

    public Reliability {
        weaknesses = List.copyOf(weaknesses);
    }

    public boolean publishable() {
        return weaknesses.isEmpty();
    }

    /** The weaknesses that come from the sample's layout alone. */
    @Internal
    public static List<String> ofSupport(PrimaryUnits.Support support) {
        if (support.clusters() == 1) {
            return List.of("one cluster");
        }
        return support.degreesOfFreedom() < LEAST_DEGREES ? List.of("under 8 degrees of freedom") : List.of();
    }

    static List<String> ofFigure(double value, double standardError, PrimaryUnits.Support support) {
        List<String> found = new ArrayList<>(ofSupport(support));
        if (standardError == 0) {
            found.add("no measurable error");
        } else if (standardError > Precision.PUBLISHABLE_CV * Math.abs(value)) {
            found.add("CV above 20%");
        }
        return found;
    }

    static List<String> ofShare(double share, double variance, int n, PrimaryUnits.Support support) {
        List<String> found = new ArrayList<>(ofSupport(support));
        double size = Intervals.effectiveSize(
                share, variance, n, true, support.degreesOfFreedom(), Intervals.USUAL_CONFIDENCE);
        double[] limits = Intervals.ofShare(share, size, Intervals.USUAL_CONFIDENCE);
        double width = limits[1] - limits[0];
        if (size < LEAST_EFFECTIVE_SIZE) {
            found.add("effective size under 30");
        }
        if (width >= WIDEST) {
            found.add("interval 0.30 or wider");
        } else if (width > NARROW && width > WIDEST_RELATIVE * share) {
            found.add("interval wider than 130% of the share");
        }
        if (share < 0 || share > 1 + 1e-12) {
            found.add("negative weights put the share outside 0 to 1");
        }
        return found;
    }
}
