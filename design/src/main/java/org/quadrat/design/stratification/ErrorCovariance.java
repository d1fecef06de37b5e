package org.quadrat.design.stratification;

import java.util.function.DoubleSupplier;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;

/**
 * How the prediction errors of two different units covary. Below, v is a unit's error variance without its nugget, and
 * ρ = exp(−3·distance/practical range).
 */
public final class ErrorCovariance {
    /** The forms on offer. */
    public enum Kind {
        /** sqrt(v_i·v_j)·ρ. */
        PRODUCT,
        /** (v_i + v_j)/2·ρ, as in the OSPATS authors' code. It is not always a valid covariance. */
        MEAN,
        /** That of the kriging errors themselves, for a map that Quadrat kriged. */
        KRIGING,
        /** None. */
        INDEPENDENT;

        /** Whether this form decays over a practical range. */
        public boolean needsRange() {
            return this == PRODUCT || this == MEAN;
        }
    }

    private final Kind kind;
    private final double practicalRange;
    private final double tie;

    private ErrorCovariance(Kind kind, double practicalRange) {
        this(kind, practicalRange, 0);
    }

    private ErrorCovariance(Kind kind, double practicalRange, double tie) {
        this.tie = tie;
        this.kind = kind;
        this.practicalRange = Require.positive(practicalRange, "The practical range");
    }

    /**
     * Returns the covariance sqrt(v_i·v_j)·ρ.
     *
     * @param practicalRange the distance at which ρ has fallen to about 5%, in the coordinates' unit or metres for
     *     degrees
     */
    public static ErrorCovariance product(double practicalRange) {
        return new ErrorCovariance(Kind.PRODUCT, practicalRange);
    }

    /**
     * Returns the covariance (v_i + v_j)/2·ρ of the OSPATS authors' code, which is not always a valid one.
     *
     * @param practicalRange the distance at which ρ has fallen to about 5%, in the coordinates' unit or metres for
     *     degrees
     */
    public static ErrorCovariance mean(double practicalRange) {
        return new ErrorCovariance(Kind.MEAN, practicalRange);
    }

    /** Returns the covariance of the kriging errors themselves, which is known only for a map that Quadrat kriged. */
    public static ErrorCovariance kriging() {
        return new ErrorCovariance(Kind.KRIGING, 1);
    }

    public static ErrorCovariance independent() {
        return new ErrorCovariance(Kind.INDEPENDENT, 1);
    }

    /** The given form. The range is asked for only if that form needs one. */
    public static ErrorCovariance of(Kind kind, DoubleSupplier practicalRange) {
        return new ErrorCovariance(kind, kind.needsRange() ? practicalRange.getAsDouble() : 1);
    }

    public Kind kind() {
        return kind;
    }

    /** Returns the rate at which the correlation decays: ρ = exp(−decay·distance). */
    double decay() {
        return 3 / practicalRange;
    }

    /** The same covariance, whose last digits depend on the machine. Strata whose objectives differ by less than this share count as tied. */
    @Internal
    public ErrorCovariance knownTo(double share) {
        return new ErrorCovariance(kind, practicalRange, share);
    }

    double tie() {
        return tie;
    }
}
