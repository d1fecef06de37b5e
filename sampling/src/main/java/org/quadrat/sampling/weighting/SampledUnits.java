package org.quadrat.sampling.weighting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.internal.columns.CrossedLabels;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.FieldStatus;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.fieldwork.ReturnedSample;

/** The units of a design, each with its status and with the returned row that speaks for it: its own, or its substitute's. */
final class SampledUnits {
    private final Table returns;
    private final SurveyDesign design;
    private final List<String> ids;

    /** Each unit's row in the returns, or −1 if it has none. */
    private final int[] rows;

    private final FieldStatus[] statuses;
    private final List<Notice> notices = new ArrayList<>();

    private SampledUnits(Table returns, SurveyDesign design, List<String> ids) {
        this.returns = returns;
        this.design = design;
        this.ids = new ArrayList<>(ids);
        rows = new int[ids.size()];
        statuses = new FieldStatus[ids.size()];
    }

    /** The rows of a table that carries its own design. */
    static SampledUnits of(Table returns, DesignColumns columns, String key, Optional<StatusColumn> status) {
        ReturnedSample all = columns.match(returns, row -> true, Optional.empty(), LonelyPolicy.REFUSE);
        SampledUnits units = new SampledUnits(
                all.rows(), all.design(), all.rows().column(key).identifiers());
        units.notices.addAll(all.notices());
        Arrays.setAll(units.rows, unit -> unit);
        units.settle(statusesIn(all.rows(), status), FieldStatus.UNKNOWN);
        return units;
    }

    /** The units of a stored design. One without a row is a nonrespondent, or of unknown eligibility if statuses are given. */
    static SampledUnits of(Table returns, DrawnDesign drawn, Optional<StatusColumn> status) {
        if (drawn.isWeighted()) {
            throw new InputException(
                    "This design has been weighted already. Start again from the field's returns and the design.json of the draw.",
                    "design");
        }
        SampledUnits units = new SampledUnits(returns, drawn.design(), drawn.ids());
        List<String> returned = drawn.identifiersIn(returns);
        Map<String, Integer> rowOfId = new HashMap<>();
        IntStream.range(0, returned.size()).forEach(row -> rowOfId.put(returned.get(row), row));
        Arrays.setAll(units.rows, unit -> rowOfId.getOrDefault(drawn.ids().get(unit), -1));
        List<Optional<FieldStatus>> found = statusesIn(returns, status);
        units.substitute(drawn, returned, found);
        units.settle(found, status.isPresent() ? FieldStatus.UNKNOWN : FieldStatus.NONRESPONDENT);
        return units;
    }

    private static List<Optional<FieldStatus>> statusesIn(Table returns, Optional<StatusColumn> status) {
        return status.map(column -> column.in(returns))
                .orElseGet(() -> Collections.nCopies(returns.rowCount(), Optional.of(FieldStatus.RESPONDENT)));
    }

    /** Gives each substitute that responded the place of a unit that neither responded nor was ineligible. */
    private void substitute(DrawnDesign drawn, List<String> returned, List<Optional<FieldStatus>> found) {
        Map<String, Integer> gaps = new HashMap<>();
        for (int unit = 0; unit < rows.length; unit++) {
            FieldStatus own =
                    rows[unit] < 0 ? FieldStatus.UNKNOWN : found.get(rows[unit]).orElse(FieldStatus.UNKNOWN);
            if (own == FieldStatus.UNKNOWN || own == FieldStatus.NONRESPONDENT) {
                gaps.put(ids.get(unit), unit);
            }
        }
        int open = gaps.size();
        List<String> needless = new ArrayList<>();
        for (int row = 0; row < returned.size(); row++) {
            List<String> replaceable = drawn.substitutes().get(returned.get(row));
            if (replaceable == null || !found.get(row).equals(Optional.of(FieldStatus.RESPONDENT))) {
                continue;
            }
            Optional<Integer> gap =
                    replaceable.stream().filter(gaps::containsKey).findFirst().map(gaps::remove);
            if (gap.isPresent()) {
                rows[gap.get()] = row;
                ids.set(gap.get(), returned.get(row));
            } else {
                needless.add(returned.get(row));
            }
        }
        if (gaps.size() < open) {
            notices.add(
                    Notice.warning(
                            "Substitutes stand in for " + Text.count(open - (long) gaps.size(), "household")
                                    + ", with their weights, and count as respondents. That assumes that they are like the households they replace."));
        }
        if (!needless.isEmpty()) {
            notices.add(Notice.warning(
                    "Left out, since no eligible household of their clusters is missing: the substitutes "
                            + Text.list(needless) + ". An ineligible household is never replaced."));
        }
    }

    private void settle(List<Optional<FieldStatus>> found, FieldStatus otherwise) {
        IntFunction<Optional<FieldStatus>> stated = unit -> rows[unit] < 0 ? Optional.empty() : found.get(rows[unit]);
        Arrays.setAll(statuses, unit -> stated.apply(unit).orElse(otherwise));
        long silent = IntStream.range(0, rows.length)
                .filter(unit -> stated.apply(unit).isEmpty())
                .count();
        if (silent > 0) {
            notices.add(Notice.warning(
                    returns.source() + " has no row or no status for " + Text.count(silent, "sampled unit")
                            + ". Their status is taken as " + Text.quote(Text.label(otherwise)) + "."));
        }
        if (!Arrays.asList(statuses).contains(FieldStatus.RESPONDENT)) {
            throw new InputException(
                    returns.source() + " has no respondent. Check the column of statuses and its codes.", "status");
        }
    }

    SurveyDesign design() {
        return design;
    }

    List<String> ids(int[] units) {
        return Arrays.stream(units).mapToObj(ids::get).toList();
    }

    FieldStatus status(int unit) {
        return statuses[unit];
    }

    List<Notice> notices() {
        return notices;
    }

    boolean hasRow(int unit) {
        return rows[unit] >= 0;
    }

    /** The rows of some units, which must all have one. */
    Table rowsOf(int[] units) {
        int[] absent = Arrays.stream(units).filter(unit -> !hasRow(unit)).toArray();
        if (absent.length > 0) {
            throw new InputException(
                    "Classes or predictors from columns need a row for every eligible unit, and " + returns.source()
                            + " lacks " + Text.list(ids(absent))
                            + ". Add those rows with their status, or adjust within strata.",
                    "nonresponse");
        }
        return returns.select(Vectors.select(rows, units));
    }

    /** The class of each of some units. Several columns, separated by commas, are crossed. */
    Groups classesOf(int[] units, ResponseClasses classes) {
        if (classes.column().isEmpty()) {
            return classes.of(design, () -> returns).select(units);
        }
        Table own = rowsOf(units);
        List<String> names = Columns.named(returns, List.of(classes.column().orElseThrow()));
        names.forEach(name -> Columns.labels(own, name));
        return Groups.of(CrossedLabels.ofRows(names.stream().map(own::column).toList()));
    }

    /** Whether every unit has a class, as ineligible and unknown ones often do not. */
    boolean allHave(ResponseClasses classes) {
        return classes.column().isEmpty()
                || Columns.named(returns, List.of(classes.column().orElseThrow())).stream()
                        .map(returns::column)
                        .allMatch(column -> Arrays.stream(rows).allMatch(row -> row >= 0 && !column.isMissing(row)));
    }
}
