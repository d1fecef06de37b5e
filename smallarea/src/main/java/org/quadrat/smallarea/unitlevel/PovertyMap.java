package org.quadrat.smallarea.unitlevel;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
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

    /** Each indicator's estimates for a set of groups, and each group's population. A subgroup is "area / label". */
    public record Breakdown(Map<String, List<AreaEstimate>> indicators, List<Double> populations) {
        public Breakdown {
            indicators = Collections.unmodifiableMap(new LinkedHashMap<>(indicators));
            populations = List.copyOf(populations);
        }

        public List<AreaEstimate> of(String indicator) {
            return named(indicators, indicator, "indicator");
        }
    }

    /** For each area, every indicator with its {@code _mse} and {@code _cv}. {@code publishable} goes by the poverty rate. */
    @Override
    public Table toTable() {
        return table(areas);
    }

    /** The same for a higher level or a subgroup, by the name of its column. */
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
        return table.withColumnsOf(rates.only("direct").rename("direct", "direct_poverty_rate"))
                .with("population", Vectors.of(breakdown.populations))
                .withColumnsOf(rates.only("basis", "publishable"));
    }

    private static <T> T named(Map<String, T> all, String name, String what) {
        T found = all.get(name);
        if (found == null) {
            throw new InputException(
                    "The map has no " + what + " " + Text.quote(name) + ". It has " + Text.list(all.keySet()) + ".");
        }
        return found;
    }
}
