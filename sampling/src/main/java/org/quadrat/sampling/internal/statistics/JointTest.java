package org.quadrat.sampling.internal.statistics;

import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Beta;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Table;

/** A statistic that follows the F distribution if a hypothesis holds. It is NaN where the sample cannot test that. */
public record JointTest(double statistic, double df1, double df2) {
    /**
     * Some estimates that a hypothesis holds to be 0.
     *
     * @param degrees the degrees of freedom that the design leaves for their test
     */
    public record Contrasts(double[] values, double[][] covariances, double degrees) {}

    /**
     * Wald's test, θ'V⁻¹θ/k for k contrasts. Over m imputations it is the rule D1 of Li, Raghunathan and Rubin (1991): θ and V are
     * their means, and the statistic is divided by 1 + r, where r = (1 + 1/m)·tr(BV⁻¹)/k for the covariances B between them. Its
     * degrees of freedom are joined to the design's as Barnard and Rubin's are.
     */
    public static JointTest wald(List<Contrasts> each) {
        int m = each.size();
        int k = each.get(0).values.length;
        double degrees = each.stream().mapToDouble(Contrasts::degrees).min().orElseThrow();
        ToDoubleBiFunction<Integer, Integer> within = (a, b) -> Vectors.sum(m, i -> each.get(i).covariances[a][b]) / m;
        double[] errors = Vectors.of(k, a -> Math.sqrt(within.applyAsDouble(a, a)));
        LeastSquares system = new LeastSquares(IntStream.range(0, k)
                .mapToObj(a -> Vectors.of(
                        k, b -> errors[a] * errors[b] > 0 ? within.applyAsDouble(a, b) / (errors[a] * errors[b]) : 0))
                .toArray(double[][]::new));
        if (k == 0 || degrees < 1 || IntStream.range(0, k).anyMatch(system::isAliased)) {
            return new JointTest(Double.NaN, k, Math.max(0, degrees));
        }
        ToDoubleFunction<double[]> distance = values -> {
            double[] scaled = Vectors.of(k, a -> values[a] / errors[a]);
            return Vectors.dot(scaled, system.coefficients(scaled)) / k;
        };
        double[] mean = Vectors.of(k, a -> Vectors.sum(m, i -> each.get(i).values[a]) / m);
        double r = m == 1
                ? 0
                : (1 + 1.0 / m)
                        * Vectors.sum(m, i -> distance.applyAsDouble(Vectors.difference(each.get(i).values, mean)))
                        / (m - 1);
        if (r < 1e-20) {
            return new JointTest(distance.applyAsDouble(mean), k, degrees);
        }
        double t = k * (m - 1.0);
        double imputed = t > 4 && k > 1
                ? 4 + (t - 4) * Vectors.square(1 + (1 - 2 / t) / r)
                : t * (1 + 1.0 / k) * Vectors.square(1 + 1 / r) / 2;
        double observed = (degrees + 1) / (degrees + 3) * degrees / (1 + r);
        return new JointTest(distance.applyAsDouble(mean) / (1 + r), k, 1 / (1 / imputed + 1 / observed));
    }

    public double pValue() {
        return statistic >= 0 ? Beta.regularizedBeta(df2 / (df2 + df1 * statistic), df2 / 2, df1 / 2) : Double.NaN;
    }

    /** Adds {@code statistic, df1, df2, p_value} to a table with a row for each test. */
    public static Table columns(Table table, List<JointTest> tests) {
        return table.withGaps(
                        "statistic",
                        tests.stream().mapToDouble(JointTest::statistic).toArray())
                .withGaps("df1", tests.stream().mapToDouble(JointTest::df1).toArray())
                .withGaps("df2", tests.stream().mapToDouble(JointTest::df2).toArray())
                .withGaps(
                        "p_value", tests.stream().mapToDouble(JointTest::pValue).toArray());
    }
}
