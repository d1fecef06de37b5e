package org.quadrat.core.preparation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Calculation;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;

/**
 * The steps that make a survey file ready for use. Whatever the order of the calls, joins come first, then missing codes,
 * then derived columns in the order given, and last the condition.
 *
 * <p>Expressions are R's, and are the language of formulas too: arithmetic, comparisons, {@code & | !}, {@code %in%}, and
 * functions such as {@code ifelse}, {@code cut}, {@code is.na} and {@code factor}. They only compute.
 *
 * <p>{@link #apply} drops the rows that fail the condition, which would make a sample's standard errors wrong. Hand the
 * preparation to {@code SurveyEstimator} or {@code SurveyRegression} instead, which keep those rows in the design.
 */
public final class Preparation extends CopyOnChange<Preparation> {
    private static final Preparation NONE = new Preparation();

    private List<Join> joins = List.of();
    private List<MissingCodes> missing = List.of();
    private List<Calculation> derived = List.of();
    private Optional<String> condition = Optional.empty();

    private Preparation() {}

    public static Preparation none() {
        return NONE;
    }

    /**
     * Adds another table's columns. A row without a match gets blanks, and such rows are counted in a warning.
     *
     * @param keys columns that both tables have. The other table must not repeat a combination of them
     */
    public Preparation joining(Table other, List<String> keys) {
        Require.atLeast(1, keys.size(), "The number of keys");
        return changed(copy -> copy.joins = plus(joins, new Join(other, List.copyOf(keys))));
    }

    /** Reads these codes as blank in every column. A code is a number, a range such as {@code 97:99}, or a label. */
    public Preparation withMissing(List<String> codes) {
        return changed(copy -> copy.missing = plus(missing, new MissingCodes(Optional.empty(), List.copyOf(codes))));
    }

    /** The same, in one column. */
    public Preparation withMissing(String column, List<String> codes) {
        return changed(copy -> copy.missing = plus(missing, new MissingCodes(Optional.of(column), List.copyOf(codes))));
    }

    /**
     * Adds a column, as in {@code each = income / size}. Later steps may use it.
     *
     * @throws InputException if the text has a mistake. The message shows where
     */
    public Preparation deriving(String definition) {
        Calculation parsed = Calculation.definition(definition);
        return changed(copy -> copy.derived = plus(derived, parsed));
    }

    /** Keeps to the rows that meet a condition such as {@code age >= 18}, and any that was given before. */
    public Preparation where(String expression) {
        String own = Calculation.condition(expression).toString();
        return changed(copy -> copy.condition = Optional.of(
                condition.map(first -> "(" + first + ") & (" + own + ")").orElse(own)));
    }

    private static <T> List<T> plus(List<T> list, T last) {
        return Stream.concat(list.stream(), Stream.of(last)).toList();
    }

    /**
     * The prepared table, whose {@link Table#notices} say what each step came across.
     *
     * @throws InputException if a key repeats, a column would be overwritten, or no row meets the condition
     */
    public Table apply(Table table) {
        List<Notice> notices = new ArrayList<>(table.notices());
        Table prepared = columns(table, notices::add);
        return (condition.isEmpty() ? prepared : prepared.select(rowsKept(prepared, notices::add)))
                .withNotices(notices);
    }

    /** The table after every step but the condition. */
    @Internal
    public Table columns(Table table, Consumer<Notice> told) {
        return derive(clean(table, told), told);
    }

    /** The table after the joins and the missing codes. */
    private Table clean(Table table, Consumer<Notice> told) {
        Table result = table;
        for (Join join : joins) {
            result = join.onto(result, told);
        }
        return MissingCodes.blank(result, missing, told);
    }

    private Table derive(Table table, Consumer<Notice> told) {
        Table result = table;
        for (Calculation definition : derived) {
            result = definition.addTo(result, told);
        }
        return result;
    }

    /** The rows that meet the condition, which may not be none. */
    @Internal
    public int[] rowsKept(Table table, Consumer<Notice> told) {
        List<Notice> found = new ArrayList<>();
        double[] truth = truthIn(table, found::add);
        int[] kept = Vectors.where(truth.length, row -> truth[row] == 1);
        if (condition.isEmpty()) {
            return kept;
        }
        String quoted = Text.quote(condition.get());
        if (kept.length == 0) {
            throw new InputException(
                    "No row of " + table.source() + " meets the condition " + quoted + "."
                            + found.stream().map(notice -> " " + notice.text()).collect(Collectors.joining()),
                    "where");
        }
        found.forEach(told);
        told.accept(Notice.approximation("The condition " + quoted + " holds in " + Text.rounded(kept.length) + " of "
                + Text.count(truth.length, "row") + "."));
        long open = Arrays.stream(truth).filter(Double::isNaN).count();
        if (open > 0) {
            told.accept(Notice.warning("Blanks leave the condition " + quoted + " open in " + Text.count(open, "row")
                    + ". Those do not count as meeting it."));
        }
        return kept;
    }

    /** For each row 1 if it meets the condition, 0 if it does not, and NaN if blanks leave that open. */
    @Internal
    public double[] truthIn(Table table, Consumer<Notice> told) {
        return condition
                .map(text -> Calculation.condition(text).truthIn(table, told))
                .orElseGet(() -> Vectors.filled(table.rowCount(), 1));
    }

    /** The condition as it was written. */
    public Optional<String> condition() {
        return condition;
    }

    @Internal
    public boolean isEmpty() {
        return joins.isEmpty() && missing.isEmpty() && derived.isEmpty() && condition.isEmpty();
    }

    /** The same steps, with a definition ahead of all the others. */
    @Internal
    public Preparation derivingFirst(String definition) {
        return changed(
                copy -> copy.derived = Stream.concat(Stream.of(Calculation.definition(definition)), derived.stream())
                        .toList());
    }

    /** The steps in words, which differ whenever the steps do. */
    @Override
    public String toString() {
        return Stream.of(
                        joins.stream()
                                .map(join -> "join " + join.other().source() + " on " + String.join(",", join.keys())),
                        missing.stream()
                                .map(codes -> "missing "
                                        + codes.column().map(name -> name + "=").orElse("")
                                        + String.join(",", codes.codes())),
                        derived.stream().map(Calculation::toString),
                        condition.stream().map(text -> "where " + text))
                .flatMap(steps -> steps)
                .collect(Collectors.joining("; "));
    }

    /** Any table, with those of the missing codes applied that can concern it. */
    @Internal
    public Table withoutMissingCodes(Table table) {
        return MissingCodes.blank(
                table,
                missing.stream()
                        .filter(codes -> codes.column().map(table::has).orElse(true))
                        .toList(),
                notice -> {});
    }

    /** The tables that are joined. */
    @Internal
    public List<Table> joined() {
        return joins.stream().map(Join::other).toList();
    }

    /** The same steps for another round, to which the joined tables do not belong. */
    @Internal
    public Preparation withoutJoins() {
        return changed(copy -> copy.joins = List.of());
    }

    /**
     * Shares the steps between households and their persons. The households get every step that their own columns allow,
     * and the persons get the rest and the condition.
     *
     * @return the households' steps, and then the persons'
     */
    @Internal
    public List<Preparation> sharedBetween(Table households, Table persons) {
        Predicate<Join> ofHouseholds =
                join -> Columns.named(join.other(), join.keys()).stream().allMatch(households::has);
        Set<String> known = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        Stream.concat(Stream.of(households), joins.stream().filter(ofHouseholds).map(Join::other))
                .flatMap(table -> table.columnNames().stream())
                .filter(name -> !persons.has(name))
                .forEach(known::add);
        List<Calculation> early = new ArrayList<>();
        for (Calculation definition : derived) {
            if (known.containsAll(definition.columns())) {
                early.add(definition);
                known.add(definition.name());
            }
        }
        Predicate<MissingCodes> inHouseholds =
                codes -> codes.column().filter(known::contains).isPresent();
        return List.of(
                changed(copy -> {
                    copy.joins = joins.stream().filter(ofHouseholds).toList();
                    copy.missing = missing.stream()
                            .filter(inHouseholds.or(codes -> codes.column().isEmpty()))
                            .toList();
                    copy.derived = List.copyOf(early);
                    copy.condition = Optional.empty();
                }),
                changed(copy -> {
                    copy.joins = joins.stream().filter(ofHouseholds.negate()).toList();
                    copy.missing =
                            missing.stream().filter(inHouseholds.negate()).toList();
                    copy.derived = derived.stream()
                            .filter(definition -> !early.contains(definition))
                            .toList();
                }));
    }
}
