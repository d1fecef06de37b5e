package org.quadrat.sampling.allocation;

import java.util.List;
import java.util.Optional;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.table.Groups;

/** The plain form of {@link Strata}. */
record SummarisedStrata(List<Stratum> summaries, Optional<Groups> membership) implements Strata {
    SummarisedStrata {
        summaries = List.copyOf(summaries);
        Require.atLeast(1, summaries.size(), "The number of strata");
        if (summaries.stream().map(Stratum::label).distinct().count() < summaries.size()) {
            throw new InputException("Two strata have the same label. Give each its own.");
        }
    }
}
