package org.quadrat.sampling.internal.returns;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.SurveyDesign;

/**
 * The units of a design, each with the returned row that speaks for it: its own, or its substitute's.
 *
 * @param rows each unit's row in the returns, or −1 if it has none
 * @param drawnIds the identifier under which each unit was drawn; empty if the design is in the returns' own columns
 * @param standIns how many of the rows are substitutes
 */
public record SampledUnits(
        Table returns, SurveyDesign design, int[] rows, List<String> drawnIds, int standIns, List<Notice> notices) {
    /**
     * Finds the rows of a stored design's units.
     *
     * @param returned each row's identifier
     * @param responded whether a row holds a response
     * @param ineligible whether a row lies outside the population
     */
    public static SampledUnits matched(
            Table returns,
            List<String> returned,
            SurveyDesign design,
            List<String> ids,
            Map<String, List<String>> replaceable,
            IntPredicate responded,
            IntPredicate ineligible) {
        Map<String, Integer> rowOfId = new HashMap<>();
        IntStream.range(0, returned.size()).forEach(row -> rowOfId.put(returned.get(row), row));
        BiPredicate<String, IntPredicate> has =
                (id, test) -> rowOfId.containsKey(id) && test.test(rowOfId.getOrDefault(id, -1));
        Substitution substitution = Substitution.of(
                replaceable, id -> has.test(id, responded), id -> !has.test(id, responded.or(ineligible)));
        substitution
                .places()
                .forEach((substitute, household) -> rowOfId.put(household, rowOfId.getOrDefault(substitute, -1)));
        List<Notice> notices = new ArrayList<>();
        int standIns = substitution.places().size();
        if (standIns > 0) {
            notices.add(Notice.warning("Substitutes stand in for " + Text.count(standIns, "household")
                    + ", with their weights. That assumes that they are like the households they replace."));
        }
        notices.addAll(substitution.notices());
        return new SampledUnits(
                returns,
                design,
                ids.stream().mapToInt(id -> rowOfId.getOrDefault(id, -1)).toArray(),
                ids,
                standIns,
                notices);
    }

    public int size() {
        return rows.length;
    }

    /** Whether the unit has a row, and that row passes the test. */
    public boolean has(int unit, IntPredicate test) {
        return rows[unit] >= 0 && test.test(rows[unit]);
    }

    /** The identifier of each of some units: that in its row, which may be a substitute's, or else the one it was drawn under. */
    public List<String> ids(int[] units, String key) {
        Column column = Columns.key(returns, key);
        return Arrays.stream(units)
                .mapToObj(unit -> rows[unit] >= 0 ? column.label(rows[unit]) : drawnIds.get(unit))
                .toList();
    }

    /** The rows of some units, which must all have one. */
    public Table rowsOf(int[] units) {
        List<String> absent = Arrays.stream(units)
                .filter(unit -> rows[unit] < 0)
                .mapToObj(drawnIds::get)
                .toList();
        if (!absent.isEmpty()) {
            throw new InputException(
                    "Classes or predictors from columns need a row for every eligible unit, and " + returns.source()
                            + " lacks " + Text.list(absent)
                            + ". Add those rows without answers, or adjust within strata.",
                    "nonresponse");
        }
        int[] wanted = Vectors.select(rows, units);
        return Arrays.equals(wanted, Vectors.indices(returns.rowCount())) ? returns : returns.select(wanted);
    }
}
