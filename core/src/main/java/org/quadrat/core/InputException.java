package org.quadrat.core;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Data or settings that a method cannot work with. The message names the place, the value and the remedy. */
public final class InputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    private final @Nullable String option;

    public InputException(String message) {
        super(message);
        this.option = null;
    }

    /** A refusal that the named setting, such as {@code lonely}, would lift. */
    public InputException(String message, String option) {
        super(message);
        this.option = option;
    }

    /** The setting that would help, under its name on the command line but without the dashes. */
    public Optional<String> option() {
        return Optional.ofNullable(option);
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }
}
