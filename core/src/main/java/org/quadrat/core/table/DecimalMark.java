package org.quadrat.core.table;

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

    /** What these cells, taken from a whole file, say of its habit; {@code otherwise} if they say nothing. */
    public static DecimalMark suggestedBy(Iterable<String> cells, DecimalMark otherwise) {
        int points = 0;
        int commas = 0;
        for (String cell : cells) {
            char mark = NumberText.provenMark(NumberText.normalise(cell));
            points += mark == '.' ? 1 : 0;
            commas += mark == ',' ? 1 : 0;
        }
        if (points > 0) {
            return commas > 0 ? PROBABLY_POINT : POINT;
        }
        // One stray 0,5 is too little to turn every 1.234 of a file into thousands.
        return commas > 1 ? COMMA : commas > 0 ? PROBABLY_COMMA : otherwise;
    }
}
