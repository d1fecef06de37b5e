package org.quadrat.smallarea.arealevel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Groups;
import org.quadrat.smallarea.internal.Dense;
import org.quadrat.smallarea.internal.Sparse;

/** The covariance of the rows' random effects, as a function of a few variances and correlations. */
public final class EffectCovariance {
    private final List<String> names;
    private final Function<double[], Effects> covariance;

    /**
     * Each row's response, if there are several. The first parameters are then the responses' variances, in their
     * order.
     */
    private final Optional<Groups> responses;

    private EffectCovariance(List<String> names, Function<double[], Effects> covariance) {
        this(names, Optional.empty(), covariance);
    }

    /** A parameter is a variance if its name says so, and otherwise a correlation. */
    private EffectCovariance(List<String> names, Optional<Groups> responses, Function<double[], Effects> covariance) {
        this.names = names;
        this.responses = responses;
        this.covariance = covariance;
    }

    /** Returns independent effects with one variance, {@code area_variance}, for data with this many rows. */
    public static EffectCovariance independent(int rows) {
        return new EffectCovariance(
                List.of("area_variance"), grouped(theta -> Sparse.diagonal(Vectors.filled(rows, theta[0]))));
    }

    /**
     * Returns the covariance A·[(I − ρW)'(I − ρW)]⁻¹ of a simultaneous autoregression. Its parameters are {@code
     * area_variance} and {@code rho}.
     *
     * @param neighbours the weights W between the rows of the data, which are standardised here to sum to 1 in each row
     */
    public static EffectCovariance autoregressive(Neighbours neighbours) {
        double[] count = {0};
        IntStream.range(0, neighbours.size()).forEach(row -> neighbours.forEach(row, (other, weight) -> count[0]++));
        if (count[0] > Vectors.square(MixedModel.MOST_DENSE_ROWS)) {
            throw new InputException(
                    "The areas have " + Text.rounded(count[0])
                            + " links, which is too many. Link each only to its nearest, as with knn:8.",
                    "neighbours");
        }
        AutoregressiveEffects.Links links = AutoregressiveEffects.Links.of(neighbours);
        return new EffectCovariance(
                List.of("area_variance", "rho"), theta -> new AutoregressiveEffects(links, theta[0], theta[1]));
    }

    /**
     * Returns Rao and Yu's (1994) model: a lasting effect for each area, plus a stationary AR(1) series within it. Its
     * parameters are {@code area_variance}, {@code time_variance}, which is that of the innovations, and {@code rho}.
     *
     * @param areas each row's area
     * @param times each row's period, where consecutive periods differ by 1
     * @throws org.quadrat.core.InputException if there are fewer than three periods
     */
    public static EffectCovariance raoYu(Groups areas, int[] times) {
        requirePeriods(3, times);
        return new EffectCovariance(
                List.of("area_variance", "time_variance", "rho"),
                withinAreas(
                        areas,
                        theta -> (i, j) -> theta[0]
                                + theta[1]
                                        * Math.pow(theta[2], Math.abs(times[i] - times[j]))
                                        / (1 - theta[2] * theta[2])));
    }

    /**
     * Returns a lasting effect for each area, plus a random walk within it that starts from 0 one period before the
     * first. Its parameters are {@code area_variance} and {@code time_variance}, which is that of one step.
     *
     * @param areas each row's area
     * @param times each row's period, where consecutive periods differ by 1
     * @throws org.quadrat.core.InputException if there are fewer than two periods
     */
    public static EffectCovariance randomWalk(Groups areas, int[] times) {
        requirePeriods(2, times);
        int first = Arrays.stream(times).min().orElseThrow();
        return new EffectCovariance(
                List.of("area_variance", "time_variance"),
                withinAreas(
                        areas, theta -> (i, j) -> theta[0] + theta[1] * (Math.min(times[i], times[j]) - first + 1)));
    }

    /**
     * Returns effects for several responses, with one row for each area and response. Each response has its own
     * variance, and any two are correlated within an area.
     *
     * @param areas each row's area
     * @param responses which response each row holds
     * @throws org.quadrat.core.InputException unless there are from two to six responses
     */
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
        return new EffectCovariance(names, Optional.of(responses), withinAreas(areas, theta -> (i, j) -> {
            int a = responses.groupOf(i);
            int b = responses.groupOf(j);
            return a == b ? theta[a] : theta[position[a][b]] * Math.sqrt(Math.max(0, theta[a]) * Math.max(0, theta[b]));
        }));
    }

    static void requirePeriods(int least, int[] times) {
        Require.atLeast(
                least,
                (int) Arrays.stream(times).distinct().count(),
                "To tell area effects from time effects, the number of periods");
    }

    private static Function<double[], Effects> grouped(Function<double[], Sparse> covariance) {
        return theta -> new GroupedEffects(covariance, theta);
    }

    private static Function<double[], Effects> withinAreas(Groups areas, Function<double[], Dense.Entry> covariance) {
        return grouped(theta -> Sparse.of(areas.rowCount(), entries -> {
            Dense.Entry entry = covariance.apply(theta);
            for (int area = 0; area < areas.count(); area++) {
                int[] rows = areas.members(area);
                for (int i : rows) {
                    Arrays.stream(rows).forEach(j -> entries.add(i, j, entry.at(i, j)));
                }
            }
        }));
    }

    List<String> names() {
        return names;
    }

    boolean hasSeveralResponses() {
        return responses.isPresent();
    }

    /** Returns whether a variance parameter belongs to this row's response. With a single response, all do. */
    boolean concerns(int variance, int row) {
        return responses.map(groups -> groups.groupOf(row) == variance).orElse(true);
    }

    /** Returns the indices of the parameters that are variances. */
    int[] variances() {
        return IntStream.range(0, names.size()).filter(this::isVariance).toArray();
    }

    boolean isVariance(int parameter) {
        return !names.get(parameter).startsWith("rho");
    }

    Effects at(double[] parameters) {
        return covariance.apply(parameters);
    }
}
