package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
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
import org.quadrat.sampling.estimation.Tabulation;
import org.quadrat.sampling.fieldwork.ReturnedSample;

/** One round's items, estimated in its domains. */
record TabulatedRound(
        ReturnedSample sample,
        int respondents,
        DomainColumns domains,
        List<Item> items,
        Inference inference,
        Tabulation table) {
    /** A cell that has an estimate, by the numbers of its item and its domain. */
    record Place(int item, int domain) {}

    /** Item by item, and within each item domain by domain. */
    List<Place> places() {
        return IntStream.range(0, items.size())
                .boxed()
                .flatMap(item ->
                        IntStream.range(0, domains.domains().size()).mapToObj(domain -> new Place(item, domain)))
                .filter(place -> table.estimate(place.item, place.domain).isPresent())
                .toList();
    }

    Estimate estimate(Place place) {
        return table.estimate(place.item, place.domain).orElseThrow();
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
                table.noticesOn(k)
                        .forEach(notice -> concerned
                                .computeIfAbsent(notice, each -> new LinkedHashSet<>())
                                .add(item.title()));
            } catch (InputException nothing) {
                throw titles > 1 ? Refusals.within("The " + item.title(), nothing) : nothing;
            }
        }
        concerned.forEach((notice, own) -> notices.add(
                titles == 1 ? notice : new Notice(notice.kind(), "For " + Text.list(own) + ": " + notice.text())));
        return notices;
    }

    /** The table of estimates, with the weighted means of the named columns and, last, their sampling covariances. */
    Table toTable(List<String> means, List<Notice> notices, Execution execution) {
        List<Place> places = places();
        List<DomainColumns.Domain> ofRow = places.stream().map(this::domain).toList();
        List<Estimate> estimates = places.stream().map(this::estimate).toList();
        Table figures = Estimates.columns(domains.labelled("estimates", ofRow), estimates);
        Table table = Figures.described(
                domains.describe(figures, ofRow, means, sample.design().weights(), notices),
                places.stream().map(this::item).toList(),
                estimates);
        if (means.isEmpty()) {
            return table;
        }
        notices.add(
                Notice.approximation(
                        "The added means are estimates too. Keep the columns variance_* and cov_* beside them, so that a Fay-Herriot model can allow for their errors."));
        List<String> names = means.stream()
                .map(name -> DomainColumns.meanName(figures, name))
                .toList();
        return Columns.extend(table, AddedMeans.covariances(this, means, names, execution), notices::add);
    }
}
