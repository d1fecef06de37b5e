package org.quadrat.io.internal.cspro;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Reads the dictionaries of CSPro 7 and earlier: sections such as {@code [Item]}, with lines such as {@code Len=2}. */
final class IniDictionary {
    /** Keys are in lower case. One may occur again, as for each value or each language. */
    private record Section(String name, List<Map.Entry<String, String>> lines) {
        String text(String key) {
            return lines.stream()
                    .filter(line -> line.getKey().equals(key))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse("");
        }

        int number(String key, int otherwise) {
            return text(key).isEmpty() ? otherwise : Integer.parseInt(text(key));
        }
    }

    private IniDictionary() {}

    private static List<Section> sections(String text) {
        List<Section> sections = new ArrayList<>();
        for (String line : text.lines().map(String::strip).toList()) {
            int equals = line.indexOf('=');
            if (line.startsWith("[")) {
                sections.add(new Section(line.toLowerCase(Locale.ROOT), new ArrayList<>()));
            } else if (equals > 0 && !sections.isEmpty()) {
                sections.get(sections.size() - 1)
                        .lines
                        .add(Map.entry(
                                line.substring(0, equals).strip().toLowerCase(Locale.ROOT),
                                line.substring(equals + 1).strip()));
            }
        }
        return sections;
    }

    static Dictionary parse(String text) {
        Dictionary dictionary = new Dictionary();
        Item item = null;
        int valueSets = 0;
        Map<String, Section> linked = new HashMap<>();
        for (Section section : sections(text)) {
            switch (section.name) {
                case "[dictionary]" -> {
                    dictionary.typeStart = Math.max(1, section.number("recordtypestart", 1)) - 1;
                    dictionary.typeLength = section.number("recordtypelen", 0);
                }
                case "[iditems]" -> dictionary.startIdentifiers();
                case "[record]" ->
                    dictionary.startRecord(
                            section.text("name"),
                            section.text("recordtypevalue").replace("'", ""));
                case "[item]" -> {
                    item = Item.of(
                            section.text("name"),
                            section.text("label").split("\\|", 2)[0],
                            section.number("start", 0) - 1,
                            section.number("len", 1),
                            section.text("datatype").matches("(?i)(numeric)?"),
                            section.number("decimal", 0));
                    dictionary.add(
                            item,
                            section.number("occurrences", 1),
                            section.text("itemtype").equalsIgnoreCase("subitem"));
                    valueSets = 0;
                }
                case "[valueset]" -> {
                    // Items may share a value set, which only the first of them spells out.
                    Section values = section.text("link").isEmpty()
                            ? section
                            : linked.computeIfAbsent(section.text("link"), link -> section);
                    if (item != null && valueSets++ == 0) {
                        describe(item, values.lines);
                    }
                }
                default -> {}
            }
        }
        return dictionary;
    }

    /** A value reads {@code Value=9;Not known}. The line after a special one reads like {@code Name=MISSING,Special}. */
    private static void describe(Item item, List<Map.Entry<String, String>> lines) {
        for (int k = 0; k < lines.size(); k++) {
            if (lines.get(k).getKey().equals("value")) {
                String[] parts = lines.get(k).getValue().split(";", 2);
                boolean special = lines.subList(k + 1, lines.size()).stream()
                        .takeWhile(line -> !line.getKey().equals("value"))
                        .anyMatch(line ->
                                line.getKey().equals("name") && line.getValue().matches("(?i).*,\\s*special"));
                // A bar parts a label's languages.
                item.describe(parts[0], parts.length > 1 ? parts[1].split("\\|", 2)[0] : "", special);
            }
        }
    }
}
