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
        if (membership.isPresent()) {
            Groups units = membership.get();
            if (units.count() != summaries.size()
                    || summaries.stream()
                            .anyMatch(stratum -> units.indexOf(stratum.label()) < 0
                                    || units.size(units.indexOf(stratum.label())) != stratum.size())) {
                throw new InputException("The strata's labels and sizes are not those of the frame's units.");
            }
        }
    }
}
