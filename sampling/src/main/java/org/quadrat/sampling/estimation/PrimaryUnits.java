package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;

/** The primary sampling unit of each of a design's current rows, from which a domain's degrees of freedom follow. */
final class PrimaryUnits {
    /** What a set of rows covers. It is {@code complete} if all of them were certain to be observed. */
    record Support(int clusters, int degreesOfFreedom, boolean complete) {}

    private final int[] unitOfRow;

    /** Each unit's pool, or −1 for a unit that was not drawn at random. */
    private final int[] poolOfUnit;

    private final boolean[] certain;

    /** The share of the degrees of freedom that is left by the regression of a balanced sample; otherwise 1. */
    private final double freeShare;

    /** @param pools the design's pools, or null for a variance form that knows no strata or clusters */
    PrimaryUnits(SurveyDesign design, @Nullable Pools pools) {
        int[] sampled = design.sampledRows();
        double[] weights = design.weights();
        certain = new boolean[sampled.length];
        freeShare = pools == null || design.degreesOfFreedom() >= pools.degreesOfFreedom()
                ? 1
                : (design.degreesOfFreedom() + 1e-9) / pools.degreesOfFreedom();
        if (pools == null) {
            unitOfRow = Vectors.indices(sampled.length);
            poolOfUnit = new int[sampled.length];
            return;
        }
        Stage first = design.stages().get(0);
        int[] unitOfSampled = new int[first.rowCount()];
        Arrays.fill(unitOfSampled, -1);
        List<Integer> poolOf = new ArrayList<>();
        List<Pool> primary = pools.primary();
        for (int p = 0; p < primary.size(); p++) {
            for (int[] unit : primary.get(p).units()) {
                Arrays.stream(unit).forEach(row -> unitOfSampled[row] = poolOf.size());
                poolOf.add(p);
            }
        }
        Groups strata = design.strata();
        Map<List<Integer>, Integer> others = new HashMap<>();
        for (int row = 0; row < unitOfSampled.length; row++) {
            if (unitOfSampled[row] < 0) {
                int cluster =
                        first.clusters().isPresent() ? first.clusters().get().groupOf(row) : row;
                unitOfSampled[row] = others.computeIfAbsent(
                        List.of(strata.groupOf(row), cluster), key -> poolOf.size() + others.size());
            }
        }
        unitOfRow = Vectors.select(unitOfSampled, sampled);
        poolOfUnit = IntStream.range(0, poolOf.size() + others.size())
                .map(unit -> unit < poolOf.size() ? poolOf.get(unit) : -1)
                .toArray();
        for (int row = 0; row < sampled.length; row++) {
            certain[row] = pools.inclusionProbability(sampled[row]) == 1 && Math.abs(weights[row] - 1) < 1e-9;
        }
    }

    /** @param most the degrees of freedom of the whole design, which no part of it can exceed */
    Support of(int[] rows, int most) {
        BitSet units = new BitSet();
        BitSet pools = new BitSet();
        int random = 0;
        boolean complete = true;
        for (int row : rows) {
            int unit = unitOfRow[row];
            complete &= certain[row];
            if (!units.get(unit) && poolOfUnit[unit] >= 0) {
                pools.set(poolOfUnit[unit]);
                random++;
            }
            units.set(unit);
        }
        int own = (int) ((random - pools.cardinality()) * freeShare);
        return new Support(units.cardinality(), Math.min(most, own), complete);
    }
}
