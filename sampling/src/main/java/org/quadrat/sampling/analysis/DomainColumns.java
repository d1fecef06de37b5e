package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.internal.columns.CrossedLabels;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/** The domains that some columns cut a sample into, with any margins, and the columns that describe each in a table. */
final class DomainColumns {
    /** What stands for all values of a column in a margin. */
    static final String ALL = "all";

    /**
     * One domain.
     *
     * @param parts its value in each column
     * @param cut the columns that a margin sums over, as bits; 0 if it is no margin
     */
    record Domain(String label, List<String> parts, int cut, int[] rows) {}

    /** The different lists of labels that rows have, in the order in which they first appear, and which one each row has. */
    private record Combinations(List<List<String>> distinct, int[] ofRow) {
        List<String> get(int row) {
            return distinct.get(ofRow[row]);
        }

        Combinations crossed(Groups groups, UnaryOperator<String> reading) {
            Map<List<String>, Integer> numbers = new LinkedHashMap<>();
            Map<Long, Integer> ofPair = new HashMap<>();
            int[] codes = new int[ofRow.length];
            Arrays.setAll(
                    codes,
                    row -> ofPair.computeIfAbsent(
                            (long) ofRow[row] * groups.count() + groups.groupOf(row),
                            pair -> numbers.computeIfAbsent(
                                    Stream.concat(get(row).stream(), Stream.of(reading.apply(groups.labelOf(row))))
                                            .toList(),
                                    any -> numbers.size())));
            return new Combinations(List.copyOf(numbers.keySet()), codes);
        }
    }

    private final Table rows;
    private final List<String> by;
    private final int[] scope;
    private final Comparator<Domain> order;
    private final int listedCount;
    private final List<Domain> domains = new ArrayList<>();
    private final List<Notice> notices = new ArrayList<>();

    /**
     * Without margins, those that a printed table needs still follow the domains, unlisted: the total, and both sides of a two-way table.
     *
     * @param returns the subpopulation with its nonrespondents, whose domains should not vanish without a word
     * @param scope the sample's rows that are in the subpopulation
     */
    DomainColumns(Table returns, Table sample, int[] scope, List<String> by, boolean margins) {
        this.scope = scope;
        this.by = by;
        Table cutting = sample.only(by.toArray(String[]::new));
        rows = scope.length == sample.rowCount() ? cutting : cutting.select(scope);
        order = IntStream.range(0, by.size())
                .mapToObj(c -> Comparator.<Domain, String>comparing(
                        domain -> domain.parts.get(c), rows.column(by.get(c)).labelOrder()))
                .reduce(Comparator::thenComparing)
                .orElse(Comparator.comparing(Domain::label));
        Combinations answered = combinations(rows, true);
        List<List<String>> listed = combinations(returns, false).distinct.stream()
                .filter(parts -> !parts.contains(""))
                .toList();
        for (int c = 0; c < by.size(); c++) {
            inspect(c, answered, margins);
        }
        int cuts = margins ? 1 << by.size() : 1;
        Set<List<String>> distinct = Set.copyOf(answered.distinct);
        Map<List<String>, String> labels = new HashMap<>(CrossedLabels.of(Stream.concat(
                        listed.stream(),
                        IntStream.range(0, cuts)
                                .boxed()
                                .flatMap(cut -> distinct.stream().map(parts -> summed(parts, cut)))
                                .filter(parts -> !parts.contains("")))
                .toList()));
        if (margins || by.isEmpty()) {
            labels.put(Collections.nCopies(by.size(), ALL), ALL);
        }
        IntStream.range(0, cuts)
                .boxed()
                .sorted(Comparator.comparingInt(Integer::bitCount))
                .forEach(cut -> addDomains(cut, answered, labels));
        if (domains.isEmpty()) {
            throw new InputException(
                    "No row of " + rows.source() + " has a value in all of " + Text.list(by)
                            + ", so there are no domains.",
                    "by");
        }
        listedCount = domains.size();
        if (!margins && !by.isEmpty() && distinct.stream().noneMatch(parts -> parts.contains(ALL))) {
            for (int cut = 1; cut < 3 && by.size() == 2; cut++) {
                int own = cut;
                addDomains(
                        cut,
                        answered,
                        CrossedLabels.of(distinct.stream()
                                .map(parts -> summed(parts, own))
                                .filter(parts -> !parts.contains(""))
                                .toList()));
            }
            domains.add(new Domain(ALL, Collections.nCopies(by.size(), ALL), (1 << by.size()) - 1, scope));
        }
        List<String> silent = listed.stream()
                .filter(parts -> !distinct.contains(parts))
                .map(labels::get)
                .toList();
        if (!silent.isEmpty()) {
            notices.add(Notice.warning("No estimate exists for " + Text.list(silent) + ", where nobody responded."));
        }
    }

    /**
     * Each row's labels, with an empty one for a blank.
     *
     * @param textIsLiteral whether NA in a column of text is a label, as it is for a region with that code
     */
    private Combinations combinations(Table table, boolean textIsLiteral) {
        Combinations found =
                new Combinations(table.rowCount() == 0 ? List.of() : List.of(List.of()), new int[table.rowCount()]);
        for (String name : by) {
            Column column = table.column(name);
            boolean literal = textIsLiteral && !column.isMostlyNumeric();
            Groups groups = column.groupsWithBlanks();
            found = found.crossed(groups, label -> !literal && column.isMissing(groups.firstRowOf(label)) ? "" : label);
        }
        return found;
    }

    private void inspect(int column, Combinations answered, boolean margins) {
        long blank = IntStream.range(0, answered.ofRow.length)
                .filter(row -> answered.get(row).get(column).isEmpty())
                .count();
        if (blank > 0) {
            notices.add(Notice.warning("The column " + Text.quote(by.get(column)) + " is blank in "
                    + Text.count(blank, "row") + ". Those stay in the design"
                    + (margins ? " and in the margins over that column" : "") + ", but are in none of its domains."));
        }
        rows.column(by.get(column))
                .refuseAny(
                        row -> margins && answered.get(row).get(column).equals(ALL),
                        "is the label of a margin. Rename that domain");
    }

    private static List<String> summed(List<String> parts, int cut) {
        return cut == 0
                ? parts
                : IntStream.range(0, parts.size())
                        .mapToObj(c -> (cut >> c & 1) == 1 ? ALL : parts.get(c))
                        .toList();
    }

    private void addDomains(int cut, Combinations answered, Map<List<String>, String> labels) {
        Groups groups = Groups.of(
                        answered.distinct.size(), k -> labels.getOrDefault(summed(answered.distinct.get(k), cut), ""))
                .select(answered.ofRow);
        IntStream.range(0, groups.count())
                .filter(d -> !groups.label(d).isEmpty())
                .mapToObj(d -> new Domain(
                        groups.label(d),
                        summed(answered.get(groups.members(d)[0]), cut),
                        cut,
                        Vectors.select(scope, groups.members(d))))
                .sorted(order)
                .forEach(domains::add);
    }

    List<Domain> domains() {
        return domains;
    }

    /** Whether tables list this domain. */
    boolean isListed(int domain) {
        return domain < listedCount;
    }

    List<String> labels() {
        return domains.stream().map(Domain::label).toList();
    }

    List<Notice> notices() {
        return notices;
    }

    /** The column {@code domain} for rows in these domains, or no column if the sample is not cut. */
    Table labelled(String source, List<Domain> ofRow) {
        Table table = Table.ofRows(source, ofRow.size());
        return by.isEmpty()
                ? table
                : table.with("domain", ofRow.stream().map(Domain::label).toList());
    }

    /** What the mean of a column is called beside these results. */
    static String meanName(Table result, String column) {
        return result.has(column) ? column + "_mean" : column;
    }

    /** The table, followed by the parts of a combined domain label and the weighted means that were asked for. */
    Table describe(Table result, List<Domain> ofRow, Map<String, double[]> means, List<Notice> found) {
        Table columns = Columns.forRowsOf(result);
        for (String name : by.size() > 1 ? by : List.<String>of()) {
            columns = columns.with(
                    result.has(name) ? name + "_label" : name,
                    ofRow.stream()
                            .map(domain -> domain.parts.get(by.indexOf(name)))
                            .toList());
        }
        for (Map.Entry<String, double[]> mean : means.entrySet()) {
            columns = columns.withGaps(meanName(result, mean.getKey()), mean.getValue());
        }

        return Columns.extend(result, columns, found::add);
    }
}
