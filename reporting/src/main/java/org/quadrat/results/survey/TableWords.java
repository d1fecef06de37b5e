package org.quadrat.results.survey;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.TableCell;

/** The words of a published table. Variables go by the labels that their file gave them. */
record TableWords(SurveyEstimates estimates) {
    String variable(String column) {
        Table rows = estimates.sample().rows();
        return rows.has(column) ? rows.column(column).title() : column;
    }

    /** Such as "mean of Monthly income". */
    String measure(TableCell cell) {
        return cell.measure()
                .replaceFirst(
                        " of " + Pattern.quote(cell.variable()) + "(?=$|[ ,])",
                        Matcher.quoteReplacement(" of " + variable(cell.variable())));
    }

    /** The same with its level, such as "share of Tenure: own". */
    String series(TableCell cell) {
        return measure(cell) + (cell.level().isEmpty() ? "" : ": " + cell.level());
    }

    /** Such as ", by Region and Sex, where age >= 18". */
    String scope() {
        List<String> by = estimates.domainColumns().stream().map(this::variable).toList();
        return (by.isEmpty() ? "" : ", by " + String.join(" and ", by)) + condition();
    }

    String condition() {
        return estimates.condition().map(text -> ", where " + text).orElse("");
    }

    static String capitalised(String text) {
        return text.isEmpty() ? text : Character.toUpperCase(text.charAt(0)) + text.substring(1);
    }

    /** A share is in per cent. */
    static String number(TableCell cell, double value) {
        return cell.isShare() ? Text.fixed(100 * value, 1) + "%" : Text.rounded(value);
    }
}
