package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.table.Groups;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.means.DirectEstimates;

/** The estimates of a poverty map while they are being benchmarked and checked, by column, indicator and group. */
final class MapFigures {
    /** The names of the indicators that are means over units. */
    static final List<String> ADDITIVE = List.of("poverty_rate", "poverty_gap", "poverty_severity", "mean");

    private final List<String> columns;
    private final List<String> indicators;
    private final List<List<CensusWork.Result>> results;
    private final AreaEstimate[][][] estimates;

    /**
     * Arranges a census's results. The additive indicators of a surveyed area also get a direct estimate.
     *
     * @param columns the names of the area's column, and of the levels' and subgroups'
     * @param simulated the names of the indicators after the additive ones
     */
    MapFigures(List<CensusWork.Result> all, List<String> columns, List<String> simulated, MapSurvey survey) {
        this.columns = columns;
        indicators = Stream.concat(ADDITIVE.stream(), simulated.stream()).toList();
        results = IntStream.range(0, columns.size())
                .mapToObj(c -> inColumn(all, c))
                .toList();
        estimates = new AreaEstimate[columns.size()][indicators.size()][];
        for (int c = 0; c < columns.size(); c++) {
            List<CensusWork.Result> groups = results.get(c);
            Arrays.setAll(
                    estimates[c],
                    k -> groups.stream()
                            .map(group -> estimate(group, k, survey))
                            .toArray(AreaEstimate[]::new));
        }
    }

    /** Returns the results for one column's groups, in the order of their labels. */
    static List<CensusWork.Result> inColumn(List<CensusWork.Result> results, int column) {
        Map<String, CensusWork.Result> byLabel = results.stream()
                .filter(result -> result.group().column() == column)
                .collect(Collectors.toMap(result -> result.group().label(), result -> result));
        return Groups.of(List.copyOf(byLabel.keySet())).labels().stream()
                .map(byLabel::get)
                .toList();
    }

    private static AreaEstimate estimate(CensusWork.Result result, int indicator, MapSurvey survey) {
        String label = result.group().label();
        DirectEstimates.Mean direct = result.group().column() == 0 && indicator < ADDITIVE.size()
                ? survey.direct.inArea(label, survey.indicator(indicator))
                : DirectEstimates.Mean.NONE;
        return AreaEstimate.of(
                label,
                direct.value(),
                direct.variance(),
                result.estimates()[indicator],
                result.mses()[indicator],
                result.sampled());
    }

    List<CensusWork.Result> results(int column) {
        return results.get(column);
    }

    String columnOf(CensusWork.Result group) {
        return columns.get(group.group().column());
    }

    /** Returns the areas' present estimates of an indicator. */
    List<AreaEstimate> areas(int indicator) {
        return List.of(estimates[0][indicator]);
    }

    /** Changes an indicator in the groups of every column. */
    void change(int indicator, UnaryOperator<AreaEstimate> change) {
        changeEach(indicator, (group, estimate) -> change.apply(estimate));
    }

    void changeEach(int indicator, BiFunction<CensusWork.Result, AreaEstimate, AreaEstimate> change) {
        for (int c = 0; c < estimates.length; c++) {
            List<CensusWork.Result> groups = results.get(c);
            AreaEstimate[] row = estimates[c][indicator];
            Arrays.setAll(row, g -> change.apply(groups.get(g), row[g]));
        }
    }

    /** Withdraws the mark from every indicator of some groups. */
    void withhold(Predicate<CensusWork.Result> isAtFault) {
        for (int k = 0; k < indicators.size(); k++) {
            changeEach(k, (group, estimate) -> isAtFault.test(group) ? estimate.withheldFromPublication() : estimate);
        }
    }

    /** Returns the finished map, in which the intervals of the poverty rate lie between 0 and 1. */
    PovertyMap toMap(ModelFit fit, OptionalDouble greatestMargin) {
        change(0, rate -> rate.asShare().judgedBy(greatestMargin));
        Map<String, PovertyMap.Breakdown> breakdowns = new LinkedHashMap<>();
        IntStream.range(1, columns.size()).forEach(c -> breakdowns.put(columns.get(c), breakdown(c)));
        return new PovertyMap(breakdown(0), breakdowns, fit);
    }

    private PovertyMap.Breakdown breakdown(int column) {
        Map<String, List<AreaEstimate>> named = new LinkedHashMap<>();
        IntStream.range(0, indicators.size()).forEach(k -> named.put(indicators.get(k), List.of(estimates[column][k])));
        return new PovertyMap.Breakdown(
                named,
                results.get(column).stream().map(CensusWork.Result::population).toList());
    }
}
