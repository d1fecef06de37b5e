package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Pattern;
import picocli.AutoComplete;

/** Writes the script that completes commands and options in bash and zsh. The build runs it for the archive. */
public final class Completion {
    private Completion() {}

    public static void main(String[] arguments) throws IOException {
        Files.writeString(Path.of(arguments[0]), script());
    }

    /** Picocli offers an enum's constants, where users type them in lower case with hyphens. */
    static String script() {
        return Pattern.compile("(?<=_option_args=\\()[^)]*")
                .matcher(AutoComplete.bash("quadrat", Quadrat.allCommands()))
                .replaceAll(
                        constants -> constants.group().toLowerCase(Locale.ROOT).replace('_', '-'));
    }
}
