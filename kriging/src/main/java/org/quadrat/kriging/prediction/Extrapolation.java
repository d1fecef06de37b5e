package org.quadrat.kriging.prediction;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Notices;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.kriging.Observations;

/** Notices targets that are so unlike the observations that the two files probably differ in units or in system. */
final class Extrapolation {
    /** It is routine for this share of the targets to be outside, unless one is more than so many widths of the range away. */
    private static final double FEW = 0.01;

    private static final double WILD = 10;

    private Extrapolation() {}

    static List<Notice> notices(Observations observations, Points observed, Predictors predictors, Points targets) {
        List<Notice> notices = new ArrayList<>();
        double farDistance = 1.5 * observed.extent();
        long far = IntStream.range(0, targets.size())
                .filter(t -> targets.squaredDistance(t, observed, 0) > farDistance * farDistance)
                .count();
        if (far > 0) {
            notices.add(Notice.warning("Far outside the area that the observations cover: " + Text.count(far, "target")
                    + " of " + Text.rounded(targets.size())
                    + ". Check that both files use the same coordinate system."));
        }
        double[][] seen = observations.regression().predictors().columns();
        double[][] asked = predictors.columns();
        for (int k = 0; k < seen.length; k++) {
            double low = Vectors.min(seen[k]);
            double high = Vectors.max(seen[k]);
            long outside = Arrays.stream(asked[k])
                    .filter(value -> value < low - (high - low) / 2 || value > high + (high - low) / 2)
                    .count();
            boolean shifted = asked[k].length >= 100
                    && high > low
                    && (Vectors.mean(asked[k]) < low || Vectors.mean(asked[k]) > high);
            if (outside > 0 || shifted) {
                String extent = outside > 0 ? "for " + Text.count(outside, "target") : "on average";
                // A large frame always has a few units beyond a sample's range.
                boolean suspect = shifted
                        || outside > FEW * asked[k].length
                        || Math.max(low - Vectors.min(asked[k]), Vectors.max(asked[k]) - high) > WILD * (high - low);
                notices.add(Notices.warningIf(
                        suspect,
                        Text.quote(predictors.names().get(k)) + " is well outside its observed range ("
                                + Text.rounded(low) + " to " + Text.rounded(high) + ") " + extent
                                + ", so the trend is extrapolated."
                                + (suspect ? " Check its units in both files." : "")));
            }
        }
        return notices;
    }
}
