package org.quadrat.sampling.sizing;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/**
 * The clusters and households that a round needs.
 *
 * @param leastPossibleCost what even a fractional allocation would cost; the distance to it bounds the loss by rounding
 */
public record RoundSize(
        List<StratumSize> strata, List<Expectation> targets, double leastPossibleCost, List<Notice> notices)
        implements Tabular {
    public RoundSize {
        strata = List.copyOf(strata);
        targets = List.copyOf(targets);
        notices = List.copyOf(notices);
    }

    /** One stratum's sample, and the design effect foreseen there for each variable. */
    public record StratumSize(
            String label, double populationSize, int clusters, Fieldwork fieldwork, Map<String, Double> designEffects) {
        public StratumSize {
            designEffects = Collections.unmodifiableMap(new LinkedHashMap<>(designEffects));
        }

        /** Returns the number of households to select, including those that are not expected to respond. */
        public long households() {
            return (long) clusters * fieldwork.householdsACluster();
        }

        public double expectedRespondents() {
            return clusters * fieldwork.respondents();
        }

        public double cost() {
            return clusters * fieldwork.costOfACluster();
        }
    }

    /** A target, and the CV that the allocation should give. */
    public record Expectation(PrecisionTarget target, double cv) {
        /** Whether the CV is within 1% of the target, which is then one of those that set the size. */
        public boolean isBinding() {
            return cv > 0.99 * target.cv();
        }
    }

    public long clusters() {
        return strata.stream().mapToLong(StratumSize::clusters).sum();
    }

    public long households() {
        return strata.stream().mapToLong(StratumSize::households).sum();
    }

    /** Returns the cost of all clusters and households, in the unit of the fieldwork's costs. */
    public double cost() {
        return strata.stream().mapToDouble(StratumSize::cost).sum();
    }

    /**
     * Returns a row for each stratum, with the columns
     * {@code stratum, population, clusters, n, expected_respondents, total_cost}, and a design effect {@code deff_NAME}
     * for each variable.
     */
    @Override
    public Table toTable() {

        Table table = Table.ofRows("allocation", strata.size())
                .with("stratum", strata.stream().map(StratumSize::label).toList())
                .with(
                        "population",
                        strata.stream().mapToDouble(StratumSize::populationSize).toArray())
                .with(
                        "clusters",
                        strata.stream().mapToInt(StratumSize::clusters).toArray())
                .with(
                        "n",
                        strata.stream()
                                .mapToDouble(stratum -> (double) stratum.households())
                                .toArray())
                .with(
                        "expected_respondents",
                        strata.stream()
                                .mapToDouble(StratumSize::expectedRespondents)
                                .toArray())
                .with(
                        "total_cost",
                        strata.stream().mapToDouble(StratumSize::cost).toArray());
        for (String variable : strata.get(0).designEffects().keySet()) {
            table = table.with(
                    "deff_" + variable,
                    strata.stream()
                            .mapToDouble(stratum -> stratum.designEffects().getOrDefault(variable, 1.0))
                            .toArray());
        }
        return table;
    }

    /** Returns a row for each target, with the columns {@code variable, domain, cv, expected_cv, binding}. */
    public Table targetTable() {

        return Table.ofRows("targets", targets.size())
                .with(
                        "variable",
                        targets.stream().map(each -> each.target().variable()).toList())
                .with(
                        "domain",
                        targets.stream().map(each -> each.target().domain()).toList())
                .with(
                        "cv",
                        targets.stream().mapToDouble(each -> each.target().cv()).toArray())
                .with(
                        "expected_cv",
                        targets.stream().mapToDouble(Expectation::cv).toArray())
                .with(
                        "binding",
                        targets.stream()
                                .map(each -> each.isBinding() ? "yes" : "no")
                                .toList());
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
