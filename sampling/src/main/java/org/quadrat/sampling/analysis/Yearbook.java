package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.fieldwork.SampleDescription;

/**
 * The same tables every year, from a list with a row for each.
 *
 * <p>The list has the column {@code variables}, and any of {@code title}, {@code statistic}, {@code domains}, {@code condition},
 * {@code categories}, {@code denominator}, {@code quantile}, {@code poverty_line} and {@code household_size}. A cell of several names
 * has commas between them. A blank statistic is the mean, and every table has its margins.
 */
public final class Yearbook {
    private static final List<String> COLUMNS = List.of(
            "title",
            "variables",
            "statistic",
            "domains",
            "condition",
            "categories",
            "denominator",
            "quantile",
            "poverty_line",
            "household_size");

    /** One finished table. Its title is empty if the list gave none. */
    public record Entry(String title, SurveyEstimates estimates) {}

    private final Table list;

    private Yearbook(Table list) {
        this.list = list;
    }

    /**
     * Reads a list of tables.
     *
     * @throws InputException if the list has no {@code variables}, or a column that is none of those above */
    public static Yearbook of(Table list) {
        for (String name : list.columnNames()) {
            if (!COLUMNS.contains(name.strip().toLowerCase(Locale.ROOT))) {
                throw new InputException(list.source() + " has a column " + Text.quote(name)
                        + ", which would be ignored." + Spelling.suggestion(name, COLUMNS)
                        + " A list of tables may have " + String.join(", ", COLUMNS) + ".");
            }
        }
        Column variables = list.column("variables");
        variables.refuseAny(variables::isMissing, "is missing. Name the table's variables, or remove the row");
        return new Yearbook(list);
    }

    /**
     * Makes every table.
     *
     * @param choices gives each table's estimator what all share, such as a preparation, persons or replicate weights
     * @throws InputException if any table cannot be made. The message names its row
     */
    public List<Entry> estimate(Table returns, SampleDescription design, UnaryOperator<SurveyEstimator> choices) {
        List<Entry> entries = new ArrayList<>();
        for (int row = 0; row < list.rowCount(); row++) {
            try {
                entries.add(new Entry(
                        cell("title", row).orElse(""),
                        estimator(row, returns, choices).estimate(returns, design)));
            } catch (InputException refusal) {
                throw new InputException(list.describe(row) + ": " + refusal.getMessage());
            }
        }
        return entries;
    }

    private SurveyEstimator estimator(int row, Table returns, UnaryOperator<SurveyEstimator> choices) {
        String statistic =
                cell("statistic", row).orElse("mean").toLowerCase(Locale.ROOT).replaceAll("[ _]", "-");
        MeasureChoice choice = new MeasureChoice(
                Text.constant(
                        MeasureChoice.Kind.class,
                        Map.of("median", "quantile", "share", "mean", "count", "total")
                                .getOrDefault(statistic, statistic),
                        "statistic"),
                names("categories", row, returns),
                cell("denominator", row),
                names("quantile", row, returns).stream()
                        .map(DecimalMark.POINT::parse)
                        .toList(),
                cell("poverty_line", row).stream().toList());
        List<String> domains = names("domains", row, returns);
        SurveyEstimator estimator = choices.apply(SurveyEstimator.ofAll(choice.of(names("variables", row, returns))))
                .by(domains)
                .withMargins();
        estimator = cell("condition", row).map(estimator::where).orElse(estimator);
        return cell("household_size", row).map(estimator::withHouseholdSize).orElse(estimator);
    }

    private Optional<String> cell(String column, int row) {
        return list.has(column) && !list.column(column).isMissing(row)
                ? Optional.of(list.column(column).label(row))
                : Optional.empty();
    }

    private List<String> names(String column, int row, Table returns) {
        return Columns.named(returns, cell(column, row).stream().toList()).stream()
                .map(String::strip)
                .toList();
    }
}
