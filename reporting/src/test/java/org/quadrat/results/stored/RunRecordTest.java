package org.quadrat.results.stored;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.quadrat.io.internal.Json;

class RunRecordTest {
    @TempDir
    Path folder;

    private static RunRecord record(String output) {
        return new RunRecord(
                "0.2.0",
                "smallarea poverty",
                List.of("smallarea", "poverty", "a.csv", "--seed=3", "--force", "--formula=y~x=1", "--out", "there"),
                Long.MIN_VALUE,
                "..",
                Map.of("a.csv", "0".repeat(64)),
                Map.of(output, "1".repeat(64)),
                Optional.of("2".repeat(64)),
                "{\"n\":3}",
                "2026-01-01T00:00:00Z");
    }

    private RunRecord storedAndOpened(RunRecord record) throws IOException {
        Json.write(record.toJson(Map.of(), "embedded"), folder.resolve("run.json"));
        return RunRecord.read(folder.resolve("run.json"));
    }

    @Test
    void aRecordOpensWhole() throws IOException {
        assertThat(storedAndOpened(record("areas.csv"))).isEqualTo(record("areas.csv"));
    }

    @Test
    void aReplayKeepsOnlyTheArgumentsThatDecideTheResults() {
        assertThat(record("areas.csv").repeatableArguments()).containsExactly("a.csv", "--formula", "y~x=1");
    }

    @Test
    void anOutputOutsideTheFolderIsDamage() {
        assertThatThrownBy(() -> storedAndOpened(record("../areas.csv"))).hasMessageContaining("damaged");
    }
}
