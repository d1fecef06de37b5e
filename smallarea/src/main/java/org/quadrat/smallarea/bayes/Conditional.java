package org.quadrat.smallarea.bayes;

import edu.emory.mathcs.csparsej.tdouble.Dcs_common;
import edu.emory.mathcs.csparsej.tdouble.Dcs_lsolve;
import edu.emory.mathcs.csparsej.tdouble.Dcs_ltsolve;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;

/**
 * The normal distribution of the latent vector x, given the hyperparameters θ and Gaussian observations, under the
 * sum-to-zero constraints Ax = 0.
 *
 * <p>Let LL' be the Cholesky factorisation of its precision, and b the precision times the unconstrained mean. Then x =
 * L'⁻¹Π(L⁻¹b + z) for a standard normal z, where Π projects out the columns of L⁻¹A'.
 */
final class Conditional {
    /** The log density of θ with x integrated out, up to a constant. */
    final double logDensity;

    private final Dcs_common.Dcs factor;
    private final int[] position;
    private final LeastSquares constraints;
    private final double[] whitenedShift;

    /**
     * Prepares the distribution from its factored precision.
     *
     * @param position each element's place in the fill-reducing order of the factor
     * @param sums the rows of A
     * @param shift the vector b
     * @param joint gives the joint log density of θ, x and the observations, as a function of x
     */
    Conditional(
            Dcs_common.Dcs factor, int[] position, double[][] sums, double[] shift, ToDoubleFunction<double[]> joint) {
        this.factor = factor;
        this.position = position;
        constraints = new LeastSquares(Arrays.stream(sums).map(this::forward).toArray(double[][]::new));
        whitenedShift = forward(shift);
        double logDiagonal = 0;
        for (int k = 0; k < position.length; k++) {
            logDiagonal += Math.log(factor.x[factor.p[k]]);
        }
        logDensity =
                joint.applyAsDouble(at(new double[position.length])) - logDiagonal - constraints.logDeterminant() / 2;
    }

    private double[] forward(double[] vector) {
        double[] permuted = new double[vector.length];
        for (int k = 0; k < vector.length; k++) {
            permuted[position[k]] = vector[k];
        }
        Dcs_lsolve.cs_lsolve(factor, permuted);
        return permuted;
    }

    /** Returns the x that corresponds to the standard normal vector z. At z = 0 it is the mean. */
    double[] at(double[] z) {
        double[] sum = z.clone();
        Vectors.addScaled(sum, 1, whitenedShift);
        double[] projected = constraints.residuals(sum);
        Dcs_ltsolve.cs_ltsolve(factor, projected);
        return Vectors.select(projected, position);
    }

    /** Converts a gradient with respect to x into one with respect to z, by the chain rule. */
    double[] pullBack(double[] gradient) {
        return constraints.residuals(forward(gradient));
    }
}
