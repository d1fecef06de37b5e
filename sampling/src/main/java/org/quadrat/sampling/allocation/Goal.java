package org.quadrat.sampling.allocation;

import org.quadrat.core.internal.Require;

/** What fixes the size of a sample. */
public sealed interface Goal {
    /** This many units in all. */
    record SampleSize(int n) implements Goal {
        public SampleSize {
            Require.atLeast(1, n, "The sample size");
        }
    }

    /** Units that cost at most this much in all. */
    record Budget(double amount) implements Goal {
        public Budget {
            Require.positive(amount, "The budget");
        }
    }

    /** A standard error of at most this share of the mean. */
    record Cv(double cv) implements Goal {
        public Cv {
            Require.that(cv > 0 && cv < 1, cv, "The CV", "a share above 0 and below 1, such as 0.04 for 4%");
        }
    }

    /** A 95% normal interval for the mean whose half-width is at most this, in the variable's unit. */
    record Margin(double margin) implements Goal {
        public Margin {
            Require.positive(margin, "The margin");
        }
    }

    /** Asks for n units over all strata. */
    static Goal sampleSize(int n) {
        return new SampleSize(n);
    }

    /** Asks for the best sample whose cost is at most this, in the unit of the strata's costs. */
    static Goal budget(double amount) {
        return new Budget(amount);
    }

    /** Asks for a standard error of at most this share of the mean: 0.04 for 4%. */
    static Goal cv(double cv) {
        return new Cv(cv);
    }

    /** Asks for a 95% interval for the mean whose half-width is at most this, in the variable's unit. */
    static Goal margin(double margin) {
        return new Margin(margin);
    }
}
