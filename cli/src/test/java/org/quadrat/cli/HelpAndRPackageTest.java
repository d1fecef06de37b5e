package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

class HelpAndRPackageTest extends CommandLineCase {

    private static Stream<CommandLine> leaves(CommandLine command) {
        return command.getSubcommands().isEmpty()
                ? Stream.of(command)
                : command.getSubcommands().values().stream().flatMap(HelpAndRPackageTest::leaves);
    }

    @Test
    void everyOptionStandsUnderAShortHeadingWithTheSharedOnesLast() {
        leaves(Quadrat.allCommands()).map(CommandLine::getCommandSpec).forEach(command -> {
            Map<String, List<OptionSpec>> groups = CommandGuide.of(command).options();
            assertThat(groups)
                    .as(command.qualifiedName())
                    .doesNotContainKey("Other options")
                    .allSatisfy((title, options) -> assertThat(options).hasSizeLessThanOrEqualTo(14));
            assertThat(List.copyOf(groups.keySet())).last().isEqualTo(CommandGuide.SHARED);
        });
    }

    @Test
    void theHelpLeadsWithTheExampleAndListsEveryCommandUnderAStep() {
        assertThat(run("design --help").out())
                .containsSubsequence(
                        "Example", "quadrat design ", "Input:", "How large", "--cv", "Every command:", "--seed");
        assertThat(HelpPages.STEPS.stream().flatMap(step -> step.commands().stream()))
                .containsExactlyInAnyOrderElementsOf(
                        Quadrat.allCommands().getSubcommands().keySet());
    }

    @Test
    void theRPackageIsWhatTheCommandsGenerate() throws IOException {
        Path folder = Path.of("../r");
        for (Map.Entry<String, String> file : RPackage.files(folder).entrySet()) {
            assertThat(folder.resolve(file.getKey()))
                    .as("Run r/tools/generate.")
                    .usingCharset(StandardCharsets.UTF_8)
                    .hasContent(file.getValue());
        }
    }
}
