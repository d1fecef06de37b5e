package org.quadrat.io.internal.binary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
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

            result = result.describing(result.column(entry.getKey()), codebook -> codebook.labelled(labels))
                    .withFullLabels(entry.getKey());
            if (result.column(entry.getKey()).isLabelled()) {
                categories.add(entry.getKey());
            }
        }
        notices.addAll(doubts(result));
        if (!categories.isEmpty()) {
            notices.add(Notice.approximation(table.source() + ": " + Text.list(categories)
                    + " are read as categories, by their value labels; where a number is needed, by their codes."));
        }
        return new FileContents(result, notices);
    }

    /** A warning for each column of numbers that holds labelled values. */
    public static List<Notice> doubts(Table table) {
        List<Notice> notices = new ArrayList<>();
        for (Column column : table.without(each ->
                        each.isLabelled() || each.codebook().valueLabels().isEmpty())
                .columns()) {
            Map<Double, String> labels = column.codebook().valueLabels();
            List<String> used = Arrays.stream(column.numbersOrNaN())
                    .filter(labels::containsKey)
                    .sorted()
                    .distinct()
                    .mapToObj(code -> labels.getOrDefault(code, "").strip())
                    .toList();
            if (!used.isEmpty()) {
                notices.add(Notice.warning(table.source() + ": " + Text.quote(column.name())
                        + " is read as numbers, including those labelled " + Text.list(used)
                        + ". If any means missing, say so" + Settings.see("missing") + "."));
            }
        }
        return notices;
    }
}
