package org.quadrat.smallarea.arealevel;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.internal.Block;
import org.quadrat.smallarea.internal.Sparse;
import org.quadrat.smallarea.internal.SparseFactor;

/** Effects that are correlated only within an area, so that G is itself sparse. Its derivatives are central differences. */
final class GroupedEffects implements Effects {
    private final Function<double[], Sparse> model;
    private final double[] theta;
    private final Sparse covariance;

    GroupedEffects(Function<double[], Sparse> model, double[] theta) {
        this.model = model;
        this.theta = theta;
        covariance = model.apply(theta);
    }

    @Override
    public Block times(Block vectors) {
        return covariance.times(vectors);
    }

    private record Factored(SparseFactor factor) implements Total {
        @Override
        public double logDeterminant() {
            return factor.logDeterminant();
        }

        @Override
        public Block solve(Block vectors) {
            return factor.solve(vectors);
        }

        @Override
        public Block whitened(Block vectors) {
            return factor.whitened(vectors);
        }
    }

    @Override
    public Optional<Total> plus(SamplingErrors errors) {
        Sparse ofSampled = covariance.movedTo(errors.places(), errors.sampled().length);
        // With three or more responses, pairwise correlations can be jointly impossible. Such parameters are ruled out
        // here, because adding the sampling errors could still give a positive definite total.
        if (theta.length > 3
                && SparseFactor.of(ofSampled.plus(1e-8, errors.covariance())).isEmpty()) {
            return Optional.empty();
        }
        return SparseFactor.of(ofSampled.plus(1, errors.covariance())).map(Factored::new);
    }

    @Override
    public Function<Block, Derivatives> derivatives(double[] steps) {
        List<Sparse> slopes = IntStream.range(0, theta.length)
                .mapToObj(k -> slope(theta, k, steps))
                .toList();
        List<List<Sparse>> curvatures = IntStream.range(0, theta.length)
                .mapToObj(k -> IntStream.rangeClosed(0, k)
                        .mapToObj(l -> slope(moved(theta, l, steps[l]), k, steps)
                                .plus(-1, slope(moved(theta, l, -steps[l]), k, steps))
                                .times(0.5))
                        .toList())
                .toList();
        return vectors -> new Derivatives() {
            @Override
            public Block slope(int k) {
                return slopes.get(k).times(vectors);
            }

            @Override
            public double[] curvature(int k, int l) {
                return vectors.products(
                        curvatures.get(Math.max(k, l)).get(Math.min(k, l)).times(vectors));
            }
        };
    }

    private Sparse slope(double[] at, int k, double[] steps) {
        return model.apply(moved(at, k, steps[k]))
                .plus(-1, model.apply(moved(at, k, -steps[k])))
                .times(0.5);
    }

    private static double[] moved(double[] at, int k, double step) {
        return Vectors.of(at.length, j -> j == k ? at[j] + step : at[j]);
    }

    @Override
    public Optional<UnaryOperator<double[]>> simulation(double unit) {
        // The covariance of a boundary fit is singular. A tiny addition to its diagonal lets it be factored.
        double[] sizes = Arrays.stream(covariance.diagonal())
                .map(variance -> unit + variance)
                .toArray();
        return SparseFactor.inOrder(covariance.plus(1e-9, Sparse.diagonal(sizes)), false)
                .map(factor -> factor::withCovariance);
    }
}
