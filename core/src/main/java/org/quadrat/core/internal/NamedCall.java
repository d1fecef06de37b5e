package org.quadrat.core.internal;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.quadrat.core.InputException;

/** Text of the form {@code name(a=1, b=2)} or {@code name(1, 2)}, in which users write down a model or a prior. */
public record NamedCall(String name, List<String> arguments, String what, String example) {
    private static final Pattern FORM = Pattern.compile("\\s*([\\w-]+)\\s*\\(([^()]*)\\)\\s*");

    /** The last two arguments say, for messages, what is being read and what a good one looks like. */
    public static NamedCall parse(String text, String what, String example) {
        Matcher matcher = FORM.matcher(text);
        if (!matcher.matches()) {
            throw new InputException(
                    "Cannot read the " + what + " " + Text.quote(text) + ". It should look like " + example + ".");
        }
        List<String> arguments = matcher.group(2).isBlank()
                ? List.of()
                : List.of(matcher.group(2).split(",", -1));
        return new NamedCall(matcher.group(1), arguments, what, example);
    }

    /** The arguments by name, in lower case and with hyphens for underscores. */
    public Map<String, Double> namedArguments() {
        Map<String, Double> values = new LinkedHashMap<>();
        for (String argument : arguments) {
            String[] parts = argument.split("=", -1);
            if (parts.length != 2) {
                throw unreadable(argument);
            }
            String key = parts[0].strip().toLowerCase(Locale.ROOT).replace('_', '-');
            if (values.put(key, number(parts[1])) != null) {
                throw new InputException("The " + what + " gives " + key + " twice. Keep one.");
            }
        }
        return values;
    }

    /** The arguments in order, when they have no names. */
    public double[] numbers() {
        return arguments.stream().mapToDouble(this::number).toArray();
    }

    private double number(String text) {
        try {
            return new BigDecimal(text.strip()).doubleValue();
        } catch (NumberFormatException notANumber) {
            throw unreadable(text);
        }
    }

    private InputException unreadable(String part) {
        return new InputException("Cannot read " + Text.quote(part.strip()) + " in the " + what
                + ". It should look like " + example + ".");
    }
}
