package org.quadrat.results.areas;

import java.util.Optional;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.results.Boundaries;
import org.quadrat.results.Results;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.SmallAreaFigures;
import org.quadrat.smallarea.unitlevel.PovertyMap;
import org.quadrat.smallarea.unitlevel.PovertyMapper;

/** The results of small-area models. Where boundaries are given, reports have maps. */
public final class SmallAreaResults {
    private SmallAreaResults() {}

    /** {@code estimates.csv} and a report, for any model of area means. */
    public static Results of(SmallAreaFigures figures, Optional<Boundaries> boundaries) {
        return SmallAreaReport.of(figures, boundaries);
    }

    /** The same for a poverty map, with {@code estimates_<column>.csv} for each higher level and subgroup. */
    public static Results of(PovertyMap map, PovertyMapper.Method method, Optional<Boundaries> boundaries) {
        Results results = of(
                new SmallAreaFigures(
                        "the poverty rate",
                        new AreaEstimates(map.areas().of("poverty_rate"), map.fit()),
                        map.toTable(),
                        map.notices()),
                boundaries);
        map.breakdowns()
                .keySet()
                .forEach(column -> results.add(results.freeName("estimates_", column), map.toTable(column)));
        return results.summarise(
                "method",
                Text.label(method),
                "population",
                Vectors.sum(Vectors.of(map.areas().populations())));
    }
}
