package org.quadrat.smallarea.arealevel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.smallarea.internal.Dense;
import org.quadrat.smallarea.internal.Spectrum;

/**
 * Several Fay–Herriot models with the same predictors, whose area effects have the covariance Σ and whose sampling errors
 * have the covariance ψ·K.
 *
 * <p>One matrix T makes K = TT' and Σ = TΛT' with a diagonal Λ. The components T⁻¹z of the responses z then follow
 * independent Fay–Herriot models, with the sampling variances ψ and the area variances Λ. That makes the time linear in the
 * number of areas.
 *
 * @param basis the matrix T
 * @param variances the diagonal of Λ
 * @param components the weighted regression of each component
 */
record JointFit(
        DMatrixRMaj basis, double[] variances, List<WeightedFit> components, double deviance, boolean converged) {

    private static final int MOST_STEPS = 200;
    private static final int MOST_HALVINGS = 20;

    /**
     * Estimates Σ by Fisher scoring. In the components' own coordinates the information is diagonal. A step that leaves a
     * negative variance is cut off at 0, and one that lowers the likelihood is halved.
     *
     * @param responses by response and then by area
     * @param shape the Cholesky factor of K
     * @param restricted whether the likelihood is REML's
     */
    static JointFit of(double[][] x, double[][] responses, double[] psi, Cholesky shape, boolean restricted) {
        int count = responses.length;
        double[][] lower = IntStream.range(0, count)
                .mapToObj(j -> shape.coloured(Vectors.of(count, i -> i == j ? 1 : 0)))
                .toArray(double[][]::new);
        BiFunction<DMatrixRMaj, double[], JointFit> at =
                (basis, variances) -> at(x, responses, psi, shape, basis, variances, restricted);
        JointFit fit =
                at.apply(Dense.of(count, count, (i, j) -> lower[j][i]), Vectors.of(count, j -> Vectors.median(psi)));
        for (int step = 0; step < MOST_STEPS; step++) {
            JointFit from = fit;
            DMatrixRMaj direction = from.scoringStep(restricted);
            for (int halving = 0; halving < MOST_HALVINGS; halving++) {
                Spectrum moved = Spectrum.of(
                        Dense.plus(CommonOps_DDRM.diag(from.variances), Math.scalb(1.0, -halving), direction));
                JointFit next = at.apply(
                        Dense.times(from.basis, moved.vectors()),
                        Arrays.stream(moved.values())
                                .map(value -> Math.max(0, value))
                                .toArray());
                if (next.deviance <= from.deviance) {
                    fit = next;
                    break;
                }
            }
            if (from.deviance - fit.deviance < 1e-9) {
                return new JointFit(fit.basis, fit.variances, fit.components, fit.deviance, true);
            }
        }
        return fit;
    }

    private static JointFit at(
            double[][] x,
            double[][] responses,
            double[] psi,
            Cholesky shape,
            DMatrixRMaj basis,
            double[] variances,
            boolean restricted) {
        List<WeightedFit> components = new ArrayList<>();
        double deviance = 0;
        for (int j = 0; j < variances.length; j++) {
            int own = j;
            // T⁻¹ = T'K⁻¹, which stays accurate however unlike the responses' units are.
            double[] loadings =
                    shape.solveTransposed(shape.whitened(Vectors.of(variances.length, i -> basis.get(i, own))));
            double[] component = new double[psi.length];
            IntStream.range(0, variances.length).forEach(i -> Vectors.addScaled(component, loadings[i], responses[i]));
            WeightedFit fit = new WeightedFit(x, component, Vectors.of(psi.length, d -> 1 / (variances[own] + psi[d])));
            components.add(fit);
            deviance += fit.deviance(restricted);
        }
        return new JointFit(basis, variances, components, deviance, false);
    }

    private DMatrixRMaj scoringStep(boolean restricted) {
        int areas = components.get(0).weights.length;
        List<double[]> free = components.stream()
                .map(fit -> Vectors.of(areas, d -> restricted ? 1 - fit.leverage(d) : 1))
                .toList();
        return Dense.of(variances.length, variances.length, (i, j) -> {
            WeightedFit a = components.get(i);
            WeightedFit b = components.get(j);
            double score = Vectors.sum(
                    areas,
                    d -> a.weights[d]
                            * (a.residuals[d] * b.weights[d] * b.residuals[d] - (i == j ? free.get(i)[d] : 0)));
            return score / Vectors.sum(areas, d -> a.weights[d] * b.weights[d] * (free.get(i)[d] + free.get(j)[d]) / 2);
        });
    }

    /** Returns the asymptotic variance of each estimated element of Λ. Those off its diagonal are estimated too, as 0. */
    DMatrixRMaj uncertainty() {
        return Dense.of(
                variances.length,
                variances.length,
                (i, j) -> (i == j ? 2 : 1) / Vectors.dot(components.get(i).weights, components.get(j).weights));
    }
}
