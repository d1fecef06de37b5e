package org.quadrat.core.space;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.geometry.KdTree;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/** Which units are next to which, with a weight for each link. No unit is its own neighbour. */
public abstract class Neighbours {
    /** Receives one link of a unit. */
    @FunctionalInterface
    public interface Link {
        void accept(int neighbour, double weight);
    }

    Neighbours() {}

    /** The number of units. */
    public abstract int size();

    /** Visits the unit's neighbours in increasing order. */
    public abstract void forEach(int unit, Link link);

    /** The weight that {@code unit} gives to {@code neighbour}; 0 if they are not linked. */
    public abstract double weight(int unit, int neighbour);

    public abstract List<Notice> notices();

    /**
     * Reads {@code queen}, {@code rook}, {@code knn:K}, {@code distance:D} or {@code inverse-distance}. The locations are
     * asked for only once the name is known to be good.
     */
    public static Neighbours named(String name, Supplier<Locations> locations) {
        String kind = name.toLowerCase(Locale.ROOT);
        if (kind.matches("knn:\\d{1,9}")) {
            return nearest(locations.get(), Integer.parseInt(kind.substring("knn:".length())));
        }
        if (kind.matches("distance:\\d*\\.?\\d+(e[+-]?\\d+)?")) {
            return within(locations.get(), Double.parseDouble(kind.substring("distance:".length())));
        }
        return switch (kind) {
            case "queen" -> queen(locations.get());
            case "rook" -> rook(locations.get());
            case "inverse-distance" -> inverseDistance(locations.get());
            default ->
                throw new InputException(
                        Text.quote(name)
                                + " names no neighbours. Use queen, rook, knn:K, distance:D or inverse-distance.",
                        "neighbours");
        };
    }

    /** Each unit's {@code count} nearest others. Links need not be mutual; among equals the earlier row wins. */
    public static Neighbours nearest(Locations locations, int count) {
        Require.that(
                count >= 1 && count < locations.size(),
                count,
                "The number of neighbours",
                "from 1 to " + (locations.size() - 1));
        Points points = Embedding.pointsOf(locations);
        KdTree.Search search = new KdTree(points).search(count + 1);
        return new ListedNeighbours(points.size(), unit -> {
            int found = search.nearest(points, unit);
            return IntStream.range(0, found)
                    .map(search::index)
                    .filter(other -> other != unit)
                    .limit(count);
        });
    }

    /**
     * Links each unit to all others at no more than the given distance, with a weight of 1.
     *
     * @param distance in the coordinates' unit, or metres for longitude and latitude
     */
    public static Neighbours within(Locations locations, double distance) {
        Require.positive(distance, "The distance between neighbours");
        Points points = Embedding.pointsOf(locations);
        KdTree tree = new KdTree(points);
        return new ListedNeighbours(
                points.size(), unit -> tree.within(points, unit, distance).filter(other -> other != unit));
    }

    /** All others, weighted by one over their distance. The weights are computed when needed, not stored. */
    public static Neighbours inverseDistance(Locations locations) {
        return new InverseDistanceNeighbours(Embedding.pointsOf(locations));
    }

    /** Grid cells that share a side. */
    public static Neighbours rook(Locations cells) {
        return onGrid(cells, false);
    }

    /** Grid cells that share a side or a corner. */
    public static Neighbours queen(Locations cells) {
        return onGrid(cells, true);
    }

    private static Neighbours onGrid(Locations cells, boolean corners) {
        Grid grid = Grid.detect(cells)
                .orElseThrow(() -> new InputException(
                        "Queen and rook neighbours need polygons, or the cells of a regular grid, and these points are scattered. Use the nearest neighbours, a distance, or a list of pairs.",
                        "neighbours"));
        return new ListedNeighbours(
                cells.size(),
                unit -> IntStream.range(0, 9)
                        .filter(k -> k != 4 && (corners || k % 2 == 1))
                        .map(k -> grid.neighbour(unit, k % 3 - 1, k / 3 - 1))
                        .filter(other -> other >= 0));
    }

    /**
     * Reads links of weight 1 from a list of pairs. Every pair links both ways, however often it is listed.
     *
     * @param pairs a table with the columns {@code from} and {@code to}, which hold labels of units
     * @param unitLabels each unit's label, in the order of the data
     * @throws InputException if a label is unknown, two units share one, or a unit is paired with itself
     */
    public static Neighbours fromPairs(Table pairs, List<String> unitLabels) {
        Map<String, Integer> unitOfLabel = new HashMap<>();
        List<IntStream.Builder> links = new ArrayList<>();
        for (String label : unitLabels) {
            if (unitOfLabel.put(label, links.size()) != null) {
                throw new InputException("Two units have the label " + Text.quote(label) + ". Give each its own.");
            }
            links.add(IntStream.builder());
        }
        Column from = pairs.column("from");
        Column to = pairs.column("to");
        for (int row = 0; row < pairs.rowCount(); row++) {
            int a = unit(from, row, unitOfLabel);
            int b = unit(to, row, unitOfLabel);
            if (a == b) {
                throw new InputException(to.describe(row) + " is listed as its own neighbour. Remove the row.");
            }
            links.get(a).add(b);
            links.get(b).add(a);
        }
        return new ListedNeighbours(
                links.size(), unit -> links.get(unit).build().distinct());
    }

    private static int unit(Column column, int row, Map<String, Integer> unitOfLabel) {
        Integer unit = unitOfLabel.get(column.label(row));
        if (unit == null) {
            throw new InputException(column.describe(row) + " names no unit of the data. Correct it, or remove the row."
                    + Spelling.lookalike(column.label(row), unitOfLabel.keySet()));
        }
        return unit;
    }
}
