package org.quadrat.smallarea.internal.nested;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.CrossedLabels;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;

/**
 * The levels at which a unit-level model has a random effect, from the coarsest to the finest: any regions, the areas,
 * and any clusters. Each group of a level lies within one group of the level before it.
 */
public final class Nesting implements Serializable {
    private static final long serialVersionUID = 1L;

    /**
     * One level.
     *
     * @param name the name of its column for a region, and otherwise "area" or "cluster"
     * @param groups the group of each surveyed unit
     */
    public record Level(String name, Groups groups) implements Serializable {}

    /**
     * Where a unit lies.
     *
     * @param labels its group at each level; a cluster that is not known has the empty label
     * @param nodes the number of each of those groups in the survey, or −1 if it has no sample
     */
    public record Place(List<String> labels, int[] nodes) {}

    public final List<Level> levels;

    /** The position of the areas among the levels, which is also the number of regional levels. */
    public final int areaLevel;

    /** For each level, the group of the level before it that holds each of its groups, or 0 at the first level. */
    final int[][] parents;

    private final int[][] firstUnits;

    private Nesting(List<Level> levels, int areaLevel) {
        this.levels = List.copyOf(levels);
        this.areaLevel = areaLevel;
        firstUnits = levels.stream()
                .map(level -> IntStream.range(0, level.groups.count())
                        .map(group -> level.groups.members(group)[0])
                        .toArray())
                .toArray(int[][]::new);
        parents = IntStream.range(0, levels.size())
                .mapToObj(l -> Arrays.stream(firstUnits[l])
                        .map(unit -> l == 0 ? 0 : levels.get(l - 1).groups.groupOf(unit))
                        .toArray())
                .toArray(int[][]::new);
    }

    /**
     * Gives an effect to each level that can have one. A region that is the whole survey, or that the predictors
     * identify, needs none, because the coefficients' error already holds it.
     *
     * @param regions each surveyed unit's group in each of the higher levels, by the name of its column
     * @param crossing receives the names of the regions that need an effect, but cannot be nested
     * @param notices receives the reason why the clusters have no effect, if they have none
     */
    public static Nesting of(
            SurveyUnits survey, Map<String, Groups> regions, List<String> crossing, List<Notice> notices) {
        List<Level> levels = new ArrayList<>(List.of(new Level("area", survey.areas)));
        List<Level> finestFirst = regions.entrySet().stream()
                .map(each -> new Level(each.getKey(), each.getValue()))
                .sorted(Comparator.comparingInt((Level level) -> -level.groups.count())
                        .thenComparing(Level::name))
                .toList();
        for (Level region : finestFirst) {
            Groups finer = levels.get(0).groups;
            if (region.groups.count() == 1 || isIdentified(survey, region.groups)) {
                continue;
            }
            if (!liesWithin(finer, region.groups)) {
                crossing.add(region.name);
            } else if (region.groups.count() < finer.count()) {
                levels.add(0, region);
            }
        }
        int areaLevel = levels.size() - 1;
        survey.clusters.ifPresent(clusters -> {
            if (clusters.count() > survey.areas.count() && clusters.count() < survey.size()) {
                levels.add(new Level("cluster", clusters));
            } else {
                notices.add(Notice.warning("The survey has " + Text.count(clusters.count(), "cluster")
                        + (clusters.count() == survey.size() ? " of one unit each" : ", one in each area")
                        + ", so they get no effect of their own."));
            }
        });
        return new Nesting(levels, areaLevel);
    }

    private static boolean liesWithin(Groups finer, Groups coarser) {
        return IntStream.range(0, finer.count())
                .allMatch(group -> Arrays.stream(finer.members(group))
                                .map(coarser::groupOf)
                                .distinct()
                                .count()
                        == 1);
    }

    /** Tests whether the predictors reproduce an irregular value that is constant in each group. */
    private static boolean isIdentified(SurveyUnits survey, Groups groups) {
        double[] probe = Vectors.of(survey.size(), unit -> Math.sin(Vectors.square(1.0 + groups.groupOf(unit))));
        double[] left = new LeastSquares(survey.regression.predictors().columns()).residuals(probe);
        return Vectors.dot(left, left) < 1e-16 * Vectors.dot(probe, probe);
    }

    /** Returns the label of a cluster within its area, so that areas may number their clusters alike. */
    static String clusterLabel(String area, String cluster) {
        return CrossedLabels.ofPair(area, cluster);
    }

    public int depth() {
        return levels.size();
    }

    public Groups groups(int level) {
        return levels.get(level).groups;
    }

    public Groups finest() {
        return groups(depth() - 1);
    }

    public boolean hasClusters() {
        return areaLevel < depth() - 1;
    }

    /** Returns the names of the regional levels, from the coarsest. */
    public List<String> regions() {
        return levels.subList(0, areaLevel).stream().map(Level::name).toList();
    }

    /** Returns the name under which a level's variance is reported. */
    String parameter(int level) {
        String name = levels.get(level).name;
        boolean isTaken =
                level < areaLevel && List.of("area", "cluster", "unit").contains(name);
        return (isTaken ? "level_" : "") + name + "_variance";
    }

    /** Returns the place of a group of the finest level. */
    public Place placeOfFinest(int group) {
        int unit = firstUnits[depth() - 1][group];
        return place(levels.stream().map(level -> level.groups.labelOf(unit)).toList());
    }

    /**
     * Returns the place of a unit of the population. A surveyed area stays in the regions where the model was fitted.
     *
     * @param regions the unit's label in each of {@link #regions()}
     * @param cluster its cluster, or the empty label if that is not known
     */
    public Place place(List<String> regions, String area, String cluster) {
        int surveyed = groups(areaLevel).indexOf(area);
        List<String> labels = new ArrayList<>();
        for (int l = 0; l < areaLevel; l++) {
            labels.add(surveyed < 0 ? regions.get(l) : groups(l).labelOf(firstUnits[areaLevel][surveyed]));
        }
        labels.add(area);
        if (hasClusters()) {
            labels.add(cluster.isEmpty() ? "" : clusterLabel(area, cluster));
        }
        return place(labels);
    }

    private Place place(List<String> labels) {
        int[] nodes = new int[depth()];
        Arrays.setAll(nodes, l -> groups(l).indexOf(labels.get(l)));
        return new Place(labels, nodes);
    }
}
