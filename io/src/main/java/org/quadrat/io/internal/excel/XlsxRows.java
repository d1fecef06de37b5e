package org.quadrat.io.internal.excel;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.binary.Xml;

/** Reads the cells of one sheet's XML. A row or a cell that does not give its place follows the one before. */
final class XlsxRows {
    private final Path file;
    private final Xml xml;
    private final List<String> strings;
    private final List<CellFormat> formats;
    private int row;
    private int column;

    XlsxRows(Path file, Xml xml, List<String> strings, List<CellFormat> formats) {
        this.file = file;
        this.xml = xml;
        this.strings = strings;
        this.formats = formats;
    }

    /** A count or an index, or -1 if the text is none. */
    static int whole(String text) {
        try {
            return text.isEmpty() ? -1 : Math.max(-1, Integer.parseInt(text.strip()));
        } catch (NumberFormatException none) {
            return -1;
        }
    }

    /** The column, from 0, of an address such as B7; -1 if it has no letters. */
    static int column(String address) {
        int number = 0;
        for (int k = 0; k < Math.min(4, address.length()) && address.charAt(k) >= 'A'; k++) {
            number = 26 * number + Character.toUpperCase(address.charAt(k)) - 'A' + 1;
        }
        return number - 1;
    }

    /** The text of the current element's runs, without the guides to pronunciation that Japanese ones have. */
    static String richText(Xml xml) throws IOException {
        StringBuilder text = new StringBuilder();
        for (int parent = xml.depth(); xml.nextWithin(parent); ) {
            if (xml.name().equals("t")) {
                text.append(xml.text());
            } else if (xml.name().equals("rPh")) {
                xml.skip();
            }
        }
        return Escapes.decode(text.toString());
    }

    void visit(Book.RowVisitor visitor) throws IOException {
        while (xml.next()) {
            if (xml.depth() == 3 && xml.name().equals("row")) {
                row = Math.max(row + 1, whole(xml.attribute("r")));
                column = -1;
                List<Book.Cell> cells = new ArrayList<>();
                while (xml.nextWithin(3)) {
                    if (xml.name().equals("c")) {
                        cell().ifPresent(cells::add);
                    }
                }
                if (!visitor.visit(row, cells)) {
                    return;
                }
            }
        }
    }

    private Optional<Book.Cell> cell() throws IOException {
        int stated = column(xml.attribute("r"));
        column = stated < 0 ? column + 1 : stated;
        if (column >= Book.MOST_COLUMNS) {
            throw InputFiles.damaged(file, "row " + row + " has a cell beyond the last column");
        }
        String type = xml.attribute("t");
        int style = Math.max(0, whole(xml.attribute("s")));
        boolean formula = false;
        String value = null;
        for (int parent = xml.depth(); xml.nextWithin(parent); ) {
            switch (xml.name()) {
                case "f" -> formula = true;
                case "v" -> value = Escapes.decode(xml.text());
                case "is" -> value = richText(xml);
                default -> {}
            }
        }
        if (formula && (value == null || (value.isEmpty() && !type.endsWith("tr")))) {
            throw Book.uncomputed(file, Book.address(row, column));
        }
        if (value == null || (value.isEmpty() && !formula)) {
            return Optional.empty();
        }
        if (type.isEmpty() || type.equals("n")) {
            return Optional.of(
                    number(value, style < formats.size() ? formats.get(style) : CellFormat.GENERAL, formula));
        }
        String text = switch (type) {
            case "s" -> shared(whole(value));
            case "b" -> StoredValues.cell(value.matches("(?i)1|true"));
            case "d" -> value.replaceFirst("T00:00:00(\\.0+)?Z?$", "");
            default -> value;
        };
        return Optional.of(new Book.Cell(column, text, null, formula));
    }

    private String shared(int index) {
        if (index < 0 || index >= strings.size()) {
            throw InputFiles.damaged(file, "the text of cell " + Book.address(row, column) + " is missing");
        }
        return strings.get(index);
    }

    /** Digits that are stored in full are kept, even beyond what a double holds. */
    private Book.Cell number(String value, CellFormat format, boolean formula) {
        try {
            double number = Double.parseDouble(value);
            String tidy = Math.abs(number) >= 0x1p53 ? StoredValues.tidy(value.strip()) : "";
            String text = !tidy.isEmpty() && tidy.matches("-?\\d+") ? tidy : StoredValues.cell(number);
            return new Book.Cell(column, text, Double.isFinite(number) ? format : null, formula);
        } catch (NumberFormatException notANumber) {
            return new Book.Cell(column, value, null, formula);
        }
    }
}
