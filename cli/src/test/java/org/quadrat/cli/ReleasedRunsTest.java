package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.design.mapping.Outcome;

/**
 * Runs as release 0.2.0 (commit b34d851) wrote them, without their reports and workbooks. They are never rewritten:
 * every later release must replay them to the same samples and figures.
 */
class ReleasedRunsTest extends CommandLineCase {
    private static final String RUNS = "src/test/resources/stored/runs-0.2.0/";

    /** Release 0.2.0 let the last digits of a logarithm decide its forests, and other processors round otherwise. */
    @ParameterizedTest
    @EnabledOnOs(OS.LINUX)
    @EnabledIfSystemProperty(named = "os.arch", matches = "amd64|x86_64")
    @ValueSource(strings = {"plain", "balanced", "two-stages", "self-weighting", "first-stage", "evaluated", "forests"})
    @Tag("simulation")
    void aDesignIsReplayedByTheRulesOfItsRelease(String run) {
        assertReplays(run);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "survey",
                "listed",
                "listed-again",
                "panel",
                "panel-again",
                "panel-weighted",
                "weighted",
                "table",
                "adjusted",
                "size",
                "poverty"
            })
    void aLaterStepIsReplayedToTheSameResults(String run) {
        assertReplays(run);
    }

    private void assertReplays(String run) {
        Outcome outcome = run("replay " + RUNS + run + " --out @again");
        assertThat(outcome.out())
                .as(outcome.err())
                .contains("the results are the same")
                .doesNotContain("EDITED");
        assertThat(outcome.status()).isZero();
    }
}
