package org.quadrat.sampling.analysis;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.quadrat.core.InputException;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.RubinsRules;
import org.quadrat.sampling.internal.statistics.JointTest;

/**
 * The coefficients of a survey-weighted regression, with design-based errors, as {@code svyglm} in R gives them.
 *
 * @param references for each coefficient, the levels that it is measured from; empty if its term has no factor
 * @param terms each term's coefficients in each imputation, for their joint test
 */
record Coefficients(
        Map<String, Estimate> byName, Map<String, String> references, Map<String, List<JointTest.Contrasts>> terms) {
    /** The coefficients that every imputation has, combined. */
    static Coefficients combined(List<Coefficients> each) {
        Coefficients first = each.get(0);
        if (each.stream().anyMatch(other -> !other.references.equals(first.references))) {
            throw new InputException(
                    "The imputations give the model different coefficients, since some lack a category. Merge rare categories.",
                    "imputed");
        }
        Map<String, Estimate> estimates = new LinkedHashMap<>();
        first.byName
                .keySet()
                .forEach(name -> estimates.put(
                        name,
                        RubinsRules.of(each.stream()
                                .map(own -> Objects.requireNonNull(own.byName.get(name)))
                                .toList())));
        Map<String, List<JointTest.Contrasts>> tests = new LinkedHashMap<>();
        first.terms
                .keySet()
                .forEach(term -> tests.put(
                        term,
                        each.stream()
                                .flatMap(own -> Objects.requireNonNull(own.terms.get(term)).stream())
                                .toList()));
        return new Coefficients(estimates, first.references, tests);
    }
}
