package org.quadrat.design.stratification;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.simulation.GaussianField;

class SharedCorrelationsTest {
    @ParameterizedTest
    @ValueSource(ints = {10, 20, 34})
    void aMapThatBorrowsCorrelationsHasItsOwnExactObjective(int side) {
        Locations cells = GaussianField.gridCells(side, side, 1);
        int size = cells.size();
        Predictions first = Predictions.of(cells, Vectors.of(size, Math::sin), Vectors.of(size, i -> 1));
        Predictions second = Predictions.of(cells, Vectors.of(size, Math::cos), Vectors.of(size, i -> 1 + i % 7));
        ErrorCovariance errors = ErrorCovariance.product(12);
        Groups strata = Groups.numbered(
                IntStream.range(0, size).map(i -> i % side < 4 ? 0 : 1 + i % 2).toArray());
        GeneralisedDistance borrowing = GeneralisedDistance.of(first, errors)
                .exploredCoarsely()
                .forMapOfTheSameUnits(second, Execution.standard());
        assertThat(borrowing.evaluate(strata).objective())
                .isCloseTo(
                        GeneralisedDistance.of(second, errors).evaluate(strata).objective(), withinPercentage(1e-8));
    }
}
