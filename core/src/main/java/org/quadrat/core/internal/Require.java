package org.quadrat.core.internal;

import java.util.function.DoublePredicate;
import org.quadrat.core.InputException;

/** Checks of arguments. Each tests for what is allowed, so that NaN fails. */
public final class Require {
    private Require() {}

    public static double positive(double value, String name) {
        return that(value > 0 && Double.isFinite(value), value, name, "above 0");
    }

    public static double nonNegative(double value, String name) {
        return that(value >= 0 && Double.isFinite(value), value, name, "0 or more");
    }

    public static double finite(double value, String name) {
        return that(Double.isFinite(value), value, name, "a finite number");
    }

    public static int atLeast(int least, int value, String name) {
        that(value >= least, value, name, "at least " + least);
        return value;
    }

    public static double that(boolean holds, double value, String name, String allowed) {
        if (!holds) {
            throw new InputException(name + " must be " + allowed + ", but is " + Text.exact(value) + ".");
        }
        return value;
    }

    /** A copy of the values, which must all be finite. */
    public static double[] allFinite(double[] values, String name) {
        return all(values, Double::isFinite, name, "a finite number");
    }

    /** A copy of the values, which must all be finite and pass the test. */
    public static double[] all(double[] values, DoublePredicate test, String name, String allowed) {
        return each(values, test, name, allowed).clone();
    }

    /** The same check, which returns the array itself. */
    public static double[] each(double[] values, DoublePredicate test, String name, String allowed) {
        for (int i = 0; i < values.length; i++) {
            if (!(Double.isFinite(values[i]) && test.test(values[i]))) {
                that(false, values[i], name + " in row " + (i + 1), allowed);
            }
        }
        return values;
    }

    public static void sameSize(int expected, int actual, String name) {
        if (expected != actual) {
            throw new InputException("There are " + actual + " " + name + " for " + expected + " units.");
        }
    }

    /** Refuses at once work that the heap cannot hold. */
    public static void memory(double bytes, String work, String remedy, String option) {
        double heap = (double) Runtime.getRuntime().maxMemory();
        if (bytes > 0.8 * heap) {
            // Java keeps part of its heap in reserve, so the option must ask for more.
            long needed = (long) Math.ceil(bytes / 0.8 / (1 << 20));
            throw new InputException(
                    work + " needs a heap of about " + needed + " MB, but it is " + (long) (heap / (1 << 20))
                            + " MB. Give Java more, as with -Xmx" + (needed + needed / 4 + 64)
                            + "m in QUADRAT_OPTS, or " + remedy + ".",
                    option);
        }
    }
}
