package org.quadrat.core.internal;

import java.math.BigDecimal;
import java.math.MathContext;

/**
 * The release whose rules a run follows. A replay repeats a run by the rules of the release that made it, so that an improved method
 * never makes an old sample look wrong.
 */
public enum Release {
    /** Releases 0.1.0 and 0.2.0, in which the last digits of a machine's arithmetic could decide a choice. */
    UP_TO_0_2,
    CURRENT;

    private static final MathContext SETTLED_DIGITS = new MathContext(6);

    /** The rules of a release, given its number. */
    public static Release of(String version) {
        return version.matches("0\\.[12]\\..*") ? UP_TO_0_2 : CURRENT;
    }

    /** Scores that differ by less than this share count as tied, and the first wins. Machines differ by far less. */
    public double tie() {
        return this == CURRENT ? 1e-9 : 0;
    }

    /** An estimate that a plan will rest on, without the digits in which machines differ. */
    public double settled(double value) {
        return this == CURRENT && Double.isFinite(value)
                ? new BigDecimal(value).round(SETTLED_DIGITS).doubleValue()
                : value;
    }
}
