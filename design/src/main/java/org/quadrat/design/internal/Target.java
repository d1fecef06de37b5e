package org.quadrat.design.internal;

/**
 * A limit on the variance of one variable's mean in one domain.
 *
 * @param name the variable and the domain, for messages
 * @param units the domain's first-stage units
 * @param balanced whether the design is balanced within the domain, so that only the map's errors count there
 */
public record Target(String name, int variable, int[] units, boolean balanced, double variance) {
    Target withVariance(double other) {
        return new Target(name, variable, units, balanced, other);
    }
}
