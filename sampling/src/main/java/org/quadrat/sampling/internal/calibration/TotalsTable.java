package org.quadrat.sampling.internal.calibration;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/**
 * Reads a table of {@code variable, level, total}, and perhaps {@code unit}. A numeric variable has one row with an empty level; a categorical one is a {@link Margin}, of counts or of shares that add up to 1 or 100.
 *
 * <p>A total counts persons if its {@code unit} says {@code person}. Without a unit, it does so if only the members have its
 * variable, or if that is {@code persons}, the count of all members.
 */
public final class TotalsTable {
    /** Names for the count of all units, unless the sample has such a column. */
    private static final Set<String> EVERYONE = Set.of("(intercept)", "population", "n");

    /** Margins whose populations differ by no more than this share differ by rounding. */
    private static final double ROUNDING = 1e-3;

    /**
     * Totals with each row's part in them.
     *
     * @param shares how many of them are shares of the weights' own sum: all or none
     */
    public record Matched(KnownTotals known, int shares) {}

    private final Table totals;
    private final int leastInCell;
    private final List<Notice> notices;

    /** A level with fewer rows than the least is merged with another. */
    public TotalsTable(Table totals, int leastInCell, List<Notice> notices) {
        this.totals = totals;
        this.leastInCell = leastInCell;
        this.notices = notices;
    }

    /**
     * Matches the totals to a sample that has no members.
     *
     * @param weights their sum is what shares are shares of. With none, every total is taken for a count
     */
    public Matched match(Table sample, double[] weights) {
        return match(sample, weights, Optional.empty(), "");
    }

    /**
     * Matches the totals to households and to their members, so that one weight a household can meet both.
     *
     * @param households the respondents, whose column {@code key} the members have too
     * @throws InputException if a level has a total but no sampled unit, or the reverse, or if the margins add up to
     *     different populations
     */
    public Matched match(Table households, double[] weights, Optional<Table> persons, String key) {
        Column variable = totals.column("variable");
        IntFunction<List<String>> columns = row -> Margin.columnsOf(
                variable.label(row),
                name -> households.has(name)
                        || persons.filter(table -> table.has(name)).isPresent());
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
                row -> persons.filter(table -> columns.apply(row).stream().anyMatch(table::has))
                        .isPresent();
        IntPredicate countsAll = row -> variable.label(row).equalsIgnoreCase("persons") && !households.has("persons");
        IntPredicate ofPersons = row -> stated.test(row)
                ? unit.apply(row).startsWith("person")
                : countsAll.test(row)
                        || (inMembers.test(row) && !columns.apply(row).stream().allMatch(households::has));
        int[] personRows =
                IntStream.range(0, totals.rowCount()).filter(ofPersons).toArray();
        int[] householdRows =
                IntStream.range(0, totals.rowCount()).filter(ofPersons.negate()).toArray();
        if (persons.isEmpty()) {
            variable.refuseAny(
                    ofPersons,
                    "is a total of persons, which needs a file of the members when the round is weighted"
                            + Settings.see("persons"));
            return matchRows(totals, households, Vectors.sum(weights), true);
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
        for (String name : Arrays.stream(personRows)
                .mapToObj(columns)
                .flatMap(List::stream)
                .toList()) {
            if (!rows.has(name) && households.has(name)) {
                rows = rows.withColumnsOf(households.only(name).select(members.households));
            }
        }
        KnownTotals own = householdRows.length == 0
                ? KnownTotals.none(households.rowCount())
                : matchRows(totals.select(householdRows), households, Vectors.sum(weights), false).known;
        KnownTotals ofMembers = matchRows(
                        totals.select(personRows),
                        rows,
                        Vectors.sum(Vectors.select(weights, members.households)),
                        false)
                .known;
        return new Matched(own.and(ofMembers.summedBy(members.households, households.rowCount(), "persons: ")), 0);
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

    /** @param alone whether no other totals go with these, so that shares can do without a population's size */
    private Matched matchRows(Table file, Table sample, double weightSum, boolean alone) {
        Groups byVariable = file.column("variable").groups();
        file.column("total").numbers();
        Map<String, Margin> margins = new HashMap<>();
        Map<String, Double> populations = new LinkedHashMap<>();
        for (String name : byVariable.rowLabels().stream().distinct().toList()) {
            Table own = file.select(byVariable.members(byVariable.indexOf(name)));
            if (own.rowCount() > 1 || !own.column("level").isMissing(0)) {
                margins.put(name, Margin.of(name, own, sample, row -> true).merged(leastInCell, notices));
            } else if (isEveryone(name, sample)
                    || (name.equalsIgnoreCase("persons")
                            && !alone
                            && Arrays.stream(sample.numbers(name)).allMatch(count -> count == 1))) {
                populations.put(name, own.numbers("total")[0]);
            }
        }
        boolean hasNumbers = margins.size() + populations.size() < byVariable.count();
        byVariable.rowLabels().stream().filter(margins::containsKey).distinct().forEach(name -> {
            double sum = Objects.requireNonNull(margins.get(name)).sum();
            if (!areShares(sum, weightSum)) {
                populations.put(name, sum);
            }
        });
        boolean onlyShares = populations.isEmpty() && !margins.isEmpty();
        if (onlyShares && (hasNumbers || !alone)) {
            throw new InputException(
                    file.source() + " gives shares beside other totals, but no count that they are shares of. "
                            + "Add a row with the variable 'population' and no level; for persons, the variable is 'persons'.",
                    "calibrate");
        }
        if (onlyShares) {
            notices.add(Notice.approximation(
                    file.source() + " was read as shares. The weights keep their sum, which is an estimate."));
        }
        double population = populations.isEmpty() ? weightSum : agreed(populations);
        KnownTotals known = KnownTotals.none(sample.rowCount());
        for (int v = 0; v < byVariable.count(); v++) {
            String name = byVariable.label(v);
            Margin margin = margins.get(name);
            known = margin != null
                    ? known.and(margin.known(population, notices))
                    : known.with(
                            name,
                            populations.containsKey(name)
                                    ? population
                                    : file.select(byVariable.members(v)).numbers("total")[0],
                            isEveryone(name, sample) ? Vectors.filled(sample.rowCount(), 1) : sample.numbers(name));
        }
        return new Matched(known, onlyShares ? known.names().size() : 0);
    }

    private static boolean isEveryone(String name, Table sample) {
        return !sample.has(name) && EVERYONE.contains(name.toLowerCase(Locale.ROOT));
    }

    /** Totals that add up to 1 or 100 are shares, unless the weights add up to about that too. */
    private static boolean areShares(double sum, double weightSum) {
        return (Math.abs(sum - 1) < 0.015 || Math.abs(sum - 100) < 1.5) && weightSum > 1.5 * sum;
    }

    /** The first of some populations, which may differ only by rounding. */
    private double agreed(Map<String, Double> populations) {
        double[] sizes = Vectors.of(populations.values());
        String sums = populations.entrySet().stream()
                .map(size -> size.getKey() + " sums to " + Text.exact(size.getValue()))
                .collect(Collectors.joining(", "));
        if (Vectors.max(sizes) > Vectors.min(sizes) * (1 + ROUNDING)) {
            throw new InputException(
                    "The calibration has no solution, because its margins count different populations: " + sums
                            + ". Make them agree.");
        }
        if (Vectors.max(sizes) > Vectors.min(sizes) * (1 + 1e-9)) {
            notices.add(Notice.approximation(
                    "The margins differ by rounding: " + sums + ". All were scaled to the first."));
        }
        return sizes[0];
    }
}
