package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Inference;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.Tabulation;
import org.quadrat.sampling.estimation.VarianceForm;
import org.quadrat.sampling.internal.variance.Pool;

/**
 * The primary sampling units that two rounds share, and the variance of a change between those rounds.
 *
 * <p>The variance is V₁ + V₂ − 2ρ√(V₁V₂). The correlation ρ is that of the units' linearised totals, centred within each
 * stratum's shared, departed and new units (Berger and Priam 2016). If all units are shared and were drawn with
 * replacement, this is exactly the variance of the differences of their totals.
 *
 * <p>A round's own V is used only if it has one plain stage. A later stage, or balance, removes variance between clusters,
 * which is the part that cancels in a change. Scaling by ρ would count that gain twice, so such rounds take V as if
 * their clusters were drawn with replacement.
 */
final class Overlap {
    /** What equal labels in the two rounds mean. */
    enum Matching {
        /** The same unit, as stored designs ensure. */
        BY_DESIGN,
        /** Probably the same unit, though files from elsewhere often number each round afresh. */
        BY_LABEL,
        /** Nothing: the rounds were drawn independently. */
        NONE
    }

    /** A primary sampling unit: its pool's number, and its rows among all that were sampled. */
    private record Unit(int pool, int[] rows) {}

    /** One round's units, by what identifies them across rounds. */
    private record Round(Tabulation table, Map<List<String>, Unit> units, int[] poolSizes) {
        SurveyDesign design() {
            return table.inference().design();
        }
    }

    /** The units of a stratum that are in the same rounds. A round that lacks them has the pool −1. */
    private record Group(int earlierPool, int laterPool) {}

    /** A round's total of the scores in each unit, and the mean of those totals in each pool. */
    private record Totals(Map<List<String>, Double> ofUnit, double[] poolMeans, double withReplacement) {}

    private final Round earlier;
    private final Round later;
    private final Map<Group, List<List<String>>> groups = new LinkedHashMap<>();
    private final long shared;
    private final Matching matching;

    /** Whether any figure's shared units have been seen to be alike in the two rounds, as a panel's are. */
    private final AtomicBoolean looksLikePanel = new AtomicBoolean();

    private final int figures;

    /** Each list has an identifier for each sampled unit, or is empty. They match units that are not clusters. */
    Overlap(
            Tabulation earlierTable,
            List<String> earlierIds,
            Tabulation laterTable,
            List<String> laterIds,
            Matching matching) {
        this.matching = matching;
        figures = laterTable.size();
        earlier = round(earlierTable, earlierIds, "earlier");
        later = round(laterTable, laterIds, "later");
        Stream.concat(earlier.units.keySet().stream(), later.units.keySet().stream())
                .distinct()
                .forEach(key -> groups.computeIfAbsent(
                                new Group(poolOf(earlier, key), poolOf(later, key)), group -> new ArrayList<>())
                        .add(key));
        shared = matching == Matching.NONE
                ? 0
                : later.units.keySet().stream()
                        .filter(earlier.units::containsKey)
                        .count();
    }

    private static int poolOf(Round round, List<String> key) {
        Unit unit = round.units.get(key);
        return unit == null ? -1 : unit.pool;
    }

    private static Round round(Tabulation table, List<String> ids, String name) {
        SurveyDesign design = table.inference().design();

        List<Pool> pools = design.pools().primary();
        Map<List<String>, Unit> units = new LinkedHashMap<>();
        for (int p = 0; p < pools.size(); p++) {
            for (int[] rows : pools.get(p).units()) {
                int row = rows[0];
                Stage first = design.stages().get(0);
                int level = pools.get(p).stage() + 1;
                List<String> key = new ArrayList<>(List.of(
                        first.strata().isPresent() ? first.strata().get().labelOf(row) : ""));
                if (design.stages().get(level - 1).clusters().isPresent()) {
                    design.stages()
                            .subList(0, level)
                            .forEach(stage -> stage.clusters().ifPresent(labels -> key.add(labels.labelOf(row))));
                } else {
                    key.clear();
                    key.add(ids.isEmpty() ? "" : ids.get(row));
                }
                if (key.equals(List.of("")) || units.containsKey(key)) {
                    key.addAll(List.of(name, Integer.toString(row)));
                }
                units.put(key, new Unit(p, rows));
            }
        }
        return new Round(table, units, pools.stream().mapToInt(Pool::size).toArray());
    }

    private static boolean isPlain(Round round) {
        VarianceForm.Kind kind = round.design().varianceForm().kind();
        return round.design().stages().size() == 1
                && round.design().stages().get(0).order().isEmpty()
                && (kind == VarianceForm.Kind.STAGES || kind == VarianceForm.Kind.SYSTEMATIC);
    }

    private Totals totals(Round round, Tabulation.Entry entry) {
        double[] carried = round.design()
                .carriedBack(
                        entry.scores(),
                        new double[round.design().stages().get(0).rowCount()]);
        // What balance explains cancels within a unit that stays. In those that come and go, it is the balance that
        // removes it.
        double[] scores = shared == Math.max(earlier.units.size(), later.units.size())
                ? carried
                : round.design().unexplained(carried);
        Map<List<String>, Double> totals = new LinkedHashMap<>();
        double[] means = new double[round.poolSizes.length];
        round.units.forEach((key, unit) -> {
            double total = Vectors.sum(Vectors.select(scores, unit.rows));
            totals.put(key, total);
            means[unit.pool] += total / round.poolSizes[unit.pool];
        });
        double variance = 0;
        for (Map.Entry<List<String>, Double> each : totals.entrySet()) {
            int pool = poolOf(round, each.getKey());
            int n = round.poolSizes[pool];
            variance += (n > 1
                    ? Vectors.square(each.getValue() - means[pool]) * n / (n - 1)
                    : Vectors.square(each.getValue()));
        }
        return new Totals(totals, means, variance);
    }

    /** A group's totals less their mean. A group of one has no mean of its own, and is measured from its pool's. */
    private static double[] deviations(Round round, Totals totals, int pool, List<List<String>> keys) {
        double[] own = Vectors.of(keys.size(), k -> totals.ofUnit.getOrDefault(keys.get(k), 0.0));
        if (pool < 0) {
            return own;
        }
        int n = own.length > 1 ? own.length : round.poolSizes[pool];
        double centre = own.length > 1 ? Vectors.mean(own) : n > 1 ? totals.poolMeans[pool] : 0;
        return Vectors.of(own.length, k -> (own[k] - centre) * Math.sqrt(n / Math.max(1.0, n - 1)));
    }

    /** The later estimate less the earlier. */
    Estimate change(Tabulation.Entry before, Tabulation.Entry after) {
        Inference inference = later.table.inference();
        double variance = inference.isSupplied() && matching != Matching.NONE
                ? inference
                        .replicates()
                        .orElseThrow()
                        .variance(Vectors.difference(after.replicates(), before.replicates()))
                : variance(before, after);
        return inference.difference(after.estimate(), before.estimate(), variance);
    }

    private double variance(Tabulation.Entry before, Tabulation.Entry after) {
        double independent = before.estimate().variance() + after.estimate().variance();
        if (shared == 0) {
            return independent;
        }
        Totals first = totals(earlier, before);
        Totals second = totals(later, after);
        double[] sums = new double[3];
        groups.forEach((group, keys) -> {
            double[] a = deviations(earlier, first, group.earlierPool, keys);
            double[] b = deviations(later, second, group.laterPool, keys);
            sums[0] += Vectors.dot(a, a);
            sums[1] += Vectors.dot(b, b);
            sums[2] += Vectors.dot(a, b);
        });
        if (!(sums[0] * sums[1] > 0) || independent == 0) {
            return independent;
        }
        double correlation = sums[2] / Math.sqrt(sums[0] * sums[1]);
        // Among independent rounds, the greatest of so many correlations seldom passes this.
        int clusters = Math.min(
                before.estimate().reliability().clusters(),
                after.estimate().reliability().clusters());
        if (correlation * Math.sqrt(clusters - 1.0) > Math.sqrt(4 + 2 * Math.log(figures))) {
            looksLikePanel.set(true);
        }
        boolean plain = isPlain(earlier) && isPlain(later);
        double v1 = plain ? before.estimate().variance() : first.withReplacement;
        double v2 = plain ? after.estimate().variance() : second.withReplacement;
        double variance = v1 + v2 - 2 * correlation * Math.sqrt(v1 * v2);
        return correlation > 0 ? Math.min(variance, independent) : plain ? variance : independent;
    }

    /** Says how much the rounds share, since a change of labels between them would silently hide it. Ask after the changes. */
    List<Notice> notices() {
        if (matching == Matching.NONE) {
            return List.of(Notice.approximation(
                    "The rounds count as independent, so the variance of a change is the sum of theirs."));
        }
        if (later.table.inference().isSupplied()) {
            return List.of(
                    Notice.approximation(
                            "Change is measured replicate by replicate. That allows for the overlap only if both files' replicates were made together; otherwise the rounds count as independent."));
        }
        if (shared == 0) {
            return List.of(
                    Notice.warning(
                            "The rounds share no cluster or unit, so they count as independent. If they do overlap, give them the same labels for strata and clusters, or a column 'id' for units."));
        }
        if (matching == Matching.BY_LABEL && !looksLikePanel.get()) {
            return List.of(Notice.warning(
                    "The rounds were taken for a panel, because " + Text.count(shared, "primary sampling unit")
                            + " have the same labels in both. Their values are not clearly related, though. If each round was drawn and numbered afresh, say so"
                            + Settings.see("independent") + "."));
        }
        return List.of(
                Notice.approximation(
                        "The rounds share " + Text.rounded((double) shared) + " of the later round's "
                                + Text.count(later.units.size(), "primary sampling unit")
                                + ", and the standard errors of change allow for that."
                                + (isPlain(earlier) && isPlain(later)
                                        ? ""
                                        : " They treat those units as drawn at random with replacement, which errs on the large side.")));
    }
}
