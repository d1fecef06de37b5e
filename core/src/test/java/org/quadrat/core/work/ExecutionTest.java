package org.quadrat.core.work;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Require;

class ExecutionTest {
    @Test
    void resultsComeInOrderWhateverTheThreads() {
        IntFunction<Double> piece =
                i -> RandomStreams.of(5).stream(i).generator().nextDouble();
        List<Double> serial = IntStream.range(0, 500).mapToObj(piece).toList();
        assertThat(Execution.standard().withThreads(4).map("", 500, piece))
                .isEqualTo(serial)
                .doesNotHaveDuplicates();
    }

    @Test
    void theFirstFailureIsTheOneThrown() {
        assertThatThrownBy(() ->
                        Execution.standard().withThreads(3).map("", 100, i -> Require.atLeast(0, 40 - i, "Piece " + i)))
                .hasMessageStartingWith("Piece 41 ");
    }

    @Test
    void streamsOfNeighbouringSeedsAndNamesDiffer() {
        Stream<RandomStreams> streams = IntStream.range(0, 50)
                .boxed()
                .flatMap(seed -> IntStream.range(0, 50)
                        .boxed()
                        .flatMap(k ->
                                Stream.of(RandomStreams.of(seed).stream(k), RandomStreams.of(seed).stream("" + k))));
        assertThat(streams.map(stream -> stream.generator().nextLong())
                        .distinct()
                        .count())
                .isEqualTo(5000);
    }
}
