package org.quadrat.results.planning;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.table.Table;

class MappedUnitsTest {
    /** Every tenth row has no place. The others lie at their row's number. */
    private final KnownPlaces places = KnownPlaces.from(Table.ofRows("frame", 1000)
            .withGaps("x", Vectors.of(1000, row -> row % 10 == 0 ? Double.NaN : row))
            .with("y", new double[1000]));

    @Test
    void aLargeFrameIsThinnedButKeepsItsSampleAndSaysSo() {
        MappedUnits shown =
                MappedUnits.of(places, new int[] {7, 20, 501, 999}, 50).orElseThrow();
        assertThat(shown.rows()).isSorted().doesNotHaveDuplicates().hasSizeBetween(50, 53);
        assertThat(Vectors.select(shown.rows(), shown.sampled())).containsExactly(7, 501, 999);
        assertThat(Vectors.of(shown.rows().length, shown.locations()::x))
                .isEqualTo(Arrays.stream(shown.rows()).asDoubleStream().toArray());
        assertThat(shown.caveat().orElseThrow()).contains("a random 50 of the frame's 900 units");
    }

    @Test
    void aSmallFrameIsDrawnWholeAndOneWithoutPlacesNotAtAll() {
        MappedUnits shown = MappedUnits.of(places, new int[] {7}, 900).orElseThrow();
        assertThat(shown.rows()).isEqualTo(places.rows());
        assertThat(shown.caveat()).isEmpty();
        assertThat(MappedUnits.of(KnownPlaces.none(5), new int[] {1}, 900)).isEmpty();
    }
}
