package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** A design's stages, unfolded into the pools whose variances add up to the whole. */
final class Pools {
    private final List<Stage> stages;
    private final List<Pool> pools = new ArrayList<>();
    private final double[] knownChance;
    private final List<Notice> notices = new ArrayList<>();
    private int firstStageUnits;

    Pools(List<Stage> stages, LonelyPolicy policy) {
        this.stages = stages;
        knownChance = new double[stages.get(0).rowCount()];
        unfold(0, Vectors.indices(knownChance.length), 1, "");
        List<Pool> lonely = pools.stream().filter(pool -> pool.size() == 1).toList();
        if (!lonely.isEmpty()) {
            resolve(lonely, policy);
        }
    }

    private void unfold(int level, int[] rows, double reach, String parent) {
        if (level == stages.size()) {
            Arrays.stream(rows).forEach(row -> knownChance[row] = reach);
            return;
        }
        Stage stage = stages.get(level);
        for (int[] stratum :
                stage.strata().map(strata -> split(rows, strata::groupOf)).orElse(List.of(rows))) {
            String name = join(
                    parent,
                    stage.strata()
                            .map(strata -> "stratum " + Text.quote(strata.labelOf(stratum[0])))
                            .orElse(""));
            List<int[]> units = split(
                    stratum,
                    stage.clusters()
                            .<IntUnaryOperator>map(clusters -> clusters::groupOf)
                            .orElse(row -> row));
            double[] chances = stage.chances(units, name.isEmpty() ? "the sample" : name);
            int[] random = IntStream.range(0, chances.length)
                    .filter(u -> chances[u] < 1)
                    .toArray();
            firstStageUnits += level == 0 ? units.size() : 0;
            if (random.length > 0) {
                pools.add(new Pool(
                        name.isEmpty() ? "the sample" : name,
                        level,
                        Arrays.stream(random).mapToObj(units::get).toList(),
                        Vectors.select(chances, random),
                        reach,
                        level + 1 < stages.size()));
            }
            for (int u = 0; u < chances.length && stage.isWithoutReplacement(); u++) {
                int[] unit = units.get(u);
                String cluster = level + 1 == stages.size()
                        ? ""
                        : join(
                                name,
                                stage.clusters()
                                        .map(clusters -> "cluster " + Text.quote(clusters.labelOf(unit[0])))
                                        .orElse("row " + (unit[0] + 1)));
                unfold(level + 1, unit, reach * chances[u], cluster);
            }
        }
    }

    private static String join(String outer, String inner) {
        return outer.isEmpty() || inner.isEmpty() ? outer + inner : outer + ", " + inner;
    }

    private static List<int[]> split(int[] rows, IntUnaryOperator key) {
        Map<Integer, IntStream.Builder> parts = new TreeMap<>();
        for (int row : rows) {
            parts.computeIfAbsent(key.applyAsInt(row), k -> IntStream.builder()).add(row);
        }
        return parts.values().stream().map(part -> part.build().toArray()).toList();
    }

    private void resolve(List<Pool> lonely, LonelyPolicy policy) {
        String names = lonely.stream().limit(5).map(Pool::name).collect(Collectors.joining("; "))
                + (lonely.size() > 5 ? "; and " + (lonely.size() - 5) + " more" : "");
        String problem = "Only one unit or cluster was drawn at random from " + names + ".";
        String action = switch (policy) {
            case REFUSE ->
                throw new InputException(
                        problem
                                + " No variance can be estimated there. Choose how to treat such strata: certainty, centre or collapse.",
                        "lonely");
            case CERTAINTY -> {
                pools.removeIf(pool -> pool.size() == 1);
                yield "No variance was counted there, so standard errors are too small.";
            }
            case CENTRE -> "Each was measured from the mean of all clusters, which overstates the variance.";
            case COLLAPSE -> {
                IntStream.range(0, stages.size()).forEach(this::collapse);
                yield "Those strata were merged in the order of their labels, which somewhat overstates the variance.";
            }
        };
        notices.add(Notice.warning(problem + " " + action));
    }

    /** Pairs a stage's lonely pools; an odd one joins the last pair, and a single one its neighbour in the order. */
    private void collapse(int stage) {
        List<Pool> ofStage =
                pools.stream().filter(pool -> pool.stage() == stage).toList();
        List<Pool> merging = new ArrayList<>(
                ofStage.stream().filter(pool -> pool.size() == 1).toList());
        if (merging.size() == 1) {
            if (ofStage.size() == 1) {
                throw new InputException(
                        "Only one unit was drawn at random from "
                                + merging.get(0).name() + ", and there is no other stratum to merge it with.",
                        "lonely");
            }
            int at = ofStage.indexOf(merging.get(0));
            merging.add(ofStage.get(at + 1 < ofStage.size() ? at + 1 : at - 1));
        }
        pools.removeAll(new HashSet<>(merging));
        for (int k = 0; k + 1 < merging.size(); k += 2) {
            Pool pair = merging.get(k).mergedWith(merging.get(k + 1));
            pools.add(k + 3 == merging.size() ? pair.mergedWith(merging.get(k + 2)) : pair);
        }
    }

    List<Pool> all() {
        return pools;
    }

    /** The first-stage pools, and those within clusters that were certain. */
    List<Pool> primary() {
        return pools.stream().filter(pool -> pool.reach() == 1).toList();
    }

    /** Primary units less their strata. */
    int degreesOfFreedom() {
        return primary().stream().mapToInt(pool -> pool.size() - 1).sum();
    }

    /** The row's inclusion probability as far as the stages state it; 0 if any stage was with replacement. */
    double knownChance(int row) {
        return knownChance[row];
    }

    boolean hasUnequalChances() {
        return pools.stream().anyMatch(pool -> Vectors.min(pool.chances()) < Vectors.max(pool.chances()));
    }

    /** Over pools, reach·n/(n − 1)·Σ(1 − π)(t − t̄)² for unit totals t. With unequal π this is Brewer's form. */
    double variance(double[] scores) {
        double grandMean = Vectors.sum(scores) / firstStageUnits;
        double variance = 0;
        for (Pool pool : pools) {
            double[] totals = pool.totals(scores);
            int n = totals.length;
            double centre = n > 1 ? Vectors.mean(totals) : pool.stage() == 0 ? grandMean : 0;
            double squares = 0;
            for (int u = 0; u < n; u++) {
                squares += (1 - pool.chances()[u]) * Vectors.square(totals[u] - centre);
            }
            variance += pool.reach() * squares * n / Math.max(1, n - 1);
        }
        return variance;
    }

    List<Notice> notices() {
        return notices;
    }
}
