package org.quadrat.kriging.mapping;

import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.ArraySampler;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;

/** Cuts observations into random folds for cross-validation. */
@Internal
public final class Folds {
    /** With this many, each fold is predicted from 95% of the observations. */
    private static final int COUNT = 20;

    private Folds() {}

    /** Each observation's fold. A cluster is never divided. */
    public static Groups of(Groups clusters, RandomStreams random) {
        int[] shuffled = ArraySampler.shuffle(random.stream("folds").generator(), Vectors.indices(clusters.count()));
        return Groups.numbered(IntStream.range(0, clusters.rowCount())
                .map(row -> shuffled[clusters.groupOf(row)] % COUNT)
                .toArray());
    }
}
