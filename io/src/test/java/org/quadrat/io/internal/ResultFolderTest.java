package org.quadrat.io.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.quadrat.core.InputException;

class ResultFolderTest {
    @TempDir
    Path parent;

    @Test
    void anAbandonedFolderLeavesNoTrace() throws IOException {
        try (ResultFolder folder = new ResultFolder(parent.resolve("a/b/out"))) {
            Files.writeString(folder.file("half.csv"), "x");
        }
        assertThat(parent).isEmptyDirectory();
    }

    @Test
    void earlierResultsSurviveUntilNewOnesArePublished() throws IOException {
        Path out = Files.createDirectory(parent.resolve("out"));
        Files.writeString(out.resolve("old.csv"), "old");
        try (ResultFolder folder = new ResultFolder(out)) {
            Files.writeString(folder.file("new.csv"), "new");
            assertThatThrownBy(() -> folder.publish(false)).isInstanceOf(InputException.class);
            assertThat(out.resolve("old.csv")).hasContent("old");
            folder.publish(true);
        }
        assertThat(ResultFolder.namesIn(out)).containsExactly("new.csv");
        assertThat(ResultFolder.namesIn(parent)).containsExactly("out");
    }
}
