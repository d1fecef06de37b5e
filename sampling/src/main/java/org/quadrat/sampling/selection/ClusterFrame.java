package org.quadrat.sampling.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.MedianSplit;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;

/** A frame whose units lie in clusters, and its clusters in strata. A cluster is known by its stratum and its label. */
public final class ClusterFrame {
    /** A cluster's identity. */
    public record Key(String stratum, String label) {}

    private final Groups strata;
    private final Groups labels;
    private final List<Key> keys = new ArrayList<>();
    private final List<int[]> members = new ArrayList<>();
    private final Map<Key, Integer> indexOfKey = new HashMap<>();

    private ClusterFrame(Groups strata, Groups labels) {
        Require.sameSize(strata.rowCount(), labels.rowCount(), "cluster labels");
        this.strata = strata;
        this.labels = labels;
        for (int h = 0; h < strata.count(); h++) {
            int[] units = strata.members(h);
            Groups own = labels.select(units);
            for (int c = 0; c < own.count(); c++) {
                indexOfKey.put(new Key(strata.label(h), own.label(c)), keys.size());
                keys.add(new Key(strata.label(h), own.label(c)));
                members.add(Vectors.select(units, own.members(c)));
            }
        }
    }

    /** Returns a frame with known clusters, given the stratum and the cluster label of each of its units. */
    public static ClusterFrame of(Groups strata, Groups clusters) {
        return new ClusterFrame(strata, clusters);
    }

    /**
     * Makes clusters for a frame that has none. Each stratum is cut across its longest side, again and again, into
     * compact pieces whose sizes differ by at most one.
     *
     * @param size the number of units wanted in a cluster; the actual sizes are as near to it as the stratum allows
     */
    public static ClusterFrame compact(Groups strata, Locations locations, int size) {
        Require.atLeast(1, size, "The size of a cluster");
        Require.sameSize(strata.rowCount(), locations.size(), "locations");
        Points points = Embedding.pointsOf(locations);
        int[] clusterOf = new int[locations.size()];
        for (int h = 0, first = 0; h < strata.count(); h++) {
            int[] units = strata.members(h);
            int count = (int) Math.max(1, Math.round((double) units.length / size));
            cut(points, units, 0, units.length, first, count, clusterOf);
            first += count;
        }
        return new ClusterFrame(strata, Groups.numbered(clusterOf));
    }

    /** The given number of compact groups, whose sizes differ by at most one. */
    @Internal
    public static Groups compactGroups(Locations locations, int count) {
        Require.that(
                count >= 1 && count <= locations.size(),
                count,
                "The number of groups",
                "from 1 to " + locations.size());
        int[] groupOf = new int[locations.size()];
        cut(Embedding.pointsOf(locations), Vectors.indices(groupOf.length), 0, groupOf.length, 0, count, groupOf);
        return Groups.numbered(groupOf);
    }

    /** Divides {@code units[start..end)} into {@code count} clusters, which are numbered from {@code first}. */
    private static void cut(Points points, int[] units, int start, int end, int first, int count, int[] clusterOf) {
        if (count == 1) {
            Arrays.stream(units, start, end).forEach(unit -> clusterOf[unit] = first);
            return;
        }
        int half = count / 2;
        int middle = start + (int) ((long) (end - start) * half / count);
        MedianSplit.split(points, units, start, middle, end);
        cut(points, units, start, middle, first, half, clusterOf);
        cut(points, units, middle, end, first + half, count - half, clusterOf);
    }

    /** Each unit's stratum. */
    public Groups strata() {
        return strata;
    }

    /** Each unit's cluster label. */
    public Groups clusterLabels() {
        return labels;
    }

    public int clusterCount() {
        return keys.size();
    }

    /** Returns the stratum and label of a cluster. Clusters are numbered from 0, stratum by stratum. */
    public Key key(int cluster) {
        return keys.get(cluster);
    }

    /** The cluster's units, in the frame's order. */
    public int[] members(int cluster) {
        return members.get(cluster).clone();
    }

    /** The units of the cluster with this key, or none if the frame has no such cluster. */
    @Internal
    public int[] membersOf(Key key) {
        return indexOf(key) < 0 ? new int[0] : members(indexOf(key));
    }

    /** Returns the cluster's number, or −1 if the frame has no such cluster. */
    int indexOf(Key key) {
        return indexOfKey.getOrDefault(key, -1);
    }
}
