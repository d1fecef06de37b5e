package org.quadrat.sampling.weighting;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Benchmarks;

/**
 * Matches known totals to households and to their members, so that one weight a household can meet both.
 *
 * <p>A total counts persons if its {@code unit} says {@code person}. Without a unit, it does so if only the members have
 * its variable, or if that is {@code persons}, the count of all members.
 */
final class HouseholdTotals {
    private HouseholdTotals() {}

    /** @param households the respondents, whose column {@code key} the members have too */
    static Benchmarks of(Table totals, Table households, Optional<Table> persons, String key, List<Notice> notices) {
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
            variable.refuseAny(ofPersons, "is a total of persons. Give the members' file with --persons");
            return Benchmarks.of(totals, households);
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
        Benchmarks own = householdRows.length == 0
                ? Benchmarks.none(households.rowCount())
                : Benchmarks.of(totals.select(householdRows), households);
        return own.withMembers(Benchmarks.of(totals.select(personRows), rows), members.households);
    }

    /** The members of responding households, and each one's row among those households. */
    private record Members(Table rows, int[] households) {}

    private static Members members(Table persons, Table households, String key, List<Notice> notices) {
        if (!persons.has(key)) {
            throw new InputException(
                    persons.source() + " has no column " + Text.quote(key)
                            + ". It needs a row for each person, with the household's identifier under the same name as in the sample.",
                    "id");
        }
        Groups responding = households.groups(key);
        Groups listed = persons.groups(key);
        households
                .column(key)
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
}
