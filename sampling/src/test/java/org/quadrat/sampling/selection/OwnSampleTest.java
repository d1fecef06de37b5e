package org.quadrat.sampling.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;

class OwnSampleTest {
    @Test
    void aRebuiltSampleEstimatesAsTheOriginalDoes() {
        double[] frame = Vectors.of(200, Math::sin);
        Sample drawn = Selection.simpleRandom()
                .proportionalTo(Vectors.of(200, i -> 1 + i % 5))
                .scheme(200, 30)
                .draw(RandomStreams.of(1));
        int[] units = drawn.units();
        List<Sample> rebuilt =
                List.of(Sample.of(units, drawn.inclusionProbabilities()), Sample.of(units, drawn.design()));
        units[0] = 199;
        for (Sample own : rebuilt) {
            assertThat(own.observeFrame(frame).total())
                    .isEqualTo(drawn.observeFrame(frame).total());
            assertThat(own.inclusionProbabilities()).containsExactly(drawn.inclusionProbabilities(), within(1e-15));
        }
    }

    @Test
    void impossibleSamplesAreRefused() {
        double[] halves = {0.5, 0.5};
        List<Stage> stages = List.of(Stage.ofUnits(2));
        Map.<String, ThrowingCallable>of(
                        "number of sampled units", () -> Sample.of(new int[0], new double[0]),
                        "at least 0", () -> Sample.of(new int[] {-1, 2}, halves),
                        "Unit 2 is in the sample twice", () -> Sample.of(new int[] {2, 2}, halves),
                        "Sort the chosen units", () -> Sample.of(new int[] {3, 2}, halves),
                        "2 inclusion probabilities for 3", () -> Sample.of(new int[] {1, 2, 3}, halves),
                        "probability in row 2", () -> Sample.of(new int[] {1, 2}, new double[] {0.5, Double.NaN}),
                        "design weight in row 1", () -> Sample.of(new int[] {1, 2}, SurveyDesign.of(halves, stages)),
                        "nonresponse",
                                () -> Sample.of(
                                        new int[] {1, 2},
                                        SurveyDesign.of(new double[] {2, 2}, stages)
                                                .withRespondents(new int[] {0}, Groups.single(2))))
                .forEach((message, call) -> assertThatThrownBy(call)
                        .isInstanceOf(InputException.class)
                        .hasMessageContaining(message));
    }
}
