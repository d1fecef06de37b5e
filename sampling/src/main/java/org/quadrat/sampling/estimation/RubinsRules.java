package org.quadrat.sampling.estimation;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.internal.statistics.Intervals;
import org.quadrat.sampling.internal.variance.PrimaryUnits;

/**
 * Combines one estimate from each of m imputations (Rubin 1987, Multiple Imputation for Nonresponse in Surveys). The variance is
 * the mean of theirs, plus (1 + 1/m) times the variance between them. The degrees of freedom are Barnard and Rubin's (1999),
 * which never exceed the design's.
 */
@Internal
public final class RubinsRules {
    private RubinsRules() {}

    /** For a figure of a table, which is judged again by its whole error. */
    public static Estimate ofFigures(List<Estimate> each, boolean isShare) {
        Estimate pooled = of(each);
        if (pooled.equals(each.get(0))) {
            return pooled;
        }
        Reliability own = pooled.reliability();
        var support = new PrimaryUnits.Support(
                own.clusters(), each.get(0).reliability().degreesOfFreedom(), false);
        double[] limits = isShare
                ? Intervals.ofShare(
                        pooled.value(),
                        Intervals.effectiveSize(
                                pooled.value(),
                                pooled.variance(),
                                pooled.n(),
                                true,
                                own.degreesOfFreedom(),
                                own.confidence()),
                        own.confidence())
                : new double[] {pooled.lower(), pooled.upper()};
        List<String> weaknesses = Stream.concat(
                        own.weaknesses().stream(),
                        (isShare
                                        ? Reliability.ofShare(pooled.value(), pooled.variance(), pooled.n(), support)
                                        : Reliability.ofFigure(pooled.value(), pooled.standardError(), support))
                                .stream())
                .distinct()
                .toList();
        return new Estimate(
                pooled.value(),
                pooled.standardError(),
                limits[0],
                limits[1],
                pooled.designEffect(),
                pooled.n(),
                List.of(),
                new Reliability(own.degreesOfFreedom(), own.clusters(), own.confidence(), weaknesses));
    }

    /** With Student's interval, and the weaknesses of any imputation. */
    public static Estimate of(List<Estimate> each) {
        Estimate first = each.get(0);
        if (each.stream().allMatch(first::equals)) {
            return first;
        }
        int m = each.size();
        double[] values = each.stream().mapToDouble(Estimate::value).toArray();
        double within = Vectors.sum(m, k -> each.get(k).variance()) / m;
        double variance = within + between(values, values);
        double missing = variance > 0 ? 1 - within / variance : 0;
        double complete = each.stream()
                .mapToInt(one -> one.reliability().degreesOfFreedom())
                .min()
                .orElseThrow();
        double observed = (complete + 1) / (complete + 3) * complete * (1 - missing);
        int degrees =
                (int) Math.max(1, Math.round(1 / (missing * missing / (m - 1) + (observed > 0 ? 1 / observed : 0))));
        double confidence = first.reliability().confidence();
        double value = Vectors.mean(values);
        double halfWidth = Intervals.critical(degrees, confidence) * Math.sqrt(variance);
        OptionalDouble effect = each.stream()
                .flatMapToDouble(one -> one.designEffect().stream())
                .average();
        return new Estimate(
                value,
                Math.sqrt(variance),
                value - halfWidth,
                value + halfWidth,
                within > 0 && effect.isPresent()
                        ? OptionalDouble.of(effect.getAsDouble() * variance / within)
                        : OptionalDouble.empty(),
                (int) Math.round(Vectors.sum(m, k -> each.get(k).n()) / m),
                List.of(),
                new Reliability(
                        degrees,
                        first.reliability().clusters(),
                        confidence,
                        each.stream()
                                .flatMap(one -> one.reliability().weaknesses().stream())
                                .distinct()
                                .toList()));
    }

    /** The covariance matrix of several estimates, from each imputation's matrix and each estimate's values. */
    public static double[][] ofCovariances(List<double[][]> each, List<double[]> values) {
        return IntStream.range(0, values.size())
                .mapToObj(a -> Vectors.of(
                        values.size(),
                        b -> Vectors.sum(each.size(), k -> each.get(k)[a][b]) / each.size()
                                + between(values.get(a), values.get(b))))
                .toArray(double[][]::new);
    }

    private static double between(double[] x, double[] y) {
        int m = x.length;
        double meanX = Vectors.mean(x);
        double meanY = Vectors.mean(y);
        return m == 1 ? 0 : (1 + 1.0 / m) * Vectors.sum(m, k -> (x[k] - meanX) * (y[k] - meanY)) / (m - 1);
    }
}
