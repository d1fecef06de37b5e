package org.quadrat.sampling.internal.variance;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/** The variance of {@link Pools#variance}, which for a domain's scores takes a time that does not depend on the other rows. */
public final class PooledVariance implements ToDoubleFunction<double[]> {
    private final Pools pools;

    /** The units of all pools are numbered in one run, and these are where each pool's begin. */
    private final int[] starts;

    private final int[] poolOfUnit;

    /** By stage and row, the row's unit. Rows in no pool of that stage share one more. */
    private final int[][] unitOfRow;

    public PooledVariance(Pools pools) {
        this.pools = pools;
        List<Pool> all = pools.all();
        starts = new int[all.size() + 1];
        IntStream.range(0, all.size())
                .forEach(h -> starts[h + 1] = starts[h] + all.get(h).size());
        poolOfUnit = new int[starts[all.size()]];
        unitOfRow = new int[all.stream().mapToInt(Pool::stage).max().orElse(-1) + 1][pools.firstStageUnit().length];
        Arrays.stream(unitOfRow).forEach(units -> Arrays.fill(units, starts[all.size()]));
        for (int h = 0; h < all.size(); h++) {
            Pool pool = all.get(h);
            Arrays.fill(poolOfUnit, starts[h], starts[h + 1], h);
            for (int u = 0; u < pool.size(); u++) {
                for (int row : pool.units().get(u)) {
                    unitOfRow[pool.stage()][row] = starts[h] + u;
                }
            }
        }
    }

    @Override
    public double applyAsDouble(double[] scores) {
        return pools.variance(scores);
    }

    /** The variance when only these rows have scores. */
    public double of(int[] rows, double[] scores) {
        double[][] totals = new double[pools.all().size()][];
        for (int[] units : unitOfRow) {
            for (int i = 0; i < rows.length; i++) {
                int unit = units[rows[i]];
                if (unit < poolOfUnit.length) {
                    int h = poolOfUnit[unit];
                    totals[h] = totals[h] == null ? new double[starts[h + 1] - starts[h]] : totals[h];
                    totals[h][unit - starts[h]] += scores[i];
                }
            }
        }
        // A pool without scores adds nothing, unless it has one unit and is measured from the grand mean.
        return pools.variance(
                Vectors.sum(scores),
                h -> totals[h] != null ? totals[h] : new double[starts[h + 1] - starts[h] == 1 ? 1 : 0]);
    }
}
