package org.quadrat.smallarea.arealevel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Groups;

/** The covariance of the rows' random effects, as a function of a few variances and correlations. */
public final class EffectCovariance {
    private final List<String> names;
    private final Function<double[], DMatrixRMaj> covariance;

    /** Each row's response, where there are several. The first parameters are then their variances. */
    private final Optional<Groups> responses;

    private EffectCovariance(List<String> names, Function<double[], DMatrixRMaj> covariance) {
        this(names, Optional.empty(), covariance);
    }

    /** A parameter is a variance if its name says so, and otherwise a correlation. */
    private EffectCovariance(
            List<String> names, Optional<Groups> responses, Function<double[], DMatrixRMaj> covariance) {
        this.names = names;
        this.responses = responses;
        this.covariance = covariance;
    }

    public static EffectCovariance independent(int rows) {
        return new EffectCovariance(
                List.of("area_variance"), theta -> Dense.of(rows, rows, (i, j) -> i == j ? theta[0] : 0));
    }

    /** Simultaneous autoregression: A·[(I − ρW)'(I − ρW)]⁻¹, with W row-standardised. */
    public static EffectCovariance autoregressive(Neighbours neighbours) {
        int size = neighbours.size();
        double[] rowSums = Vectors.of(size, i -> Vectors.sum(size, j -> neighbours.weight(i, j)));
        return new EffectCovariance(List.of("area_variance", "rho"), theta -> {
            DMatrixRMaj inverse = Dense.inverse(Dense.of(
                    size,
                    size,
                    (i, j) -> i == j ? 1 : rowSums[i] > 0 ? -theta[1] * neighbours.weight(i, j) / rowSums[i] : 0));
            DMatrixRMaj product = CommonOps_DDRM.multTransB(inverse, inverse, null);
            CommonOps_DDRM.scale(theta[0], product);
            return product;
        });
    }

    /** Rao and Yu (1994): an area effect, plus an AR(1) series in each area. Times must be whole numbers. */
    public static EffectCovariance raoYu(Groups areas, int[] times) {
        requirePeriods(3, times);
        return new EffectCovariance(
                List.of("area_variance", "time_variance", "rho"),
                theta -> withinAreas(
                        areas,
                        (i, j) -> theta[0]
                                + theta[1]
                                        * Math.pow(theta[2], Math.abs(times[i] - times[j]))
                                        / (1 - theta[2] * theta[2])));
    }

    /** An area effect, plus a random walk in each area that starts just before the first time. */
    public static EffectCovariance randomWalk(Groups areas, int[] times) {
        requirePeriods(2, times);
        int first = Arrays.stream(times).min().orElseThrow();
        return new EffectCovariance(
                List.of("area_variance", "time_variance"),
                theta ->
                        withinAreas(areas, (i, j) -> theta[0] + theta[1] * (Math.min(times[i], times[j]) - first + 1)));
    }

    /** Several responses, one a row: each has its own variance, and any two are correlated within an area. */
    public static EffectCovariance multivariate(Groups areas, Groups responses) {
        int count = responses.count();
        Require.that(count >= 2 && count <= 6, count, "The number of responses", "from 2 to 6");
        List<String> names = new ArrayList<>(responses.labels().stream()
                .map(label -> "area_variance_" + label)
                .toList());
        int[][] position = new int[count][count];
        for (int a = 0; a < count; a++) {
            for (int b = a + 1; b < count; b++) {
                position[a][b] = names.size();
                position[b][a] = names.size();
                names.add("rho_" + responses.label(a) + "_" + responses.label(b));
            }
        }
        return new EffectCovariance(
                names,
                Optional.of(responses),
                theta -> withinAreas(areas, (i, j) -> {
                    int a = responses.groupOf(i);
                    int b = responses.groupOf(j);
                    return a == b
                            ? theta[a]
                            : theta[position[a][b]] * Math.sqrt(Math.max(0, theta[a]) * Math.max(0, theta[b]));
                }));
    }

    private static void requirePeriods(int least, int[] times) {
        Require.atLeast(
                least,
                (int) Arrays.stream(times).distinct().count(),
                "To tell area effects from time effects, the number of periods");
    }

    private static DMatrixRMaj withinAreas(Groups areas, Dense.Entry entry) {
        return Dense.of(
                areas.rowCount(),
                areas.rowCount(),
                (i, j) -> areas.groupOf(i) == areas.groupOf(j) ? entry.at(i, j) : 0);
    }

    List<String> names() {
        return names;
    }

    boolean hasSeveralResponses() {
        return responses.isPresent();
    }

    /** Whether a variance is in the units of this row's response. */
    boolean concerns(int variance, int row) {
        return responses.map(groups -> groups.groupOf(row) == variance).orElse(true);
    }

    /** The numbers of the parameters that are variances. */
    int[] variances() {
        return IntStream.range(0, names.size()).filter(this::isVariance).toArray();
    }

    boolean isVariance(int parameter) {
        return !names.get(parameter).startsWith("rho");
    }

    DMatrixRMaj covariance(double[] parameters) {
        return covariance.apply(parameters);
    }
}
