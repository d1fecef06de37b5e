package org.quadrat.core.internal;

import java.util.regex.Pattern;

/**
 * Pointers from a message to a setting that would help. The library's messages say in words what to do, and name the setting after
 * that; each front end then spells the name as its users type it.
 */
public final class Settings {
    private static final Pattern POINTER = Pattern.compile("\\(setting: ([a-z0-9-]+)\\)");

    private Settings() {}

    /** The text to put after a remedy, with a space before it. The name is that of {@link org.quadrat.core.InputException#option}. */
    public static String see(String setting) {
        return " (setting: " + setting + ")";
    }

    /** The message with each of its settings spelt after a prefix, such as two dashes. */
    public static String spelt(String message, String prefix) {
        return POINTER.matcher(message).replaceAll("(" + prefix + "$1)");
    }
}
