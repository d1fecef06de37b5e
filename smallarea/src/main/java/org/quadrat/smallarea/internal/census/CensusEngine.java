package org.quadrat.smallarea.internal.census;

import java.util.List;
import org.quadrat.core.work.Execution;

/** Holds a census, and carries it through a {@link CensusWork}. */
@FunctionalInterface
public interface CensusEngine {
    /** Returns one result for each group, in any order. */
    List<CensusWork.Result> run(CensusWork work, Execution execution);
}
