package org.quadrat.io.internal.rows;

import static org.quadrat.io.internal.rows.CellKinds.at;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Judges whether the row under a header goes on with it, with the parts of a group, or with units or labels. */
final class SecondHeader {
    private final List<String> upper;
    private final List<String> lower;
    private final List<List<String>> body;
    private final List<List<String>> below;

    /** The lower row's cells in the columns that hold numbers further down. */
    private final List<String> overNumbers;

    SecondHeader(List<String> upper, List<String> lower, List<List<String>> below) {
        this.upper = upper;
        this.lower = lower;
        this.below = below;
        // A third row of the header, or a note, says nothing of what the columns hold.
        body = below.stream()
                .filter(row -> row.stream().anyMatch(CellKinds::isNumber))
                .toList();
        overNumbers = columns()
                .filter(c -> CellKinds.isNumeric(body, c))
                .mapToObj(c -> at(lower, c))
                .toList();
    }

    private IntStream columns() {
        return IntStream.range(0, upper.size());
    }

    /** Whether the row has words, and no number, where the others have numbers. */
    private boolean isPossible() {
        return overNumbers.stream().anyMatch(CellKinds::isWord)
                && overNumbers.stream().noneMatch(CellKinds::isNumber);
    }

    /** Whether the row may be a header. Among text alone, it then has a value of its own in each column whose values recur. */
    boolean isDoubtful() {
        if (!overNumbers.isEmpty()) {
            return isPossible();
        }
        int[] categories = columns()
                .filter(c ->
                        3 * below.stream().map(row -> at(row, c)).distinct().count() <= below.size())
                .toArray();
        return categories.length > 0
                && Arrays.stream(categories)
                        .allMatch(c -> CellKinds.isWord(at(lower, c))
                                && below.stream().noneMatch(row -> at(row, c).equals(at(lower, c))));
    }

    boolean isSure() {
        if (lower.size() > upper.size() || lower.equals(upper) || body.isEmpty()) {
            return false;
        }
        boolean hasGroups =
                columns().anyMatch(c -> c > 0 && isInGroup(c) && !at(lower, c).isEmpty());
        // A column that every row of data fills is blank here, or merged with the cell above.
        boolean lacksKey = columns()
                .anyMatch(c -> !at(upper, c).isEmpty()
                        && (CellKinds.isBlankOrRule(at(lower, c))
                                || at(lower, c).equals(at(upper, c)))
                        && body.stream().noneMatch(row -> CellKinds.isBlankOrRule(at(row, c))));

        int first = columns().filter(c -> !at(upper, c).isEmpty()).findFirst().orElse(0);
        boolean isSection = CellKinds.filled(lower) == 1 && !at(lower, first).isEmpty();
        // One word in every column may be an answer, such as "refused"; and a value that recurs below is data.
        boolean manyWords =
                overNumbers.stream().filter(CellKinds::isWord).distinct().count() > 1;
        boolean recurs = columns()
                .anyMatch(c -> CellKinds.isWord(at(lower, c))
                        && body.stream().anyMatch(row -> at(row, c).equals(at(lower, c))));
        if (isSection || recurs) {
            return false;
        }
        if (isPossible()) {
            // A unit whose figures are withheld has a name, and marks or blanks where the others have numbers.
            boolean withheld = !CellKinds.isBlankOrRule(at(lower, first))
                    && !at(lower, first).equals(at(upper, first))
                    && overNumbers.stream().filter(CellKinds::isWord).anyMatch(CellKinds::isWithheld)
                    && overNumbers.stream()
                                    .filter(CellKinds::isWord)
                                    .filter(cell -> !CellKinds.isWithheld(cell))
                                    .count()
                            <= 1;
            return !withheld && (hasGroups || lacksKey || manyWords);
        }
        // The parts of a group may be years, or the names of columns of text.
        return hasGroups
                && lacksKey
                && (lower.stream().noneMatch(CellKinds::isNumber)
                        || (Heading.isSeries(lower) && !Heading.isSeries(body.get(0))));
    }

    /** Whether the upper cell is blank, or spans this column and the one before or after. */
    private boolean isInGroup(int column) {
        String own = at(upper, column);
        return own.isEmpty()
                || own.equals(at(upper, column - 1))
                || own.equals(at(upper, column + 1))
                || (column + 1 < upper.size()
                        && at(upper, column + 1).isEmpty()
                        && !at(lower, column + 1).isEmpty());
    }

    /**
     * Under groups, a lower row that names every column is enough. Otherwise a column with an upper name of its own
     * keeps it. One in a group takes its lower name, after the group's if it
     * would not stand alone.
     */
    List<String> names() {
        if (IntStream.range(1, upper.size()).anyMatch(this::isInGroup)
                && columns()
                                .mapToObj(c -> at(lower, c))
                                .filter(CellKinds::isWord)
                                .distinct()
                                .count()
                        == upper.size()) {
            return lower;
        }
        List<String> names = new ArrayList<>();
        String group = "";
        for (int c = 0; c < upper.size(); c++) {
            String part = at(lower, c);
            group = at(upper, c).isEmpty() ? group : at(upper, c);
            if (part.isEmpty() || part.equals(at(upper, c)) || !isInGroup(c)) {
                names.add(upper.get(c));
            } else {
                boolean standsAlone = CellKinds.isWord(part)
                        && Stream.concat(lower.stream(), upper.stream())
                                        .filter(cell -> cell.strip().equalsIgnoreCase(part))
                                        .count()
                                == 1;
                names.add(standsAlone ? part : (group + " " + part).strip());
            }
        }
        return names;
    }
}
