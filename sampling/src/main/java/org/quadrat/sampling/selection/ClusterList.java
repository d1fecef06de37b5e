package org.quadrat.sampling.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ArraySampler;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;

/**
 * The list from which one stratum's clusters were selected. A panel keeps it, to tell new clusters from old ones and to
 * replace clusters.
 *
 * <p>Clusters are replaced by moving the random start along the list. A start that was uniform is still uniform after a
 * fixed move, so every round has the first one's sample size and inclusion probabilities. Under selection by size, a
 * cluster stays for a time in proportion to its probability, and a certain one stays for good.
 *
 * @param stratum the label under which the list's clusters form a stratum of the variance
 * @param sizes a measure of size for each cluster, in the list's order
 * @param count how many clusters are selected
 */
@Internal
public record ClusterList(
        String stratum, Kind kind, List<ClusterFrame.Key> clusters, List<Double> sizes, int count, double start) {

    /** How the selected clusters follow from the list. */
    public enum Kind {
        /** Systematically, from a list in random order. */
        SHUFFLED,
        /** Systematically, from a sorted list. */
        SORTED,
        /** As a run of consecutive clusters in a list in random order, which is a simple random sample. */
        RUN,
        /** The list's order is lost. A size is then the probability of a selected cluster, and 0 for any other. */
        FIXED
    }

    public ClusterList {
        Require.sameSize(clusters.size(), sizes.size(), "sizes of clusters");
        Require.that(
                count >= 0 && count <= clusters.size(),
                count,
                "The number of clusters to select",
                "from 0 to " + clusters.size());
        clusters = List.copyOf(clusters);
        sizes = List.copyOf(sizes);
    }

    /**
     * Draws a list for each stratum. Without an order, the lists select the clusters that {@link Rotation#panels} draws
     * from the same streams.
     *
     * @param order a value for each of the frame's clusters, by which to sort them
     */
    public static List<ClusterList> draw(
            ClusterFrame frame,
            ClusterSelection selection,
            Map<String, Integer> clustersByStratum,
            Optional<double[]> order,
            RandomStreams random) {
        Groups strata = Groups.of(frame.clusterCount(), c -> frame.key(c).stratum());
        int[] counts = SampleSizes.inOrderOf(strata, clustersByStratum, "cluster");
        List<ClusterList> lists = new ArrayList<>();
        for (int h = 0; h < counts.length; h++) {
            int[] own = strata.members(h);
            int[] members = order.map(values -> Vectors.select(own, Vectors.order(Vectors.select(values, own))))
                    .orElse(own);
            boolean bySize = selection == ClusterSelection.SIZE;
            lists.add(draw(
                    strata.label(h),
                    order.isPresent() ? Kind.SORTED : bySize ? Kind.SHUFFLED : Kind.RUN,
                    Arrays.stream(members).mapToObj(frame::key).toList(),
                    Vectors.of(members.length, k -> bySize ? frame.members(members[k]).length : 1),
                    counts[h],
                    random.stream("selection").stream(strata.label(h)).generator()));
        }
        return lists;
    }

    /** Draws one list, from which so many clusters are selected in proportion to their sizes. */
    public static ClusterList draw(
            String stratum,
            Kind kind,
            List<ClusterFrame.Key> clusters,
            double[] sizes,
            int count,
            UniformRandomProvider random) {
        int[] order = Vectors.indices(sizes.length);
        if (kind == Kind.SHUFFLED) {
            double[] probabilities = InclusionProbabilities.proportionalTo(sizes, count);
            order = withFirst(sizes.length, c -> probabilities[c] < 1);
            ArraySampler.shuffle(random, order, 0, (int)
                    Arrays.stream(probabilities).filter(p -> p < 1).count());
        } else if (kind == Kind.RUN) {
            Set<Integer> chosen = Arrays.stream(Vectors.randomSubset(sizes.length, count, random))
                    .boxed()
                    .collect(Collectors.toSet());
            order = withFirst(sizes.length, chosen::contains);
            ArraySampler.shuffle(random, order, 0, count);
            ArraySampler.shuffle(random, order, count, order.length);
        }
        return new ClusterList(
                stratum,
                kind,
                Arrays.stream(order).mapToObj(clusters::get).toList(),
                Arrays.stream(Vectors.select(sizes, order)).boxed().toList(),
                count,
                random.nextDouble());
    }

    private static int[] withFirst(int size, IntPredicate first) {
        return IntStream.concat(
                        IntStream.range(0, size).filter(first),
                        IntStream.range(0, size).filter(first.negate()))
                .toArray();
    }

    /** Each cluster's inclusion probability, in the list's order. */
    public double[] probabilities() {
        return kind == Kind.FIXED ? Vectors.of(sizes) : InclusionProbabilities.proportionalTo(Vectors.of(sizes), count);
    }

    /** The selected clusters with their inclusion probabilities, in the list's order. */
    public Map<ClusterFrame.Key, Double> selected() {
        double[] probabilities = probabilities();
        int open = (int) Arrays.stream(probabilities).filter(p -> p < 1).count();
        int needed = count - (probabilities.length - open);
        double untilHit = start;
        Map<ClusterFrame.Key, Double> selected = new LinkedHashMap<>();
        for (int c = 0; c < probabilities.length; c++) {
            boolean hit = probabilities[c] == 1;
            if (kind == Kind.FIXED) {
                hit = probabilities[c] > 0;
            } else if (kind == Kind.RUN) {
                hit = Math.floorMod(c - (int) start, probabilities.length) < count;
            } else if (!hit) {
                untilHit -= probabilities[c];
                // The last test only matters if rounding has pushed the last hit past the end of the list.
                hit = needed > 0 && (untilHit < 0 || open == needed);
                untilHit += hit ? 1 : 0;
                needed -= hit ? 1 : 0;
                open--;
            }
            if (hit) {
                selected.put(clusters.get(c), probabilities[c]);
            }
        }
        return selected;
    }

    /**
     * Moves the start so that this share of the randomly selected clusters is expected to leave, or as many as can. A
     * systematic start that moves by d ≤ ½ loses a cluster with the chance min(d, π, 1 − π).
     */
    public ClusterList replacing(double share) {
        if (kind == Kind.RUN) {
            double move = Math.min(share * count, clusters.size() - count);
            return new ClusterList(stratum, kind, clusters, sizes, count, (start + move) % clusters.size());
        }
        double[] open = Arrays.stream(probabilities()).filter(p -> p < 1).toArray();
        double wanted = share * Vectors.sum(open);
        double low = 0;
        double high = Arrays.stream(open).map(p -> Math.min(p, 1 - p)).max().orElse(0);
        for (int halving = 0; halving < 40; halving++) {
            double move = (low + high) / 2;
            if (Vectors.sum(open.length, c -> Math.min(move, Math.min(open[c], 1 - open[c]))) < wanted) {
                low = move;
            } else {
                high = move;
            }
        }
        return new ClusterList(stratum, kind, clusters, sizes, count, (start + high) % 1);
    }
}
