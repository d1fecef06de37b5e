package org.quadrat.sampling.analysis;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.RubinsRules;
import org.quadrat.sampling.internal.statistics.JointTest;

/**
 * The coefficients of a survey-weighted regression, with design-based errors, as {@code svyglm} in R gives them.
 *
 * @param references for each coefficient, the levels that it is measured from; empty if its term has no factor
 * @param terms each term's coefficients in each imputation, for their joint test
 * @param covariances those of the coefficients, in their order; empty unless they were asked for
 */
record Coefficients(
        Map<String, Estimate> byName,
        Map<String, String> references,
        Map<String, List<JointTest.Contrasts>> terms,
        double[][] covariances) {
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
        return new Coefficients(
                estimates,
                first.references,
                tests,
                first.covariances.length == 0
                        ? first.covariances
                        : RubinsRules.ofCovariances(
                                each.stream().map(Coefficients::covariances).toList(),
                                first.byName.keySet().stream()
                                        .map(name -> each.stream()
                                                .mapToDouble(own -> Objects.requireNonNull(own.byName.get(name))
                                                        .value())
                                                .toArray())
                                        .toList()));
    }

    /** Each pair of coefficients, and each with itself, by their rows in the table from 1. One without an error has no covariances either. */
    Table covarianceTable() {
        int count = covariances.length;
        List<String> names = List.copyOf(byName.keySet());
        List<Estimate> all = List.copyOf(byName.values());
        int[] pairs = Vectors.where(count * count, k -> k % count >= k / count);
        return Table.ofRows("covariances", pairs.length)
                .with("row", Arrays.stream(pairs).map(k -> k / count + 1).toArray())
                .with(
                        "term",
                        Arrays.stream(pairs).mapToObj(k -> names.get(k / count)).toList())
                .with("other_row", Arrays.stream(pairs).map(k -> k % count + 1).toArray())
                .with(
                        "other_term",
                        Arrays.stream(pairs).mapToObj(k -> names.get(k % count)).toList())
                .withGaps(
                        "covariance",
                        Arrays.stream(pairs)
                                .mapToDouble(
                                        k -> all.get(k / count).reliability().clusters() == 1
                                                        || all.get(k % count)
                                                                        .reliability()
                                                                        .clusters()
                                                                == 1
                                                ? Double.NaN
                                                : covariances[k / count][k % count])
                                .toArray());
    }
}
