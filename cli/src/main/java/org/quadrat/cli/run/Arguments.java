package org.quadrat.cli.run;

import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What the user typed: checks on which options go together, and their values for the run's record. */
public final class Arguments {
    private final CommandSpec command;
    private final Map<String, Object> resolved = new LinkedHashMap<>();

    Arguments(CommandSpec command) {
        this.command = command;
    }

    /** Whether the user gave this option. */
    public boolean given(String option) {
        return command.commandLine().getParseResult().hasMatchedOption(option);
    }

    /** Refuses options that would otherwise be silently ignored. The reason continues "has no effect ...". */
    public void refuseIf(boolean ignored, String reason, String... options) {
        refuseIf(ignored, reason, List.of(options));
    }

    public void refuseIf(boolean ignored, String reason, List<String> options) {
        for (String option : options) {
            if (ignored && given(option)) {
                throw new InputException(option + " has no effect " + reason + ". Leave it out.");
            }
        }
    }

    public void requireExactlyOne(String... options) {
        if (Arrays.stream(options).filter(this::given).count() != 1) {
            throw new InputException("Give exactly one of " + String.join(", ", options) + ".");
        }
    }

    /** The value of an option that the other options have made necessary. */
    public static <T> T required(@Nullable T value, String message) {
        if (value == null) {
            throw new InputException(message);
        }
        return value;
    }

    /** The value of an option that is a whole number, or nothing if it is the given word. */
    public static Optional<Integer> count(String option, String value, String word) {
        if (!value.equals(word) && !value.matches("\\d{1,9}")) {
            throw new InputException(
                    option + " must be a whole number or '" + word + "', but is " + Text.quote(value) + ".");
        }
        return value.equals(word) ? Optional.empty() : Optional.of(Integer.valueOf(value));
    }

    /** Records the value that an option took from the data, or from the other options. */
    public void resolve(String option, Object value) {
        resolved.put(option, value);
    }

    List<String> words() {
        return command.root().commandLine().getParseResult().originalArgs();
    }

    /** The arguments as a shell would need them. */
    String quoted() {
        return words().stream()
                .map(word -> word.matches("[\\w./,:=+-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" "));
    }

    /** Every option's value, given or not. */
    Map<String, @Nullable Object> values() {
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        for (OptionSpec option : command.options()) {
            if (!option.usageHelp() && !option.versionHelp()) {
                values.put(option.longestName().substring(2), plain(option.getValue()));
            }
        }
        values.putAll(resolved);
        return values;
    }

    private static @Nullable Object plain(@Nullable Object value) {
        if (value instanceof Collection<?> values) {
            return values.stream().map(Arguments::plain).toList();
        }
        if (value instanceof Enum<?> choice) {
            return Text.label(choice);
        }
        return value == null
                        || value instanceof Boolean
                        || (value instanceof Number number && Double.isFinite(number.doubleValue()))
                ? value
                : value.toString();
    }
}
