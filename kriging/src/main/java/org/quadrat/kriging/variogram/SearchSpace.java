package org.quadrat.kriging.variogram;

import java.util.List;

/**
 * The shapes that a variogram may take, as a box that an optimiser can search.
 *
 * <p>Every model is scaled so that its semivariance is 1 at a reference distance. The data determine the semivariance
 * there well, even when they can hardly tell a larger sill from a shorter range.
 */
interface SearchSpace {
    /** The typical distance to the nearest other place, and the diagonal of the whole study area. */
    record Distances(double gap, double extent) {
        double reference() {
            return Math.sqrt(gap * extent / 3);
        }
    }

    /** The family of each structure. */
    List<Family> families();

    double[] lower();

    double[] upper();

    /** Isotropic points, spread over the likely ranges or exponents. The count says how finely. */
    List<double[]> starts(int count);

    /** The model at a point, without a nugget. Entries beyond this space's own are ignored. */
    VariogramModel model(double[] point);

    /** Returns a warning for each parameter that lies at a limit of the box, saying what that means for the user. */
    List<String> edges(double[] point);

    /** The nugget and the overall height count too. */
    default int parameterCount() {
        return lower().length + 2;
    }
}
