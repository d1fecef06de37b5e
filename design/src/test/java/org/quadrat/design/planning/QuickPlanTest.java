package org.quadrat.design.planning;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Goal;

class QuickPlanTest {

    @Test
    @Tag("simulation")
    void aLargeFramesQuickPlanIsWithinHalfAPerCentOfTheThoroughOne() {
        Random random = new Random(1);
        int size = 32_000;
        double[] means = Vectors.of(size, i -> Math.exp(0.7 * random.nextGaussian()));
        Predictions map = Predictions.of(
                Locations.planar(
                        random.doubles(size).toArray(), random.doubles(size).toArray()),
                means,
                Vectors.of(size, i -> 0.1 * means[i] * means[i]));
        Planner planner = Planner.forGoal(Goal.sampleSize(600)).withDomains(Groups.of(size, i -> "" + i % 4));
        Plan quick = planner.plan(map, RandomStreams.of(1));
        assertThat(quick.notices().toString()).contains("sought on a part");
        assertThat(Vectors.square(quick.allocation().standardError()
                        / planner.thorough()
                                .plan(map, RandomStreams.of(1))
                                .allocation()
                                .standardError()))
                .isLessThan(1.005);
    }
}
