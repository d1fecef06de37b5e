package org.quadrat.design.stratification;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.prediction.Predictions;

/**
 * The expected squared difference between two units' true values, given a map. OSPATS seeks strata within which it is
 * small.
 *
 * <p>For predictions z with errors e of variance v, it is D_ij = (z_i − z_j)²/R² + v_i + v_j − 2·Cov(e_i, e_j). A
 * stratum has O_h = sqrt(Σ_pairs D_ij), which is about its size times its standard deviation, and the objective is Σ
 * O_h/N. In a kriged map the nugget's part of v is each unit's own, and does not enter the covariance.
 *
 * <p>No N × N matrix is formed. Covariances are summed pair by pair for up to 30,000 units, and between small cells of
 * neighbouring units beyond that.
 */
public final class GeneralisedDistance {
    private static final int MOST_EXACT_UNITS = 30_000;
    private static final int SEARCH_CELLS = 1024;
    private static final int FINAL_CELLS = 4096;
    private static final int QUICK_CELLS = 256;

    private final Predictions map;
    private final ErrorCovariance covariance;
    private final double r2;
    private final int mostExactUnits;
    private final Units units;
    private int searchCells = SEARCH_CELLS;
    private @Nullable CellModel coarse;
    private @Nullable CovarianceModel fine;

    private GeneralisedDistance(Predictions map, ErrorCovariance covariance, double r2, int mostExactUnits) {
        Require.atLeast(1, map.size(), "The number of units");
        this.map = map;
        this.covariance = covariance;
        this.r2 = r2;
        this.mostExactUnits = mostExactUnits;
        this.units = Units.of(map, covariance.kind(), r2);
    }

    /** With the kriging errors' own covariance if the map was kriged here, and independent errors otherwise. */
    public static GeneralisedDistance of(Predictions map) {
        return of(map, map.isKriged() ? ErrorCovariance.kriging() : ErrorCovariance.independent());
    }

    public static GeneralisedDistance of(Predictions map, ErrorCovariance covariance) {
        return new GeneralisedDistance(map, covariance, 1, MOST_EXACT_UNITS);
    }

    /**
     * Sets R², which divides the squared differences between predictions, to allow for a map that is known to be too
     * smooth.
     *
     * @param value above 0 and at most 1; the default, 1, leaves the differences as they are
     */
    public GeneralisedDistance withR2(double value) {
        return new GeneralisedDistance(
                map,
                covariance,
                Require.that(value > 0 && value <= 1, value, "R2", "above 0 and at most 1"),
                mostExactUnits);
    }

    /** The largest frame whose covariances are summed pair by pair. The time for that grows as its square. */
    public GeneralisedDistance withExactLimit(int count) {
        return new GeneralisedDistance(map, covariance, r2, Require.atLeast(0, count, "The limit of exact sums"));
    }

    /** The same distance with covariances summed only between coarse cells: quick, and good for comparing choices. */
    @Internal
    public GeneralisedDistance forComparison(Execution execution) {
        GeneralisedDistance quick = new GeneralisedDistance(map, covariance, r2, 0);
        quick.searchCells = searchCells;
        quick.coarse = coarse(execution);
        quick.fine = quick.coarse;
        return quick;
    }

    /** The same distance with a quarter of the cells, for one of many domains. */
    @Internal
    public GeneralisedDistance withFewerCells() {
        GeneralisedDistance fewer = new GeneralisedDistance(map, covariance, r2, mostExactUnits);
        fewer.searchCells = QUICK_CELLS;
        return fewer;
    }

    /** The same distance with fewer cells, if they serve only to explore, and sums pair by pair have the last word. */
    @Internal
    public GeneralisedDistance exploredCoarsely() {
        return covariance.kind().needsRange() ? withFewerCells() : this;
    }

    /**
     * The distance of {@link #forComparison} among so many units, which are evenly spaced in the order of the predictions. They
     * stand for the whole frame, its tails included.
     */
    @Internal
    public GeneralisedDistance summarised(int count, Execution execution) {
        CellModel whole = coarse(execution);
        int[] order = Vectors.order(whole.units().z());
        int[] positions = IntStream.range(0, count)
                .map(k -> order[(int) ((k + 0.5) * order.length / count)])
                .sorted()
                .toArray();
        GeneralisedDistance summary =
                new GeneralisedDistance(map.select(Vectors.select(whole.rows(), positions)), covariance, r2, 0);
        summary.coarse = whole.select(positions);
        summary.fine = summary.coarse;
        return summary;
    }

    /** The same kind of distance for other values at the same places and with the same correlations, whose cells it reuses. */
    @Internal
    public GeneralisedDistance forMapOfTheSameUnits(Predictions other, Execution execution) {
        CellModel cells = coarse(execution);
        GeneralisedDistance distance = new GeneralisedDistance(other, covariance, r2, mostExactUnits);
        distance.coarse =
                new CellModel(distance.units.select(cells.rows()), cells.rows(), cells.cellOf(), cells.correlation());
        distance.searchCells = searchCells;
        if (needsFinerModel() && size() <= mostExactUnits && fine(execution) instanceof ExactModel exact) {
            distance.fine = exact.forTheSamePlaces(distance.units);
        }
        return distance;
    }

    /** The same distance among some of the units. */
    GeneralisedDistance select(int[] rows) {
        return new GeneralisedDistance(map.select(rows), covariance, r2, mostExactUnits);
    }

    public Predictions map() {
        return map;
    }

    public int size() {
        return map.size();
    }

    /**
     * Computes the objective, and each stratum's expected standard deviation, for strata made by any means.
     *
     * @param strata the stratum of each unit of the map
     */
    public Stratification evaluate(Groups strata) {
        Require.sameSize(size(), strata.rowCount(), "stratum labels");
        Execution execution = Execution.standard();
        Partition partition = new Partition(
                fine(execution), IntStream.range(0, size()).map(strata::groupOf).toArray(), strata.count(), execution);
        return Stratification.of(strata, map.means(), partition.pairSums(), notices());
    }

    Units units() {
        return units;
    }

    /** The cheap model on which starts are compared. */
    synchronized CellModel coarse(Execution execution) {
        if (coarse == null) {
            coarse = switch (covariance.kind()) {
                case INDEPENDENT -> CellModel.independent(units);
                case KRIGING ->
                    CellModel.of(
                            units,
                            searchCells,
                            cells -> cells.withinCells(map.errorCorrelation(cells.representatives())));
                case PRODUCT, MEAN -> decaying(searchCells, execution);
            };
        }
        return coarse;
    }

    /** The best model that the frame's size allows. */
    synchronized CovarianceModel fine(Execution execution) {
        if (fine == null) {
            if (!needsFinerModel()) {
                fine = coarse(execution);
            } else {
                fine = size() <= mostExactUnits
                        ? new ExactModel(units, covariance.decay())
                        : decaying(FINAL_CELLS, execution);
            }
        }
        return fine;
    }

    private boolean needsFinerModel() {
        return covariance.kind().needsRange() && size() > searchCells;
    }

    private CellModel decaying(int cellCount, Execution execution) {
        return CellModel.of(units, cellCount, cells -> cells.meanCorrelation(covariance.decay(), execution));
    }

    List<Notice> notices() {
        if (covariance.kind() == ErrorCovariance.Kind.KRIGING && size() > searchCells) {
            return List.of(Notice.approximation("Correlations between kriging errors are computed for "
                    + Text.count(searchCells, "representative unit") + ", each standing for its neighbours."));
        }
        if (covariance.kind().needsRange() && size() > Math.max(mostExactUnits, FINAL_CELLS)) {
            return List.of(Notice.approximation(
                    "With more than " + Text.count(mostExactUnits, "unit") + ", error covariances are summed between "
                            + Text.count(FINAL_CELLS, "cell") + " of neighbouring units, not pair by pair."));
        }
        return List.of();
    }

    /** Objectives that differ by less than this share count as tied. */
    double tie() {
        return covariance.tie();
    }
}
