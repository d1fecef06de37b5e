package org.quadrat.sampling.analysis;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Estimates;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.fieldwork.ReturnedSample;

/** One measure's estimates, with the sample and the method behind them. */
public final class SurveyEstimates implements Tabular {
    /** The column of the table that says in words what was estimated. Small-area reports take their title from it. */
    public static final String MEASURE = "measure";

    private final Measure measure;
    private final List<String> by;
    private final Estimates estimates;
    private final Table table;
    private final ReturnedSample sample;
    private final int respondents;
    private final boolean adjusted;
    private final String varianceMethod;
    private final Optional<Replicates> replicates;
    private final List<Notice> notices;

    SurveyEstimates(
            Measure measure,
            List<String> by,
            Estimates estimates,
            Table table,
            ReturnedSample sample,
            int respondents,
            boolean adjusted,
            String varianceMethod,
            Optional<Replicates> replicates,
            List<Notice> notices) {
        this.measure = measure;
        this.by = by;
        this.estimates = estimates;
        this.table = table.has(MEASURE)
                ? table
                : table.with(MEASURE, Collections.nCopies(table.rowCount(), measure.toString()));
        this.sample = sample;
        this.respondents = respondents;
        this.adjusted = adjusted;
        this.varianceMethod = varianceMethod;
        this.replicates = replicates;
        this.notices = List.copyOf(notices);
    }

    public Measure measure() {
        return measure;
    }

    /** The columns that cut the domains. Without any, there is one estimate, under the label "all". */
    public List<String> domainColumns() {
        return by;
    }

    /** The estimate of each domain, by its label. */
    public Map<String, Estimate> byDomain() {
        return estimates.byDomain();
    }

    /** The rows that were used, with their final weights. */
    public ReturnedSample sample() {
        return sample;
    }

    /** The number of rows that had a value. */
    public int respondents() {
        return respondents;
    }

    /** Whether nonresponse or calibration changed the design's weights. */
    public boolean weightsWereAdjusted() {
        return adjusted;
    }

    /** The name of the variance formula that was used, such as {@code linearisation}. */
    public String varianceMethod() {
        return varianceMethod;
    }

    /** The replicate weights, if the variances came from them. */
    public Optional<Replicates> replicates() {
        return replicates;
    }

    /** {@code estimate, se, cv, lower, upper, deff, n, variance} and {@code measure}, after {@code domain} if there are domains. */
    @Override
    public Table toTable() {
        return table;
    }

    @Override
    public List<Notice> notices() {
        return notices;
    }
}
