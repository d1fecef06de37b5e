package org.quadrat.smallarea.internal.checks;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** Finds the areas for which an area-level model extrapolates. */
public final class FarCovariates {

    /** An unsampled area is an extrapolation if it lies outside the sampled ones by this many times their range. */
    private static final double FAR_OUTSIDE = 1;

    private FarCovariates() {}

    /**
     * Withdraws the mark from each such area.
     *
     * @param columns the predictors of all areas, by predictor and then by area
     * @param sampled the areas that the model was fitted to
     */
    public static Finding among(double[][] columns, List<String> names, int[] sampled, List<String> labels) {
        List<String> terms = new ArrayList<>();
        List<String> far = new ArrayList<>();
        for (int c = 0; c < columns.length; c++) {
            double[] values = columns[c];
            double[] fitted = Vectors.select(values, sampled);
            double margin = FAR_OUTSIDE * (Vectors.max(fitted) - Vectors.min(fitted));
            double low = Vectors.min(fitted) - margin;
            double high = Vectors.max(fitted) + margin;
            if (Vectors.min(values) < low || Vectors.max(values) > high) {
                terms.add(names.get(c));
                IntStream.range(0, values.length)
                        .filter(row -> values[row] < low || values[row] > high)
                        .forEach(row -> far.add(labels.get(row)));
            }
        }
        return far.isEmpty()
                ? Finding.passed("Covariates", "No area's covariates lie far outside those of the sampled areas.")
                : Finding.withdrawn(
                        "Covariates",
                        "The value of " + Text.list(terms) + " in "
                                + Text.list(far.stream().distinct().toList())
                                + " lies far outside those of the sampled areas, so the figure there is not marked publishable."
                                + " Check for a code such as 99, or for other units.",
                        far);
    }
}
