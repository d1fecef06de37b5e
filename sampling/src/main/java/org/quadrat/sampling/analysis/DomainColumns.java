package org.quadrat.sampling.analysis;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Columns;
import org.quadrat.core.internal.CrossedLabels;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Estimates;

/** The domains that some columns cut a sample into, and the columns that describe each domain in a table of estimates. */
final class DomainColumns {
    private final Table rows;
    private final List<String> by;
    private final Groups groups;
    private final List<String> silent;

    /** {@code returns} has the nonrespondents too, whose domains should not vanish without a word. */
    DomainColumns(Table returns, Table rows, List<String> by) {
        this.rows = rows;
        this.by = by;
        by.forEach(name -> Columns.labels(rows, name));
        List<List<String>> answered = combinations(rows, false);
        List<List<String>> listed = combinations(returns, true);
        Map<List<String>, String> labels = CrossedLabels.of(
                Stream.concat(answered.stream(), listed.stream()).toList());
        groups = by.isEmpty()
                ? Groups.single(rows.rowCount())
                : Groups.of(answered.stream().map(labels::get).toList());
        silent = listed.stream()
                .map(labels::get)
                .filter(label -> groups.indexOf(label) < 0)
                .distinct()
                .toList();
    }

    private List<List<String>> combinations(Table table, boolean completeOnly) {
        List<Column> columns = by.stream().map(table::column).toList();
        return IntStream.range(0, by.isEmpty() ? 0 : table.rowCount())
                .filter(row -> !completeOnly || columns.stream().noneMatch(column -> column.isMissing(row)))
                .mapToObj(
                        row -> columns.stream().map(column -> column.label(row)).toList())
                .toList();
    }

    Groups groups() {
        return groups;
    }

    List<Notice> notices() {
        return silent.isEmpty()
                ? List.of()
                : List.of(Notice.warning("No estimate exists for " + Text.list(silent) + ", where nobody responded."));
    }

    /** The estimates, followed by the parts of a combined domain label and the weighted means that were asked for. */
    Table tableOf(Estimates estimates, List<String> means, double[] weights, List<Notice> notices) {
        Table result = estimates
                .toTable()
                .without(column -> by.isEmpty() && column.name().equals("domain"));
        List<int[]> members = estimates.byDomain().keySet().stream()
                .map(label -> groups.members(groups.indexOf(label)))
                .toList();
        Table columns = Columns.forRowsOf(result);
        for (String name : by.size() > 1 ? by : List.<String>of()) {
            columns = columns.with(
                    result.has(name) ? name + "_label" : name,
                    members.stream().map(own -> rows.column(name).label(own[0])).toList());
        }
        for (String name : means) {
            double[] values = rows.numbers(name);
            columns = columns.with(
                    result.has(name) ? name + "_mean" : name,
                    members.stream()
                            .mapToDouble(own -> Vectors.dot(Vectors.select(weights, own), Vectors.select(values, own))
                                    / Vectors.sum(Vectors.select(weights, own)))
                            .toArray());
        }
        if (!means.isEmpty()) {
            notices.add(
                    Notice.approximation(
                            "The added means are estimates too. A small-area model that takes them as known will understate its errors."));
        }
        return Columns.extend(result, columns, notices::add);
    }
}
