package org.quadrat.io.internal.stata;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.rows.TypedColumn;

/** Writes format 118, which Stata reads from release 14. It has no time stamp, so one table gives one file. */
public final class StataWriter {
    private static final int MOST_COLUMNS = 32_767;
    private static final int NAME_BYTES = 129;
    private static final int LONGEST_LABEL = 80;

    private final OutputStream out;
    private final List<StataVariable> variables;
    private final List<String> names;
    private final int rowCount;

    /** Where each section starts, for the map near the top of the file. */
    private final List<Long> starts = new ArrayList<>(List.of(0L));

    private long position;

    private StataWriter(OutputStream out, List<StataVariable> variables, List<String> names, int rowCount) {
        this.out = out;
        this.variables = variables;
        this.names = names;
        this.rowCount = rowCount;
    }

    /** Returns a warning if any column had to be renamed. */
    public static List<Notice> write(Table table, Path file) throws IOException {
        if (table.columns().size() > MOST_COLUMNS) {
            throw new InputException(
                    "A table of " + Text.count(table.columns().size(), "column")
                            + " is too wide for Stata. Use Parquet.",
                    "format");
        }
        List<TypedColumn> columns = TypedColumn.of(table);
        List<String> names =
                StataNames.allowed(columns.stream().map(TypedColumn::name).toList());
        List<Long> starts;
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
            starts = new StataWriter(
                            out, columns.stream().map(StataVariable::of).toList(), names, table.rowCount())
                    .sections();
        }
        ByteBuffer map = ByteBuffer.allocate(8 * starts.size()).order(ByteOrder.LITTLE_ENDIAN);
        starts.forEach(map::putLong);
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.write(map.flip(), starts.get(1) + "<map>".length());
        }
        List<String> renamed = IntStream.range(0, names.size())
                .filter(c -> !names.get(c).equals(columns.get(c).column().name().strip()))
                .mapToObj(c -> columns.get(c).column().name() + " as " + names.get(c))
                .toList();
        return renamed.isEmpty()
                ? List.of()
                : List.of(Notice.warning("Stata does not allow every name, so " + file.getFileName() + " has "
                        + Text.list(renamed) + ". A variable without a label has its former name for one."));
    }

    private List<Long> sections() throws IOException {
        tag("<stata_dta><header><release>118</release><byteorder>LSF</byteorder><K>");
        number(variables.size(), 2);
        tag("</K><N>");
        number(rowCount, 8);
        tag("</N><label>\0\0</label><timestamp>\0</timestamp></header>");
        open("map");
        bytes(new byte[14 * 8]);
        next("map", "variable_types");
        for (StataVariable variable : variables) {
            number(variable.type(), 2);
        }
        next("variable_types", "varnames");
        texts(names::get, NAME_BYTES);
        next("varnames", "sortlist");
        bytes(new byte[2 * variables.size() + 2]);
        next("sortlist", "formats");
        texts(c -> variables.get(c).format(), 57);
        next("formats", "value_label_names");
        texts(c -> variables.get(c).labels().isEmpty() ? "" : names.get(c), NAME_BYTES);
        next("value_label_names", "variable_labels");
        texts(this::label, 321);
        next("variable_labels", "characteristics");
        next("characteristics", "data");
        data();
        next("data", "strls");
        longStrings();
        next("strls", "value_labels");
        valueLabels();
        next("value_labels", "/stata_dta");
        starts.add(position);
        return starts;
    }

    /** The variable's label, or else a name that Stata did not allow. */
    private String label(int column) {
        String title = variables.get(column).column().column().title().strip();
        return title.equals(names.get(column)) ? "" : title.substring(0, Math.min(title.length(), LONGEST_LABEL));
    }

    private void data() throws IOException {
        for (int row = 0; row < rowCount; row++) {
            for (int c = 0; c < variables.size(); c++) {
                StataVariable variable = variables.get(c);
                switch (variable.type()) {
                    case StataFile.LONG ->
                        number(
                                Double.isNaN(variable.number(row))
                                        ? StataFile.MISSING_LONG
                                        : (long) variable.number(row),
                                4);
                    case StataFile.DOUBLE ->
                        number(
                                Double.doubleToLongBits(
                                        Double.isNaN(variable.number(row)) ? 0x1p1023 : variable.number(row)),
                                8);
                    // A long string is named by its column and row, from 1; an empty one by zeros.
                    case StataFile.LONG_STRING ->
                        number(variable.text(row).length == 0 ? 0 : (c + 1) | ((row + 1L) << 16), 8);
                    default -> bytes(Arrays.copyOf(variable.text(row), variable.type()));
                }
            }
        }
    }

    private void longStrings() throws IOException {
        int[] columns = IntStream.range(0, variables.size())
                .filter(c -> variables.get(c).type() == StataFile.LONG_STRING)
                .toArray();
        for (int row = 0; row < rowCount; row++) {
            for (int c : columns) {
                byte[] text = variables.get(c).text(row);
                if (text.length > 0) {
                    tag("GSO");
                    number(c + 1, 4);
                    number(row + 1, 8);
                    number(/* text that ends in a zero */ 130, 1);
                    number(text.length + 1, 4);
                    bytes(Arrays.copyOf(text, text.length + 1));
                }
            }
        }
    }

    private void valueLabels() throws IOException {
        for (int c = 0; c < variables.size(); c++) {
            Map<Integer, String> labels = variables.get(c).labels();
            if (labels.isEmpty()) {
                continue;
            }
            List<byte[]> texts = labels.values().stream()
                    .map(label -> (label + "\0").getBytes(StandardCharsets.UTF_8))
                    .toList();
            int length = texts.stream().mapToInt(text -> text.length).sum();
            tag("<lbl>");
            number(8 + 8L * texts.size() + length, 4);
            bytes(Arrays.copyOf(names.get(c).getBytes(StandardCharsets.UTF_8), NAME_BYTES + 3));
            number(texts.size(), 4);
            number(length, 4);
            int offset = 0;
            for (byte[] text : texts) {
                number(offset, 4);
                offset += text.length;
            }
            for (int code : labels.keySet()) {
                number(code, 4);
            }
            for (byte[] text : texts) {
                bytes(text);
            }
            tag("</lbl>");
        }
    }

    private void next(String ended, String begun) throws IOException {
        tag("</" + ended + ">");
        open(begun);
    }

    private void open(String section) throws IOException {
        starts.add(position);
        tag("<" + section + ">");
    }

    private void texts(IntFunction<String> ofColumn, int width) throws IOException {
        for (int c = 0; c < variables.size(); c++) {
            bytes(Arrays.copyOf(ofColumn.apply(c).getBytes(StandardCharsets.UTF_8), width));
        }
    }

    private void tag(String text) throws IOException {
        bytes(text.getBytes(StandardCharsets.US_ASCII));
    }

    private void number(long value, int length) throws IOException {
        out.write(
                ByteBuffer.allocate(8)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putLong(value)
                        .array(),
                0,
                length);
        position += length;
    }

    private void bytes(byte[] bytes) throws IOException {
        out.write(bytes);
        position += bytes.length;
    }
}
