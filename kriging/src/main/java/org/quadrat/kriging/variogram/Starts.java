package org.quadrat.kriging.variogram;

import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.internal.Minimiser;

/** Chooses where local searches begin. */
final class Starts {
    private Starts() {}

    /**
     * Picks the best few starts from a scan over increasing ranges. Local minima of the scan come first, so that the
     * searches begin in different valleys; within each kind, lower values come first.
     */
    static List<double[]> mostPromising(List<Minimiser.Minimum> scan, int count) {
        IntPredicate isDip =
                k -> (k == 0 || scan.get(k).value() <= scan.get(k - 1).value())
                        && (k == scan.size() - 1
                                || scan.get(k).value() <= scan.get(k + 1).value());
        return IntStream.range(0, scan.size())
                .boxed()
                .sorted(Comparator.<Integer, Boolean>comparing(k -> !isDip.test(k))
                        .thenComparingDouble(k -> scan.get(k).value()))
                .limit(count)
                .map(k -> scan.get(k).point())
                .toList();
    }

    static Minimiser.Minimum best(Stream<Minimiser.Minimum> minima) {
        return minima.min(Comparator.comparingDouble(Minimiser.Minimum::value)).orElseThrow();
    }
}
