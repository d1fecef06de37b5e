package org.quadrat.cli;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.IHelpSectionRenderer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Lays out the help: a command's example and then its options by purpose, or the commands by the steps of a survey. */
final class HelpPages {

    /** A step of a survey, and its commands. */
    record Step(String title, List<String> commands) {}

    static final List<Step> STEPS = List.of(
            new Step("Prepare the frame", List.of("frame", "variogram", "moran", "krige")),
            new Step("Design the round", List.of("design", "sample-size", "stratify", "allocate")),
            new Step("Try a design before the field does", List.of("evaluate", "simulate", "study")),
            new Step("Go to the field", List.of("draw")),
            new Step("Weight and publish", List.of("weight", "estimate", "regress", "smallarea")),
            new Step("Audit", List.of("replay")));

    private HelpPages() {}

    static void install(CommandLine command) {
        Map<String, IHelpSectionRenderer> sections = new HashMap<>(command.getHelpSectionMap());
        sections.put("body", command.getSubcommands().isEmpty() ? HelpPages::ofCommand : HelpPages::ofCommands);
        command.getCommandSpec()
                .usageMessage()
                .sectionMap(sections)
                .sectionKeys(List.of(
                        UsageMessageSpec.SECTION_KEY_SYNOPSIS_HEADING,
                        UsageMessageSpec.SECTION_KEY_SYNOPSIS,
                        UsageMessageSpec.SECTION_KEY_DESCRIPTION,
                        "body"));
        command.getSubcommands().values().forEach(HelpPages::install);
    }

    private static String heading(String title) {
        return System.lineSeparator() + title + ":" + System.lineSeparator();
    }

    private static String ofCommands(Help help) {
        Map<String, Help> commands = help.subcommands();
        List<Step> steps = help.commandSpec().parent() == null
                ? STEPS
                : List.of(new Step("Commands", List.copyOf(commands.keySet())));
        StringBuilder page = new StringBuilder();
        for (Step step : steps) {
            Help.TextTable table = Help.TextTable.forColumns(
                    help.colorScheme(),
                    new Help.Column(16, 2, Help.Column.Overflow.SPAN),
                    new Help.Column(help.commandSpec().usageMessage().width() - 16, 0, Help.Column.Overflow.WRAP));
            table.indentWrappedLines = 0;
            for (String name : step.commands) {
                Optional.ofNullable(commands.get(name))
                        .ifPresent(command -> table.addRowValues(
                                name, command.commandSpec().usageMessage().description()[0]));
            }
            page.append(heading(step.title)).append(table);
        }
        return page + heading("Options") + help.optionList() + help.footer();
    }

    private static String ofCommand(Help help) {
        CommandSpec command = help.commandSpec();
        CommandGuide guide = CommandGuide.of(command);
        StringBuilder page = new StringBuilder();
        Stream.of(guide.example(), guide.writes())
                .filter(text -> !text.isEmpty())
                .forEach(text -> page.append(Help.join(
                        help.ansi(),
                        command.usageMessage().width(),
                        false,
                        ("\n" + text).replace("%", "%%").split("\n", -1),
                        new StringBuilder())));
        if (!command.positionalParameters().isEmpty()) {
            page.append(heading("Input")).append(help.parameterList());
        }
        guide.options()
                .forEach((title, options) -> page.append(heading(title))
                        .append(help.optionListExcludingGroups(
                                options, help.createDefaultLayout(), null, help.parameterLabelRenderer())));
        return page.toString();
    }
}
