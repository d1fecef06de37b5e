package org.quadrat.sampling.internal.panel;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.CrossedLabels;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.FrameDesign;

/**
 * What a first stage knows of every area of its frame.
 *
 * @param sizeColumn the frame's column of counts, or empty if the probabilities follow none
 * @param sizes those counts, or 1s
 * @param strataColumns the frame's columns whose labels a new area must share with the old one that it is placed beside
 * @param planned what a design planned for each area, or nothing after a plain draw
 */
public record AreaFrame(
        List<String> ids,
        FrameDesign design,
        String sizeColumn,
        double[] sizes,
        List<String> strataColumns,
        List<PlannedCluster> planned) {
    /** A design's smallest areas have more than their share of the probability, so it follows their counts only above this share of the mean one. */
    private static final double FLOOR = 0.2;

    /** If a larger share of the areas is gone, their labels have probably changed. */
    private static final double MOST_GONE = 0.5;

    public AreaFrame {
        Require.sameSize(ids.size(), design.probabilities().length, "probabilities of areas");
        Require.sameSize(ids.size(), sizes.length, "sizes of areas");
        Require.sameSize(planned.isEmpty() ? 0 : ids.size(), planned.size(), "planned areas");
    }

    /** A frame's counts, where a blank one is the median. */
    public static double[] sizesIn(Table frame, String column) {
        if (column.isEmpty()) {
            return Vectors.filled(frame.rowCount(), 1);
        }
        double[] counts = frame.column(column).numbersOrNaN();
        frame.column(column).refuseAny(row -> counts[row] < 0, "is not a count of 0 or more");
        double[] known = Arrays.stream(counts).filter(Double::isFinite).toArray();
        double usual = known.length == 0 ? 1 : Vectors.median(known);
        return Arrays.stream(counts)
                .map(count -> Double.isNaN(count) ? usual : count)
                .toArray();
    }

    /** A later frame, with each area's row in the earlier one or, if it is new, that of the area which it was placed beside. */
    public record Updated(AreaFrame frame, int[] like) {}

    ClusterFrame.Key keyOf(int area) {
        return new ClusterFrame.Key(design.strata().labelOf(area), ids.get(area));
    }

    /** The row here of each of some areas, or −1. */
    public int[] rowsOf(List<String> labels) {
        Map<String, Integer> rows = new HashMap<>();
        ids.forEach(id -> rows.put(id, rows.size()));
        return labels.stream().mapToInt(id -> rows.getOrDefault(id, -1)).toArray();
    }

    /**
     * The same design on a later frame. Each stratum keeps its sample, and an old area's probability follows its count. A new area joins the stratum of its
     * nearest old one, at that stratum's rate, and takes that one's predictions a household.
     */
    public Updated on(Table frame, List<String> labels, KnownPlaces places, List<Notice> notices) {
        int size = labels.size();
        int[] old = rowsOf(labels);
        int born = Vectors.where(size, row -> old[row] < 0).length;
        int gone = ids.size() - (size - born);
        if (gone > MOST_GONE * ids.size()) {
            throw new InputException(frame.source() + " lacks " + gone + " of the last frame's "
                    + Text.count(ids.size(), "area") + "." + Spelling.lookalike(ids.get(0), labels)
                    + " Give the whole frame of areas, under the labels that they had.");
        }
        double[] counts = sizesIn(frame, sizeColumn);
        if (!sizeColumn.isEmpty()) {
            int[] blank = Vectors.where(size, frame.column(sizeColumn)::isMissing);
            Arrays.stream(blank).filter(row -> old[row] >= 0).forEach(row -> counts[row] = sizes[old[row]]);
            if (blank.length > 0) {
                notices.add(Notice.warning("Without a count, and so given their last one or else the median: "
                        + Text.list(Arrays.stream(blank).mapToObj(labels::get).toList()) + "."));
            }
        }
        double floor = planned.isEmpty() ? Math.min(1, Vectors.min(sizes)) : FLOOR * Vectors.mean(sizes);
        int[] like = donors(frame, labels, places, old, floor);
        Groups strata = design.strata().select(like);
        double[] before = design.probabilities();
        double[] rates = Vectors.of(design.strata().count(), h -> {
            int[] members = design.strata().members(h);
            return Vectors.sum(Vectors.select(before, members))
                    / Vectors.sum(members.length, k -> Math.max(floor, sizes[members[k]]));
        });
        int resized = Vectors.where(size, row -> old[row] >= 0 && counts[row] != sizes[old[row]]).length;
        Map<String, Integer> planOf = design.counts();
        double[] probabilities = born + gone + resized == 0
                ? Vectors.select(before, old)
                : FrameDesign.proportionalTo(
                        strata,
                        Vectors.of(
                                size,
                                row -> Math.max(floor, counts[row])
                                        * (old[row] < 0
                                                ? rates[design.strata().groupOf(like[row])]
                                                : before[old[row]] / Math.max(floor, sizes[old[row]]))),
                        label -> planOf.getOrDefault(label, 0));
        if (born + gone + resized > 0) {
            notices.add(
                    Notice.approximation(
                            "The frame has gained " + Text.count(born, "area") + " and lost " + gone + ", and "
                                    + resized
                                    + " have another count. Probabilities follow it, so a few areas may enter or leave any panel."));
        }
        double[] growth = Vectors.of(size, row -> Math.max(1, counts[row]) / Math.max(1, sizes[like[row]]));
        int take = planned.stream().mapToInt(PlannedCluster::take).min().orElse(1);
        return new Updated(
                new AreaFrame(
                        labels,
                        new FrameDesign(
                                strata,
                                probabilities,
                                design.method(),
                                design.spread().map(spread -> spread.select(like)),
                                design.order().map(order -> Vectors.select(order, like)),
                                design.totals()
                                        .map(known -> known.select(like)
                                                .scaledBy(growth)
                                                .totalledBy(Vectors.filled(size, 1))),
                                design.balanced()),
                        sizeColumn,
                        counts,
                        strataColumns,
                        planned.isEmpty()
                                ? planned
                                : IntStream.range(0, size)
                                        .mapToObj(row -> {
                                            PlannedCluster plan = planned.get(like[row]);
                                            return growth[row] == 1 && old[row] >= 0
                                                    ? plan
                                                    : new PlannedCluster(
                                                            Math.max(1, counts[row]),
                                                            old[row] >= 0 && probabilities[row] == 1
                                                                    ? plan.take()
                                                                    : take,
                                                            plan.predictions());
                                        })
                                        .toList()),
                like);
    }

    /** Each area's own row here or, for a new one, that of the nearest old area with its labels: on the map, or else in the frame's order. */
    private int[] donors(Table frame, List<String> labels, KnownPlaces places, int[] old, double floor) {
        int[] like = old.clone();
        if (Arrays.stream(old).allMatch(row -> row >= 0)) {
            return like;
        }
        Groups classes = strataColumns.isEmpty()
                ? Groups.single(old.length)
                : Groups.of(CrossedLabels.ofRows(
                        strataColumns.stream().map(frame::column).toList()));
        Points line = Points.of(old.length, row -> new double[] {row, 0, 0});
        Points map = places.isEmpty() ? line : Spread.over(places.locations()).points();
        for (int c = 0; c < classes.count(); c++) {
            int[] members = classes.members(c);
            int[] known = Arrays.stream(members).filter(row -> old[row] >= 0).toArray();
            if (known.length == 0) {
                throw new InputException("The new areas "
                        + Text.list(Arrays.stream(members).mapToObj(labels::get).toList()) + " lie in "
                        + Text.quote(classes.label(c)) + ", which has no old area and so no sample. Give them the "
                        + Text.list(strataColumns) + " that their land had in the first round.");
            }
            int[] large =
                    Arrays.stream(known).filter(row -> sizes[old[row]] >= floor).toArray();
            int[] usable = large.length > 0 ? large : known;
            int[] placed = Arrays.stream(usable)
                    .filter(row -> !places.isEmpty() && places.indexOf(row) >= 0)
                    .toArray();
            KdTree.Search inOrder = new KdTree(line.select(usable)).search(1);
            KdTree.Search onMap = placed.length == 0
                    ? inOrder
                    : new KdTree(map.select(
                                    Arrays.stream(placed).map(places::indexOf).toArray()))
                            .search(1);
            for (int row : Arrays.stream(members).filter(each -> old[each] < 0).toArray()) {
                if (placed.length > 0 && places.indexOf(row) >= 0) {
                    onMap.nearest(map, places.indexOf(row));
                    like[row] = old[placed[onMap.index(0)]];
                } else {
                    inOrder.nearest(line, row);
                    like[row] = old[usable[inOrder.index(0)]];
                }
            }
        }
        return like;
    }
}
