package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.sampling.estimation.Series;

/**
 * Chooses the cells to withhold, so that no figure rests on only a few respondents and none that does can be worked out.
 *
 * <p>A category's levels add up to their domain, and domains add up to their margins. Means count as adding up too, since the
 * domains' sizes are seldom secret. A withheld cell is given away if those sums determine it; the smallest cell that shares a
 * sum with it is then withheld as well, until none is determined. This guards one table, not several against each other.
 */
final class Suppression {
    private static final int MOST_WITHHELD = 5000;

    /** Some cells and their total, which is −1 if it is known without being a cell, as 100% is. */
    private record Sum(int total, int[] parts) {
        IntStream cells() {
            return IntStream.concat(Arrays.stream(parts), IntStream.of(total).filter(cell -> cell >= 0));
        }

        /** The coefficient of each of some cells, in an equation whose other side is known. */
        double[] signs(int[] sortedCells) {
            double[] signs = new double[sortedCells.length];
            cells().forEach(cell -> {
                int at = Arrays.binarySearch(sortedCells, cell);
                if (at >= 0) {
                    signs[at] = cell == total ? -1 : 1;
                }
            });
            return signs;
        }
    }

    private final TabulatedRound round;
    private final int least;
    private final Set<TabulatedRound.Place> withheld = new HashSet<>();
    private int small;

    private Suppression(TabulatedRound round, int least) {
        this.round = round;
        this.least = least;
    }

    /** The round without the cells that rest on fewer rows than the least, or that would give those away. */
    static TabulatedRound apply(TabulatedRound round, int least, List<Notice> notices) {
        Suppression suppression = new Suppression(round, least);
        round.estimated().stream()
                .collect(Collectors.groupingBy(
                        place -> round.item(place).title(), LinkedHashMap::new, Collectors.toList()))
                .values()
                .forEach(suppression::protect);
        TabulatedRound guarded = round.withholding(suppression.withheld);
        if (guarded.places().isEmpty()) {
            throw new InputException(
                    "Every figure rests on fewer than " + Text.count(least, "row")
                            + ", or would give one away that does. Merge domains or levels.",
                    "suppress");
        }
        if (!suppression.withheld.isEmpty()) {
            notices.add(Notice.approximation("Withheld " + Text.count(suppression.small, "figure") + " with fewer than "
                    + Text.count(least, "row") + ", and "
                    + Text.rounded(suppression.withheld.size() - suppression.small)
                    + " more from which those could be worked out."));
        }
        return guarded;
    }

    /** Guards one measure, whose cells come level by level. Whole domains go first, since each figure shows its domain's size. */
    private void protect(List<TabulatedRound.Place> cells) {
        int domainCount = (int)
                cells.stream().mapToInt(TabulatedRound.Place::domain).distinct().count();
        int levelCount = cells.size() / domainCount;
        List<Sum> margins =
                margins(cells.stream().limit(domainCount).map(round::domain).toList());
        int[] sizes = cells.stream()
                .limit(domainCount)
                .mapToInt(place -> round.entryIn(0, place).estimate().n())
                .toArray();
        BitSet domains = complete(sizes, margins, new BitSet(), sum -> rest(cells, sum).length);

        int[] counts = cells.stream()
                .mapToInt(place -> count(place, round.entryIn(0, place).rows().get()))
                .toArray();
        List<Sum> sums = new ArrayList<>();
        for (int level = 0; level < levelCount; level++) {
            int offset = level * domainCount;
            margins.forEach(margin -> sums.add(new Sum(
                    offset + margin.total,
                    Arrays.stream(margin.parts).map(d -> offset + d).toArray())));
        }
        for (int d = 0; d < domainCount && levelCount > 1; d++) {
            int domain = d;
            if (!domains.get(d)) {
                sums.add(new Sum(
                        -1,
                        IntStream.range(0, levelCount)
                                .map(level -> level * domainCount + domain)
                                .toArray()));
            }
        }
        BitSet inDomains = new BitSet();
        IntStream.range(0, cells.size())
                .filter(cell -> domains.get(cell % domainCount))
                .forEach(inDomains::set);
        complete(counts, sums, inDomains, sum -> count(cells.get(sum.total), rest(cells, sum))).stream()
                .mapToObj(cells::get)
                .forEach(withheld::add);
        small += Vectors.where(counts.length, cell -> isSmall(counts[cell]) || isSmall(sizes[cell % domainCount]))
                .length;
    }

    /** The rows of a margin that are in none of its parts, because they are blank in a column. */
    private int[] rest(List<TabulatedRound.Place> cells, Sum sum) {
        BitSet rest = new BitSet();
        Arrays.stream(round.entryIn(0, cells.get(sum.total)).rows().get()).forEach(rest::set);
        Arrays.stream(sum.parts)
                .flatMap(part ->
                        Arrays.stream(round.entryIn(0, cells.get(part)).rows().get()))
                .forEach(rest::clear);
        return rest.stream().toArray();
    }

    /** How many of some rows a cell's figure rests on. A share of 0s and 1s shows the count of both, so a rare 0 decides too. */
    private int count(TabulatedRound.Place place, int[] rows) {
        Series series = round.item(place).series();
        int contributing = series.contributingAmong(rows);
        int others = rows.length - contributing;
        return round.item(place).level().isEmpty() && series.isShare() && isSmall(others) ? others : contributing;
    }

    /**
     * Guards the cells, and also the rest of any margin that is small: no table shows it, but subtraction does.
     *
     * @return the cells to hide
     */
    private BitSet complete(int[] counts, List<Sum> sums, BitSet already, ToIntFunction<Sum> countOfRest) {
        List<Integer> all = new ArrayList<>(Arrays.stream(counts).boxed().toList());
        List<Sum> whole = new ArrayList<>();
        for (Sum sum : sums) {
            int rest = sum.total < 0 ? 0 : countOfRest.applyAsInt(sum);
            whole.add(
                    isSmall(rest)
                            ? new Sum(
                                    sum.total,
                                    IntStream.concat(Arrays.stream(sum.parts), IntStream.of(all.size()))
                                            .toArray())
                            : sum);
            all.add(rest);
        }
        return complete(all.stream().mapToInt(Integer::intValue).toArray(), whole, already)
                .get(0, counts.length);
    }

    private boolean isSmall(int count) {
        return count > 0 && count < least;
    }

    /** Each margin, followed by the domains that make it up when one more column is cut. A lone total is made up of all the others. */
    private static List<Sum> margins(List<DomainColumns.Domain> domains) {
        List<Sum> sums = new ArrayList<>();
        Set<Integer> cuts =
                domains.stream().map(DomainColumns.Domain::cut).collect(Collectors.toCollection(TreeSet::new));
        for (int m = 0; m < domains.size(); m++) {
            DomainColumns.Domain margin = domains.get(m);
            for (int cut : cuts) {
                if (cut != margin.cut()
                        && (cut & margin.cut()) == cut
                        && (cuts.size() == 2 || Integer.bitCount(margin.cut() - cut) == 1)) {
                    int[] parts = Vectors.where(
                            domains.size(),
                            d -> domains.get(d).cut() == cut
                                    && IntStream.range(0, margin.parts().size())
                                            .allMatch(c -> (margin.cut() >> c & 1) == 1
                                                    || margin.parts()
                                                            .get(c)
                                                            .equals(domains.get(d)
                                                                    .parts()
                                                                    .get(c))));
                    sums.add(new Sum(m, parts));
                }
            }
        }
        return sums;
    }

    /** The small cells and those that are hidden already, with as many others as keep the sums from determining any. */
    private BitSet complete(int[] counts, List<Sum> sums, BitSet already) {
        BitSet hidden = (BitSet) already.clone();
        Arrays.stream(Vectors.where(counts.length, cell -> isSmall(counts[cell])))
                .forEach(hidden::set);
        while (true) {
            // A sum with one hidden cell is the common case, and needs no algebra.
            Optional<Sum> lone = sums.stream()
                    .filter(sum -> sum.cells().count() > 1
                            && sum.cells().filter(hidden::get).count() == 1)
                    .findFirst();
            Optional<Integer> next = cheapest(
                    lone.map(List::of).orElseGet(() -> givingAway(counts, sums, hidden)), counts, sums, hidden);
            if (next.isEmpty()) {
                return hidden;
            }
            hidden.set(next.get());
        }
    }

    /** An empty cell hides little, since a reader may know it. Next, a cell is best whose other sums already have a hidden cell. */
    private static Optional<Integer> cheapest(List<Sum> among, int[] counts, List<Sum> sums, BitSet hidden) {
        int[] opened = new int[counts.length];
        sums.stream()
                .filter(sum -> sum.cells().noneMatch(hidden::get))
                .flatMapToInt(Sum::cells)
                .forEach(cell -> opened[cell]++);
        return among.stream()
                .flatMapToInt(Sum::cells)
                .filter(cell -> !hidden.get(cell))
                .boxed()
                .min(Comparator.<Integer, Boolean>comparing(cell -> counts[cell] == 0)
                        .thenComparingDouble(cell -> counts[cell] * (1.0 + opened[cell])));
    }

    /** The sums around the first small cell that is determined, which it is if it has no part in any change that leaves all sums as they are. */
    private List<Sum> givingAway(int[] counts, List<Sum> sums, BitSet hidden) {
        int[] cells = hidden.stream().toArray();
        if (cells.length > MOST_WITHHELD) {
            throw new InputException(
                    "More than " + Text.rounded(MOST_WITHHELD) + " figures would be withheld. Merge domains or levels.",
                    "suppress");
        }
        List<Sum> touched =
                sums.stream().filter(sum -> sum.cells().anyMatch(hidden::get)).toList();
        double[][] basis =
                new LeastSquares(touched.stream().map(sum -> sum.signs(cells)).toArray(double[][]::new)).basis();
        for (int k = 0; k < cells.length; k++) {
            int own = k;
            if (isSmall(counts[cells[k]]) && Vectors.sum(basis.length, j -> Vectors.square(basis[j][own])) > 1 - 1e-9) {
                List<Sum> near = touched.stream()
                        .filter(sum -> sum.cells().anyMatch(cell -> cell == cells[own])
                                && !sum.cells().allMatch(hidden::get))
                        .toList();
                return near.isEmpty() ? touched : near;
            }
        }
        return List.of();
    }
}
