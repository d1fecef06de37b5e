package org.quadrat.io.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.Pieces;
import org.quadrat.core.work.Progress;

class CheckpointTest {
    @TempDir
    Path folder;

    private record Roots(int count, int failingAt, AtomicInteger calls) implements Pieces {
        @Override
        public double[] compute(int index) {
            calls.incrementAndGet();
            return new double[] {Math.sqrt(Require.that(index != failingAt, index, "The piece", "another")), -index};
        }
    }

    private Checkpoint checkpoint(String work) throws IOException {
        return new Checkpoint(folder.resolve("c"), work, 7, Execution.standard(), () -> 4, Progress.NONE);
    }

    @Test
    void stoppedWorkResumesWithTheSameResultEvenAfterATornLine() throws IOException {
        assertThatThrownBy(() -> checkpoint("roots").computeAll("", new Roots(20, 13, new AtomicInteger())))
                .isInstanceOf(InputException.class);
        String saved = Files.readString(folder.resolve("c"));
        Files.writeString(folder.resolve("c"), saved.substring(0, saved.length() - 12));
        assertThatThrownBy(() -> checkpoint("other work")).hasMessageContaining("unfinished run");
        assertThat(Checkpoint.seedIn(folder.resolve("c"))).contains(7L);

        Roots rest = new Roots(20, -1, new AtomicInteger());
        List<double[]> results = checkpoint("roots").computeAll("", rest);
        assertThat(rest.calls).hasValue(9);
        assertThat(results.toArray(double[][]::new))
                .isDeepEqualTo(Execution.standard().computeAll("", rest).toArray(double[][]::new));
    }
}
