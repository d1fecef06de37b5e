package org.quadrat.io.internal.stata;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StataFileTest {
    @Test
    void onlyAFormatWithALeadingZeroPadsCodes() {
        assertThat(Stream.of("%03.0f", "%010.0f", "%10.0g").map(StataFormat::paddedWidth))
                .containsExactly(3, 10, 0);
    }

    /** The counts are by hand from the start of 1960; by 2020 there had been 27 leap seconds. */
    @ParameterizedTest
    @CsvSource({
        "%d, -1, 1959-12-31",
        "%-tdCCYY, 21915, 2020-01-01",
        "%tC, 1893456027000, 2020-01-01T00:00:00",
        "%tm, 722, 2020-03",
        "%tq, -1, 1959-Q4",
        "%tw, 53, 1961w02",
        "%td, 1e9, 1000000000"
    })
    void datesCountFrom1960(String format, double value, String expected) {
        assertThat(StataFormat.dates(format).orElseThrow().apply(value)).isEqualTo(expected);
    }
}
