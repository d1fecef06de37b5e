package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Refusals;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Estimates;
import org.quadrat.sampling.estimation.Inference;
import org.quadrat.sampling.estimation.RubinsRules;
import org.quadrat.sampling.estimation.Series;
import org.quadrat.sampling.estimation.Tabulation;
import org.quadrat.sampling.fieldwork.ReturnedSample;

/**
 * One round's items, estimated in its domains. If variables were imputed, this is the first imputation, and its figures are those
 * of all combined.
 *
 * @param scope the sample's rows that are in the subpopulation
 * @param withheld the cells that are suppressed for confidentiality
 */
record TabulatedRound(
        ReturnedSample sample,
        int[] scope,
        DomainColumns domains,
        List<Item> items,
        Tabulation table,
        List<Imputation> imputations,
        Set<Place> withheld) {
    /** A cell that has an estimate, by the numbers of its item and its domain. */
    record Place(int item, int domain) {}

    /** A further imputation, with its places by their {@link #key}. */
    record Imputation(TabulatedRound round, Map<List<String>, Place> places) {}

    static TabulatedRound of(
            ReturnedSample sample,
            int[] scope,
            DomainColumns domains,
            List<Item> items,
            Inference inference,
            Execution execution) {
        return new TabulatedRound(
                sample,
                scope,
                domains,
                items,
                tabulate(inference, items.stream().map(Item::series).toList(), domains, execution),
                List.of(),
                Set.of());
    }

    private static Tabulation tabulate(
            Inference inference, List<Series> series, DomainColumns domains, Execution execution) {
        return new Tabulation(
                inference,
                series,
                domains.labels(),
                domains.domains().stream().map(DomainColumns.Domain::rows).toList(),
                execution);
    }

    /** Other series in the same domains. */
    Tabulation tabulate(List<Series> series, Execution execution) {
        return tabulate(inference(), series, domains, execution);
    }

    TabulatedRound combinedWith(List<TabulatedRound> others) {
        List<Imputation> further = others.stream()
                .map(other -> new Imputation(
                        other,
                        other.estimated().stream()
                                .collect(Collectors.toMap(other::key, place -> place, (first, second) -> first))))
                .toList();
        return new TabulatedRound(sample, scope, domains, items, table, further, withheld);
    }

    TabulatedRound withholding(Set<Place> places) {
        return new TabulatedRound(sample, scope, domains, items, table, imputations, Set.copyOf(places));
    }

    Inference inference() {
        return table.inference();
    }

    /** What identifies a cell in another round or imputation. */
    List<String> key(Place place) {
        return List.of(item(place).description(), domain(place).label());
    }

    private Stream<Place> estimatedHere() {
        return IntStream.range(0, items.size())
                .boxed()
                .flatMap(item ->
                        IntStream.range(0, domains.domains().size()).mapToObj(domain -> new Place(item, domain)))
                .filter(place -> table.estimate(place.item, place.domain).isPresent());
    }

    private boolean isInEach(Place place) {
        return imputations.stream().allMatch(other -> other.places.containsKey(key(place)));
    }

    /** Every cell that has an estimate: item by item, and within each item domain by domain. */
    List<Place> estimated() {
        return estimatedHere().filter(this::isInEach).toList();
    }

    /** Those that tables list. */
    List<Place> places() {
        return estimated().stream()
                .filter(place -> domains.isListed(place.domain) && !withheld.contains(place))
                .toList();
    }

    int imputationCount() {
        return 1 + imputations.size();
    }

    /** One imputation, counted from 0. Its own table has its own figures. */
    TabulatedRound imputation(int index) {
        return index == 0 ? this : imputations.get(index - 1).round;
    }

    /** A cell's place in one imputation. */
    Place placeIn(int index, Place place) {
        return index == 0
                ? place
                : Objects.requireNonNull(imputations.get(index - 1).places.get(key(place)));
    }

    Tabulation.Entry entryIn(int index, Place place) {
        Place own = placeIn(index, place);
        return imputation(index).table.entry(own.item, own.domain).orElseThrow();
    }

    <T> List<T> inEach(IntFunction<T> ofImputation) {
        return IntStream.range(0, imputationCount()).mapToObj(ofImputation).toList();
    }

    Estimate estimate(Place place) {
        return RubinsRules.ofFigures(
                inEach(m -> entryIn(m, place).estimate()), item(place).series().isShare());
    }

    /** The first cell less another of the same item. */
    Estimate difference(Place first, Place second) {
        return RubinsRules.of(inEach(m -> imputation(m)
                .table
                .difference(placeIn(m, first).item, placeIn(m, first).domain, placeIn(m, second).domain)));
    }

    double[][] covariancesIn(int index, List<Place> cells, Execution execution) {
        return imputation(index)
                .inference()
                .covariances(
                        cells.stream()
                                .map(place -> entryIn(index, place).linear())
                                .toList(),
                        execution);
    }

    Item item(Place place) {
        return items.get(place.item);
    }

    DomainColumns.Domain domain(Place place) {
        return domains.domains().get(place.domain);
    }

    TableCell cell(Place place) {
        Item item = item(place);
        return new TableCell(
                item.measure().column(),
                item.level(),
                item.title(),
                domain(place).label(),
                domain(place).parts(),
                item.series().isShare(),
                estimate(place));
    }

    /** Those of every imputation. A withheld cell is not named, since that could tell its value. */
    private Stream<Notice> noticesOn(int item) {
        Set<List<String>> secret = withheld.stream().map(this::key).collect(Collectors.toSet());
        return inEach(this::imputation).stream()
                .flatMap(round -> IntStream.range(0, round.items.size())
                        .filter(k -> round.items
                                .get(k)
                                .description()
                                .equals(items.get(item).description()))
                        .mapToObj(k -> round.table.noticesOn(
                                k, d -> round.domains.isListed(d) && !secret.contains(round.key(new Place(k, d)))))
                        .flatMap(List::stream));
    }

    /** A notice that several items share is given once. With several measures it says which it concerns. */
    List<Notice> notices() {
        List<Notice> notices = new ArrayList<>(sample.notices());
        notices.addAll(domains.notices());
        notices.addAll(table.notices());
        long titles = items.stream().map(Item::title).distinct().count();
        Map<Notice, Set<String>> concerned = new LinkedHashMap<>();
        for (int k = 0; k < items.size(); k++) {
            Item item = items.get(k);
            try {
                noticesOn(k)
                        .forEach(notice -> concerned
                                .computeIfAbsent(notice, each -> new LinkedHashSet<>())
                                .add(item.title()));
            } catch (InputException nothing) {
                throw titles > 1 ? Refusals.within("The " + item.title(), nothing) : nothing;
            }
        }
        concerned.forEach((notice, own) -> notices.add(
                titles == 1 ? notice : new Notice(notice.kind(), "For " + Text.list(own) + ": " + notice.text())));
        Set<List<String>> partial =
                new LinkedHashSet<>(estimatedHere().map(this::key).toList());
        imputations.forEach(other -> other.round.estimated().forEach(place -> partial.add(other.round.key(place))));
        estimated().forEach(place -> partial.remove(key(place)));
        if (!partial.isEmpty()) {
            notices.add(Notice.warning("No estimate is given for "
                    + Text.list(partial.stream()
                            .map(key -> key.get(0) + " in " + key.get(1))
                            .toList()) + ", which some imputations lack. Merge rare levels or domains."));
        }
        return notices;
    }

    /** The table of estimates, with the weighted means of any added columns and, last, their sampling covariances. */
    Table toTable(List<String> means, Optional<String> householdSize, List<Notice> notices, Execution execution) {
        if (!means.isEmpty() && !imputations.isEmpty()) {
            throw new InputException(
                    "Means for a small-area model cannot be added to a table of imputed variables. Add them in a run without imputations.",
                    "means");
        }
        Optional<AddedMeans> added =
                means.isEmpty() ? Optional.empty() : Optional.of(new AddedMeans(this, means, householdSize, execution));
        List<Place> places = places();
        List<DomainColumns.Domain> ofRow = places.stream().map(this::domain).toList();
        List<Estimate> estimates = places.stream().map(this::estimate).toList();
        Table figures = Estimates.columns(domains.labelled("estimates", ofRow), estimates);
        Table described = Figures.described(
                domains.describe(figures, ofRow, added.map(AddedMeans::values).orElse(Map.of()), notices),
                places.stream().map(this::item).toList(),
                estimates);
        if (added.isEmpty()) {
            return described;
        }
        notices.add(
                Notice.approximation(
                        "The added means are estimates too. Keep the columns variance_* and cov_* beside them, so that a Fay-Herriot model can allow for their errors."));
        List<String> names = means.stream()
                .map(name -> DomainColumns.meanName(figures, name))
                .toList();
        return Columns.extend(described, added.get().covariances(names, execution), notices::add);
    }
}
