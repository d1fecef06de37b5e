package org.quadrat.smallarea.unitlevel;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.ModelFit;

/**
 * Poverty indicators, under the names {@code poverty_rate, poverty_gap, poverty_severity, mean}, and if asked for
 * {@code gini} and {@code quantile_10} and the like.
 *
 * @param areas the estimates for the areas
 * @param breakdowns those for each higher level, and for each subgroup within areas, by the name of its column
 */
public record PovertyMap(Breakdown areas, Map<String, Breakdown> breakdowns, ModelFit fit) {
    public PovertyMap {
        breakdowns = Collections.unmodifiableMap(new LinkedHashMap<>(breakdowns));
    }

    /** Each indicator's estimates for a set of groups, and each group's population. A subgroup is "area / label". */
    public record Breakdown(Map<String, List<AreaEstimate>> indicators, List<Double> populations) {
        public Breakdown {
            indicators = Collections.unmodifiableMap(new LinkedHashMap<>(indicators));
            populations = List.copyOf(populations);
        }

        public List<AreaEstimate> of(String indicator) {
            return Objects.requireNonNull(indicators.get(indicator), indicator);
        }
    }
}
