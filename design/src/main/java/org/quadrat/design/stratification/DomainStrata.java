package org.quadrat.design.stratification;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.allocation.Stratum;

/** Joins the strata that were made apart in each domain. */
@Internal
public final class DomainStrata {
    private DomainStrata() {}

    /** The strata of the whole frame. If {@code prefixed}, each is labelled as its domain, a hyphen and its number there. */
    public static Strata joined(Groups domains, List<Stratification> own, boolean prefixed) {
        List<Stratum> summaries = new ArrayList<>();
        String[] labels = new String[domains.rowCount()];
        for (int d = 0; d < domains.count(); d++) {
            String prefix = prefixed ? domains.label(d) + "-" : "";
            Groups groups = own.get(d).groups();
            own.get(d)
                    .summaries()
                    .forEach(each -> summaries.add(
                            new Stratum(prefix + each.label(), each.size(), each.sd(), each.mean(), each.cost())));
            List<String> names =
                    groups.labels().stream().map(label -> prefix + label).toList();
            int[] units = domains.members(d);
            IntStream.range(0, units.length).forEach(k -> labels[units[k]] = names.get(groups.groupOf(k)));
        }
        return Strata.of(summaries, Groups.of(Arrays.asList(labels)));
    }
}
