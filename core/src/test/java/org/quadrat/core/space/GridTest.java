package org.quadrat.core.space;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.RandomStreams;

class GridTest {
    private static Locations cells(int side, int count) {
        int[] chosen =
                Vectors.randomSubset(side * side, count, RandomStreams.of(1).generator());
        return Locations.planar(
                Vectors.of(count, k -> 500 + 30.0 * (chosen[k] % side)),
                Vectors.of(count, k -> 20.0 * Math.floorDiv(chosen[k], side)));
    }

    @Test
    void aGridIsFoundDownToAFiftiethOfItsCells() {
        assertThat(Grid.detect(cells(500, 5000))).hasValueSatisfying(grid -> {
            assertThat(grid.cellWidth()).isEqualTo(30);
            assertThat(grid.cellHeight()).isEqualTo(20);
        });
        assertThat(Grid.detect(cells(500, 4999))).isEmpty();
        assertThat(Grid.detect(cells(40_000, 5000))).isEmpty();
    }
}
