package org.quadrat.design.planning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;

class OwnMapTest {
    private static final int N = 2000;
    private static final double[] MEANS = Vectors.of(N, i -> 100 + 10 * Math.sin(i));

    /** The map states a variance of 4, where the errors really have one of 16. */
    private static final Predictions MAP = Predictions.of(
            Locations.planar(Vectors.of(N, i -> i % 50), Vectors.of(N, i -> Math.floorDiv(i, 50))),
            MEANS,
            Vectors.of(N, i -> 4));

    private static double[] realisation(long seed) {
        Random random = new Random(seed);
        return Vectors.of(N, i -> MEANS[i] + 4 * random.nextGaussian());
    }

    @Test
    void anOverconfidentMapIsCorrectedAndItsPlanKeepsItsPromise() {
        CorrectedMap corrected = CorrectedMap.of(MAP, CrossValidation.of(realisation(1), MAP));
        assertThat(corrected.correction().varianceFactor()).isCloseTo(4, withinPercentage(10));
        assertThat(corrected.notices()).isEmpty();
        Plan plan =
                Planner.forGoal(Goal.sampleSize(100)).withStrata(4).plan(corrected.predictions(), RandomStreams.of(1));
        assertThat(Allocation.of(
                                Strata.of(plan.strata(), realisation(2)),
                                plan.allocation().sizes())
                        .standardError())
                .isCloseTo(plan.allocation().standardError(), withinPercentage(6));
    }

    @Test
    void aMapOnAnotherScaleGetsAWarning() {
        Predictions logs = Predictions.of(MAP.locations(), Vectors.of(N, i -> Math.log(MEANS[i])), MAP.variances());
        assertThat(CorrectedMap.of(logs, CrossValidation.of(realisation(1), MAP))
                        .notices())
                .anyMatch(notice -> notice.text().contains("original scale"));
    }
}
