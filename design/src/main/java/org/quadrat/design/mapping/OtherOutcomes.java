package org.quadrat.design.mapping;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/** The variables that a round will publish besides the named ones, as far as last round shows them. */
@Internal
public final class OtherOutcomes {
    /** Each takes memory for every row of the frame. */
    private static final int MOST = 24;

    private static final int LEAST_OBSERVATIONS = 50;
    private static final int LEAST_CASES = 10;

    /** A column of text with more categories is taken for a code or a name. */
    private static final int MOST_CATEGORIES = 6;

    private OtherOutcomes() {}

    /**
     * Each named variable's lowest fifth, and then last round's other usable columns.
     *
     * @param protecting the columns to protect besides those fifths. If it is not given all are, and an empty list protects nothing
     * @param known columns that are no outcomes, such as those of the frame
     */
    public static List<Outcome> of(
            List<CheckedMap> maps, Optional<List<String>> protecting, Predicate<String> known, List<Notice> notices) {
        List<DerivedMap> derived = maps.stream()
                .filter(map -> map.prior()
                        .filter(prior -> prior.weights().length >= LEAST_OBSERVATIONS)
                        .isPresent())
                .map(DerivedMap::new)
                .toList();
        if (derived.isEmpty()) {
            if (!protecting.orElse(List.of()).isEmpty()) {
                throw new InputException(
                        "A column can be protected only with a map that was made here from " + LEAST_OBSERVATIONS
                                + " observations or more.",
                        "protect");
            }
            notices.add(Notice.approximation(
                    "Only the named variables are compared with the conventional design. Others need a last round of "
                            + LEAST_OBSERVATIONS + " observations."));
            return List.of();
        }
        Outcome.Role usual = protecting.filter(List::isEmpty).isPresent() ? Outcome.Role.OTHER : Outcome.Role.PROTECTED;
        List<Outcome> outcomes = new ArrayList<>(
                derived.stream().flatMap(map -> map.lowestFifth(usual).stream()).toList());
        Table rows = derived.get(0).rows();
        Set<Column> taken = new HashSet<>();
        for (CheckedMap map : maps) {
            map.prior().stream()
                    .flatMap(prior -> prior.all().formula().responseColumns().stream())
                    .filter(rows::has)
                    .map(rows::column)
                    .forEach(taken::add);
        }
        List<Column> wanted = protecting.orElse(List.of()).stream()
                .map(rows::column)
                .distinct()
                .filter(column -> !taken.contains(column))
                .toList();
        for (Column column : wanted) {
            Map<String, double[]> variables = variablesOf(column);
            if (variables.isEmpty()) {
                throw new InputException(
                        Text.quote(column.name()) + " cannot be protected. That needs " + LEAST_OBSERVATIONS
                                + " numbers in last round, of which " + LEAST_CASES
                                + " differ from the rest, or at most " + MOST_CATEGORIES + " categories.",
                        "protect");
            }
            variables.forEach((name, values) -> outcomes.add(derived.get(0).of(name, Outcome.Role.PROTECTED, values)));
        }
        CheckedMap first = maps.stream()
                .filter(map -> map.lastRound().isPresent())
                .findFirst()
                .orElseThrow();
        PriorRound round = first.lastRound().orElseThrow();
        Stream.of(round.weightColumn(), round.clusterColumn(), round.listedColumn())
                .flatMap(Optional::stream)
                .filter(rows::has)
                .map(rows::column)
                .forEach(taken::add);
        Optional<Groups> clusters =
                round.clusterColumn().map(rows::groups).filter(groups -> 2 * groups.count() <= groups.rowCount());
        List<String> skipped = new ArrayList<>();
        for (Column column : rows.columns()) {
            if (!taken.contains(column)
                    && !wanted.contains(column)
                    && !known.test(column.name())
                    && isOutcome(column, clusters)) {
                variablesOf(column).forEach((name, values) -> {
                    if (outcomes.size() < MOST) {
                        outcomes.add(derived.get(0)
                                .of(name, protecting.isEmpty() ? Outcome.Role.PROTECTED : Outcome.Role.OTHER, values));
                    } else {
                        skipped.add(name);
                    }
                });
            }
        }
        if (!skipped.isEmpty()) {
            notices.add(Notice.warning("Last round has too many columns to compare them all, so nothing is known of "
                    + Text.list(skipped) + ". Name those that matter" + Settings.see("protect") + "."));
        }
        return outcomes;
    }

    /** Leaves out identifiers, coordinates, weights, and what describes a whole cluster, as its stratum or month does. */
    private static boolean isOutcome(Column column, Optional<Groups> clusters) {
        return !column.name()
                        .strip()
                        .toLowerCase(Locale.ROOT)
                        .matches(
                                "(.*[_.])?(id|weight|probability)|hhid|x|y|lon|lat|longitude|latitude|rotation_group|frame_row|sample_row")
                && clusters.map(groups -> IntStream.range(0, column.size())
                                .anyMatch(row ->
                                        !column.text(row).equals(column.text(groups.members(groups.groupOf(row))[0]))))
                        .orElse(true);
    }

    /** A column of numbers, or a share for each category of a column of text. One category of two is enough. */
    private static Map<String, double[]> variablesOf(Column column) {
        Map<String, double[]> variables = new LinkedHashMap<>();
        if (column.isMostlyNumeric() && !column.isLabelled()) {

            try {
                variables.put(column.name(), column.numbersOrNaN());
            } catch (InputException mixed) {
                return Map.of();
            }
        } else {
            List<String> levels =
                    Groups.of(column.size(), row -> column.isMissing(row) ? "" : column.label(row)).labels().stream()
                            .filter(label -> !label.isEmpty())
                            .toList();
            for (String level : levels.size() > MOST_CATEGORIES
                    ? List.<String>of()
                    : levels.size() == 2 ? levels.subList(1, 2) : levels) {
                variables.put(
                        column.name() + ": " + level,
                        Vectors.of(
                                column.size(),
                                row -> column.isMissing(row)
                                        ? Double.NaN
                                        : column.label(row).equals(level) ? 1 : 0));
            }
        }
        variables.values().removeIf(values -> {
            double[] given = Arrays.stream(values).filter(Double::isFinite).toArray();
            if (given.length < LEAST_OBSERVATIONS) {
                return true;
            }
            double usual = Vectors.median(given);
            return Arrays.stream(given).filter(value -> value != usual).count() < LEAST_CASES;
        });
        return variables;
    }

    /** A model matrix but its intercept, in single precision, which drops the digits in which machines' logarithms differ. */
    static Map<String, double[]> columnsOf(Predictors predictors) {
        Map<String, double[]> named = new LinkedHashMap<>();
        double[][] columns = predictors.columns();
        IntStream.range(0, columns.length)
                .forEach(k -> named.put(
                        predictors.names().get(k),
                        Arrays.stream(columns[k]).map(value -> (float) value).toArray()));
        named.remove("(Intercept)");
        return named;
    }
}
