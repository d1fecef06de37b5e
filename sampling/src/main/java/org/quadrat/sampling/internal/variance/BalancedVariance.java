package org.quadrat.sampling.internal.variance;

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
import org.quadrat.sampling.internal.calibration.KnownTotals;

/**
 * The variance estimator of a balanced sample.
 *
 * <p>The first stage's weighted totals are regressed, with the weights 1 − π, on the strata and on the weighted totals
 * of the auxiliary variables, and only the residuals e count as error (Deville and Tillé 2005). If the sample was also
 * spread, each residual is compared with the mean of those of its 2(p + 1) nearest neighbours in the stratum.
 * Balance on p variables spreads a sample only among p + 1 units (Grafström and Tillé 2013), which need not be its
 * nearest. Later stages add their usual terms, on the units' own residuals.
 */
public final class BalancedVariance implements ToDoubleFunction<double[]> {
    /** A unit that is fitted exactly has only rounding for a residual, which must not be magnified. */
    private static final double LEAST_LEFT = 1e-3;

    private final Pools pools;
    private final double[] weights;
    private final KnownTotals byRow;
    private final @Nullable UnaryOperator<double[]> rowRegression;
    private final List<int[]> units;
    private final double[] corrections;
    private final KnownTotals byUnit;
    private final UnaryOperator<double[]> unitRegression;

    /** Each first-stage unit's nearest neighbours; none, if the sample was not spread or it is alone in its pool. */
    private final int[][] neighbours;

    private final double[] inflation;
    private final int slopes;
    private final int poolCount;
    private final int[] poolSizes;

    public BalancedVariance(Pools pools, double[] weights, KnownTotals auxiliaries, @Nullable Points spread) {
        this.pools = pools;
        this.weights = weights;
        List<Pool> first =
                pools.all().stream().filter(pool -> pool.stage() == 0).toList();
        poolCount = first.size();
        poolSizes = first.stream().mapToInt(Pool::size).toArray();
        units = first.stream().flatMap(pool -> pool.units().stream()).toList();
        corrections = first.stream()
                .flatMapToDouble(pool -> Arrays.stream(pool.inclusionProbabilities()))
                .map(p -> 1 - p)
                .toArray();
        byRow = auxiliaries;
        rowRegression = poolCount < pools.all().size() && !auxiliaries.names().isEmpty() ? byRow.solver(weights) : null;
        byUnit = unitVariables(first, auxiliaries);
        unitRegression = units.isEmpty() ? UnaryOperator.identity() : byUnit.solver(corrections);
        slopes = units.isEmpty()
                ? 0
                : byUnit.rank(corrections)
                        - (int) first.stream().filter(pool -> pool.size() > 1).count();
        inflation = inflation(first);
        neighbours = new int[units.size()][0];
        if (spread != null) {
            findNeighbours(first, spread);
        }
    }

    /** A constant for each pool, then the auxiliaries. A lonely unit gets no constant, which would explain it exactly. */
    private KnownTotals unitVariables(List<Pool> first, KnownTotals auxiliaries) {
        int[] poolOf = IntStream.range(0, poolCount)
                .flatMap(h -> IntStream.range(0, first.get(h).size()).map(u -> h))
                .toArray();
        List<KnownTotals.Variable> variables = new ArrayList<>(List.of(new KnownTotals.Variable(
                poolOf, Vectors.of(poolOf.length, u -> first.get(poolOf[u]).size() > 1 ? 1 : 0))));
        for (KnownTotals.Variable variable : byRow.variables()) {
            variables.add(new KnownTotals.Variable(
                    units.stream()
                            .mapToInt(rows -> poolCount + variable.target()[rows[0]])
                            .toArray(),
                    unitTotals(Vectors.of(weights.length, row -> weights[row] * variable.amount()[row]))));
        }
        List<String> names = Stream.concat(first.stream().map(Pool::name), auxiliaries.names().stream())
                .toList();
        return new KnownTotals(units.size(), names, new double[names.size()], variables);
    }

    /**
     * A unit with the leverage h draws the regression towards itself, which leaves its residual 1 − h of its variance.
     * Each residual is scaled to make up for the part of that loss which is due to the slopes.
     */
    private double[] inflation(List<Pool> first) {
        double[] factors = Vectors.of(units.size(), u -> 1);
        if (slopes == 0) {
            return factors;
        }
        int size = byUnit.names().size();
        double[][] inverse = IntStream.range(0, size)
                .mapToObj(j -> unitRegression.apply(Vectors.of(size, k -> j == k ? 1 : 0)))
                .toArray(double[][]::new);
        int start = 0;
        for (Pool pool : first) {
            double sum = Vectors.sum(Arrays.copyOfRange(corrections, start, start + pool.size()));
            for (int u = start; u < start + pool.size(); u++) {
                double leverage = 0;
                for (KnownTotals.Variable a : byUnit.variables()) {
                    for (KnownTotals.Variable b : byUnit.variables()) {
                        leverage +=
                                corrections[u] * a.amount()[u] * b.amount()[u] * inverse[a.target()[u]][b.target()[u]];
                    }
                }
                double ofConstant = pool.size() > 1 ? corrections[u] / sum : 0;
                factors[u] = Math.sqrt((1 - ofConstant) / Math.max(LEAST_LEFT, 1 - leverage));
            }
            start += pool.size();
        }
        return factors;
    }

    private void findNeighbours(List<Pool> first, Points spread) {
        int start = 0;
        for (Pool pool : first) {
            Points points = spread.select(
                    pool.units().stream().mapToInt(rows -> rows[0]).toArray());
            int wanted = Math.min(2 * (slopes + 1), pool.size() - 1);
            KdTree.Search search = new KdTree(points).search(wanted + 1);
            int offset = start;
            for (int u = 0; u < pool.size(); u++) {
                int self = u;
                neighbours[start + u] = IntStream.range(0, search.nearest(points, u))
                        .map(search::index)
                        .filter(other -> other != self)
                        .limit(wanted)
                        .map(other -> offset + other)
                        .toArray();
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
    public int slopes() {
        return slopes;
    }

    /** Whether enough first-stage units are left over from the regression to show any error. */
    public boolean isEstimable() {
        return slopes == 0 || units.size() - poolCount > slopes;
    }

    @Override
    public double applyAsDouble(double[] scores) {
        double[] own = rowResiduals(scores);
        return firstStage(unitTotals(own)) + pools.variance(own, pool -> pool.stage() > 0);
    }

    private double[] rowResiduals(double[] scores) {
        if (rowRegression == null) {
            return scores;
        }
        double[] fitted = byRow.times(rowRegression.apply(byRow.estimates(scores)));
        return Vectors.of(scores.length, row -> scores[row] - weights[row] * fitted[row]);
    }

    private double[] fittedTo(double[] totals) {
        return byUnit.times(
                unitRegression.apply(byUnit.estimates(Vectors.of(totals.length, u -> corrections[u] * totals[u]))));
    }

    /** Scores whose total in each first-stage unit is that unit's residual. */
    public double[] unexplained(double[] scores) {
        double[] own = rowResiduals(scores).clone();
        double[] totals = unitTotals(own);
        double[] fitted = totals.length == 0 ? totals : fittedTo(totals);
        for (int u = 0; u < totals.length; u++) {
            own[units.get(u)[0]] += (totals[u] - fitted[u]) * inflation[u] - totals[u];
        }
        return own;
    }

    /**
     * The cube method leaves about p of n clusters to chance. Calibration removes that imbalance with the households'
     * coefficients, so the share p/n of what only the clusters' own coefficients explain stays in the error.
     */
    private double leftByLanding(double[] fitted) {
        if (rowRegression == null) {
            return 0;
        }
        double explained = 0;
        int start = 0;
        for (int size : poolSizes) {
            double[] own = Arrays.copyOfRange(fitted, start, start + size);
            double[] shares = Arrays.copyOfRange(corrections, start, start + size);
            double mean = Vectors.dot(shares, own) / Vectors.sum(shares);
            explained += Vectors.sum(size, u -> shares[u] * Vectors.square(own[u] - mean));
            start += size;
        }
        return explained * slopes / fitted.length;
    }

    private double firstStage(double[] totals) {
        int n = totals.length;
        if (n == 0) {
            return 0;
        }
        double[] fitted = fittedTo(totals);
        double[] residuals = Vectors.of(n, u -> (totals[u] - fitted[u]) * inflation[u]);
        double free = Math.max(1, n - poolCount);
        // Differences lose nothing to the pools' constants, but plain squares lose a degree of freedom to each.
        return leftByLanding(fitted)
                + Vectors.sum(
                        n,
                        u -> corrections[u]
                                * (neighbours[u].length == 0
                                        ? Vectors.square(residuals[u]) * n / free
                                        : Vectors.square(residuals[u]
                                                        - Vectors.mean(Vectors.select(residuals, neighbours[u])))
                                                * neighbours[u].length
                                                / (neighbours[u].length + 1)));
    }
}
