package org.quadrat.io.internal.excel;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.BorderSide;
import org.dhatim.fastexcel.BorderStyle;
import org.dhatim.fastexcel.HyperLink;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.quadrat.core.internal.Vectors;

/** Writes a workbook of tables that are laid out for readers: a title, labelled rows, grouped columns and notes. */
public final class Publication {
    private static final int LONGEST_NAME = 31;
    private static final int HEADER = 2;

    /**
     * A number, or NaN with a sign that says why there is none. A weak one is shown in grey and in parentheses, and stays a number.
     */
    public record Value(double number, boolean weak, String sign) {
        public Value(double number, boolean weak) {
            this(number, weak, "..");
        }
    }

    /** How a part's numbers are shown. */
    public enum Unit {
        AMOUNT,
        PER_CENT,
        COUNT
    }

    /** A column within each group, such as "Estimate". */
    public record Part(String heading, Unit unit) {}

    /** A row's labels, and its values in the order of the groups and then the parts. A margin is shown in bold. */
    public record Line(List<String> labels, boolean margin, List<Value> values) {}

    /**
     * One sheet.
     *
     * @param stub the headings of the columns of labels
     * @param groups the headings that each span the parts, such as the levels of a category
     * @param parts the columns within each group
     */
    public record Page(
            String name,
            String title,
            List<String> stub,
            List<String> groups,
            List<Part> parts,
            List<Line> lines,
            List<String> notes) {}

    private Publication() {}

    /** Writes the pages, after a list of contents if one is wanted, and a last sheet with the notes that concern them all. */
    public static void write(List<Page> pages, boolean withContents, List<String> notes, Path file) throws IOException {
        try (OutputStream out = Files.newOutputStream(file);
                Workbook workbook = new Workbook(out, "Quadrat", "1.0")) {
            if (withContents) {
                contents(workbook.newWorksheet("Contents"), pages);
            }
            for (int p = 0; p < pages.size(); p++) {
                fill(workbook.newWorksheet(sheetName(p + 1, pages.get(p))), p + 1, pages.get(p));
            }
            Worksheet last = workbook.newWorksheet("Notes");
            last.width(0, 120);
            fitToPaper(last);
            for (int row = 0; row < notes.size(); row++) {
                last.value(row, 0, Escapes.encode(notes.get(row)));
                last.style(row, 0).wrapText(true).set();
            }
        }
    }

    /** The number keeps names apart once they are cut short. Excel forbids some signs in a sheet's name. */
    private static String sheetName(int number, Page page) {
        String name = number + " " + page.name.replaceAll("[\\\\/?*\\[\\]:'\\p{Cntrl}\\x{10000}-\\x{10FFFF}]", " ");
        return name.substring(0, Math.min(LONGEST_NAME, name.length())).strip();
    }

    private static void contents(Worksheet sheet, List<Page> pages) {
        sheet.hideGridLines();
        fitToPaper(sheet);
        sheet.value(0, 0, "Contents");
        sheet.style(0, 0).bold().fontSize(13).set();
        sheet.width(0, 10);
        sheet.width(1, 110);
        for (int p = 0; p < pages.size(); p++) {
            sheet.hyperlink(
                    HEADER + p,
                    0,
                    HyperLink.internal("'" + sheetName(p + 1, pages.get(p)) + "'!A1", "Table " + (p + 1)));
            sheet.style(HEADER + p, 0).fontColor("1F5FA8").underlined().set();
            sheet.value(HEADER + p, 1, Escapes.encode(pages.get(p).title));
        }
    }

    private static void fitToPaper(Worksheet sheet) {
        sheet.pageOrientation("landscape");
        sheet.setFitToPage(true);
        sheet.fitToWidth((short) 1);
        sheet.fitToHeight((short) 999);
    }

    private static void fill(Worksheet sheet, int number, Page page) {
        int left = page.stub.size();
        int parts = page.parts.size();
        int width = left + page.groups.size() * parts;
        int top = HEADER + 2;
        sheet.hideGridLines();
        fitToPaper(sheet);
        sheet.value(0, 0, Escapes.encode("Table " + number + ". " + page.title));
        sheet.style(0, 0).bold().fontSize(13).set();
        int longestGroup = page.groups.stream().mapToInt(String::length).max().orElse(0);
        for (int c = 0; c < width; c++) {
            int column = c;
            String heading = c < left ? page.stub.get(c) : page.parts.get((c - left) % parts).heading;
            int longest = c < left
                    ? page.lines.stream()
                            .mapToInt(line -> line.labels.get(column).length())
                            .max()
                            .orElse(0)
                    : Math.min(40, longestGroup / parts);
            sheet.width(c, Math.min(60, 3 + Math.max(Math.max(c < left ? 14 : 11, longest), heading.length())));
            sheet.value(HEADER + 1, c, Escapes.encode(heading));
            sheet.style(HEADER, c)
                    .bold()
                    .horizontalAlignment(parts > 1 ? "center" : "right")
                    .borderStyle(BorderSide.TOP, BorderStyle.THIN)
                    .set();
            sheet.style(HEADER + 1, c)
                    .bold()
                    .horizontalAlignment(c < left ? "left" : "right")
                    .borderStyle(BorderSide.BOTTOM, BorderStyle.THIN)
                    .set();
        }
        for (int g = 0; g < page.groups.size(); g++) {
            sheet.value(HEADER, left + g * parts, Escapes.encode(page.groups.get(g)));
            if (parts > 1) {
                sheet.range(HEADER, left + g * parts, HEADER, left + (g + 1) * parts - 1)
                        .merge();
            }
        }
        List<String> formats =
                page.parts.stream().map(part -> format(page, part.unit)).toList();
        for (int row = 0; row < page.lines.size(); row++) {
            fill(sheet, top + row, page.lines.get(row), formats);
        }
        int bottom = top + page.lines.size();
        sheet.range(bottom, 0, bottom, width - 1)
                .style()
                .borderStyle(BorderSide.TOP, BorderStyle.THIN)
                .set();
        for (int k = 0; k < page.notes.size(); k++) {
            sheet.value(bottom + k, 0, Escapes.encode(page.notes.get(k)));
        }
        sheet.freezePane(left, top);
    }

    private static void fill(Worksheet sheet, int row, Line line, List<String> formats) {
        int left = line.labels.size();
        for (int c = 0; c < left + line.values.size(); c++) {
            var style = sheet.style(row, c);
            if (c < left) {
                sheet.value(row, c, Escapes.encode(line.labels.get(c)));
            } else if (Double.isNaN(line.values.get(c - left).number)) {
                sheet.value(row, c, line.values.get(c - left).sign);
                style.horizontalAlignment("right");
            } else {
                Value value = line.values.get(c - left);
                sheet.value(row, c, value.number);
                String format = formats.get((c - left) % formats.size());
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
    private static String format(Page page, Unit unit) {
        if (unit != Unit.AMOUNT) {
            return unit == Unit.COUNT ? "#,##0" : "0.0%";
        }
        double[] sizes = page.lines.stream()
                .flatMap(line -> IntStream.range(0, line.values.size())
                        .filter(c -> page.parts.get(c % page.parts.size()).unit == Unit.AMOUNT)
                        .mapToObj(line.values::get))
                .mapToDouble(value -> Math.abs(value.number))
                .filter(size -> size > 0)
                .toArray();
        int decimals = sizes.length == 0
                ? 0
                : (int) Math.max(0, Math.min(8, 2 - Math.floor(Math.log10(Vectors.median(sizes)))));
        return "#,##0" + (decimals > 0 ? "." + "0".repeat(decimals) : "");
    }
}
