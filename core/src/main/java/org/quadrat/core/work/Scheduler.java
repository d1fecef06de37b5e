package org.quadrat.core.work;

import java.util.List;
import org.quadrat.core.internal.Vectors;

/** Gets pieces of work done: on threads, on a cluster, or partly from an earlier run. */
public interface Scheduler {
    /** The results of the pieces with the given indices, in that order. */
    List<double[]> compute(String step, Pieces pieces, int[] indices);

    default List<double[]> computeAll(String step, Pieces pieces) {
        return compute(step, pieces, Vectors.indices(pieces.count()));
    }
}
