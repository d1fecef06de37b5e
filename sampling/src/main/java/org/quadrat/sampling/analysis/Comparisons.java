package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.RubinsRules;

/** Tables that relate figures to each other: changes between rounds, differences between domains, and covariances. */
final class Comparisons {
    private static final int MOST_PAIRS = 50_000;
    private static final int MOST_COVARIED = 1000;

    private Comparisons() {}

    /**
     * The later round less the earlier, in every cell that both have.
     *
     * @param earlierIds as {@link Overlap} takes them, like {@code laterIds}
     */
    static Table changes(
            TabulatedRound earlier,
            List<String> earlierIds,
            TabulatedRound later,
            List<String> laterIds,
            Overlap.Matching matching,
            Execution execution,
            List<Notice> notices) {
        Map<List<String>, TabulatedRound.Place> before = new LinkedHashMap<>();
        earlier.places().forEach(place -> before.put(earlier.key(place), place));
        List<TabulatedRound.Place> places = later.places().stream()
                .filter(place -> before.containsKey(later.key(place)))
                .toList();
        if (places.isEmpty()) {
            throw new InputException(
                    "The two rounds have no domain or category in common. Give them the same labels.", "compare");
        }
        Set<List<String>> shared =
                places.stream().map(place -> later.key(place)).collect(Collectors.toSet());
        List<String> alone = Stream.concat(
                        before.keySet().stream(), later.places().stream().map(place -> later.key(place)))
                .filter(key -> !shared.contains(key))
                .map(key -> key.get(0) + " in " + key.get(1))
                .toList();
        if (!alone.isEmpty()) {
            notices.add(Notice.warning("No change is given for " + Text.list(alone) + ", which only one round has."));
        }
        if (earlier.imputationCount() != later.imputationCount()) {
            throw new InputException("Both rounds need as many imputations.", "imputed");
        }
        List<Overlap> overlaps = later.inEach(m -> new Overlap(
                earlier.imputation(m).table(), earlierIds, later.imputation(m).table(), laterIds, matching));
        List<TabulatedRound.Place> partners = places.stream()
                .map(place -> Objects.requireNonNull(before.get(later.key(place))))
                .toList();
        List<Estimate> changes = execution.map(
                "Comparing rounds",
                places.size(),
                k -> RubinsRules.of(later.inEach(m ->
                        overlaps.get(m).change(earlier.entryIn(m, partners.get(k)), later.entryIn(m, places.get(k))))));
        notices.addAll(overlaps.get(0).notices());
        Table table = Figures.tested(
                        later.domains()
                                .labelled(
                                        "changes",
                                        places.stream().map(later::domain).toList()),
                        changes)
                .with(
                        "earlier",
                        partners.stream()
                                .mapToDouble(place -> earlier.estimate(place).value())
                                .toArray())
                .with(
                        "later",
                        places.stream()
                                .mapToDouble(place -> later.estimate(place).value())
                                .toArray());
        return Figures.described(table, places.stream().map(later::item).toList(), changes);
    }

    /** Each domain less the reference, or else less each domain before it that the same columns cut. */
    static Table differences(
            TabulatedRound round, Optional<String> reference, Execution execution, List<Notice> notices) {
        List<String> labels = round.places().stream()
                .map(place -> round.domain(place).label())
                .distinct()
                .toList();
        if (reference.filter(label -> !labels.contains(label)).isPresent()) {
            throw new InputException(
                    "There is no domain " + Text.quote(reference.orElseThrow()) + " to compare with. The domains are "
                            + Text.list(labels) + "; with margins, 'all' is one too.",
                    "reference");
        }
        List<List<TabulatedRound.Place>> pairs = new ArrayList<>();
        for (List<TabulatedRound.Place> own : round.places().stream()
                .collect(Collectors.groupingBy(TabulatedRound.Place::item, TreeMap::new, Collectors.toList()))
                .values()) {
            for (TabulatedRound.Place first : own) {
                own.stream()
                        .filter(second -> reference.isPresent()
                                ? !second.equals(first)
                                        && round.domain(second).label().equals(reference.get())
                                : second.domain() < first.domain()
                                        && round.domain(second).cut()
                                                == round.domain(first).cut())
                        .forEach(second -> pairs.add(List.of(first, second)));
                if (pairs.size() > MOST_PAIRS) {
                    throw new InputException(
                            "There are more than " + Text.rounded(MOST_PAIRS)
                                    + " pairs of domains. Compare each domain with one reference.",
                            "reference");
                }
            }
        }
        if (pairs.isEmpty()) {
            throw new InputException("Differences need at least two domains with estimates.", "by");
        }
        if (pairs.size() > 1) {
            notices.add(Notice.approximation(
                    "Each difference has its own interval and p-value, with no allowance for making "
                            + Text.count(pairs.size(), "comparison") + "."));
        }
        List<Estimate> differences = execution.map(
                "Comparing domains",
                pairs.size(),
                k -> round.difference(pairs.get(k).get(0), pairs.get(k).get(1)));
        Table table = round.domains()
                .labelled(
                        "differences",
                        pairs.stream().map(pair -> round.domain(pair.get(0))).toList())
                .with(
                        "reference",
                        pairs.stream()
                                .map(pair -> round.domain(pair.get(1)).label())
                                .toList());
        return Figures.described(
                Figures.tested(table, differences),
                pairs.stream().map(pair -> round.item(pair.get(0))).toList(),
                differences);
    }

    /** The covariance of each pair of a table's figures, and of each with itself. Figures go by their rows in the table, from 1. */
    static Table covariances(TabulatedRound round, Execution execution) {
        List<TabulatedRound.Place> places = round.places();
        int count = places.size();
        if (count > MOST_COVARIED) {
            throw new InputException(
                    "The covariances of " + Text.count(count, "figure") + " are too many. Ask for at most "
                            + Text.rounded(MOST_COVARIED) + " figures.",
                    "covariances");
        }
        double[][] matrix = RubinsRules.ofCovariances(
                round.inEach(m -> round.covariancesIn(m, places, execution)),
                places.stream()
                        .map(place -> Vectors.of(round.inEach(
                                m -> round.entryIn(m, place).estimate().value())))
                        .toList());
        int[] pairs = Vectors.where(count * count, k -> k % count >= k / count);
        Table table = Table.ofRows("covariances", pairs.length);
        for (String side : List.of("", "other_")) {
            int[] rows = Arrays.stream(pairs)
                    .map(k -> side.isEmpty() ? k / count : k % count)
                    .toArray();
            table = table.with(
                            side + "row",
                            Arrays.stream(rows).map(row -> row + 1).toArray())
                    .with(
                            side + "measure",
                            Arrays.stream(rows)
                                    .mapToObj(row -> round.key(places.get(row)).get(0))
                                    .toList())
                    .with(
                            side + "domain",
                            Arrays.stream(rows)
                                    .mapToObj(row -> round.key(places.get(row)).get(1))
                                    .toList());
        }
        return table.with("covariance", Vectors.of(pairs.length, k -> matrix[pairs[k] / count][pairs[k] % count]));
    }
}
