package org.quadrat.smallarea.unitlevel;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.ModelFit;

/**
 * Poverty indicators, under the names {@code poverty_rate, poverty_gap, poverty_severity, mean}, and if asked for
 * {@code gini} and {@code quantile_10} and the like.
 *
 * @param areas the estimates for the areas
 * @param breakdowns those for each higher level, and for each subgroup within areas, by the name of its column
 */
public record PovertyMap(Breakdown areas, Map<String, Breakdown> breakdowns, ModelFit fit) implements Tabular {
    public PovertyMap {
        breakdowns = Collections.unmodifiableMap(new LinkedHashMap<>(breakdowns));
    }

    /**
     * The estimates for one set of groups, such as the areas or the provinces. A subgroup is labelled "area / label".
     *
     * @param indicators each indicator's estimates, in the order of the groups' labels
     * @param populations each group's number of census units, or the sum of their sizes if the census has sizes
     */
    public record Breakdown(Map<String, List<AreaEstimate>> indicators, List<Double> populations) {
        public Breakdown {
            indicators = Collections.unmodifiableMap(new LinkedHashMap<>(indicators));
            populations = List.copyOf(populations);
        }

        /**
         * Returns each group's estimate of an indicator, such as {@code poverty_rate}.
         *
         * @throws InputException if the map has no such indicator
         */
        public List<AreaEstimate> of(String indicator) {
            return named(indicators, indicator, "indicator");
        }
    }

    /**
     * Returns a row for each area, with every indicator and its {@code _mse} and {@code _cv}. The column
     * {@code publishable} judges the poverty rate, and {@code mean_publishable} and its like the others. {@code margin_points} is the rate's
     * margin of error in percentage points, and {@code poorest_fifth} the chance that its true rate is among the highest fifth.
     */
    @Override
    public Table toTable() {
        return table(areas);
    }

    /**
     * Returns the same table for a higher level or a subgroup.
     *
     * @param column the name of its column in the census
     * @throws InputException if that column was not asked for
     */
    public Table toTable(String column) {
        return table(named(breakdowns, column, "level or subgroup"));
    }

    @Override
    public List<Notice> notices() {
        return fit.notices();
    }

    private Table table(Breakdown breakdown) {
        Table rates = new AreaEstimates(breakdown.of("poverty_rate"), fit).toTable();
        Table table = rates.only("area");
        for (String name : breakdown.indicators.keySet()) {
            table = table.withColumnsOf(new AreaEstimates(breakdown.of(name), fit)
                    .toTable()
                    .only("estimate", "mse", "cv")
                    .rename("estimate", name)
                    .rename("mse", name + "_mse")
                    .rename("cv", name + "_cv"));
        }
        List<AreaEstimate> own = breakdown.of("poverty_rate");
        table = table.withColumnsOf(rates.only("direct").rename("direct", "direct_poverty_rate"))
                .with("population", Vectors.of(breakdown.populations))
                .withColumnsOf(rates.only("basis", "publishable"))
                .withGaps(
                        "margin_points",
                        own.stream()
                                .mapToDouble(rate -> 100 * rate.margin().orElse(Double.NaN))
                                .toArray())
                .withGaps("poorest_fifth", PoorestFifth.chances(own));
        for (String name : breakdown.indicators.keySet().stream().skip(1).toList()) {
            table = table.withColumnsOf(new AreaEstimates(breakdown.of(name), fit)
                    .toTable()
                    .only("publishable")
                    .rename("publishable", name + "_publishable"));
        }
        return table;
    }

    private static <T> T named(Map<String, T> all, String name, String what) {
        T found = all.get(name);
        if (found == null) {
            throw new InputException(
                    "The map has no " + what + " " + Text.quote(name) + ". It has " + Text.list(all.keySet()) + ".");
        }
        return found;
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
