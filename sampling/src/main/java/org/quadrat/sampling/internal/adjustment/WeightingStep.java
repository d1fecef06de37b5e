package org.quadrat.sampling.internal.adjustment;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.internal.calibration.Calibrator;
import org.quadrat.sampling.internal.calibration.KnownTotals;

/**
 * One adjustment of the weights, as plain data: what a stored design holds, and all that is needed to repeat the step. Rows are
 * numbered among those that the steps before it left.
 */
public sealed interface WeightingStep {
    /** Takes this step from the given weights. */
    Adjustment from(double[] weights);

    /** Only these rows belong to the population. */
    record Eligible(int[] kept) implements WeightingStep {
        @Override
        public Adjustment from(double[] weights) {
            return new Eligibility(weights, distinct(kept, weights.length));
        }
    }

    /**
     * These rows stand for all rows of their class.
     *
     * @param forUnknown whether the others' eligibility is unknown, as opposed to their not responding
     */
    record InClasses(int[] kept, Groups classes, boolean forUnknown) implements WeightingStep {
        @Override
        public Adjustment from(double[] weights) {
            return new Nonresponse(weights, kept, classes, forUnknown);
        }
    }

    /** These rows responded, with chances that follow a logistic regression on the given columns. */
    record Modelled(int[] kept, List<double[]> predictors) implements WeightingStep {
        @Override
        public Adjustment from(double[] weights) {
            return new Propensity(weights, new Modelled(distinct(kept, weights.length), predictors));
        }
    }

    /**
     * Weights are capped at a multiple of their class's median, and at a greatest weight. Either may be infinite.
     *
     * @param classes each keeps its sum; without any, the whole sample does
     */
    record Trimmed(double multiple, double most, Optional<Groups> classes) implements WeightingStep {
        @Override
        public Adjustment from(double[] weights) {
            return new Trimming(weights, this);
        }
    }

    /** Each new row is a member of one of the rows before, and has its weight. No design is stored after this step. */
    record ToMembers(int[] householdOfMember) implements WeightingStep {
        @Override
        public Adjustment from(double[] weights) {
            return new Members(weights, householdOfMember);
        }
    }

    /**
     * Weights reproduce the totals.
     *
     * @param ineligible what has been taken off those totals for units that are no longer among the rows
     * @param shares how many of the first totals are only known as shares, and so follow the sum of the weights before
     */
    record ToTotals(KnownTotals known, Calibrator method, Optional<Ineligible> ineligible, int shares)
            implements WeightingStep {
        public ToTotals(KnownTotals known, Calibrator method) {
            this(known, method, Optional.empty(), 0);
        }

        @Override
        public Adjustment from(double[] weights) {
            return new Calibrated(weights, this);
        }
    }

    private static int[] distinct(int[] rows, int size) {
        if (rows.length == 0
                || Arrays.stream(rows)
                                .filter(row -> row >= 0 && row < size)
                                .distinct()
                                .count()
                        < rows.length) {
            throw new InputException("A step must keep some rows of the sample, and each only once.");
        }
        return rows.clone();
    }
}
