package org.quadrat.io.internal.stata;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StataFileTest {
    @Test
    void onlyAFormatWithALeadingZeroPadsCodes() {
        assertThat(Stream.of("%03.0f", "%010.0f", "%10.0g").map(StataFile::paddedWidth))
                .containsExactly(3, 10, 0);
    }
}
