package org.quadrat.design.internal;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.selection.SelectionMethod;

/**
 * What spreading a sample leaves of its variance. A spread sample never takes two neighbours together, so the part of the
 * errors that neighbours share cancels. That part is the kriging errors' covariance between each unit of a trial sample
 * and the nearest other one in its stratum.
 */
public final class SpreadGain {
    private static final int MOST_PAIRS = 500;

    private SpreadGain() {}

    /** For each variable a factor of at most 1. It is 1 if the sample is not spread, or the map was not kriged. */
    public static double[] factors(OptimalPlan plan, RandomStreams random) {
        VarianceTerms stage = plan.stage();
        Optional<Locations> places = stage.frame.unitPlaces().filter(known -> plan.method() != SelectionMethod.SRS);
        int[] pairs =
                places.map(known -> pairs(plan, known, random.stream("trial"))).orElse(new int[0]);
        int[] rows = Vectors.select(stage.frame.firstRows(), pairs);
        return Vectors.of(
                stage.variableCount(),
                k -> pairs.length > 0 && stage.frame.maps().get(k).isKriged() ? factor(plan, k, pairs, rows) : 1);
    }

    /** Units and their neighbours, in turn. */
    private static int[] pairs(OptimalPlan plan, Locations places, RandomStreams random) {
        int[] drawn = Arrays.stream(plan.selection().draw(random).units())
                .filter(unit -> plan.probability(unit) < 1)
                .toArray();
        Groups strata = plan.strata().select(drawn);
        IntStream.Builder pairs = IntStream.builder();
        for (int h = 0; h < strata.count(); h++) {
            int[] units = Vectors.select(drawn, strata.members(h));
            Points points = Embedding.pointsOf(places.select(units));
            KdTree.Search search = new KdTree(points).search(2);
            for (int u = 0; u < units.length && units.length > 1; u++) {
                search.nearest(points, u);
                pairs.add(units[u]).add(units[search.index(search.index(0) == u ? 1 : 0)]);
            }
        }
        int[] all = pairs.build().toArray();
        return Arrays.stream(
                        Vectors.randomSubset(all.length / 2, Math.min(all.length / 2, MOST_PAIRS), random.generator()))
                .flatMap(pair -> IntStream.of(all[2 * pair], all[2 * pair + 1]))
                .toArray();
    }

    private static double factor(OptimalPlan plan, int variable, int[] pairs, int[] rows) {
        VarianceTerms stage = plan.stage();
        Predictions map = stage.frame.maps().get(variable).select(rows);
        double[][] correlation = map.errorCorrelation(Vectors.indices(rows.length));
        double[] shared = map.sharedVariances();
        double[] variances = map.variances();
        IntToDoubleFunction sharedError = k -> stage.deviations[variable][pairs[k]]
                * Math.sqrt(variances[k] > 0 ? shared[k] / variances[k] : 0)
                / plan.probability(pairs[k]);
        double covariance = 0;
        double variance = 0;
        for (int k = 0; k < pairs.length; k += 2) {
            double probability = plan.probability(pairs[k]);
            covariance += (1 - probability)
                    * correlation[k][k + 1]
                    * sharedError.applyAsDouble(k)
                    * sharedError.applyAsDouble(k + 1);
            variance += ((1 - probability) * stage.between[variable][pairs[k]] + stage.within[variable][pairs[k]])
                    / Vectors.square(probability);
        }
        return variance > 0 ? 1 - Math.max(0, Math.min(0.5, covariance / variance)) : 1;
    }
}
