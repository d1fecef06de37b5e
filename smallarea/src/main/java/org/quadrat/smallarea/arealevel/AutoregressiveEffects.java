package org.quadrat.smallarea.arealevel;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Neighbours;
import org.quadrat.smallarea.internal.Block;
import org.quadrat.smallarea.internal.Sparse;
import org.quadrat.smallarea.internal.SparseFactor;

/**
 * The effects of a simultaneous autoregression: G = A·Q⁻¹, with Q = B'B and B = I − ρW. G is full, but Q is sparse.
 *
 * <p>Let Z pick the sampled rows, and H = Q + A·Z'Ψ⁻¹Z. Then V⁻¹ = Ψ⁻¹ − A·Ψ⁻¹Z·H⁻¹·Z'Ψ⁻¹, and |V| = |Ψ|·|H|/|Q|.
 */
final class AutoregressiveEffects implements Effects {
    /** The standardised weights W, with W + W' and W'W. */
    record Links(Sparse weights, Sparse bothWays, Sparse squared) {
        static Links of(Neighbours neighbours) {
            Sparse weights = Sparse.of(
                    neighbours.size(),
                    entries -> IntStream.range(0, neighbours.size()).forEach(row -> {
                        double[] sum = {0};
                        neighbours.forEach(row, (other, weight) -> sum[0] += weight);
                        neighbours.forEach(row, (other, weight) -> entries.add(row, other, weight / sum[0]));
                    }));
            return new Links(
                    weights,
                    weights.plus(1, weights.transposed()),
                    weights.transposed().times(weights));
        }
    }

    private final Links links;
    private final double variance;
    private final double rho;
    private final Sparse precision;
    private final SparseFactor factor;

    AutoregressiveEffects(Links links, double variance, double rho) {
        this.links = links;
        this.variance = variance;
        this.rho = rho;
        precision = Sparse.diagonal(Vectors.filled(links.weights.size(), 1))
                .plus(-rho, links.bothWays)
                .plus(rho * rho, links.squared);
        // The rows of W add up to at most 1, so B is invertible for every |ρ| < 1.
        factor = SparseFactor.of(precision).orElseThrow();
    }

    @Override
    public Block times(Block vectors) {
        return factor.solve(vectors).times(variance);
    }

    @Override
    public Optional<Total> plus(SamplingErrors errors) {
        return SparseFactor.of(precision.plus(variance, errors.precision().movedTo(errors.sampled(), precision.size())))
                .map(joint -> new WithErrors(errors, joint));
    }

    private final class WithErrors implements Total {
        private final SamplingErrors errors;
        private final SparseFactor joint;

        WithErrors(SamplingErrors errors, SparseFactor joint) {
            this.errors = errors;
            this.joint = joint;
        }

        @Override
        public double logDeterminant() {
            return errors.factor().logDeterminant() + joint.logDeterminant() - factor.logDeterminant();
        }

        /** The effects that best explain v, divided by A. */
        private Block effects(Block vectors) {
            return joint.solve(errors.precision().times(vectors).select(errors.places()));
        }

        private Block unexplained(Block vectors, Block effects) {
            return vectors.plus(-variance, effects.select(errors.sampled()));
        }

        @Override
        public Block solve(Block vectors) {
            return errors.precision().times(unexplained(vectors, effects(vectors)));
        }

        /** The standardised errors, and below them the standardised innovations of the effects. */
        @Override
        public Block whitened(Block vectors) {
            Block effects = effects(vectors);
            return errors.factor()
                    .whitened(unexplained(vectors, effects))
                    .above(effects.plus(-rho, links.weights.times(effects)).times(Math.sqrt(variance)));
        }
    }

    /** With C = Q⁻¹ and dots for derivatives by ρ, Ċ = −CQ̇C and C̈ = 2CQ̇CQ̇C − CQ̈C. */
    @Override
    public Function<Block, Derivatives> derivatives(double[] steps) {
        Sparse change = links.bothWays.times(-1).plus(2 * rho, links.squared);
        return vectors -> {
            Block once = factor.solve(vectors);
            Block changed = change.times(once);
            Block twice = factor.solve(changed);
            return new Derivatives() {
                @Override
                public Block slope(int k) {
                    return k == 0 ? once.times(steps[0]) : twice.times(-variance * steps[1]);
                }

                @Override
                public double[] curvature(int k, int l) {
                    double[] sums = new double[vectors.width()];
                    double scale = steps[k] * steps[l];
                    if (k != l) {
                        Vectors.addScaled(sums, -scale, once.products(changed));
                    } else if (k == 1) {
                        Block spread = links.weights.times(once);
                        Vectors.addScaled(sums, 2 * variance * scale, changed.products(twice));
                        Vectors.addScaled(sums, -2 * variance * scale, spread.products(spread));
                    }
                    return sums;
                }
            };
        };
    }

    /** Factoring Q backwards gives the ordinary Cholesky factor of G, and so a seed's usual draws. Past a size, it would not stay sparse. */
    @Override
    public Optional<UnaryOperator<double[]>> simulation(double unit) {
        return (precision.size() <= MixedModel.MOST_DENSE_ROWS
                        ? SparseFactor.inOrder(precision, true)
                        : Optional.of(factor))
                .map(own -> normal -> Arrays.stream(own.withPrecision(normal))
                        .map(value -> Math.sqrt(variance) * value)
                        .toArray());
    }
}
