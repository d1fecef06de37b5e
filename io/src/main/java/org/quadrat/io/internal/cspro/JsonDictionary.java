package org.quadrat.io.internal.cspro;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.stream.JsonReader;
import java.io.StringReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.io.internal.Limits;

/** Reads the dictionaries of CSPro 8, which are JSON. An item that gives no start follows the one before. */
final class JsonDictionary {
    private final Dictionary dictionary = new Dictionary();
    private final Map<String, JsonObject> valueSets = new HashMap<>();
    private int next;
    private int parentStart;

    private JsonDictionary() {}

    static Dictionary parse(String text) {
        JsonReader reader = new JsonReader(new StringReader(text));
        reader.setNestingLimit(Limits.DEEPEST_JSON);
        return new JsonDictionary().read(JsonParser.parseReader(reader).getAsJsonObject());
    }

    private Dictionary read(JsonObject root) {
        dictionary.typeStart = Math.max(1, number(object(root, "recordType"), "start", 1)) - 1;
        dictionary.typeLength = number(object(root, "recordType"), "length", 0);
        // Every record leaves room for the identifiers of all levels.
        int firstFree = dictionary.typeLength
                + list(root, "levels").stream()
                        .flatMap(level -> list(object(level, "ids"), "items").stream())
                        .filter(item -> !isSubitem(item))
                        .mapToInt(item -> number(item, "length", 1))
                        .sum();
        int nextIdentifier = dictionary.typeLength;
        for (JsonObject level : list(root, "levels")) {
            dictionary.startIdentifiers();
            next = nextIdentifier;
            list(object(level, "ids"), "items").forEach(this::add);
            nextIdentifier = next;
            for (JsonObject record : list(level, "records")) {
                dictionary.startRecord(text(record, "name"), text(record, "recordType"));
                next = firstFree;
                list(record, "items").forEach(this::add);
            }
        }
        return dictionary;
    }

    private static boolean isSubitem(JsonObject item) {
        return text(item, "subitem").equals("true");
    }

    private void add(JsonObject described) {
        boolean subitem = isSubitem(described);
        int start =
                number(described, "start", 1 + (subitem ? parentStart + number(described, "subitemOffset", 0) : next))
                        - 1;
        int times = number(object(described, "occurrences"), "maximum", 1);
        Item item = Item.of(
                text(described, "name"),
                label(described),
                start,
                number(described, "length", 1),
                text(described, "contentType").equals("numeric"),
                number(described, "decimals", 0));
        list(described, "valueSets").forEach(set -> valueSets.putIfAbsent(text(set, "link"), set));
        list(described, "valueSets").stream()
                .limit(1)
                .map(set ->
                        set.has("values") || !set.has("link") ? set : valueSets.getOrDefault(text(set, "link"), set))
                .flatMap(set -> list(set, "values").stream())
                .forEach(value -> describe(item, value));
        dictionary.add(item, times, subitem);
        if (!subitem) {
            parentStart = start;
            next = start + times * item.length();
        }
    }

    private static String label(JsonObject labelled) {
        return list(labelled, "labels").stream()
                .map(each -> text(each, "text"))
                .findFirst()
                .orElse("");
    }

    private static void describe(Item item, JsonObject value) {
        list(value, "pairs").forEach(pair -> item.describe(text(pair, "value"), label(value), value.has("special")));
    }

    private static JsonObject object(JsonObject parent, String name) {
        return parent.has(name) ? parent.get(name).getAsJsonObject() : new JsonObject();
    }

    private static List<JsonObject> list(JsonObject parent, String name) {
        return parent.has(name)
                ? parent.get(name).getAsJsonArray().asList().stream()
                        .map(JsonElement::getAsJsonObject)
                        .toList()
                : List.of();
    }

    private static String text(JsonObject parent, String name) {
        return parent.has(name) ? parent.get(name).getAsString() : "";
    }

    private static int number(JsonObject parent, String name, int otherwise) {
        return parent.has(name) ? parent.get(name).getAsInt() : otherwise;
    }
}
