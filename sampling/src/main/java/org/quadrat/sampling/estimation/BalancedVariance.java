package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.Points;

/**
 * The variance estimator of {@link VarianceForm#balanced}.
 *
 * <p>The first stage's weighted totals are regressed, with the weights 1 − π, on the strata and on the weighted totals
 * of the auxiliary variables, and only the residuals e count as error (Deville and Tillé 2005). If the sample was also
 * spread, each residual is compared with that of its nearest neighbour in the stratum (Grafström and Tillé 2013). Later
 * stages add their usual terms, on the units' own residuals.
 */
final class BalancedVariance implements ToDoubleFunction<double[]> {
    private final Pools pools;
    private final double[] weights;
    private final Benchmarks byRow;
    private final @Nullable UnaryOperator<double[]> rowRegression;
    private final List<int[]> units;
    private final double[] corrections;
    private final Benchmarks byUnit;
    private final UnaryOperator<double[]> unitRegression;

    /** Each first-stage unit's nearest neighbour; itself, if the sample was not spread or it is alone in its pool. */
    private final int[] neighbours;

    private final int slopes;
    private final int poolCount;

    BalancedVariance(Pools pools, double[] weights, Auxiliaries auxiliaries, @Nullable Spread spread) {
        this.pools = pools;
        this.weights = weights;
        List<Pool> first =
                pools.all().stream().filter(pool -> pool.stage() == 0).toList();
        poolCount = first.size();
        units = first.stream().flatMap(pool -> pool.units().stream()).toList();
        corrections = first.stream()
                .flatMapToDouble(pool -> Arrays.stream(pool.inclusionProbabilities()))
                .map(p -> 1 - p)
                .toArray();
        byRow = auxiliaries.benchmarks();
        rowRegression = poolCount < pools.all().size() && !auxiliaries.names().isEmpty() ? byRow.solver(weights) : null;
        byUnit = unitVariables(first, auxiliaries);
        unitRegression = units.isEmpty() ? UnaryOperator.identity() : byUnit.solver(corrections);
        slopes = units.isEmpty()
                ? 0
                : byUnit.rank(corrections)
                        - (int) first.stream().filter(pool -> pool.size() > 1).count();
        neighbours = Vectors.indices(units.size());
        if (spread != null) {
            findNeighbours(first, spread);
        }
    }

    /** A constant for each pool, then the auxiliaries. A lonely unit gets no constant, which would explain it exactly. */
    private Benchmarks unitVariables(List<Pool> first, Auxiliaries auxiliaries) {
        int[] poolOf = IntStream.range(0, poolCount)
                .flatMap(h -> IntStream.range(0, first.get(h).size()).map(u -> h))
                .toArray();
        List<Benchmarks.Variable> variables = new ArrayList<>(List.of(new Benchmarks.Variable(
                poolOf, Vectors.of(poolOf.length, u -> first.get(poolOf[u]).size() > 1 ? 1 : 0))));
        for (Benchmarks.Variable variable : byRow.variables()) {
            variables.add(new Benchmarks.Variable(
                    units.stream()
                            .mapToInt(rows -> poolCount + variable.benchmark()[rows[0]])
                            .toArray(),
                    unitTotals(Vectors.of(weights.length, row -> weights[row] * variable.amount()[row]))));
        }
        List<String> names = Stream.concat(first.stream().map(Pool::name), auxiliaries.names().stream())
                .toList();
        return new Benchmarks(units.size(), names, new double[names.size()], variables);
    }

    private void findNeighbours(List<Pool> first, Spread spread) {
        int start = 0;
        for (Pool pool : first) {
            Points points =
                    Points.of(pool.size(), u -> spread.position(pool.units().get(u)[0]));
            KdTree.Search search = new KdTree(points).search(2);
            for (int u = 0; u < pool.size() && pool.size() > 1; u++) {
                search.nearest(points, u);
                neighbours[start + u] = start + search.index(search.index(0) == u ? 1 : 0);
            }
            start += pool.size();
        }
    }

    private double[] unitTotals(double[] scores) {
        double[] totals = new double[units.size()];
        for (int u = 0; u < totals.length; u++) {
            for (int row : units.get(u)) {
                totals[u] += scores[row];
            }
        }
        return totals;
    }

    /** The degrees of freedom that the regression on the auxiliaries uses up. */
    int slopes() {
        return slopes;
    }

    /** Whether enough first-stage units are left over from the regression to show any error. */
    boolean isEstimable() {
        return slopes == 0 || units.size() - poolCount > slopes;
    }

    @Override
    public double applyAsDouble(double[] scores) {
        double[] own = scores;
        if (rowRegression != null) {
            double[] fitted = byRow.times(rowRegression.apply(byRow.estimates(scores)));
            own = Vectors.of(scores.length, row -> scores[row] - weights[row] * fitted[row]);
        }
        return firstStage(unitTotals(own)) + pools.variance(own, pool -> pool.stage() > 0);
    }

    private double firstStage(double[] totals) {
        int n = totals.length;
        if (n == 0) {
            return 0;
        }
        double[] fitted =
                byUnit.times(unitRegression.apply(byUnit.estimates(Vectors.of(n, u -> corrections[u] * totals[u]))));
        double[] residuals = Vectors.of(n, u -> totals[u] - fitted[u]);
        double free = Math.max(1, n - poolCount);
        // Differences lose nothing to the pools' constants, but plain squares lose a degree of freedom to each.
        return free
                / Math.max(1, free - slopes)
                * Vectors.sum(
                        n,
                        u -> corrections[u]
                                * (neighbours[u] == u
                                        ? Vectors.square(residuals[u]) * n / free
                                        : Vectors.square(residuals[u] - residuals[neighbours[u]]) / 2));
    }
}
