package org.quadrat.sampling.internal.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Codebook;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/**
 * The known counts of one categorical variable, or of several crossed as {@code region:sex} with levels such as {@code north:f}.
 *
 * @param levelOfRow each row's place among the levels, or −1 for a blank
 */
public record Margin(String name, List<String> levels, double[] counts, int[] levelOfRow) {
    /** With more blanks than this share, a variable says too little of the rows to be calibrated on. */
    private static final double MOST_BLANKS = 0.2;

    /** The columns that a variable's name stands for. */
    static List<String> columnsOf(String variable, Predicate<String> isColumn) {
        return isColumn.test(variable)
                ? List.of(variable)
                : Arrays.stream(variable.split(":", -1)).map(String::strip).toList();
    }

    /**
     * Reads one variable's rows of {@code level, total}. A level with a total of 0 and no row is left out.
     *
     * @param mustBeListed the sample's rows that need a level with a total; any other may count as a blank
     */
    public static Margin of(String variable, Table listed, Table sample, IntPredicate mustBeListed) {
        List<Column> columns =
                columnsOf(variable, sample::has).stream().map(sample::column).toList();
        String name = columns.stream().map(Column::name).collect(Collectors.joining(":"));
        double[] totals = listed.column("total").numbers(count -> count >= 0, "a count of 0 or more");
        List<String> all = listed.column("level").identifiers().stream()
                .map(level -> columns.size() > 1 ? level.replaceAll("\\s*:\\s*", ":") : level)
                .toList();
        int[] kept = Vectors.where(totals.length, k -> totals[k] > 0);
        List<String> levels = Arrays.stream(kept).mapToObj(all::get).toList();
        Map<String, Integer> places = new HashMap<>();
        levels.forEach(level -> places.putIfAbsent(level, places.size()));
        Require.sameSize(levels.size(), places.size(), "different levels of " + name);
        IntFunction<String> label = joined(columns, false);
        IntFunction<String> code = joined(columns, true);
        int[] levelOfRow = IntStream.range(0, sample.rowCount())
                .map(row -> places.getOrDefault(label.apply(row), places.getOrDefault(code.apply(row), -1)))
                .toArray();
        for (int row : Vectors.where(levelOfRow.length, each -> levelOfRow[each] < 0 && mustBeListed.test(each))) {
            if (columns.stream().noneMatch(column -> column.isMissing(row))) {
                String own = label.apply(row);
                throw new InputException((columns.size() == 1
                                ? columns.get(0).describe(row)
                                : sample.describe(row) + ": the " + name + " " + Text.quote(own))
                        + (all.contains(own)
                                ? " has a total of 0 in " + listed.source()
                                        + ", though it was sampled. Correct one of them, or merge that level with another."
                                : " has no total in " + listed.source() + ". Give every level a total."
                                        + Spelling.lookalike(own, all)));
            }
        }
        return new Margin(name, levels, Vectors.select(totals, kept), levelOfRow);
    }

    /** Totals may name a labelled column's levels by their labels or by their codes. */
    private static IntFunction<String> joined(List<Column> columns, boolean byCode) {
        List<IntFunction<String>> parts = new ArrayList<>();
        for (Column column : columns) {
            double[] codes = byCode && column.isLabelled() && column.codebook().kind() != Codebook.Kind.FACTOR
                    ? column.numbersOrNaN()
                    : new double[0];
            parts.add(codes.length > 0 ? row -> Text.exact(codes[row]) : column::label);
        }
        return parts.size() == 1
                ? parts.get(0)
                : row -> parts.stream().map(part -> part.apply(row)).collect(Collectors.joining(":"));
    }

    double sum() {
        return Vectors.sum(counts);
    }

    private int[] rowsInLevels() {
        int[] sizes = new int[levels.size()];
        Arrays.stream(levelOfRow).filter(level -> level >= 0).forEach(level -> sizes[level]++);
        return sizes;
    }

    /** Merges the sparsest level with its nearest, again and again, until each has so many rows or only one is left. */
    Margin merged(int least, List<Notice> notices) {
        int[] sizes = rowsInLevels();
        int[] group = Vectors.indices(sizes.length);
        for (int left = sizes.length; left > 1; left--) {
            int sparse = IntStream.range(0, sizes.length)
                    .filter(k -> group[k] == k)
                    .boxed()
                    .min(Comparator.comparingInt(k -> sizes[k]))
                    .orElseThrow();
            if (sizes[sparse] >= least) {
                break;
            }
            int[] members = Vectors.where(group.length, k -> group[k] == sparse);
            int partner = group[
                    IntStream.range(0, group.length)
                            .filter(k -> group[k] != sparse)
                            .boxed()
                            .min(Comparator.<Integer>comparingDouble(k -> Arrays.stream(members)
                                            .mapToDouble(own -> distance(own, k))
                                            .min()
                                            .orElseThrow())
                                    .thenComparingInt(k -> sizes[group[k]]))
                            .orElseThrow()];
            sizes[partner] += sizes[sparse];
            Arrays.stream(members).forEach(k -> group[k] = partner);
        }
        List<Integer> heads = Arrays.stream(group).distinct().boxed().toList();
        List<int[]> parts = heads.stream()
                .map(head -> Vectors.where(group.length, k -> group[k] == head))
                .toList();
        List<String> names = parts.stream()
                .map(own -> Arrays.stream(own).mapToObj(levels::get).collect(Collectors.joining(" + ")))
                .toList();
        if (names.size() < levels.size()) {
            notices.add(Notice.warning(
                    "Cells of " + name + " with fewer than " + Text.count(least, "row") + " were merged: "
                            + Text.list(names.stream()
                                    .filter(each -> !levels.contains(each))
                                    .toList()) + ". The weights meet their joint totals only."));
        }
        return new Margin(
                name,
                names,
                Vectors.of(parts.size(), g -> Vectors.sum(Vectors.select(counts, parts.get(g)))),
                Arrays.stream(levelOfRow)
                        .map(level -> level < 0 ? -1 : heads.indexOf(group[level]))
                        .toArray());
    }

    /** Levels are near if few of their parts differ, then if only late ones do, and then if they are listed close together. */
    private double distance(int first, int second) {
        String[] a = levels.get(first).split(":", -1);
        String[] b = levels.get(second).split(":", -1);
        double apart =
                Vectors.sum(Math.min(a.length, b.length), k -> a[k].equals(b[k]) ? 0 : 1 + Math.pow(0.25, k + 1));
        return apart * 1e9 + Math.abs(first - second);
    }

    /**
     * The margin as totals that add up to a population. A blank row counts towards each level in that level's share, so that the
     * rows with an answer meet the shares among themselves.
     */
    KnownTotals known(double population, List<Notice> notices) {
        int[] sizes = rowsInLevels();
        int[] empty = Vectors.where(sizes.length, k -> sizes[k] == 0);
        if (empty.length > 0) {
            throw new InputException(
                    "The calibration has no solution, because no sampled unit has " + name + " = "
                            + Text.quote(levels.get(empty[0])) + ". Merge that level with another.",
                    "merge-cells");
        }
        int size = levelOfRow.length;
        int blanks = size - Arrays.stream(sizes).sum();
        if (blanks > MOST_BLANKS * size) {
            throw new InputException(
                    Text.quote(name) + " is blank in " + Text.rounded(blanks) + " of " + Text.count(size, "row")
                            + ", too many to calibrate on. Fill it in, or leave its totals out.",
                    "calibrate");
        }
        double sum = sum();
        List<KnownTotals.Variable> variables = new ArrayList<>(List.of(new KnownTotals.Variable(
                Arrays.stream(levelOfRow).map(level -> Math.max(0, level)).toArray(),
                Vectors.of(size, row -> levelOfRow[row] < 0 ? 0 : 1))));
        if (blanks > 0) {
            notices.add(
                    Notice.warning(
                            Text.quote(name) + " is blank in " + Text.count(blanks, "row")
                                    + ". The other rows meet its shares, and those count in the population's size and the other totals."));
            IntStream.range(0, counts.length)
                    .forEach(k -> variables.add(new KnownTotals.Variable(
                            IntStream.range(0, size).map(row -> k).toArray(),
                            Vectors.of(size, row -> levelOfRow[row] < 0 ? counts[k] / sum : 0))));
        }
        return new KnownTotals(
                size,
                levels.stream()
                        .map(level -> name + " = " + level + (blanks > 0 ? ", with its share of the blanks" : ""))
                        .toList(),
                Vectors.of(counts.length, k -> counts[k] * (population / sum)),
                variables);
    }
}
