package org.quadrat.design.mapping;

import java.util.Optional;
import org.quadrat.core.internal.Internal;
import org.quadrat.kriging.prediction.Predictions;

/**
 * A variable whose precision a design works out: one that was named, the share in its lowest fifth, or another column of
 * last round.
 *
 * @param map each frame row's predicted mean, and the variance of a household around it
 */
@Internal
public record Outcome(String name, Role role, Predictions map, Optional<HeldOutErrors> errors) {
    public enum Role {
        /** The design seeks the most precision for it. */
        NAMED,
        /** It must not lose against the conventional design. */
        PROTECTED,
        /** It is only reported. */
        OTHER
    }

    public static Outcome named(CheckedMap map) {
        return new Outcome(map.quantity(), Role.NAMED, map.predictions(), map.errors());
    }
}
