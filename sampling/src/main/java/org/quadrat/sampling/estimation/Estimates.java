package org.quadrat.sampling.estimation;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.Notice;

/** An estimate for each domain that has one, by label, with all that their reader should know. */
public record Estimates(Map<String, Estimate> byDomain, List<Notice> notices) {
    public Estimates {
        byDomain = Collections.unmodifiableMap(new LinkedHashMap<>(byDomain));
        notices = List.copyOf(notices);
    }
}
