package org.quadrat.kriging.variogram;

/** The shape of a variogram. With scale a and distance h, each family with a sill is a correlation function. */
public enum Family {
    /** exp(−h/a). The practical range is 3a. */
    EXPONENTIAL,
    /** 1 − 1.5(h/a) + 0.5(h/a)³ up to a, which is the practical range. */
    SPHERICAL,
    /** exp(−(h/a)²). The practical range is √3·a. */
    GAUSSIAN,
    /** 2^(1−ν)/Γ(ν)·(h/a)^ν·K_ν(h/a), with smoothness ν. The practical range is where this falls to exp(−3). */
    MATERN,
    /** No sill and no correlation: the semivariance is nugget + slope·h^exponent. */
    POWER;

    public boolean hasSill() {
        return this != POWER;
    }
}
