package org.quadrat.core.space;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.GeometryFactory;
import org.quadrat.core.internal.Vectors;

class AreasTest {
    /** Four squares of side 1000 around a corner, with a gap between two and an overlap between two; then an island. */
    private static final Areas AREAS = Areas.of(
            Stream.of(
                            new Envelope(0, 1000, 0, 1000),
                            new Envelope(1000.2, 2000, 0, 1000),
                            new Envelope(0, 1000, 999.8, 2000),
                            new Envelope(1000, 2000, 1000, 2000),
                            new Envelope(2010, 3000, 0, 1000))
                    .map(new GeometryFactory()::toGeometry)
                    .toList(),
            false);

    @Test
    void sliversNeitherBreakASideNorMakeOneOfACorner() {
        assertThat(Vectors.of(5, other -> AREAS.rook().weight(0, other))).containsExactly(0, 1, 1, 0, 0);
        assertThat(Vectors.of(5, other -> AREAS.rook().weight(1, other))).containsExactly(1, 0, 0, 1, 0);
        assertThat(Vectors.of(5, other -> AREAS.queen().weight(1, other))).containsExactly(1, 0, 1, 1, 0);
    }
}
