package org.quadrat.sampling.sizing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Refusals;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/**
 * Sizes a round for several variables and domains at once, at the least cost, by the Bethel–Chromy method.
 *
 * <p>Each stratum's share of each variance is measured in the last round, with its weighting and clustering. It is then
 * rescaled to the planned respondents a cluster, b, through the design effect 1 + (b − 1)·ρ, and reduced by the
 * finite-population correction. With m of a stratum's N clusters the variance is a/m − B/N, where a is that of one
 * cluster's estimate and B the part of it that lies between clusters. Where N is unknown, only the smaller correction on
 * households applies. Under selection by size the true correction is somewhat larger, until many clusters are certain.
 */
public final class RoundSizer {
    private final PastRound past;
    private final List<Fieldwork> plans;
    private final int minimum;
    private final Map<String, Integer> frameClusters;

    private RoundSizer(PastRound past, List<Fieldwork> plans, int minimum, Map<String, Integer> frameClusters) {
        this.frameClusters = frameClusters;
        this.past = past;
        this.plans = plans;
        this.minimum = minimum;
    }

    /**
     * Returns a sizer that gives each stratum at least 2 clusters.
     *
     * @param past the round from which variances and design effects are taken
     * @param fieldwork gives the planned fieldwork for a stratum's label
     */
    public static RoundSizer from(PastRound past, Function<String, Fieldwork> fieldwork) {
        return new RoundSizer(
                past, past.strata().labels().stream().map(fieldwork).toList(), 2, Map.of());
    }

    /** Sets the least number of clusters in a stratum. Where a stratum's upper limit is lower, that limit holds. */
    public RoundSizer withMinimum(int clusters) {
        return new RoundSizer(
                past, plans, Require.atLeast(1, clusters, "The minimum of clusters a stratum"), frameClusters);
    }

    /**
     * Says how many clusters the frame has in some strata. No more are asked for there, and the variance between
     * clusters shrinks as a larger share of them is taken.
     *
     * @param counts by the stratum's label
     * @throws InputException if a stratum is unknown, or the last round had more clusters in it
     */
    public RoundSizer withFrameClusters(Map<String, Integer> counts) {
        new TreeMap<>(counts).forEach((label, count) -> {
            int h = past.strata().indexOf(label);
            if (h < 0) {
                throw new InputException("The last round has no stratum " + Text.quote(label) + ".", "frame-clusters");
            }
            if (count < past.clusterCount(h)) {
                throw new InputException(
                        "Stratum " + Text.quote(label) + " is said to have " + Text.count(count, "cluster")
                                + ", but the last round surveyed " + past.clusterCount(h)
                                + " there. Give the number in the whole frame.",
                        "frame-clusters");
            }
        });
        return new RoundSizer(past, plans, minimum, Map.copyOf(counts));
    }

    /**
     * Finds the clusters that each stratum needs for all the targets to be met together.
     *
     * @param targets at least one target, on variables of the last round
     * @return the allocation, with the CV that it should give for each target
     * @throws InputException if even the largest allowed sample would miss a target, if a stratum or a domain of the
     *     last round has fewer than two clusters, or if the weights do not add up to a population
     */
    public RoundSize size(List<PrecisionTarget> targets) {
        Require.atLeast(1, targets.size(), "The number of targets");
        int count = plans.size();
        double[] sizes = Vectors.of(count, past::populationSize);
        if (Vectors.sum(sizes) < 1.001 * past.strata().rowCount()) {
            throw new InputException(
                    "The weights add up to " + Text.rounded(Vectors.sum(sizes)) + " for "
                            + Text.count(past.strata().rowCount(), "row")
                            + ". Sizing needs weights that add up to the population.",
                    "weight");
        }
        double[] inFrame = Vectors.of(
                count,
                h -> Optional.ofNullable(frameClusters.get(past.strata().label(h)))
                        .map(Integer::doubleValue)
                        .orElse(Double.POSITIVE_INFINITY));
        int[] most = IntStream.range(0, count)
                .map(h -> (int) Math.max(
                        1,
                        Math.min(
                                Math.min(plans.get(h).mostClusters(), inFrame[h]),
                                sizes[h] / plans.get(h).householdsACluster())))
                .toArray();
        // These are the q_h of the finite-population correction: one cluster's respondents as a share of the stratum.
        double[] fractions =
                Vectors.of(count, h -> Math.min(1.0 / most[h], plans.get(h).respondents() / sizes[h]));
        Map<String, double[]> named = new HashMap<>();
        for (PrecisionTarget target : targets) {
            if (!Arrays.equals(named.computeIfAbsent(target.variable(), name -> target.values()), target.values())) {
                throw new InputException(
                        "Two variables are named " + Text.quote(target.variable()) + ". Give each its own name.");
            }
        }
        Map<String, PastRound.Variable> variables = new LinkedHashMap<>();
        List<List<PastRound.Share>> parts = targets.stream()
                .map(target -> shares(
                        target,
                        variables.computeIfAbsent(target.variable(), name -> past.variable(name, target.values())),
                        inFrame))
                .toList();
        List<double[]> shares = parts.stream()
                .map(own -> own.stream().mapToDouble(PastRound.Share::total).toArray())
                .toList();
        // Clusters that differed only by chance would earn the correction on households, so none earns less.
        List<double[]> corrections = parts.stream()
                .map(own -> Vectors.of(
                        count,
                        h -> Math.max(
                                own.get(h).total() * fractions[h], own.get(h).between() / inFrame[h])))
                .toList();
        BiFunction<Integer, int[], Double> cv = (t, clusters) -> Math.sqrt(Vectors.sum(
                count,
                h -> Math.max(0, shares.get(t)[h] / clusters[h] - corrections.get(t)[h])));
        refuseUnreachable(targets, t -> cv.apply(t, most));

        List<StratumClusters.Constraint> constraints = IntStream.range(0, targets.size())
                .mapToObj(t -> {
                    int[] involved = IntStream.range(0, count)
                            .filter(h -> shares.get(t)[h] > 0)
                            .toArray();
                    return new StratumClusters.Constraint(
                            involved,
                            Vectors.select(shares.get(t), involved),
                            (Vectors.square(targets.get(t).cv()) + Vectors.sum(corrections.get(t))) * (1 + 1e-12));
                })
                .toList();
        StratumClusters solver = new StratumClusters(
                constraints,
                plans.stream().mapToDouble(Fieldwork::costOfACluster).toArray(),
                Arrays.stream(most).map(limit -> Math.min(minimum, limit)).toArray(),
                most);
        int[] clusters = solver.wholeSizes();
        return new RoundSize(
                IntStream.range(0, count)
                        .mapToObj(h -> new RoundSize.StratumSize(
                                past.strata().label(h),
                                sizes[h],
                                clusters[h],
                                plans.get(h),
                                designEffects(variables, h)))
                        .toList(),
                IntStream.range(0, targets.size())
                        .mapToObj(t -> new RoundSize.Expectation(targets.get(t), cv.apply(t, clusters)))
                        .toList(),
                solver.leastPossibleCost(),
                notices(
                        targets,
                        IntStream.range(0, count)
                                .filter(h -> clusters[h] == most[h])
                                .mapToObj(past.strata()::label)
                                .toList()));
    }

    private List<PastRound.Share> shares(PrecisionTarget target, PastRound.Variable variable, double[] inFrame) {
        try {
            return variable.relativeVariances(target.rows(), plans, inFrame);
        } catch (InputException undefined) {
            throw Refusals.within("For " + target, undefined);
        }
    }

    private Map<String, Double> designEffects(Map<String, PastRound.Variable> variables, int stratum) {
        Map<String, Double> effects = new LinkedHashMap<>();
        variables.forEach((name, variable) -> effects.put(name, variable.designEffect(stratum, plans.get(stratum))));
        return effects;
    }

    private static void refuseUnreachable(List<PrecisionTarget> targets, IntToDoubleFunction bestCv) {
        List<String> missed = IntStream.range(0, targets.size())
                .filter(t -> bestCv.applyAsDouble(t) > targets.get(t).cv())
                .mapToObj(
                        t -> targets.get(t) + " (" + Text.percent(targets.get(t).cv()) + " wanted, "
                                + Text.percent(bestCv.applyAsDouble(t)) + " at best)")
                .toList();
        if (!missed.isEmpty()) {
            throw new InputException(
                    "Even the largest allowed sample cannot meet " + Text.count(missed.size(), "target") + ": "
                            + String.join("; ", missed)
                            + ". Relax each, or allow more clusters or more households in each.",
                    "targets");
        }
    }

    private List<Notice> notices(List<PrecisionTarget> targets, List<String> full) {
        List<Notice> notices = new ArrayList<>(
                List.of(
                        Notice.approximation(
                                "Variances and design effects are the last round's estimates. A few extreme values there can inflate a stratum's sample, and their absence shrink it.")));
        for (PrecisionTarget target : targets) {
            long missing = Arrays.stream(target.values()).filter(Double::isNaN).count();
            if (missing > 0) {
                notices.add(Notice.warning(target.variable() + " is missing in " + Text.count(missing, "row")
                        + ", which were left out of its variances."));
            }
        }
        List<String> uncounted = IntStream.range(0, plans.size())
                .filter(h -> past.clusterCount(h) < past.strata().size(h))
                .mapToObj(past.strata()::label)
                .filter(label -> !frameClusters.containsKey(label))
                .toList();
        if (!uncounted.isEmpty()) {
            notices.add(Notice.warning("The number of clusters in the frame is unknown"
                    + (plans.size() == 1 ? "" : " for " + Text.list(uncounted))
                    + ", and weights alone cannot show it. If a large share of them is to be surveyed, this sample is"
                    + " too large, and may have more clusters than exist. Give that number"
                    + Settings.see("frame-clusters") + ", or the clusters' sizes" + Settings.see("size") + "."));
        }
        if (!full.isEmpty()) {
            notices.add(Notice.warning("The sample is at its upper limit in " + Text.list(full) + "."));
        }
        return notices.stream().distinct().toList();
    }
}
