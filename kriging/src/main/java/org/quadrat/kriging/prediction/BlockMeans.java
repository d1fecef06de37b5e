package org.quadrat.kriging.prediction;

import java.util.List;
import org.quadrat.core.Notice;
import org.quadrat.core.space.Locations;

/**
 * The predicted mean of each of some {@link Blocks}, with the variance of its error. The variogram is taken as known.
 * Errors of different areas are correlated, so the variances do not add up to that of a larger area.
 */
public final class BlockMeans {
    private final Locations centres;
    private final double[] means;
    private final double[] variances;
    private final int[] points;
    private final String quantity;
    private final List<Notice> notices;

    BlockMeans(
            Locations centres,
            double[] means,
            double[] variances,
            int[] points,
            String quantity,
            List<Notice> notices) {
        this.centres = centres;
        this.means = means;
        this.variances = variances;
        this.points = points;
        this.quantity = quantity;
        this.notices = List.copyOf(notices);
    }

    /** Returns the centre of each area; for a group, the mean of its units' coordinates. */
    public Locations centres() {
        return centres;
    }

    public double[] means() {
        return means.clone();
    }

    public double[] variances() {
        return variances.clone();
    }

    /** Returns how many units or grid points each mean is over. */
    public int[] points() {
        return points.clone();
    }

    /** Returns what was averaged, such as "price" or "log(price)". */
    public String quantity() {
        return quantity;
    }

    public List<Notice> notices() {
        return notices;
    }
}
