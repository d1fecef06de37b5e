package org.quadrat.kriging.variogram;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/**
 * A fitted variogram.
 *
 * @param model the chosen model; a pure nugget if the data show no spatial structure
 * @param coefficients the trend, by generalised least squares after a likelihood fit and by ordinary least squares
 *     otherwise
 * @param logLikelihood that of the model, for a likelihood fit
 * @param candidates each family's fit, best first
 */
public record VariogramFit(
        VariogramModel model,
        FitMethod method,
        Map<String, Double> coefficients,
        OptionalDouble logLikelihood,
        boolean converged,
        EmpiricalVariogram empirical,
        List<Candidate> candidates,
        List<Notice> notices)
        implements Tabular {
    public VariogramFit {
        coefficients = Collections.unmodifiableMap(new LinkedHashMap<>(coefficients));
        candidates = List.copyOf(candidates);
        notices = List.copyOf(notices);
    }

    /**
     * One family's best model.
     *
     * @param criterion −2 log likelihood, or the weighted sum of squares
     * @param aic Akaike's criterion, by which candidates are ranked; for least squares, m·log(criterion/m) + 2k over
     *     m bins and k parameters
     */
    public record Candidate(VariogramModel model, double criterion, double aic, boolean converged) {}

    /** The empirical variogram plus {@code model}: the fitted semivariance, along the major axis if there is one. */
    @Override
    public Table toTable() {
        Table bins = empirical.toTable();
        return bins.with(
                "model",
                Arrays.stream(bins.numbers("distance")).map(model::semivariance).toArray());
    }

    /**
     * Returns a row for each family that was tried, with the columns {@code family, criterion, aic, converged, spec}.
     */
    public Table candidateTable() {

        return Table.ofRows("families", candidates.size())
                .with(
                        "family",
                        candidates.stream()
                                .map(each -> each.model().familyLabel())
                                .toList())
                .with(
                        "criterion",
                        candidates.stream().mapToDouble(Candidate::criterion).toArray())
                .with("aic", candidates.stream().mapToDouble(Candidate::aic).toArray())
                .with(
                        "converged",
                        candidates.stream()
                                .map(each -> Boolean.toString(each.converged()))
                                .toList())
                .with(
                        "spec",
                        candidates.stream().map(each -> each.model().toString()).toList());
    }

    /** The model, as {@link VariogramModel#parse} reads it. */
    @Override
    public String toString() {
        return model.toString();
    }
}
