package org.quadrat.sampling.sizing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.quadrat.core.internal.Vectors;

class StratumClustersTest {
    /** The dual bound proves the optimum, so a bound close to the cost shows that Chromy's iteration converged. */
    @Property(tries = 100, seed = "1")
    void wholeSizesMeetEveryTargetForLittleMoreThanTheBound(@ForAll long seed) {
        Random random = new Random(seed);
        int strata = 2 + random.nextInt(12);
        double[] costs = random.doubles(strata, 1, 5).toArray();
        List<StratumClusters.Constraint> targets = IntStream.range(0, 1 + random.nextInt(20))
                .mapToObj(t -> {
                    int[] own = IntStream.range(0, strata)
                            .filter(h -> h == t % strata || random.nextBoolean())
                            .toArray();
                    double[] coefficients = Vectors.of(own.length, k -> Math.exp(2 * random.nextGaussian()));
                    return new StratumClusters.Constraint(
                            own, coefficients, Vectors.sum(coefficients) / (50 + random.nextInt(300)));
                })
                .toList();
        StratumClusters problem = new StratumClusters(
                targets,
                costs,
                IntStream.range(0, strata).map(h -> 2).toArray(),
                IntStream.range(0, strata).map(h -> 400).toArray());
        int[] sizes = problem.wholeSizes();
        assertThat(targets).allMatch(target -> target.load(h -> sizes[h]) <= 1);
        assertThat(Vectors.sum(strata, h -> costs[h] * sizes[h]))
                .isBetween(problem.leastPossibleCost() * (1 - 1e-9), problem.leastPossibleCost() + Vectors.sum(costs));
    }
}
