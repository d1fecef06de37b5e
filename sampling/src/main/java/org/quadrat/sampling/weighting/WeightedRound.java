package org.quadrat.sampling.weighting;

import java.util.List;
import java.util.Optional;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.sampling.fieldwork.DrawnDesign;

/** A round's respondents with their one set of final weights, and an account of how those were reached. */
public final class WeightedRound implements Tabular {
    private final Table sample;
    private final DrawnDesign design;
    private final Table steps;
    private final Table response;
    private final Table units;
    private final Optional<Table> totals;
    private final List<Notice> notices;

    WeightedRound(
            Table sample,
            DrawnDesign design,
            Table steps,
            Table response,
            Table units,
            Optional<Table> totals,
            List<Notice> notices) {
        this.sample = sample;
        this.design = design;
        this.steps = steps;
        this.response = response;
        this.units = units;
        this.totals = totals;
        this.notices = List.copyOf(notices);
    }

    /** The respondents' rows, with the column {@code final_weight}. */
    @Override
    public Table toTable() {
        return sample;
    }

    /** The design to estimate with. It holds every step, and a blank answer changes none of its weights. */
    public DrawnDesign design() {
        return design;
    }

    /** The weights after each step: {@code step, n, sum, min, median, max, cv, kish_effect}. */
    public Table steps() {
        return steps;
    }

    /** The count of each status, and the response rates, in each class. The last row is the whole sample's. */
    public Table response() {
        return response;
    }

    /** Every sampled unit, with its status and its weight after each step. */
    public Table units() {
        return units;
    }

    /** If the weights were calibrated, {@code benchmark, total, before, after}. */
    public Optional<Table> totals() {
        return totals;
    }

    @Override
    public List<Notice> notices() {
        return notices;
    }

    /** The weights after each step. */
    @Override
    public String toString() {
        return PrintedTable.of(steps.withNotices(notices));
    }
}
