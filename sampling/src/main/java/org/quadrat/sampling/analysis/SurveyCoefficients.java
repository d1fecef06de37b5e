package org.quadrat.sampling.analysis;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.internal.statistics.JointTest;

/**
 * The result of a {@link SurveyRegression}.
 *
 * @param byTerm each coefficient, under its term and level, in the formula's order
 * @param varianceMethod the name of the variance formula that was used, such as {@code linearisation}
 * @param references for each coefficient, the level that it is measured from, or an empty text if it is a number's
 * @param event in a logistic regression, the outcome whose log odds are modelled; otherwise empty
 * @param terms Wald's test of each term's coefficients together: {@code term, statistic, df1, df2, p_value}
 * @param covariances if they were asked for: {@code row, term, other_row, other_term, covariance}
 */
public record SurveyCoefficients(
        Formula formula,
        SurveyRegression.Family family,
        Map<String, Estimate> byTerm,
        String varianceMethod,
        List<Notice> notices,
        Map<String, String> references,
        String event,
        Table terms,
        Optional<Table> covariances)
        implements Tabular {
    private static final Table NO_TERMS =
            JointTest.columns(Table.ofRows("terms", 0).with("term", List.<String>of()), List.of());

    public SurveyCoefficients {
        byTerm = Collections.unmodifiableMap(new LinkedHashMap<>(byTerm));
        notices = List.copyOf(notices);
        references = Map.copyOf(references);
    }

    /** Coefficients without reference levels or tests. */
    public SurveyCoefficients(
            Formula formula,
            SurveyRegression.Family family,
            Map<String, Estimate> byTerm,
            String varianceMethod,
            List<Notice> notices) {
        this(formula, family, byTerm, varianceMethod, notices, Map.of(), "", NO_TERMS, Optional.empty());
    }

    /** {@code term, estimate, se, lower, upper, p_value, df, reference, event, publishable, reason}. An error that the sample cannot show is blank. */
    @Override
    public Table toTable() {
        List<Estimate> all = List.copyOf(byTerm.values());
        Table table = Figures.tested(
                        Table.ofRows("coefficients", all.size()).with("term", List.copyOf(byTerm.keySet())), all)
                .with(
                        "df",
                        all.stream()
                                .mapToInt(each -> each.reliability().degreesOfFreedom())
                                .toArray())
                .with(
                        "reference",
                        byTerm.keySet().stream()
                                .map(name -> references.getOrDefault(name, ""))
                                .toList())
                .with("event", Collections.nCopies(all.size(), event));
        for (String name : List.of("se", "lower", "upper")) {
            table = table.blanking(
                    table.column(name), row -> all.get(row).reliability().clusters() == 1);
        }
        return Figures.judged(table, all);
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
