package org.quadrat.core.table;

import java.util.List;
import java.util.stream.Collectors;
import org.quadrat.core.internal.Internal;

/**
 * How to read {@code 1,234} and {@code 1.234} in a column whose other cells do not settle the question. A column that
 * holds {@code 0,5} or {@code 1,234,567} settles it for itself.
 */
public enum DecimalMark {
    /** A point marks decimals, and a comma thousands. */
    POINT,
    /** A comma marks decimals, and a point thousands. */
    COMMA,
    /** A point marks decimals; a comma in doubt is refused. */
    PROBABLY_POINT,
    /** A comma marks decimals; a point in doubt is refused. */
    PROBABLY_COMMA;

    /**
     * Returns the mark that a file's first rows suggest.
     *
     * @param usual the mark that usually goes with the file's separator, which stands unless the rows speak against it
     */
    @Internal
    public static DecimalMark suggestedBy(List<List<String>> rows, DecimalMark usual) {
        String marks = rows.stream()
                .flatMap(List::stream)
                .map(cell -> String.valueOf(NumberText.provenMark(NumberText.normalise(cell))))
                .collect(Collectors.joining());
        long points = marks.chars().filter(mark -> mark == '.').count();
        long commas = marks.chars().filter(mark -> mark == ',').count();
        // A few cells such as the code 3.1 or the answers 1,2 are too little to turn every 1.234 into thousands.
        long many = Math.max(2, rows.size() / 2);
        if (points > 0) {
            return commas == 0 && (usual == PROBABLY_POINT || points >= many) ? POINT : PROBABLY_POINT;
        }
        return commas >= (usual == PROBABLY_COMMA ? 2 : many) ? COMMA : commas > 0 ? PROBABLY_COMMA : usual;
    }

    /** A cell's value under this mark, or NaN. */
    @Internal
    public double parse(String cell) {
        return NumberText.parse(NumberText.normalise(cell), favoursPoint() ? '.' : ',');
    }

    boolean favoursPoint() {
        return this == POINT || this == PROBABLY_POINT;
    }
}
