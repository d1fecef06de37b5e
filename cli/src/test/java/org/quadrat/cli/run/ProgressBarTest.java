package org.quadrat.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProgressBarTest {

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "500|1|9|''",
                "4000|0|9|''",
                "4000|2|9|', about 18 s left'",
                "60000|1|4|', about 4 min left'",
                "60000|1|125|', about 2 h 5 min left'"
            })
    void theTimeLeftFollowsThePaceSoFar(long millis, long done, long remaining, String text) {
        assertThat(ProgressBar.timeLeft(millis, done, remaining)).isEqualTo(text);
    }
}
