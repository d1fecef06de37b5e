package org.quadrat.design.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/**
 * The totals that a design in two stages reproduces besides the count and the named predictions: what an office would calibrate to, and the lowest
 * fifths' predictions. Every variable gains from them, also those that nobody named.
 */
final class FurtherTotals {
    /** Each total costs about one unit's worth of precision, so there must be this many random units for each. */
    private static final int UNITS_A_TOTAL = 8;

    /** A variable is left out if the earlier ones leave less than this share of its variance. */
    private static final double IMPLIED = 1e-3;

    /** Each takes memory for every row of the frame. */
    private static final int MOST = 40;

    /** The cube method's time grows as the cube of its variables, and each one spreads the sample less. */
    private static final int MOST_BALANCED = 12;

    private static final int UNITS_A_BALANCED_TOTAL = 4;

    private FurtherTotals() {}

    /** As many of the covariates as a sample of so many random units can bear, in their order. */
    static Map<String, double[]> of(VarianceTerms stage, double drawn) {
        int room = (int) (drawn / UNITS_A_TOTAL + 1e-6) - stage.frame.named() - 1;
        return stage.candidates().entrySet().stream()
                .limit(Math.max(0, room))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, (a, b) -> a, LinkedHashMap::new));
    }

    /** How many of them a stratum with so many random units is balanced on. */
    static int mostBalanced(double drawn) {
        return Math.min(MOST_BALANCED, (int) (drawn / UNITS_A_BALANCED_TOTAL + 1e-6));
    }

    /**
     * The totals that the named predictions and each other do not imply: the lowest fifths' predictions, and then the office's covariates. Other variables'
     * predictions come from those covariates. The little that they add lies in a few areas, and calibrating to it raised errors by 6% on Iran's incomes.
     */
    static Map<String, double[]> candidatesIn(MappedFrame frame) {
        Map<String, double[]> kept = new LinkedHashMap<>();
        if (frame.office().isEmpty()) {
            return kept;
        }
        List<double[]> basis = new ArrayList<>();
        BiConsumer<String, double[]> offer = (name, values) -> {
            if (kept.size() < MOST && extend(basis, values)) {
                kept.put(name, values);
            }
        };
        IntConsumer predictions = k -> offer.accept(
                "predicted " + frame.office().orElseThrow().variables().get(k),
                frame.maps().get(k).meansInPlace());
        int fifths = Math.min(2 * frame.named(), frame.maps().size());
        IntStream.range(0, frame.named())
                .forEach(k -> extend(basis, frame.maps().get(k).meansInPlace()));
        IntStream.range(frame.named(), fifths).forEach(predictions);
        frame.office().orElseThrow().covariates().forEach(offer);

        return kept;
    }

    /** Adds to an orthonormal basis what it does not hold of the centred values, unless that is next to nothing. */
    private static boolean extend(List<double[]> basis, double[] values) {
        double mean = Vectors.mean(values);
        double[] left = Vectors.of(values.length, row -> values[row] - mean);
        double before = Vectors.dot(left, left);
        basis.forEach(column -> Vectors.addScaled(left, -Vectors.dot(column, left), column));
        double after = Vectors.dot(left, left);
        boolean isNew = after > IMPLIED * before && before > 1e-20 * Vectors.dot(values, values);
        if (isNew) {
            Arrays.setAll(left, row -> left[row] / Math.sqrt(after));
            basis.add(left);
        }
        return isNew;
    }
}
