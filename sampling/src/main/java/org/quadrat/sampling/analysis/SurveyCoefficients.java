package org.quadrat.sampling.analysis;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.sampling.estimation.Estimate;

/**
 * The result of a {@link SurveyRegression}.
 *
 * @param byTerm each coefficient, under the name that R gives it, in the formula's order
 * @param varianceMethod the name of the variance formula that was used, such as {@code linearisation}
 */
public record SurveyCoefficients(
        Formula formula,
        SurveyRegression.Family family,
        Map<String, Estimate> byTerm,
        String varianceMethod,
        List<Notice> notices)
        implements Tabular {
    public SurveyCoefficients {
        byTerm = Collections.unmodifiableMap(new LinkedHashMap<>(byTerm));
        notices = List.copyOf(notices);
    }

    /** {@code term, estimate, se, lower, upper, p_value, df}. */
    @Override
    public Table toTable() {
        List<Estimate> all = List.copyOf(byTerm.values());
        return Figures.tested(Table.ofRows("coefficients", all.size()).with("term", List.copyOf(byTerm.keySet())), all)
                .with(
                        "df",
                        all.stream()
                                .mapToInt(each -> each.reliability().degreesOfFreedom())
                                .toArray());
    }
}
