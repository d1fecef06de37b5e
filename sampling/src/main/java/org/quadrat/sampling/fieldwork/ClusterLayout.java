package org.quadrat.sampling.fieldwork;

import java.util.OptionalInt;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Rotation;

/** The clusters of a household survey: where they come from, how they are drawn, and what is taken from each. */
public final class ClusterLayout extends CopyOnChange<ClusterLayout> {
    /** Clusters are drawn in proportion to their size unless told otherwise. */
    public static final ClusterSelection DEFAULT_SELECTION = ClusterSelection.SIZE;

    /** The column that made clusters are given. */
    private static final String MADE = "cluster";

    private final String column;
    private final OptionalInt compactSize;
    private ClusterSelection selection = DEFAULT_SELECTION;
    private Rotation rotation = Rotation.HEIS;

    private ClusterLayout(String column, OptionalInt compactSize) {
        this.column = column;
        this.compactSize = compactSize;
    }

    /** The frame names each unit's cluster in this column. */
    public static ClusterLayout inColumn(String name) {
        return new ClusterLayout(name, OptionalInt.empty());
    }

    /** Compact clusters of about this many households are made from the frame's coordinates. */
    public static ClusterLayout compact(int households) {
        return new ClusterLayout(MADE, OptionalInt.of(households));
    }

    public ClusterLayout with(ClusterSelection how) {
        return changed(copy -> copy.selection = how);
    }

    /** By default {@link Rotation#HEIS}. */
    public ClusterLayout with(Rotation within) {
        return changed(copy -> copy.rotation = within);
    }

    public ClusterSelection selection() {
        return selection;
    }

    public Rotation rotation() {
        return rotation;
    }

    String column() {
        return column;
    }

    boolean makesClusters() {
        return compactSize.isPresent();
    }

    /** The frame's clusters, within the given strata. */
    public ClusterFrame clustersOf(SamplingFrame frame, Groups strata) {
        return makesClusters()
                ? ClusterFrame.compact(strata, frame.requireLocations().withPlatformSines(), compactSize.getAsInt())
                : ClusterFrame.of(strata, Columns.labels(frame.table(), column));
    }
}
