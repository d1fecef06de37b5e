package org.quadrat.io.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.quadrat.core.InputException;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;

/** Where a reader puts its rows of text. It holds the limits on size, and passes full blocks on when a file is streamed. */
public final class Rows {
    /** The rows between two looks at the memory. */
    private static final int STRIDE = 256;

    private final Path file;

    private final int blockSize;
    private final Consumer<Table> blocks;
    private List<String> names = List.of();
    private DecimalMark mark = DecimalMark.PROBABLY_POINT;
    private Table.Builder builder;
    private int count;
    private int inBlock;
    private double bytes;
    private double bytesARow;
    private boolean mayBeEmpty;
    private boolean asTyped;

    public Rows(Path file, int blockSize, Consumer<Table> blocks) {
        this.file = file;

        this.blockSize = blockSize;
        this.blocks = blocks;
        this.builder = Table.builder(file.toString(), names);
    }

    /** For a format that is read whole. */
    public static Rows whole(Path file) {
        return new Rows(file, Integer.MAX_VALUE, block -> {});
    }

    /** For a reader with its own word on an empty table, and for a folder's parts, since Spark writes empty ones. */
    public Rows mayBeEmpty() {
        mayBeEmpty = true;
        return this;
    }

    /** Keeps even the codes for no answer. */
    public Rows asTyped() {
        asTyped = true;
        return this;
    }

    /** Whether the table is kept in one piece, and not passed on in blocks. */
    public boolean isWhole() {
        return blockSize == Integer.MAX_VALUE;
    }

    public Path file() {
        return file;
    }

    /** Where a format stores numbers as such, the mark must be a point, whatever the user says of text files. */
    public Rows start(List<String> columnNames, DecimalMark suggested) {
        Limits.requirePlausible(file, 0, columnNames.size());
        names = List.copyOf(columnNames);
        mark = suggested;
        builder = Table.builder(file.toString(), names);
        builder = asTyped ? builder.asTyped() : builder;
        return this;
    }

    /** The line is 0 in a format that has none. */
    public void add(int line, List<String> cells) {
        if (inBlock == blockSize) {
            blocks.accept(builder.build(mark));
            builder = builder.next();
            inBlock = 0;
            bytes = 0;
        }
        // Once the heap is outgrown, the rest is only counted, so that the refusal can say what heap would do.
        if (Limits.hasRoom(bytes)) {
            builder.add(line, cells);
            inBlock++;
            bytes = inBlock < STRIDE || inBlock % STRIDE == 0 ? builder.bytes() : bytes;
            bytesARow = bytes / inBlock;
        } else {
            bytes += bytesARow;
        }
        Limits.requirePlausible(file, ++count, names.size());
    }

    /** The last block, which is the whole table unless the file is streamed. */
    public Table finish() {
        Limits.requireRoom(file, bytes);
        if (count == 0 && !mayBeEmpty) {
            throw new InputException(file
                    + (names.isEmpty()
                            ? " is empty. It needs a header and at least one row."
                            : " has a header but no rows."));
        }
        return builder.build(mark);
    }
}
