package org.quadrat.core.space;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;

/** Links of weight 1, stored as a sorted list for each unit. */
final class ListedNeighbours extends Neighbours {
    private final int[][] lists;
    private final List<Notice> notices;

    ListedNeighbours(int size, IntFunction<IntStream> neighboursOf) {
        this(size, neighboursOf, List.of());
    }

    ListedNeighbours(int size, IntFunction<IntStream> neighboursOf, List<Notice> notices) {
        this.notices = List.copyOf(notices);
        lists = new int[size][];
        Arrays.setAll(lists, unit -> neighboursOf.apply(unit).sorted().toArray());
    }

    @Override
    public int size() {
        return lists.length;
    }

    @Override
    public void forEach(int unit, Link link) {
        for (int neighbour : lists[unit]) {
            link.accept(neighbour, 1);
        }
    }

    @Override
    public double weight(int unit, int neighbour) {
        return Arrays.binarySearch(lists[unit], neighbour) >= 0 ? 1 : 0;
    }

    @Override
    public List<Notice> notices() {
        return notices;
    }
}
