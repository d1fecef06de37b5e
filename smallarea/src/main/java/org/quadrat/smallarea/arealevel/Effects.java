package org.quadrat.smallarea.arealevel;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.quadrat.smallarea.internal.Block;

/** The covariance G of all rows' effects at given parameters. It is only ever applied to vectors, since it may be too large to hold. */
interface Effects {
    /** The covariance V = G + Ψ of the sampled rows' direct estimates. */
    interface Total {
        double logDeterminant();

        /** V⁻¹v. */
        Block solve(Block vectors);

        /** A linear image of v, perhaps with more rows, whose squared length is v'V⁻¹v. */
        Block whitened(Block vectors);
    }

    /** What the derivatives of G make of some vectors a. */
    interface Derivatives {
        /** G_k·a, for the first derivative by parameter k. */
        Block slope(int k);

        /** a'G_kl·a for each vector, for the second derivative by parameters k and l. */
        double[] curvature(int k, int l);
    }

    Block times(Block vectors);

    /** Empty if the parameters are impossible. */
    Optional<Total> plus(SamplingErrors errors);

    /** Derivatives are taken per step, which is a small change in each parameter. */
    Function<Block, Derivatives> derivatives(double[] steps);

    /**
     * Turns standard normal values into effects. It is empty if the parameters are impossible.
     *
     * @param unit the size of a typical variance
     */
    Optional<UnaryOperator<double[]>> simulation(double unit);
}
