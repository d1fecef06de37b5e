package org.quadrat.smallarea.internal.nested;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.SmallCholesky;
import org.quadrat.core.table.Groups;

/**
 * The predictors' weighted means in the finest groups of a nesting, and their cross-products within those groups. They
 * do not depend on the response or on the variances, so a refit does not go back to the units.
 *
 * <p>Nested effects reduce to sums, level by level. A group whose mean has the weight W and the error variance δ·σ_e²,
 * at a level whose variance is r·σ_e², has the shrinkage factor γ = r/(r + δ). It enters its parent's mean with the
 * weight W·(1 − γ) and the variance δ + r. If the weights are the units' precisions, this is generalised least squares.
 */
final class NestedSums {
    /** Groups with the same W and δ have the same γ, so their cross-products are added up once. */
    private record Kind(double total, double errorShare) {}

    private final Nesting nesting;
    private final Groups finest;
    private final double[] weights;
    private final double[] sums;
    private final double[] totals;
    private final double[] errorShares;

    /** The predictors' weighted means, indexed by group and then by predictor. */
    private final double[][] means;

    private final double[][] centred;
    private final double[][] within;

    /** The sum of m·m' over the groups of each kind, under one of those groups. It is empty if kinds save no work. */
    private final Map<Integer, double[][]> productsOfKind;

    /**
     * @param factors those on the standard deviations of the units' errors
     * @param byPrecision whether a group's mean gets the weight W = 1/δ that its precision earns, instead of the sum of its units'
     */
    NestedSums(Nesting nesting, double[][] columns, double[] weights, double[] factors, boolean byPrecision) {
        this.nesting = nesting;
        this.finest = nesting.finest();
        this.weights = weights;
        sums = Vectors.of(finest.count(), d -> Vectors.sum(Vectors.select(weights, finest.members(d))));
        errorShares = Vectors.of(
                finest.count(),
                d -> Arrays.stream(finest.members(d))
                        .mapToDouble(unit -> Vectors.square(weights[unit] * factors[unit] / sums[d]))
                        .sum());
        totals = byPrecision ? Vectors.of(sums.length, d -> 1 / errorShares[d]) : sums;
        double[][] byColumn = Arrays.stream(columns).map(this::meansOf).toArray(double[][]::new);
        means = IntStream.range(0, totals.length)
                .mapToObj(d -> Vectors.of(columns.length, c -> byColumn[c][d]))
                .toArray(double[][]::new);
        centred = IntStream.range(0, columns.length)
                .mapToObj(c -> centre(columns[c], byColumn[c]))
                .toArray(double[][]::new);
        within = Arrays.stream(centred)
                .map(column -> Vectors.of(centred.length, c -> Vectors.dot(column, centred[c])))
                .toArray(double[][]::new);
        productsOfKind = nesting.depth() > 1 ? productsOfKind() : Map.of();
    }

    private Map<Integer, double[][]> productsOfKind() {
        Map<Kind, Integer> firstOfKind = new HashMap<>();
        int[] first = new int[totals.length];
        Arrays.setAll(first, d -> firstOfKind.computeIfAbsent(new Kind(totals[d], errorShares[d]), kind -> d));
        Map<Integer, double[][]> products = new TreeMap<>();
        if (firstOfKind.size() <= totals.length / 4) {
            int p = centred.length;
            for (int d = 0; d < first.length; d++) {
                double[][] sum = products.computeIfAbsent(first[d], group -> new double[p][p]);
                for (int c = 0; c < p; c++) {
                    Vectors.addScaled(sum[c], means[d][c], means[d]);
                }
            }
        }
        return products;
    }

    private double[] meansOf(double[] values) {
        double[] own = new double[sums.length];
        for (int unit = 0; unit < values.length; unit++) {
            own[finest.groupOf(unit)] += weights[unit] * values[unit] / sums[finest.groupOf(unit)];
        }
        return own;
    }

    /** The expectation of the weighted squares within the finest groups, in units of σ_e². Without weights it is the units less the groups. */
    double degreesWithin(double[] factors) {
        return Vectors.sum(weights.length, unit -> {
            int group = finest.groupOf(unit);
            return weights[unit]
                    * (Vectors.square(factors[unit]) * (1 - 2 * weights[unit] / sums[group]) + errorShares[group]);
        });
    }

    private double[] centre(double[] values, double[] groupMeans) {
        return Vectors.of(
                values.length, unit -> Math.sqrt(weights[unit]) * (values[unit] - groupMeans[finest.groupOf(unit)]));
    }

    /** The groups of one level: their W, δ and γ, and the weighted means of their predictors and their response. */
    record Tier(double[] totals, double[] errorShares, double[] gamma, double[][] means, double[] responseMeans) {}

    /**
     * The weighted least squares fit at given variance ratios.
     *
     * @param tiers the groups of each level, from the coarsest
     */
    record Solution(
            double[] coefficients, double residualSquares, double logDeterminant, SmallCholesky factor, Tier[] tiers) {}

    /** The group means and cross-products of one response. */
    final class Response {
        private final double[] responseMeans;
        private final double[] products;
        private final double squares;

        Response(double[] y) {
            responseMeans = meansOf(y);
            double[] deviations = centre(y, responseMeans);
            products = Vectors.of(centred.length, c -> Vectors.dot(centred[c], deviations));
            squares = Vectors.dot(deviations, deviations);
        }

        /** Solves for weights that are precisions, where δ = 1/W. The ratios are each level's variance over σ_e². */
        Solution solveByPrecisions(double[] ratios) {
            double ratio = ratios[ratios.length - 1];
            return solve(ratios, Vectors.of(totals.length, d -> ratio * totals[d] / (1 + ratio * totals[d])));
        }

        /** Solves You and Rao's estimating equations, which hold for any weights. */
        Solution solve(double[] ratios) {
            return solve(ratios, shrinkage(ratios[ratios.length - 1], errorShares));
        }

        /**
         * Deviations within the finest groups count in full, and the means of those groups with the weight W·(1 − γ).
         * Each group of a higher level then takes W·γ times its own mean's cross-product away.
         */
        private Solution solve(double[] ratios, double[] finestGamma) {
            int p = centred.length;
            int last = ratios.length - 1;
            Tier[] tiers = new Tier[ratios.length];
            tiers[last] = new Tier(totals, errorShares, finestGamma, means, responseMeans);
            SmallCholesky factor = new SmallCholesky(p);
            double[] right = products.clone();
            double total = squares;
            IntStream.range(0, p).forEach(c -> System.arraycopy(within[c], 0, factor.row(c), 0, p));
            productsOfKind.forEach((d, sum) -> {
                for (int c = 0; c < p; c++) {
                    Vectors.addScaled(factor.row(c), totals[d] * (1 - finestGamma[d]), sum[c]);
                }
            });
            for (int level = last; level >= 0; level--) {
                if (level < last) {
                    tiers[level] = parentsOf(tiers[level + 1], level, ratios);
                }
                Tier tier = tiers[level];
                boolean isAdded = level == last && !productsOfKind.isEmpty();
                for (int d = 0; d < tier.totals.length; d++) {
                    double weight = tier.totals[d] * ((level == last ? 1 : 0) - tier.gamma[d]);
                    for (int c = 0; c < p && !isAdded; c++) {
                        Vectors.addScaled(factor.row(c), weight * tier.means[d][c], tier.means[d]);
                    }
                    Vectors.addScaled(right, weight * tier.responseMeans[d], tier.means[d]);
                    total += weight * tier.responseMeans[d] * tier.responseMeans[d];
                }
            }
            if (!factor.factor(p)) {
                throw new InputException(
                        "The predictors cannot be told apart from the area effects. Leave out any that only identify areas.",
                        "formula");
            }
            factor.whiten(right);
            double residualSquares = total - Vectors.dot(right, right);
            factor.solveTransposed(right);
            return new Solution(
                    right, residualSquares, 2 * Vectors.sum(p, c -> Math.log(factor.row(c)[c])), factor, tiers);
        }
    }

    private static double[] shrinkage(double ratio, double[] errorShares) {
        return Vectors.of(errorShares.length, d -> ratio / (ratio + errorShares[d]));
    }

    /** Adds up the groups of the level after the given one into their parents. */
    private Tier parentsOf(Tier children, int level, double[] ratios) {
        int count = nesting.groups(level).count();
        int[] parent = nesting.parents[level + 1];
        double[] parentTotals = new double[count];
        double[] shares = new double[count];
        double[] responses = new double[count];
        double[][] predictors = new double[count][centred.length];
        for (int d = 0; d < parent.length; d++) {
            parentTotals[parent[d]] += children.totals[d] * (1 - children.gamma[d]);
        }
        for (int d = 0; d < parent.length; d++) {
            double part = children.totals[d] * (1 - children.gamma[d]) / parentTotals[parent[d]];
            shares[parent[d]] += part * part * (children.errorShares[d] + ratios[level + 1]);
            responses[parent[d]] += part * children.responseMeans[d];
            Vectors.addScaled(predictors[parent[d]], part, children.means[d]);
        }
        return new Tier(parentTotals, shares, shrinkage(ratios[level], shares), predictors, responses);
    }
}
