package org.quadrat.io.internal.excel;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.dhatim.fastexcel.BorderSide;
import org.dhatim.fastexcel.BorderStyle;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.quadrat.core.internal.Vectors;

/** Writes a workbook of tables that are laid out for readers: a title, labelled rows, grouped columns and notes. */
public final class Publication {
    private static final int LONGEST_NAME = 31;
    private static final int HEADER = 2;

    /** A number, or NaN for none. A weak one is shown in grey and in parentheses, and stays a number. */
    public record Value(double number, boolean weak) {}

    /** A row's labels, and its values in the order of the groups and then the parts. A margin is shown in bold. */
    public record Line(List<String> labels, boolean margin, List<Value> values) {}

    /**
     * One sheet.
     *
     * @param stub the headings of the columns of labels
     * @param groups the headings that each span the parts, such as the levels of a category
     * @param parts the headings within each group, such as "Estimate"
     * @param percent whether the values are shares, to be shown as percentages
     */
    public record Page(
            String name,
            String title,
            List<String> stub,
            List<String> groups,
            List<String> parts,
            List<Line> lines,
            boolean percent,
            List<String> notes) {}

    private Publication() {}

    /** Writes the pages, and a last sheet with the notes that concern them all. */
    public static void write(List<Page> pages, List<String> notes, Path file) throws IOException {
        try (OutputStream out = Files.newOutputStream(file);
                Workbook workbook = new Workbook(out, "Quadrat", "1.0")) {
            for (int p = 0; p < pages.size(); p++) {
                // The number keeps names apart once they are cut short, and Excel forbids these signs in a sheet's
                // name.
                String name = (p + 1) + " "
                        + pages.get(p).name.replaceAll("[\\\\/?*\\[\\]:'\\p{Cntrl}\\x{10000}-\\x{10FFFF}]", " ");
                fill(
                        workbook.newWorksheet(name.substring(0, Math.min(LONGEST_NAME, name.length()))
                                .strip()),
                        p + 1,
                        pages.get(p));
            }
            Worksheet last = workbook.newWorksheet("Notes");
            last.width(0, 120);
            for (int row = 0; row < notes.size(); row++) {
                last.value(row, 0, notes.get(row));
                last.style(row, 0).wrapText(true).set();
            }
        }
    }

    private static void fill(Worksheet sheet, int number, Page page) {
        int left = page.stub.size();
        int parts = page.parts.size();
        int width = left + page.groups.size() * parts;
        int top = HEADER + 2;
        sheet.hideGridLines();
        sheet.value(0, 0, "Table " + number + ". " + page.title);
        sheet.style(0, 0).bold().fontSize(13).set();
        for (int c = 0; c < width; c++) {
            sheet.width(c, c < left ? 22 : 16);
            sheet.value(HEADER + 1, c, c < left ? page.stub.get(c) : page.parts.get((c - left) % parts));
            sheet.style(HEADER, c)
                    .bold()
                    .horizontalAlignment("center")
                    .borderStyle(BorderSide.TOP, BorderStyle.THIN)
                    .set();
            sheet.style(HEADER + 1, c)
                    .bold()
                    .horizontalAlignment(c < left ? "left" : "right")
                    .borderStyle(BorderSide.BOTTOM, BorderStyle.THIN)
                    .set();
        }
        for (int g = 0; g < page.groups.size(); g++) {
            sheet.value(HEADER, left + g * parts, page.groups.get(g));
            sheet.range(HEADER, left + g * parts, HEADER, left + (g + 1) * parts - 1)
                    .merge();
        }
        String format = format(page);
        for (int row = 0; row < page.lines.size(); row++) {
            fill(sheet, top + row, page.lines.get(row), format);
        }
        int bottom = top + page.lines.size();
        sheet.range(bottom, 0, bottom, width - 1)
                .style()
                .borderStyle(BorderSide.TOP, BorderStyle.THIN)
                .set();
        for (int k = 0; k < page.notes.size(); k++) {
            sheet.value(bottom + k, 0, page.notes.get(k));
        }
        sheet.freezePane(left, top);
    }

    private static void fill(Worksheet sheet, int row, Line line, String format) {
        int left = line.labels.size();
        for (int c = 0; c < left + line.values.size(); c++) {
            var style = sheet.style(row, c);
            if (c < left) {
                sheet.value(row, c, line.labels.get(c));
            } else if (Double.isNaN(line.values.get(c - left).number)) {
                sheet.value(row, c, "..");
                style.horizontalAlignment("right");
            } else {
                Value value = line.values.get(c - left);
                sheet.value(row, c, value.number);
                if (value.weak) {
                    style.format("\\(" + format + "\\);\\(\\-" + format + "\\)")
                            .italic()
                            .fontColor("808080");
                } else {
                    style.format(format);
                }
            }
            (line.margin ? style.bold() : style).set();
        }
    }

    /** Enough decimals to show three digits of a typical value. */
    private static String format(Page page) {
        double[] sizes = page.lines.stream()
                .flatMap(line -> line.values.stream())
                .mapToDouble(value -> Math.abs(value.number))
                .filter(size -> size > 0)
                .toArray();
        int decimals = sizes.length == 0
                ? 0
                : (int) Math.max(0, Math.min(8, 2 - Math.floor(Math.log10(Vectors.median(sizes)))));
        return page.percent ? "0.0%" : "#,##0" + (decimals > 0 ? "." + "0".repeat(decimals) : "");
    }
}
