package org.quadrat.sampling.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.internal.variance.Pool;
import org.quadrat.sampling.internal.variance.Pools;

/**
 * Splits a multistage design into pools, one for each stratum of each stage within each sampled cluster. A pool with a single unit is
 * called lonely: it cannot show a variance, and is handled as the {@link LonelyPolicy} says.
 */
final class Unfolding {
    private final List<Stage> stages;
    private final List<Pool> pools = new ArrayList<>();
    private final double[] inclusionProbability;
    private final int[] firstStageUnit;
    private final List<Notice> notices = new ArrayList<>();
    private int firstStageUnits;

    /** Whether a lonely pool of a later stage is left to the stage above it. A chosen policy comes first, except in a design of ours with further stages. */
    private final boolean absorbs;

    private boolean absorbed;

    private Unfolding(List<Stage> stages, LonelyPolicy policy) {
        this.stages = stages;
        absorbs = policy == LonelyPolicy.REFUSE
                || (stages.size() > 2
                        && stages.stream()
                                .allMatch(stage -> stage.probabilities().isPresent()));
        inclusionProbability = new double[stages.get(0).rowCount()];
        firstStageUnit = new int[inclusionProbability.length];
    }

    static Pools of(List<Stage> stages, LonelyPolicy policy) {
        Unfolding found = new Unfolding(stages, policy);
        found.unfold(0, Vectors.indices(found.firstStageUnit.length), 1, "");
        List<Pool> lonely =
                found.pools.stream().filter(pool -> pool.size() == 1).toList();
        if (!lonely.isEmpty()) {
            found.resolve(lonely, policy);
        }
        if (found.absorbed) {
            found.notices.add(
                    Notice.approximation(
                            "Where one unit was drawn within another, the outer one counts as drawn with replacement. That includes the inner stage's variance, and errs on the large side."));
        }
        return new Pools(
                found.pools, found.inclusionProbability, found.firstStageUnit, found.firstStageUnits, found.notices);
    }

    /**
     * Adds the pools of one stage within one cluster, and then those of the later stages within each of its units. A
     * stage drawn with replacement ends the descent, since its term already includes the variance of all later stages.
     *
     * @param level the stage, from 0
     * @param rows the cluster's rows; at the first stage, all rows
     * @param parentProbability the cluster's inclusion probability over the earlier stages
     * @param parent the cluster's name, for messages
     */
    private void unfold(int level, int[] rows, double parentProbability, String parent) {
        if (level == stages.size()) {
            Arrays.stream(rows).forEach(row -> inclusionProbability[row] = parentProbability);
            return;
        }
        Stage stage = stages.get(level);
        for (int[] stratum : strataOf(stage, rows)) {
            String name = join(
                    parent,
                    stage.strata()
                            .map(strata -> "stratum " + Text.quote(strata.labelOf(stratum[0])))
                            .orElse(""));
            List<int[]> units = unitsOf(stage, stratum);
            double[] inclusionProbabilities = stage.inclusionProbabilities(units, name.isEmpty() ? "the sample" : name);
            for (int u = 0; u < units.size(); u++) {
                if (inclusionProbabilities[u] > 0 && hasLonelyPool(level + 1, units.get(u))) {
                    inclusionProbabilities[u] = 0;
                    absorbed = true;
                }
            }
            int[] random = IntStream.range(0, inclusionProbabilities.length)
                    .filter(u -> inclusionProbabilities[u] < 1)
                    .toArray();
            for (int u = 0; level == 0 && u < units.size(); u++) {
                for (int row : units.get(u)) {
                    firstStageUnit[row] = firstStageUnits;
                }
                firstStageUnits++;
            }
            if (random.length > 0) {
                pools.add(new Pool(
                        name.isEmpty() ? "the sample" : name,
                        level,
                        Arrays.stream(random).mapToObj(units::get).toList(),
                        Vectors.select(inclusionProbabilities, random),
                        parentProbability,
                        level + 1 < stages.size(),
                        stage.isOrdered()));
            }
            for (int u : Vectors.where(units.size(), each -> inclusionProbabilities[each] > 0)) {
                int[] unit = units.get(u);
                String cluster = level + 1 == stages.size()
                        ? ""
                        : join(
                                name,
                                stage.clusters()
                                        .map(clusters -> "cluster " + Text.quote(clusters.labelOf(unit[0])))
                                        .orElse("row " + (unit[0] + 1)));
                unfold(level + 1, unit, parentProbability * inclusionProbabilities[u], cluster);
            }
        }
    }

    private static List<int[]> strataOf(Stage stage, int[] rows) {
        return stage.strata().map(strata -> split(rows, strata::groupOf)).orElse(List.of(rows));
    }

    private static List<int[]> unitsOf(Stage stage, int[] stratum) {
        return stage.listed(split(
                stratum,
                stage.clusters()
                        .<IntUnaryOperator>map(clusters -> clusters::groupOf)
                        .orElse(row -> row)));
    }

    /** Whether a cluster's rows have a stratum of this stage with one unit that shows variance: its own, or that of a single unit within it. */
    private boolean hasLonelyPool(int level, int[] rows) {
        if (!absorbs || level == stages.size()) {
            return false;
        }
        Stage stage = stages.get(level);
        return strataOf(stage, rows).stream()
                .map(stratum -> unitsOf(stage, stratum))
                .anyMatch(units -> {
                    IntPredicate isRandom = u ->
                            stage.isRandom(units.get(u)[0], units.size()) || hasLonelyPool(level + 1, units.get(u));
                    return IntStream.range(0, units.size())
                                    .filter(isRandom)
                                    .limit(2)
                                    .count()
                            == 1;
                });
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

    /**
     * Merges a stage's lonely pools in pairs. If their number is odd, the last joins the last pair. If there is only
     * one, it joins the next pool of the stage, or the one before if it is the last.
     */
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
}
