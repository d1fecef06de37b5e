package org.quadrat.kriging.prediction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.quadrat.core.InputException;
import org.quadrat.core.space.Locations;

class OwnCrossValidationTest {
    private static final Predictions PREDICTED = Predictions.of(
            Locations.planar(new double[] {0, 1, 2}, new double[3]), new double[] {1, 2, 3}, new double[] {4, 1, 0});

    @Test
    void errorsAreObservedMinusPredicted() {
        double[] observed = {5, 1, 3};
        CrossValidation validation = CrossValidation.of(observed, PREDICTED);
        observed[0] = 0;
        assertThat(validation.rows()).containsExactly(0, 1, 2);
        assertThat(validation.onOriginalScale().errors()).containsExactly(4, -1, 0);
        assertThat(validation.standardisedErrors()).containsExactly(2, -1, 0);
    }

    @Test
    void observationsThatCannotBeCheckedAreRefused() {
        assertThatThrownBy(() -> CrossValidation.of(new double[2], PREDICTED))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("2 observed values for 3");
        assertThatThrownBy(() -> CrossValidation.of(new double[] {1, Double.NaN, 3}, PREDICTED))
                .hasMessageContaining("observed value in row 2");
        assertThatThrownBy(() -> CrossValidation.of(new double[] {1, 2, 4}, PREDICTED))
                .hasMessageContaining("row 3 must be above 0");
    }
}
