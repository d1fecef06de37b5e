package org.quadrat.core.internal;

/** Conventions on precision that all modules share. */
public final class Precision {
    /** The 97.5% point of the standard normal distribution. */
    public static final double Z_95 = 1.959963984540054;

    /** Offices commonly withhold a figure whose CV is above this. */
    public static final double PUBLISHABLE_CV = 0.2;

    private Precision() {}
}
