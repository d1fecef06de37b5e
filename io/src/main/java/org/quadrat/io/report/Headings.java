package org.quadrat.io.report;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.quadrat.core.table.Column;

/** Words for the names of result columns, for a reader who has never seen the files. */
final class Headings {
    private static final Map<String, String> WORDS = Map.ofEntries(
            Map.entry("se", "standard error"),
            Map.entry("cv", "CV"),
            Map.entry("mse", "MSE"),
            Map.entry("rmse", "root MSE"),
            Map.entry("sd", "standard deviation"),
            Map.entry("deff", "design effect"),
            Map.entry("df", "degrees of freedom"),
            Map.entry("df1", "degrees of freedom above"),
            Map.entry("df2", "degrees of freedom below"),
            Map.entry("n", "sample size"),
            Map.entry("lower", "lower limit"),
            Map.entry("upper", "upper limit"),
            Map.entry("min", "least"),
            Map.entry("max", "greatest"),
            Map.entry("kish", "Kish's"),
            Map.entry("heis", "HEIS"),
            Map.entry("srs", "simple random"),
            Map.entry("ase", "average squared error"),
            Map.entry("ospats", "OSPATS"),
            Map.entry("aic", "AIC"),
            Map.entry("bic", "BIC"),
            Map.entry("ess", "effective draws"),
            Map.entry("rhat", "R-hat"),
            Map.entry("id", "ID"));

    private Headings() {}

    /** A variable's label if it has one. A name that is not in lower-case Latin letters is the user's own, and stays. */
    static String of(Column column) {
        if (!column.title().equals(column.name()) || !column.name().matches("[a-z][a-z0-9_]*")) {
            return column.title();
        }
        String words = Arrays.stream(column.name().replace("p_value", "p-value").split("_", -1))
                .map(word -> WORDS.getOrDefault(word, word))
                .collect(Collectors.joining(" "));
        return words.startsWith("p-") ? words : Character.toUpperCase(words.charAt(0)) + words.substring(1);
    }
}
