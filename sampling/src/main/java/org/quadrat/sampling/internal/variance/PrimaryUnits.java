package org.quadrat.sampling.internal.variance;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.quadrat.core.internal.Vectors;

/** The primary sampling unit of each of a design's current rows, from which a domain's degrees of freedom follow. */
public final class PrimaryUnits {
    /** What a set of rows covers. It is {@code complete} if all of them were certain to be observed. */
    public record Support(int clusters, int degreesOfFreedom, boolean complete) {}

    private final int[] unitOfRow;

    /** Each unit's pool, or −1 for a unit that was not drawn at random. */
    private final int[] poolOfUnit;

    private final boolean[] certain;

    /** The share of the degrees of freedom that is left by the regression of a balanced sample; otherwise 1. */
    private final double freeShare;

    /** The arrays are by row, but for the pools, which are by unit. */
    private PrimaryUnits(int[] unitOfRow, int[] poolOfUnit, boolean[] certain, double freeShare) {
        this.unitOfRow = unitOfRow;
        this.poolOfUnit = poolOfUnit;
        this.certain = certain;
        this.freeShare = freeShare;
    }

    /** For a variance form that knows no strata or clusters. */
    public static PrimaryUnits ofSingleRows(int count) {
        return new PrimaryUnits(Vectors.indices(count), new int[count], new boolean[count], 1);
    }

    /**
     * Finds the units of a design's current rows.
     *
     * @param sampled each current row's place among all that were sampled
     * @param degreesOfFreedom those of the design, which a balanced one has fewer of than its pools
     */
    public static PrimaryUnits of(Pools pools, int[] sampled, double[] weights, int degreesOfFreedom) {
        // A row in no primary pool belongs to a first-stage unit that was not drawn at random.
        int[] unitOfSampled = pools.firstStageUnit().clone();
        List<Integer> poolOfUnit = new ArrayList<>(Collections.nCopies(pools.firstStageUnits(), -1));
        List<Pool> primary = pools.primary();
        for (int p = 0; p < primary.size(); p++) {
            for (int[] unit : primary.get(p).units()) {
                Arrays.stream(unit).forEach(row -> unitOfSampled[row] = poolOfUnit.size());
                poolOfUnit.add(p);
            }
        }
        boolean[] certain = new boolean[sampled.length];
        for (int row = 0; row < sampled.length; row++) {
            certain[row] = pools.inclusionProbability(sampled[row]) == 1 && Math.abs(weights[row] - 1) < 1e-9;
        }
        return new PrimaryUnits(
                Vectors.select(unitOfSampled, sampled),
                poolOfUnit.stream().mapToInt(Integer::intValue).toArray(),
                certain,
                degreesOfFreedom >= pools.degreesOfFreedom()
                        ? 1
                        : (degreesOfFreedom + 1e-9) / pools.degreesOfFreedom());
    }

    /** What some rows rest on. Their degrees of freedom cannot exceed {@code most}, those of the whole design. */
    public Support of(int[] rows, int most) {
        BitSet units = new BitSet();
        BitSet pools = new BitSet();
        int random = 0;
        boolean complete = true;
        for (int row : rows) {
            int unit = unitOfRow[row];
            complete &= certain[row];
            if (!units.get(unit)) {
                units.set(unit);
                if (poolOfUnit[unit] >= 0) {
                    pools.set(poolOfUnit[unit]);
                    random++;
                }
            }
        }
        int own = (int) ((random - pools.cardinality()) * freeShare);
        return new Support(units.cardinality(), Math.min(most, own), complete);
    }
}
