package org.quadrat.sampling.selection;

import java.util.List;
import java.util.Map;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Groups;

/** Joins an allocation to a frame's strata by label. */
final class SampleSizes {
    private SampleSizes() {}

    /**
     * Returns the sample sizes in the order of the frame's strata, and refuses any that is missing, unknown or too
     * large.
     *
     * @param noun what is counted, for messages: "unit" or "cluster"
     */
    static int[] inOrderOf(Groups strata, Map<String, Integer> sizes, String noun) {
        List<String> unallocated = strata.labels().stream()
                .filter(label -> !sizes.containsKey(label))
                .toList();
        if (!unallocated.isEmpty()) {
            throw new InputException("The allocation has no row for stratum " + Text.list(unallocated)
                    + ", whose units could then never be chosen. Add a row for each."
                    + Spelling.lookalike(unallocated.get(0), sizes.keySet()));
        }
        List<String> unknown = sizes.keySet().stream()
                .filter(label -> strata.indexOf(label) < 0)
                .sorted()
                .toList();
        if (!unknown.isEmpty()) {
            throw new InputException("The frame has no unit in stratum " + Text.list(unknown)
                    + ", which the allocation names. Check that both files are from the same stratification.");
        }
        int[] counts = strata.labels().stream()
                .mapToInt(label -> sizes.getOrDefault(label, 0))
                .toArray();
        for (int h = 0; h < counts.length; h++) {
            String place = counts.length == 1 ? "the frame" : "stratum " + Text.quote(strata.label(h));
            Require.atLeast(1, counts[h], "The number of " + noun + "s from " + place);
            if (counts[h] > strata.size(h)) {
                throw new InputException("A sample of " + counts[h] + " " + noun + "s is more than the "
                        + strata.size(h) + " that " + place + " holds. Ask for fewer.");
            }
        }
        return counts;
    }
}
