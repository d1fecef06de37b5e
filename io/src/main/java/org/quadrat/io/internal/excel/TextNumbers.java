package org.quadrat.io.internal.excel;

import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.core.table.DecimalMark;

/** Numbers that a sheet holds as text, which may have another decimal mark than its true numbers are shown with. */
final class TextNumbers {
    private final Path file;
    private final Optional<DecimalMark> stated;
    private final BitSet hasDecimalComma = new BitSet();
    private final BitSet hasNumberLikeThousands = new BitSet();

    TextNumbers(Path file, Optional<DecimalMark> stated) {
        this.file = file;
        this.stated = stated;
    }

    /**
     * Reads a row's text cells under the decimal mark that the user stated. If none was stated, it refuses a column in
     * which numbers stored as text would change how its true numbers are read.
     */
    List<String> settle(int row, List<String> cells, BitSet numbers) {
        for (int c = 0; c < cells.size(); c++) {
            String text = cells.get(c);
            if (text.indexOf('.') < 0 && text.indexOf(',') < 0) {
                continue;
            }
            if (numbers.get(c)) {
                hasNumberLikeThousands.set(
                        c, hasNumberLikeThousands.get(c) || !Double.isNaN(DecimalMark.COMMA.parse(text)));
            } else if (stated.isPresent() && !Double.isNaN(stated.get().parse(text))) {
                cells.set(c, StoredValues.cell(stated.get().parse(text)));
            } else if (Double.isNaN(DecimalMark.POINT.parse(text)) && !Double.isNaN(DecimalMark.COMMA.parse(text))) {
                hasDecimalComma.set(c);
            }
            if (hasDecimalComma.get(c) && hasNumberLikeThousands.get(c)) {
                throw new InputException(
                        file + ", row " + row + ": column " + (c + 1)
                                + " mixes numbers with text that has decimal commas. Say which sign is the text's decimal mark.",
                        "decimal");
            }
        }
        return cells;
    }
}
