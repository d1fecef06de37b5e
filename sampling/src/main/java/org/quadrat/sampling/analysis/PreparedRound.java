package org.quadrat.sampling.analysis;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.internal.columns.Keys;
import org.quadrat.core.preparation.Preparation;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.fieldwork.ReturnedSample;

/**
 * A round after its preparation.
 *
 * @param returns a row for each sampled unit that came back, which the design describes
 * @param units the rows that are analysed: those returns, or their members with their households' columns
 * @param key what joins members to their households; empty if the units are the returns
 * @param steps the preparation whose condition picks the subpopulation among the units
 */
record PreparedRound(Table returns, Table units, Optional<String> key, Preparation steps) {
    static PreparedRound of(Table file, Preparation preparation, List<Notice> notices) {
        Table returns = preparation.columns(file, notices::add);
        return new PreparedRound(returns, returns, Optional.empty(), preparation);
    }

    static PreparedRound ofPersons(
            Table file, Table persons, String key, Preparation preparation, List<Notice> notices) {
        for (Table table : List.of(file, persons)) {
            if (!Columns.hasKey(table, key)) {
                throw new InputException(
                        table.source() + " has no column " + Text.quote(key)
                                + ". Name the columns that identify a household in both files. "
                                + table.describeColumns(),
                        "id");
            }
        }
        List<Preparation> shared = preparation.sharedBetween(file, persons);
        Table households = shared.get(0).columns(file, notices::add);
        int[] household = householdsOf(persons, households, key);
        int[] matched = Vectors.where(household.length, person -> household[person] >= 0);
        if (matched.length == 0) {
            throw new InputException(
                    "No row of " + persons.source() + " belongs to a household of " + file.source()
                            + ". Their first keys are " + Keys.describe(persons, List.of(key), 0) + " and "
                            + Keys.describe(households, List.of(key), 0) + ".",
                    "id");
        }
        if (matched.length < household.length) {
            notices.add(Notice.warning("Left out " + Text.count(household.length - (long) matched.length, "row")
                    + " of " + persons.source() + " whose households are not in " + file.source() + "."));
        }
        List<String> inBoth = households
                .without(Columns.named(households, List.of(key)).stream()
                        .map(households::column)
                        .toList()::contains)
                .columnNames()
                .stream()
                .filter(persons::has)
                .toList();
        if (!inBoth.isEmpty()) {
            notices.add(Notice.approximation("Both households and persons have " + Text.list(inBoth)
                    + ". The design uses the households' columns, and all else the persons'."));
        }
        Table members = persons.select(matched)
                .withColumnsOf(
                        households.without(column -> persons.has(column.name())), Vectors.select(household, matched));
        return new PreparedRound(
                households, shared.get(1).columns(members, notices::add), Optional.of(key), shared.get(1));
    }

    private static int[] householdsOf(Table persons, Table households, String key) {
        return Keys.match(
                persons,
                households,
                List.of(key),
                "Each household needs one row, so name all the columns that identify it" + Settings.see("id") + ".");
    }

    /**
     * Which of the returns responded. A household of persons did if it has any. Otherwise a row did if it has an answer, or is
     * known to lie outside the subpopulation, where the question may not have been asked.
     */
    IntPredicate responded(IntPredicate answered) {
        if (key.isPresent()) {
            BitSet hasMembers = new BitSet();
            Arrays.stream(householdsOf(units, returns, key.get())).forEach(hasMembers::set);
            return hasMembers::get;
        }
        double[] truth = steps.truthIn(returns, notice -> {});
        return row -> truth[row] == 0 || answered.test(row);
    }

    /** The sample of the units, given that of the returns. */
    ReturnedSample ofUnits(ReturnedSample sample, List<Notice> notices) {
        if (key.isEmpty()) {
            return sample;
        }
        int[] household = householdsOf(units, sample.rows(), key.get());
        int[] kept = Vectors.where(household.length, person -> household[person] >= 0);
        long empty = sample.rows().rowCount()
                - Arrays.stream(household).filter(row -> row >= 0).distinct().count();
        if (empty > 0) {
            notices.add(Notice.warning(units.source() + " has nobody in " + Text.count(empty, "household")
                    + " of the sample. Totals are too low, unless those households have no such persons."));
        }
        return sample.ofMembers(units.select(kept), Vectors.select(household, kept));
    }

    /** The sample's rows that are in the subpopulation. */
    int[] scopeIn(ReturnedSample sample, List<Notice> notices) {
        return steps.rowsKept(sample.rows(), notices::add);
    }

    /** Some columns of the units that are in the subpopulation, whether they responded or not. */
    Table subpopulation(List<String> columns) {
        Table own = units.only(columns.toArray(String[]::new));
        return steps.condition().isEmpty() ? own : own.select(steps.rowsKept(units, notice -> {}));
    }
}
