package org.quadrat.design.stratification;

import java.util.function.Function;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;

/**
 * Approximates the correlation of two units by that of the cells in which they lie. The work for a pass over all units
 * is then linear in their number. With a cell for every unit the model is exact.
 *
 * @param units the units, cell after cell
 * @param rows each unit's row in the frame
 * @param cellOf each unit's cell
 * @param correlation the correlation between any two cells
 */
record CellModel(Units units, int[] rows, int[] cellOf, double[][] correlation) implements CovarianceModel {
    static CellModel of(Units frame, int cellCount, Function<UnitCells, double[][]> correlate) {
        UnitCells cells = new UnitCells(frame.points(), cellCount);
        return new CellModel(frame.select(cells.order()), cells.order(), cells.cellOfEntry(), correlate.apply(cells));
    }

    static CellModel independent(Units frame) {
        return new CellModel(frame, Vectors.indices(frame.size()), new int[frame.size()], new double[1][1]);
    }

    /** The same cells with only some of the units, given by increasing position. They become rows 0, 1, ... */
    CellModel select(int[] positions) {
        return new CellModel(
                units.select(positions),
                Vectors.indices(positions.length),
                Vectors.select(cellOf, positions),
                correlation);
    }

    @Override
    public Sums sums(int[] labels, int strata, Execution execution) {
        return new CellSums(this, labels, strata);
    }
}
