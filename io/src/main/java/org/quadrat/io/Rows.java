package org.quadrat.io;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;

/** Where every reader puts its rows. It holds the limits on size, and passes full blocks on when a file is streamed. */
final class Rows {
    /** A cell's offset, and the slack while its column grows. */
    private static final int BYTES_A_CELL = 10;

    private final Path file;

    private final int blockSize;
    private final Consumer<Table> blocks;
    private List<String> names = List.of();
    private DecimalMark mark = DecimalMark.PROBABLY_POINT;
    private Table.Builder builder;
    private int count;
    private int inBlock;
    private double bytes;

    Rows(Path file, int blockSize, Consumer<Table> blocks) {
        this.file = file;

        this.blockSize = blockSize;
        this.blocks = blocks;
        this.builder = Table.builder(file.toString(), names);
    }

    /** For a format that is read whole. */
    static Rows whole(Path file) {
        return new Rows(file, Integer.MAX_VALUE, block -> {});
    }

    Path file() {
        return file;
    }

    /** Where a format stores numbers as such, the mark must be a point, whatever the user says of text files. */
    Rows start(List<String> columnNames, DecimalMark suggested) {
        Limits.requirePlausible(file, 0, columnNames.size());
        names = List.copyOf(columnNames);
        mark = suggested;
        builder = Table.builder(file.toString(), names);
        return this;
    }

    /** The line is 0 in a format that has none. */
    void add(int line, List<String> cells) {
        if (inBlock == blockSize) {
            blocks.accept(builder.build(mark));
            builder = builder.next();
            inBlock = 0;
            bytes = 0;
        }
        builder.add(line, cells);
        inBlock++;
        for (String cell : cells) {
            bytes += BYTES_A_CELL + 2 * cell.length();
        }
        Limits.requirePlausible(file, ++count, names.size());
        Limits.requireRoom(file, bytes);
    }

    /** The last block, which is the whole table unless the file is streamed. */
    Table finish() {
        if (count == 0) {
            throw new InputException(file
                    + (names.isEmpty()
                            ? " is empty. It needs a header and at least one row."
                            : " has a header but no rows."));
        }
        return builder.build(mark);
    }

    /** A stored number as a cell. */
    static String cell(double value) {
        return Double.isNaN(value) ? "" : Text.exact(value);
    }

    /** A single-precision number as the short decimal that was typed: 0.1, not 0.10000000149. */
    static String cell(float value) {
        return cell(Double.parseDouble(Float.toString(value)));
    }

    /** A value from a database as a cell. Truth values count as 1 and 0. */
    static String cell(@Nullable Object value) {
        if (value instanceof Double number) {
            return cell(number.doubleValue());
        } else if (value instanceof Float number) {
            return cell(number.floatValue());
        } else if (value instanceof Boolean truth) {
            return truth ? "1" : "0";
        } else if (value instanceof BigDecimal number) {
            return number.stripTrailingZeros().toPlainString();
        }
        return value == null
                ? ""
                : value instanceof byte[] || value instanceof java.sql.Blob ? "(binary)" : value.toString();
    }

    /** A whole number with leading zeros up to the given width. */
    static String padded(String cell, int width) {
        return cell.length() < width && cell.matches("\\d+") ? "0".repeat(width - cell.length()) + cell : cell;
    }
}
