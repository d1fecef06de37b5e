package org.quadrat.kriging.autocorrelation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.kriging.Lucas;

/** spdep 1.2-7: moran.test(resid(lm(F, p)), weights), with the weights named at each test. */
class MoranAgainstSpdepTest {
    private static final Locations PLACES = Locations.from(Lucas.SUBSET);

    private static MoranTest check(Neighbours neighbours, double... expected) {
        MoranTest test = Moran.using(neighbours).test(Regression.of(Lucas.SUBSET, Lucas.F));
        assertThat(new double[] {test.i(), test.expected(), test.variance()}).containsExactly(expected, within(1e-11));
        return test;
    }

    /** nb2listw(knn2nb(knearneigh(xy, 5))). */
    @Test
    void nearestNeighboursAreNotMutual() {
        assertThat(check(Neighbours.nearest(PLACES, 5), 0.60051274389099, -0.00502512562814, 0.00167789922613)
                        .pValue())
                .isLessThan(1e-40);
    }

    /** nb2listw(dnearneigh(xy, 0, 1000), zero.policy = TRUE). */
    @Test
    void unitsWithoutNeighboursAreReported() {
        assertThat(check(Neighbours.within(PLACES, 1000), 0.60300587831525, -0.00606060606061, 0.00522294428530)
                        .notices()
                        .toString())
                .contains("34 units of 200");
    }

    /** nb2listw(all, glist = 1 / distances). */
    @Test
    void inverseDistance() {
        check(Neighbours.inverseDistance(PLACES), 0.179235104769957, -0.005025125628141, 0.000130208700637);
    }
}
