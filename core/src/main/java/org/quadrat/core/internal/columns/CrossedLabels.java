package org.quadrat.core.internal.columns;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.table.Column;

/**
 * Labels for combinations of labels, such as {@code north / urban}. Two different combinations never share a label: if
 * joining them plainly would, as for ({@code x / y}, {@code z}) and ({@code x}, {@code y / z}), every part that holds a
 * slash or a quotation mark is put in quotation marks.
 */
public final class CrossedLabels {
    private CrossedLabels() {}

    /** The label of each of these combinations. */
    public static Map<List<String>, String> of(Collection<List<String>> combinations) {
        Set<List<String>> distinct = Set.copyOf(combinations);
        boolean ambiguous =
                distinct.stream().map(parts -> join(parts, false)).distinct().count() < distinct.size();
        return distinct.stream().collect(Collectors.toMap(parts -> parts, parts -> join(parts, ambiguous)));
    }

    /** Each row's label, from its labels in the given columns. */
    public static List<String> ofRows(List<Column> columns) {
        List<List<String>> rows = IntStream.range(0, columns.get(0).size())
                .mapToObj(
                        row -> columns.stream().map(column -> column.label(row)).toList())
                .toList();
        return rows.stream().map(of(rows)::get).toList();
    }

    /**
     * The label of one pair, where the other pairs are not known, as in a streamed census. The first part is put in
     * quotation marks whenever its end could otherwise be mistaken.
     */
    public static String ofPair(String first, String second) {
        return join(List.of(first), first.contains(" /") || first.startsWith("\"")) + " / " + second;
    }

    private static String join(List<String> parts, boolean quoting) {
        return parts.stream()
                .map(part -> quoting && (part.contains("/") || part.contains("\""))
                        ? '"' + part.replace("\"", "\"\"") + '"'
                        : part)
                .collect(Collectors.joining(" / "));
    }

    /** The parts of a label. One that holds a slash and is not in quotation marks comes apart too. */
    public static List<String> partsOf(String label) {
        return List.of(label.split(" / (?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)", -1));
    }
}
