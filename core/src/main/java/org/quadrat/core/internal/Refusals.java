package org.quadrat.core.internal;

import org.quadrat.core.InputException;

/** Refusals that are passed on with more said. */
public final class Refusals {
    private Refusals() {}

    /** The same refusal, saying first which part of the work it concerns. */
    public static InputException within(String context, InputException refusal) {
        return reworded(refusal, context + ": " + refusal.getMessage());
    }

    /** A refusal in other words, which the same setting would lift. */
    public static InputException reworded(InputException refusal, String message) {
        return refusal.option()
                .map(option -> new InputException(message, option))
                .orElseGet(() -> new InputException(message));
    }
}
