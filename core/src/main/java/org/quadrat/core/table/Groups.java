package org.quadrat.core.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;

/**
 * Rows sorted into labelled groups: strata, clusters, domains, the levels of a factor. Groups are numbered from 0 in
 * the order of their labels, which is numeric if all are numbers and alphabetical otherwise. No group is empty.
 */
public final class Groups implements Serializable {
    private static final long serialVersionUID = 2L;

    private final List<String> labels;
    private final Map<String, Integer> indexOfLabel = new HashMap<>();
    private final int[] groupOfRow;
    private final int[] sizes;
    /** Made when first asked for. Threads may each make them, and get the same. */
    private transient volatile int @Nullable [][] members;

    private Groups(List<String> labels, int[] groupOfRow) {
        this.labels = List.copyOf(labels);
        this.groupOfRow = groupOfRow;
        sizes = new int[labels.size()];
        for (int group : groupOfRow) {
            sizes[group]++;
        }
        for (int group = 0; group < sizes.length; group++) {
            indexOfLabel.put(labels.get(group), group);
        }
    }

    private int[][] members() {
        int[][] known = members;
        if (known == null) {
            known = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
            int[] filled = new int[sizes.length];
            for (int row = 0; row < groupOfRow.length; row++) {
                known[groupOfRow[row]][filled[groupOfRow[row]]++] = row;
            }
            members = known;
        }
        return known;
    }

    /** Groups rows by their labels, given one for each row. */
    public static Groups of(List<String> labelOfRow) {
        return of(labelOfRow.size(), labelOfRow::get);
    }

    public static Groups of(int rowCount, IntFunction<String> labelOfRow) {
        Map<String, Integer> firstSeen = new LinkedHashMap<>();
        int[] codes = new int[rowCount];
        Arrays.setAll(codes, row -> firstSeen.computeIfAbsent(labelOfRow.apply(row), label -> firstSeen.size()));
        List<String> seen = List.copyOf(firstSeen.keySet());
        double[] values = seen.stream()
                .mapToDouble(label -> NumberText.parsePlain(label, 0, label.length()))
                .toArray();
        boolean numeric = Arrays.stream(values).noneMatch(Double::isNaN);
        List<Integer> order = IntStream.range(0, seen.size())
                .boxed()
                .sorted(Comparator.<Integer>comparingDouble(k -> numeric ? values[k] : 0)
                        .thenComparing(seen::get, String.CASE_INSENSITIVE_ORDER)
                        .thenComparing(seen::get))
                .toList();
        int[] rank = new int[order.size()];
        for (int position = 0; position < rank.length; position++) {
            rank[order.get(position)] = position;
        }
        return new Groups(order.stream().map(seen::get).toList(), Vectors.select(rank, codes));
    }

    /** Groups labelled "1", "2", ... from codes 0, 1, ... */
    public static Groups numbered(int[] codes) {
        int most = Arrays.stream(codes).max().orElse(0);
        if (most > 2L * codes.length || Arrays.stream(codes).anyMatch(code -> code < 0)) {
            return of(codes.length, row -> Integer.toString(codes[row] + 1));
        }
        int[] rank = new int[most + 1];
        Arrays.stream(codes).forEach(code -> rank[code] = 1);
        List<String> labels = new ArrayList<>();
        for (int code = 0; code <= most; code++) {
            if (rank[code] > 0) {
                rank[code] = labels.size();
                labels.add(Integer.toString(code + 1));
            }
        }
        return new Groups(labels, Vectors.select(rank, codes));
    }

    /** All rows in one group, labelled "all". */
    public static Groups single(int rowCount) {
        return new Groups(rowCount == 0 ? List.of() : List.of("all"), new int[rowCount]);
    }

    /** The number of groups. */
    public int count() {
        return labels.size();
    }

    public int rowCount() {
        return groupOfRow.length;
    }

    public List<String> labels() {
        return labels;
    }

    public String label(int group) {
        return labels.get(group);
    }

    /** Returns the number of the group with this label, or −1 if there is none. */
    public int indexOf(String label) {
        return indexOfLabel.getOrDefault(label, -1);
    }

    public int groupOf(int row) {
        return groupOfRow[row];
    }

    public String labelOf(int row) {
        return labels.get(groupOfRow[row]);
    }

    /** Each row's label. */
    public List<String> rowLabels() {
        return Arrays.stream(groupOfRow).mapToObj(labels::get).toList();
    }

    public int size(int group) {
        return sizes[group];
    }

    /** The group's rows, in increasing order. */
    public int[] members(int group) {
        return members()[group].clone();
    }

    /** The first row with this label, which some row must have. */
    @Internal
    public int firstRowOf(String label) {
        return members()[indexOf(label)][0];
    }

    /**
     * Returns the groups of the given rows alone. Groups that none of them is in are dropped, and the rest numbered
     * anew.
     */
    public Groups select(int[] rows) {
        int[] own = Vectors.select(groupOfRow, rows);
        BitSet present = new BitSet();
        Arrays.stream(own).forEach(present::set);
        int[] kept = present.stream().toArray();
        Groups sorted = of(kept.length, k -> labels.get(kept[k]));
        int[] rank = new int[count()];
        IntStream.range(0, kept.length).forEach(k -> rank[kept[k]] = sorted.groupOf(k));
        Arrays.setAll(own, row -> rank[own[row]]);
        return new Groups(sorted.labels, own);
    }

    /** The same groups, numbered in another order of their labels. */
    @Internal
    public Groups sortedBy(Comparator<String> order) {
        List<String> sorted = labels.stream().sorted(order).toList();
        int[] rank = new int[count()];
        IntStream.range(0, rank.length).forEach(position -> rank[indexOf(sorted.get(position))] = position);
        return new Groups(sorted, Vectors.select(rank, groupOfRow));
    }
}
