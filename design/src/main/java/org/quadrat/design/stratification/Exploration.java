package org.quadrat.design.stratification;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;

/**
 * Searches widely for good strata under the cheap covariance model, so that only the best need be refined under the
 * exact one. The objective has many local minima, so descents begin from several starts: cuts of the sorted
 * predictions, and k-means on coordinates mixed with predictions. The best result is then rearranged several times, by
 * merging two strata and splitting another.
 */
final class Exploration {
    /**
     * How hard the search tries.
     *
     * @param mostUnits a larger frame is explored on a systematic sample of this many units
     * @param candidates the places at which the sorted predictions may be cut
     * @param leastGain descents stop when a sweep gains less than this share of the objective
     * @param patience rearranging stops after so many rounds in a row without gain
     */
    private record Effort(int mostUnits, int candidates, double leastGain, int patience) {}

    private static final Effort FULL = new Effort(25_000, SortedCuts.CANDIDATES, 1e-6, 6);
    private static final Effort QUICK = new Effort(4000, 80, 1e-5, 2);

    private static final double[] VARIANCE_WEIGHTS = {1, 0.4, 0.1};
    private static final int MOST_ROUNDS = 20;

    /** Results whose objectives differ by less than this share count as the same local minimum. */
    private static final double SAME_BASIN = 2e-5;

    private record Result(int[] labels, double objective) {}

    private final CellModel whole;
    private final int[] sampled;
    private final CellModel model;
    private final int strata;
    private final Effort effort;
    private final double tie;
    private final Execution execution;

    Exploration(CellModel whole, int strata, boolean quick, double tie, Execution execution) {
        this.tie = tie;
        this.effort = quick ? QUICK : FULL;
        int size = whole.units().size();
        int count = Math.min(size, Math.max(effort.mostUnits, 100 * strata));
        this.whole = whole;
        this.sampled = IntStream.range(0, count)
                .map(k -> (int) ((k + 0.5) * size / count))
                .toArray();
        this.model = whole.select(sampled);
        this.strata = strata;
        this.execution = execution;
    }

    /** The best labels found, by frame row. */
    int[] best(int starts, RandomStreams random) {
        SortedCuts cuts = new SortedCuts(model.units(), strata, effort.candidates);
        int sortedStarts = Math.min(VARIANCE_WEIGHTS.length, (starts + 3) / 4);
        List<Result> results = execution.map(
                "Searching for strata",
                starts,
                start -> descend(
                        start < sortedStarts
                                ? cuts.labels(strata, VARIANCE_WEIGHTS[start])
                                : clusters(
                                        model.units(),
                                        strata,
                                        (start - sortedStarts + 0.5) / (starts - sortedStarts),
                                        random.stream(start).generator())));
        Result best = bestOf(results);
        // If a quarter of the starts found the same minimum, a better one is unlikely, and rearranging stops after one
        // round without gain.
        double close = best.objective * (1 + SAME_BASIN);
        int patience =
                4 * results.stream().filter(result -> result.objective <= close).count() >= starts
                        ? 1
                        : effort.patience;
        for (int round = 0, idle = 0; round < MOST_ROUNDS && idle < patience && strata > 2 && starts >= 4; round++) {
            int[] current = best.labels;
            RandomStreams streams = random.stream("rearrange").stream(round);
            Result rearranged = bestOf(execution.map(
                    "Rearranging strata",
                    starts / 4,
                    k -> descend(rearrange(current, streams.stream(k).generator()))));
            idle = rearranged.objective < best.objective * (1 - SAME_BASIN) ? 0 : idle + 1;
            best = bestOf(List.of(best, rearranged));
        }
        return extend(best.labels);
    }

    /** Starts often end in the same strata under other numbers, and the first of those is kept. */
    private Result bestOf(List<Result> results) {
        return results.stream()
                .reduce((best, next) -> next.objective < best.objective * (1 - tie) ? next : best)
                .orElseThrow();
    }

    private Result descend(int[] start) {
        Partition partition = new Partition(model, start, strata, execution.silent());
        partition.descend(effort.leastGain);
        return new Result(partition.labels(), partition.objective());
    }

    /** k-means in which place has the given share of the weight, and the prediction and its error have the rest. */
    private static int[] clusters(Units units, int count, double spatialShare, UniformRandomProvider random) {
        double[] sd = Arrays.stream(units.v()).map(Math::sqrt).toArray();
        double spread = Math.sqrt(Vectors.variance(units.z()) + Vectors.variance(sd));
        double factor = spread > 0 ? (1 - spatialShare) / spread : 0;
        double[][] features = Clustering.features(
                units.points(),
                spatialShare,
                Vectors.of(sd.length, i -> factor * units.z()[i]),
                Vectors.of(sd.length, i -> factor * sd[i]));
        return Clustering.rough(features, count, random);
    }

    /**
     * Merges a random stratum into the one nearest in mean prediction. The freed label goes to one part of a stratum
     * that is split in two, and which is chosen with probability in proportion to its size.
     */
    private int[] rearrange(int[] labels, UniformRandomProvider random) {
        Groups groups = Groups.numbered(labels);
        double[] means = Vectors.of(
                strata, h -> Vectors.mean(Vectors.select(model.units().z(), groups.members(h))));
        int freed = random.nextInt(strata);
        int absorbing = IntStream.range(0, strata)
                .filter(h -> h != freed)
                .boxed()
                .min(Comparator.comparingDouble(h -> Math.abs(means[h] - means[freed])))
                .orElseThrow();
        int[] result = Arrays.stream(labels)
                .map(label -> label == freed ? absorbing : label)
                .toArray();
        int split = result[random.nextInt(result.length)];
        int[] members = IntStream.range(0, result.length)
                .filter(unit -> result[unit] == split)
                .toArray();
        if (members.length > 1) {
            int[] halves = clusters(model.units().select(members), 2, random.nextDouble(), random);
            IntStream.range(0, members.length).filter(k -> halves[k] == 1).forEach(k -> result[members[k]] = freed);
        }
        return Clustering.withoutEmpty(result, strata);
    }

    /**
     * Extends the strata of the explored sample to the whole frame, and returns them by frame row. Units are in the
     * order of their cells, so those close in the list are close on the map. Each takes the stratum of the nearby
     * sampled unit with the closest prediction, and a descent then improves the whole.
     */
    private int[] extend(int[] sampleLabels) {
        double[] z = whole.units().z();
        int[] labelOfRow = new int[z.length];
        for (int unit = 0; unit < z.length; unit++) {
            int near = (int) ((long) unit * sampled.length / z.length);
            int closest = near;
            for (int k = Math.max(0, near - 8);
                    k < Math.min(sampled.length, near + 9) && sampled[closest] != unit;
                    k++) {
                closest = sampled[k] == unit
                                || Math.abs(z[sampled[k]] - z[unit]) < Math.abs(z[sampled[closest]] - z[unit])
                        ? k
                        : closest;
            }
            labelOfRow[whole.rows()[unit]] = sampleLabels[closest];
        }
        if (sampled.length == z.length) {
            return labelOfRow;
        }
        Partition partition = new Partition(whole, labelOfRow, strata, execution);
        partition.descend(effort.leastGain);
        return partition.labels();
    }
}
