package org.quadrat.sampling.analysis;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.columns.CrossedLabels;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Inference;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.fieldwork.ReturnedSample;

/** A table of estimates, with the sample and the method behind them. */
public final class SurveyEstimates implements Tabular {
    /** The column of the table that says in words what was estimated. Small-area reports take their title from it. */
    public static final String MEASURE = "measure";

    private final Measure measure;
    private final List<String> by;
    private final List<TableCell> cells;
    private final Map<String, Estimate> first = new LinkedHashMap<>();
    private final boolean oneSeries;
    private final int inScope;
    private final Table table;
    private final Further further;
    private final Basis basis;
    private final ReturnedSample sample;
    private final Inference inference;
    private final List<TableCell> layout;
    private final Set<TableCell> withheld;
    private final List<Notice> notices;

    /** The tables that were asked for besides the estimates. */
    record Further(
            Optional<Table> changes, Optional<Table> differences, Optional<Table> tests, Optional<Table> covariances) {}

    /** What the estimates rest on. */
    record Basis(int respondents, boolean adjusted, String varianceMethod, Optional<String> condition) {}

    SurveyEstimates(
            TabulatedRound round, List<String> by, Table table, Further further, Basis basis, List<Notice> notices) {
        this.measure = round.items().get(0).measure();
        this.by = by;
        this.cells = round.places().stream().map(round::cell).toList();
        round.places().stream()
                .filter(place -> place.item() == 0)
                .forEach(place -> first.put(round.domain(place).label(), round.estimate(place)));
        this.table = table;
        this.further = further;
        this.basis = basis;
        this.sample = round.sample();
        oneSeries = round.items().size() == 1;
        inScope = round.scope().length;
        layout = round.estimated().stream().map(round::cell).toList();
        withheld = round.withheld().stream().map(round::cell).collect(Collectors.toSet());
        this.inference = round.inference();
        this.notices = List.copyOf(notices);
    }

    /** The measure, or the first of several. */
    public Measure measure() {
        return measure;
    }

    /** Every figure, in the order of the table's rows. */
    public List<TableCell> cells() {
        return cells;
    }

    /** If an earlier round was given: {@code estimate, se, lower, upper, p_value} of later minus earlier, for each cell. */
    public Optional<Table> changes() {
        return further.changes;
    }

    /** If they were asked for: the same columns for each {@code domain} minus a {@code reference}. */
    public Optional<Table> differences() {
        return further.differences;
    }

    /** If they were asked for: {@code variable, statistic, df1, df2, p_value} of the hypothesis that a measure is the same in all domains. */
    public Optional<Table> tests() {
        return further.tests;
    }

    /** If they were asked for: the {@code covariance} of each {@code row} of the table with each {@code other_row} from itself on. Rows count from 1. */
    public Optional<Table> covariances() {
        return further.covariances;
    }

    /** The figures of the whole population, or of the subpopulation if there is a condition, whether or not the table has margins. */
    public List<TableCell> totals() {
        return layout.stream()
                .filter(cell -> cell.parts().stream().allMatch(DomainColumns.ALL::equals) && !isWithheld(cell))
                .toList();
    }

    /** The condition that picked the subpopulation, if any. */
    public Optional<String> condition() {
        return basis.condition;
    }

    /** The cells that a printed table has room for: the listed ones, the totals and the withheld ones, whose figures must not be shown. */
    @Internal
    public List<TableCell> layout() {
        return layout;
    }

    @Internal
    public boolean isWithheld(TableCell cell) {
        return withheld.contains(cell);
    }

    /** The degrees of freedom of the whole sample. Each estimate has its own, which may be fewer. */
    public int degreesOfFreedom() {
        return inference.degreesOfFreedom();
    }

    /** The columns that cut the domains. Without any, there is one estimate, under the label "all". */
    public List<String> domainColumns() {
        return by;
    }

    /**
     * The estimate of each domain, by its label.
     *
     * @throws InputException if there are several measures or levels, which only {@link #cells} can tell apart
     */
    public Map<String, Estimate> byDomain() {
        if (!isOneSeries()) {
            throw new InputException("This table has several measures or levels in each domain. Read it with cells().");
        }
        return Collections.unmodifiableMap(first);
    }

    /** The rows that were used, with their final weights. */
    public ReturnedSample sample() {
        return sample;
    }

    /** The number of rows that had a value. */
    public int respondents() {
        return basis.respondents;
    }

    /** The number of sampled units without a value. Under a condition, it counts only the rows that meet it. */
    @Internal
    public int missing() {
        return (basis.condition.isPresent() ? inScope : sample.sampled()) - basis.respondents;
    }

    /** Whether nonresponse or calibration changed the design's weights. */
    public boolean weightsWereAdjusted() {
        return basis.adjusted;
    }

    /** The name of the variance formula that was used, such as {@code linearisation}. */
    public String varianceMethod() {
        return basis.varianceMethod;
    }

    /** The replicate weights, if the variances came from them. */
    public Optional<Replicates> replicates() {
        return inference.replicates();
    }

    /** {@code estimate, se, cv, lower, upper, deff, n, variance} and {@code measure, variable, level, df, clusters, publishable, reason}, after {@code domain} if there are domains. */
    @Override
    public Table toTable() {
        return table;
    }

    @Override
    public List<Notice> notices() {
        return notices;
    }

    /** Whether there is one figure in each domain, and not several measures or levels. */
    @Internal
    public boolean isOneSeries() {
        return oneSeries;
    }

    /** Refuses a table of estimates in which some of these domains are margins, where each must be an area. */
    @Internal
    public static void refuseMargins(Table table, List<String> domains) {
        if (table.has(MEASURE)
                && domains.stream()
                        .anyMatch(label -> CrossedLabels.partsOf(label).contains(DomainColumns.ALL))) {
            throw new InputException(
                    table.source()
                            + " has margins, labelled 'all', which are no areas. Estimate again without margins.",
                    "area");
        }
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
