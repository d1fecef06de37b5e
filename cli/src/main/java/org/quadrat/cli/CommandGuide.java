package org.quadrat.cli;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.quadrat.cli.run.Purpose;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * What the help, and the R package's, say of a command.
 *
 * @param writes what it leaves in the results folder
 * @param example the lines of its example, with their heading
 * @param options its options under their headings, with those that all commands share last
 */
record CommandGuide(String writes, String example, Map<String, List<OptionSpec>> options) {

    static final String SHARED = "Every command";

    private static final List<String> LAST = List.of(Purpose.PLACES, Purpose.READING, SHARED);

    static CommandGuide of(CommandSpec command) {
        String footer = String.format(
                        Locale.ROOT, String.join("\n", command.usageMessage().footer()))
                .replace("\r", "");
        int example = footer.indexOf("\nExample");
        Map<String, List<OptionSpec>> groups = new LinkedHashMap<>();
        List<Purpose> own = purposes(command.userObject().getClass());
        own.forEach(purpose -> groups.put(purpose.value(), new ArrayList<>()));
        for (OptionSpec option : command.options()) {
            if (!option.hidden()) {
                groups.computeIfAbsent(heading(option, own), title -> new ArrayList<>())
                        .add(option);
            }
        }
        for (String title : LAST) {
            Optional.ofNullable(groups.remove(title)).ifPresent(moved -> groups.put(title, moved));
        }
        groups.values().removeIf(List::isEmpty);
        groups.values()
                .forEach(group ->
                        group.sort(Comparator.comparing(option -> option.usageHelp() || option.versionHelp())));
        return new CommandGuide(
                footer.substring(0, example).strip(), footer.substring(example).strip(), groups);
    }

    private static List<Purpose> purposes(Class<?> type) {
        return List.of(type.getAnnotationsByType(Purpose.class));
    }

    /** A command may move an option that it mixes in to a heading of its own. */
    private static String heading(OptionSpec option, List<Purpose> ofCommand) {
        if (option.usageHelp() || option.versionHelp() || !(option.userObject() instanceof Field field)) {
            return SHARED;
        }
        List<Purpose> declared = purposes(field.getDeclaringClass());
        return Stream.concat(
                        Stream.concat(ofCommand.stream(), declared.stream())
                                .filter(purpose -> List.of(purpose.options().split(" ", -1))
                                        .contains(option.longestName())),
                        declared.stream().filter(purpose -> purpose.options().isEmpty()))
                .map(Purpose::value)
                .findFirst()
                .orElse("Other options");
    }
}
