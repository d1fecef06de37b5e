package org.quadrat.io.internal.excel;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.binary.Archive;
import org.quadrat.io.internal.binary.Xml;

/** An {@code .xlsx} workbook: XML parts in a zip file. Shared strings and styles may both be absent. */
final class XlsxBook implements Book {
    private record Link(String type, String part) {}

    private final Path file;
    private final Archive archive;
    private final Map<String, String> partOfSheet = new LinkedHashMap<>();
    private final List<String> strings = new ArrayList<>();
    private final List<CellFormat> formats = new ArrayList<>();
    private boolean from1904;
    private boolean awaitsCalculation;

    XlsxBook(Path file, Archive archive) throws IOException {
        this.file = file;
        this.archive = archive;
        String main = part(links(""), "officeDocument", "xl/workbook.xml");
        archive.length(main);
        Map<String, Link> links = links(main);
        readSheets(main, links);
        String shared = part(links, "sharedStrings", "xl/sharedStrings.xml");
        if (archive.has(shared)) {
            readStrings(shared);
        }
        String styles = part(links, "styles", "xl/styles.xml");
        if (archive.has(styles)) {
            readStyles(styles);
        }
    }

    /** The parts that another refers to, by their identifiers. The empty name stands for the whole package. */
    private Map<String, Link> links(String from) throws IOException {
        String folder = from.substring(0, from.lastIndexOf('/') + 1);
        String list = folder + "_rels/" + from.substring(folder.length()) + ".rels";
        Map<String, Link> links = new LinkedHashMap<>();
        if (archive.has(list)) {
            try (Xml xml = new Xml(archive.open(list))) {
                while (xml.next()) {
                    String target = xml.attribute("Target");
                    String part = target.startsWith("/") ? target.substring(1) : folder + target;
                    links.put(
                            xml.attribute("Id"),
                            new Link(
                                    xml.attribute("Type").replaceFirst(".*/", ""),
                                    part.replaceAll("[^/]+/\\.\\./|(?<![^/])\\./", "")));
                }
            }
        }
        return links;
    }

    private static String part(Map<String, Link> links, String type, String usual) {
        return links.values().stream()
                .filter(link -> link.type.equals(type))
                .map(Link::part)
                .findFirst()
                .orElse(usual);
    }

    private void readSheets(String main, Map<String, Link> links) throws IOException {
        try (Xml xml = new Xml(archive.open(main))) {
            while (xml.next()) {
                switch (xml.name()) {
                    case "workbookPr" -> from1904 |= xml.attribute("date1904").matches("1|true");
                    case "calcPr" ->
                        awaitsCalculation = xml.attribute("fullCalcOnLoad").matches("1|true");
                    case "sheet" -> {
                        Link link = links.getOrDefault(
                                xml.attribute("id"),
                                new Link("worksheet", "xl/worksheets/sheet" + xml.attribute("sheetId") + ".xml"));
                        if (link.type.equals("worksheet")
                                && !xml.attribute("state").matches("hidden|veryHidden")) {
                            partOfSheet.put(Escapes.decode(xml.attribute("name")), link.part);
                        }
                    }
                    default -> {}
                }
            }
        }
    }

    private void readStrings(String part) throws IOException {
        double bytes = 0;
        try (Xml xml = new Xml(archive.open(part))) {
            while (xml.next()) {
                if (xml.name().equals("si")) {
                    String text = XlsxRows.richText(xml);
                    strings.add(text);
                    bytes += 50 + 2.0 * text.length();
                    Limits.requireRoom(file, bytes);
                }
            }
        }
    }

    private void readStyles(String part) throws IOException {
        Map<String, CellFormat> custom = new HashMap<>();
        List<String> used = new ArrayList<>();
        try (Xml xml = new Xml(archive.open(part))) {
            // Other sections have elements of the same names, which are not those of cells.
            for (String section = ""; xml.next(); ) {
                if (xml.depth() == 2) {
                    section = xml.name();
                } else if (section.equals("numFmts") && xml.name().equals("numFmt")) {
                    custom.put(xml.attribute("numFmtId"), new CellFormat(xml.attribute("formatCode")));
                } else if (section.equals("cellXfs") && xml.name().equals("xf")) {
                    used.add(xml.attribute("numFmtId"));
                }
            }
        }
        used.forEach(
                id -> formats.add(custom.computeIfAbsent(id, builtIn -> CellFormat.builtIn(XlsxRows.whole(builtIn)))));
    }

    @Override
    public List<String> sheets() {
        return List.copyOf(partOfSheet.keySet());
    }

    private Xml open(int sheet) throws IOException {
        return new Xml(archive.open(List.copyOf(partOfSheet.values()).get(sheet)));
    }

    /** They are listed after the rows, so finding them takes a pass of its own. */
    @Override
    public List<Range> mergedCells(int sheet) throws IOException {
        List<Range> ranges = new ArrayList<>();
        try (Xml xml = open(sheet)) {
            while (xml.next()) {
                String[] ends =
                        xml.name().equals("mergeCell") ? xml.attribute("ref").split(":", -1) : new String[0];
                if (ends.length == 2 && Stream.of(ends).allMatch(end -> end.matches("[A-Z]{1,3}\\d{1,7}"))) {
                    ranges.add(new Range(
                            XlsxRows.whole(ends[0].replaceAll("\\D", "")),
                            XlsxRows.whole(ends[1].replaceAll("\\D", "")),
                            XlsxRows.column(ends[0]),
                            XlsxRows.column(ends[1])));
                }
            }
        }
        return ranges;
    }

    @Override
    public void rows(int sheet, RowVisitor visitor) throws IOException {
        try (Xml xml = open(sheet)) {
            new XlsxRows(file, xml, strings, formats).visit(visitor);
        }
    }

    @Override
    public boolean countsDaysFrom1904() {
        return from1904;
    }

    @Override
    public boolean awaitsCalculation() {
        return awaitsCalculation;
    }
}
