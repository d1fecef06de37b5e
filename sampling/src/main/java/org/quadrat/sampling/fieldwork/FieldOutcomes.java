package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.internal.returns.Substitution;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.HouseholdRing;

/** What the field found at each household of a panel's last round, and which substitutes stay because of it. */
final class FieldOutcomes {
    private final DrawnDesign last;
    private final Map<String, FieldStatus> statuses = new HashMap<>();

    /** A row without a status is like no row: the household was not visited. */
    FieldOutcomes(Table outcomes, String statusColumn, DrawnDesign last) {
        this.last = last;
        if (!Columns.hasKey(outcomes, last.key()) || !outcomes.has(statusColumn)) {
            throw new InputException(
                    outcomes.source() + " needs the columns " + Text.quote(last.key()) + " and "
                            + Text.quote(statusColumn) + ", and has " + Text.list(outcomes.columnNames())
                            + ". Add a status to the last round's field_list.csv, or name the column that has it.",
                    "status");
        }
        Column key = Columns.key(outcomes, last.key());
        List<String> ids = key.identifiers();
        Set<String> selected = Set.copyOf(last.ids());
        key.refuseAny(
                row -> !selected.contains(ids.get(row)) && !last.substitutes().containsKey(ids.get(row)),
                "is neither a household nor a substitute of the last round. Give the outcomes of that round alone");
        IntFunction<Optional<FieldStatus>> found = new StatusColumn(statusColumn, Map.of()).in(outcomes);
        IntStream.range(0, ids.size())
                .forEach(row -> found.apply(row).ifPresent(status -> statuses.put(ids.get(row), status)));
    }

    List<String> respondents() {
        return statuses.keySet().stream()
                .filter(id -> statuses.get(id) == FieldStatus.RESPONDENT)
                .toList();
    }

    /**
     * Gives each substitute that responded the place of a household that did not, for the rounds that are left to that
     * household's group.
     */
    Map<ClusterFrame.Key, HouseholdRing> appliedTo(Map<ClusterFrame.Key, HouseholdRing> before, List<Notice> notices) {
        Map<ClusterFrame.Key, HouseholdRing> rings = new LinkedHashMap<>(before);
        Map<String, ClusterFrame.Key> clusterOf = new HashMap<>();
        before.forEach((cluster, ring) -> ring.places().keySet().stream()
                .filter(id -> ring.arcOf(id) >= 0)
                .forEach(id -> clusterOf.put(id, cluster)));
        Substitution substitution = Substitution.of(
                last.substitutes(),
                id -> statuses.get(id) == FieldStatus.RESPONDENT,
                id -> statuses.get(id) != FieldStatus.RESPONDENT && statuses.get(id) != FieldStatus.INELIGIBLE);
        List<String> tired = new ArrayList<>();
        int kept = 0;
        for (Map.Entry<String, List<String>> substitute : last.substitutes().entrySet()) {
            String id = substitute.getKey();
            ClusterFrame.Key cluster = substitute.getValue().stream()
                    .findFirst()
                    .map(clusterOf::get)
                    .orElse(null);
            HouseholdRing ring = rings.get(cluster);
            if (!statuses.containsKey(id) || ring == null || !ring.places().containsKey(id)) {
                continue;
            }
            String gap = substitution.places().get(id);
            if (gap == null) {
                rings.put(cluster, statuses.get(id) == FieldStatus.RESPONDENT ? ring : ring.passingOver(id));
            } else if (ring.leftLately(id)) {
                tired.add(id);
                rings.put(cluster, ring.passingOver(id));
            } else {
                kept += ring.arcOf(gap) > 0 ? 1 : 0;
                rings.put(cluster, ring.exchanging(gap, id).passingOver(id));
            }
        }
        long silent =
                last.ids().stream().filter(id -> !statuses.containsKey(id)).count();
        if (silent > 0) {
            notices.add(Notice.warning("The outcomes have no status for " + Text.count(silent, "selected household")
                    + ", which count as unknown."));
        }
        if (kept > 0) {
            notices.add(Notice.approximation("Kept in the panel: " + Text.count(kept, "substitute")
                    + " that responded, with the groups and weights of the households they replaced. That assumes that"
                    + " they are like those households."));
        }
        notices.addAll(substitution.notices());
        if (!tired.isEmpty()) {
            notices.add(Notice.warning(
                    "Not kept, since they had only just left the panel themselves: " + Text.list(tired) + "."));
        }
        return rings;
    }
}
