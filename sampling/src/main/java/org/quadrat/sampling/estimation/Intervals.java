package org.quadrat.sampling.estimation;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.math3.distribution.TDistribution;

/** The width of 95% intervals. */
final class Intervals {
    private static final Map<Integer, Double> CRITICAL = new ConcurrentHashMap<>();

    private Intervals() {}

    /** The 97.5% point of Student's t. A design with no degrees of freedom is given one. */
    static double critical(int degreesOfFreedom) {
        return CRITICAL.computeIfAbsent(
                Math.max(1, degreesOfFreedom),
                df -> new TDistribution(null, df, 1e-12).inverseCumulativeProbability(0.975));
    }
}
