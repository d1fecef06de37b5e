package org.quadrat.kriging.variogram;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.quadrat.core.Notice;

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
        List<Notice> notices) {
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
}
