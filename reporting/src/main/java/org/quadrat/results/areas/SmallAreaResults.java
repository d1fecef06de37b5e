package org.quadrat.results.areas;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.results.Boundaries;
import org.quadrat.results.Results;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.Check;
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

    /**
     * The same for several responses that were modelled jointly. The table has a row for each response and area, and the
     * summary has each response's entries under its name.
     *
     * @param sizes each area's number of units, which adds totals
     */
    public static Results of(
            Map<String, AreaEstimates> responses, Optional<double[]> sizes, Optional<Boundaries> boundaries) {
        Results results = new Results();
        results.report().title("Small-area estimates of " + Text.list(responses.keySet()));
        Map<String, Object> summaries = new LinkedHashMap<>();
        responses.forEach((name, estimates) -> {
            SmallAreaFigures figures = SmallAreaFigures.of(name, estimates, sizes);
            summaries.put(name, SmallAreaReport.summary(estimates));
            results.note(figures.notices().stream()
                    .map(notice -> new Notice(notice.kind(), "For " + name + ": " + notice.text()))
                    .toList());
            SmallAreaReport.describe(results.report(), figures, boundaries, ", " + name);
        });
        Table table = AreaEstimates.toTable(responses, sizes);
        return results.add("estimates.csv", table, table.groups("area").rowLabels(), boundaries)
                .summarise(
                        "converged",
                        responses.values().stream().allMatch(each -> each.fit().converged()),
                        "failed_checks",
                        responses.values().stream()
                                .flatMap(each -> each.fit().checks().stream())
                                .filter(Check::failed)
                                .map(Check::subject)
                                .distinct()
                                .toList(),
                        "responses",
                        summaries);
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
