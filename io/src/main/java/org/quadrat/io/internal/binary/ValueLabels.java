package org.quadrat.io.internal.binary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;

/** Applies the value labels of a Stata or SPSS file. */
public final class ValueLabels {
    private ValueLabels() {}

    /**
     * A column whose values all have labels becomes a category: it reads as its labels, and as its codes where a number
     * is needed. In any other, labelled values stay numbers, and are pointed out, since 99 may mean "refused".
     */
    public static FileContents apply(
            Table table, Map<String, Map<Double, String>> labelsOfColumn, ReadOptions options, List<Notice> earlier) {
        List<Notice> notices = new ArrayList<>(earlier);
        List<String> categories = new ArrayList<>();
        Table result = table;
        for (Map.Entry<String, Map<Double, String>> entry :
                options.keepsCodes() ? Set.<Map.Entry<String, Map<Double, String>>>of() : labelsOfColumn.entrySet()) {
            Map<Double, String> labels = entry.getValue();
            double[] present = Arrays.stream(table.column(entry.getKey()).numbersOrNaN())
                    .filter(Double::isFinite)
                    .sorted()
                    .distinct()
                    .toArray();
            List<String> used = Arrays.stream(present)
                    .filter(labels::containsKey)
                    .mapToObj(code -> labels.getOrDefault(code, "").strip())
                    .toList();
            if (!used.isEmpty() && used.size() == present.length) {
                // Two codes with one label are still two categories.
                boolean distinct = Set.copyOf(used).size() == used.size() && !used.contains("");
                result = result.withLabels(
                        entry.getKey(),
                        code -> (distinct ? "" : Text.exact(code) + " ") + labels.getOrDefault(code, ""));
                categories.add(entry.getKey());
            } else if (!used.isEmpty()) {
                notices.add(Notice.warning(table.source() + ": " + Text.quote(entry.getKey())
                        + " is read as numbers, including those labelled " + Text.list(used)
                        + ". If any means missing, recode it."));
            }
        }
        if (!categories.isEmpty()) {
            notices.add(Notice.warning(table.source() + ": " + Text.list(categories)
                    + " are read as categories, by their value labels; where a number is needed, by their codes."));
        }
        return new FileContents(result, notices);
    }
}
