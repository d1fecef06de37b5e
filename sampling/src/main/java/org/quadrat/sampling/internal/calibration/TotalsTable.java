package org.quadrat.sampling.internal.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/**
 * Reads a table of {@code variable, level, total}, and perhaps {@code unit}. A numeric variable has one row with an empty level; a
 * categorical one has a count for each of its levels.
 *
 * <p>A total counts persons if its {@code unit} says {@code person}. Without a unit, it does so if only the members have its
 * variable, or if that is {@code persons}, the count of all members.
 */
public final class TotalsTable {
    /** Names for the count of all units, unless the sample has such a column. */
    private static final Set<String> EVERYONE = Set.of("(intercept)", "population", "n");

    private TotalsTable() {}

    /** Matches the totals to a sample that has no members. */
    public static KnownTotals match(Table totals, Table sample) {
        return match(totals, sample, Optional.empty(), "", new ArrayList<>());
    }

    /**
     * Matches the totals to households and to their members, so that one weight a household can meet both.
     *
     * @param households the respondents, whose column {@code key} the members have too
     * @throws InputException if a level has a total but no sampled unit, or the reverse, or if the margins add up to different populations
     */
    public static KnownTotals match(
            Table totals, Table households, Optional<Table> persons, String key, List<Notice> notices) {
        Column variable = totals.column("variable");
        IntPredicate stated =
                row -> totals.has("unit") && !totals.column("unit").isMissing(row);
        IntFunction<String> unit = row -> totals.column("unit").label(row).toLowerCase(Locale.ROOT);
        if (totals.has("unit")) {
            totals.column("unit")
                    .refuseAny(
                            stated.and(row -> !unit.apply(row).matches("(household|person)s?")),
                            "is neither 'household' nor 'person'. Correct it");
        }
        IntPredicate inMembers =
                row -> persons.filter(table -> table.has(variable.label(row))).isPresent();
        IntPredicate countsAll = row -> variable.label(row).equalsIgnoreCase("persons") && !households.has("persons");
        IntPredicate ofPersons = row -> stated.test(row)
                ? unit.apply(row).startsWith("person")
                : countsAll.test(row) || (inMembers.test(row) && !households.has(variable.label(row)));
        int[] personRows =
                IntStream.range(0, totals.rowCount()).filter(ofPersons).toArray();
        int[] householdRows =
                IntStream.range(0, totals.rowCount()).filter(ofPersons.negate()).toArray();
        if (persons.isEmpty()) {
            variable.refuseAny(
                    ofPersons,
                    "is a total of persons, which needs a file of the members when the round is weighted"
                            + Settings.see("persons"));
            return matchRows(totals, households);
        }
        if (personRows.length == 0) {
            throw new InputException(
                    "No total in " + totals.source() + " counts persons, so "
                            + persons.get().source()
                            + " would not be used. Add a column 'unit' that says 'person' for those that do.",
                    "persons");
        }
        List<String> doubtful = Arrays.stream(householdRows)
                .filter(stated.negate().and(inMembers))
                .mapToObj(variable::label)
                .distinct()
                .toList();
        if (!doubtful.isEmpty()) {
            notices.add(Notice.warning("Both households and persons have " + Text.list(doubtful)
                    + ". Its totals were taken to count households; a column 'unit' in " + totals.source()
                    + " can say otherwise."));
        }
        Members members = members(persons.get(), households, key, notices);
        Table rows = members.rows.has("persons")
                ? members.rows
                : members.rows.with("persons", Vectors.of(members.households.length, person -> 1));
        for (int row : personRows) {
            String name = variable.label(row);
            if (!rows.has(name) && households.has(name)) {
                rows = rows.withColumnsOf(households.only(name).select(members.households));
            }
        }
        KnownTotals own = householdRows.length == 0
                ? KnownTotals.none(households.rowCount())
                : matchRows(totals.select(householdRows), households);
        return own.and(matchRows(totals.select(personRows), rows)
                .summedBy(members.households, households.rowCount(), "persons: "));
    }

    /** The members of responding households, and each one's row among those households. */
    private record Members(Table rows, int[] households) {}

    private static Members members(Table persons, Table households, String key, List<Notice> notices) {
        if (!Columns.hasKey(persons, key)) {
            throw new InputException(
                    persons.source() + " has no column " + Text.quote(key)
                            + ". It needs a row for each person, with the household's identifier under the same name as in the sample.",
                    "id");
        }
        Groups responding = Columns.key(households, key).groups();
        Groups listed = Columns.key(persons, key).groups();
        Columns.key(households, key)
                .refuseAny(
                        row -> listed.indexOf(responding.labelOf(row)) < 0,
                        "is a responding household with no member in " + persons.source()
                                + ". Add its members, or check that both files mean households by this column");
        int[] kept = IntStream.range(0, persons.rowCount())
                .filter(person -> responding.indexOf(listed.labelOf(person)) >= 0)
                .toArray();
        if (kept.length < persons.rowCount()) {
            notices.add(Notice.warning("Left out " + Text.count(persons.rowCount() - (long) kept.length, "row") + " of "
                    + persons.source() + " whose households are not among the respondents."));
        }
        return new Members(
                persons.select(kept),
                Arrays.stream(kept)
                        .map(person -> responding.firstRowOf(listed.labelOf(person)))
                        .toArray());
    }

    private static KnownTotals matchRows(Table file, Table sample) {
        Groups byVariable = file.column("variable").groups();
        file.column("total").numbers();
        KnownTotals known = KnownTotals.none(sample.rowCount());
        Map<String, Double> populationSizes = new LinkedHashMap<>();
        for (int v = 0; v < byVariable.count(); v++) {
            Table own = file.select(byVariable.members(v));
            String name = byVariable.label(v);
            double[] totals = own.numbers("total");
            if (own.rowCount() > 1 || !own.column("level").isMissing(0)) {
                known = known.and(ofCategories(sample.column(name), own));
                populationSizes.put(sample.column(name).name(), Vectors.sum(totals));
            } else if (!sample.has(name) && EVERYONE.contains(name.toLowerCase(Locale.ROOT))) {
                known = known.with(name, totals[0], Vectors.filled(sample.rowCount(), 1));
                populationSizes.put(name, totals[0]);
            } else {
                known = known.with(name, totals[0], sample.numbers(name));
            }
        }
        double[] sizes = Vectors.of(populationSizes.values());
        if (sizes.length > 1 && Vectors.max(sizes) > Vectors.min(sizes) * (1 + 1e-9)) {
            throw new InputException(
                    "The calibration has no solution, because its margins count different populations: "
                            + populationSizes.entrySet().stream()
                                    .map(size -> size.getKey() + " sums to " + Text.exact(size.getValue()))
                                    .collect(Collectors.joining(", "))
                            + ". Make them agree.");
        }
        return known;
    }

    private static KnownTotals ofCategories(Column column, Table own) {
        List<String> levels = own.column("level").identifiers();
        double[] counts = own.column("total").numbers(count -> count > 0, "a count above 0");
        Groups present = column.groups();
        for (String level : levels) {
            if (present.indexOf(level) < 0) {
                throw new InputException("The calibration has no solution, because no sampled unit has " + column.name()
                        + " = " + Text.quote(level) + ". Merge that level with another."
                        + Spelling.lookalike(level, present.labels()));
            }
        }
        int[] levelOfGroup = present.labels().stream().mapToInt(levels::indexOf).toArray();
        int[] targets = IntStream.range(0, column.size())
                .map(row -> levelOfGroup[present.groupOf(row)])
                .toArray();
        column.refuseAny(row -> targets[row] < 0, "has no total in " + own.source() + ". Give every level a total");
        return KnownTotals.none(column.size())
                .with(
                        levels.stream()
                                .map(level -> column.name() + " = " + level)
                                .toList(),
                        counts,
                        targets,
                        Vectors.filled(column.size(), 1));
    }
}
