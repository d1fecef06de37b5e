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

    /** A 95% normal interval for the mean that reaches at most this far to each side. */
    record Margin(double margin) implements Goal {
        public Margin {
            Require.positive(margin, "The margin");
        }
    }

    static Goal sampleSize(int n) {
        return new SampleSize(n);
    }

    static Goal budget(double amount) {
        return new Budget(amount);
    }

    static Goal cv(double cv) {
        return new Cv(cv);
    }

    static Goal margin(double margin) {
        return new Margin(margin);
    }
}
