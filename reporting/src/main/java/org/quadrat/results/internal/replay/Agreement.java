package org.quadrat.results.internal.replay;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.table.Column;
import org.quadrat.io.Tables;
import org.quadrat.io.internal.Json;

/**
 * How a repeated result compares with the recorded one. A later release may add columns at the end of a table and
 * entries to a summary, so only what was recorded is compared.
 */
public enum Agreement {
    SAME,
    TO_ROUNDING,
    DIFFERENT;

    /** Processors and engines differ in the last digits, and an optimiser's stopping point magnifies that. */
    private static final double ROUNDING = 1e-6;

    private static final Pattern SEPARATORS = Pattern.compile("[,:\\s=(){}\\[\\]\"]+");
    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?(E-?\\d+)?");

    public static Agreement ofFiles(Path recorded, Path repeated) throws IOException {
        if (recorded.endsWith("design.json")) {
            // A design may gain entries, as a table may gain columns.
            return ofFigures(Files.readString(recorded), Files.readString(repeated));
        }
        try (Stream<String> before = Files.lines(recorded);
                Stream<String> now = Files.lines(repeated)) {
            if (!gainedColumns(recorded, repeated)) {
                return of(before, now);
            }
        }
        List<Column> before = Tables.read(recorded).columns();
        return of(cells(before), cells(Tables.read(repeated).columns().subList(0, before.size())));
    }

    private static boolean gainedColumns(Path recorded, Path repeated) throws IOException {
        try (Stream<String> before = Files.lines(recorded);
                Stream<String> now = Files.lines(repeated)) {
            return recorded.toString().endsWith(".csv")
                    && now.findFirst().orElse("").startsWith(before.findFirst().orElse("") + ",");
        }
    }

    private static Stream<String> cells(List<Column> columns) {
        return columns.stream()
                .flatMap(column -> IntStream.range(0, column.size()).mapToObj(row -> "| " + column.text(row)));
    }

    /** Compares two summaries, given as JSON. */
    static Agreement ofFigures(String recorded, String repeated) {
        JsonObject now = JsonParser.parseString(repeated).getAsJsonObject();
        keepRecorded(JsonParser.parseString(recorded).getAsJsonObject(), now);
        return of(Json.leaves(recorded), Json.leaves(now.toString()));
    }

    private static void keepRecorded(JsonObject recorded, JsonObject now) {
        now.keySet().retainAll(recorded.keySet());
        for (String name : now.keySet()) {
            if (now.get(name).isJsonObject() && recorded.get(name).isJsonObject()) {
                keepRecorded(recorded.getAsJsonObject(name), now.getAsJsonObject(name));
            } else if (now.get(name) instanceof JsonArray items && recorded.get(name) instanceof JsonArray earlier) {
                for (int k = 0; k < Math.min(items.size(), earlier.size()); k++) {
                    if (items.get(k) instanceof JsonObject item && earlier.get(k) instanceof JsonObject before) {
                        keepRecorded(before, item);
                    }
                }
            }
        }
    }

    private static Agreement of(Stream<String> first, Stream<String> second) {
        Iterator<String> others = words(second);
        Agreement found = SAME;
        for (Iterator<String> own = words(first); own.hasNext(); ) {
            String a = own.next();
            String b = others.hasNext() ? others.next() : "";
            if (!a.equals(b)) {
                if (!areClose(a, b)) {
                    return DIFFERENT;
                }
                found = TO_ROUNDING;
            }
        }
        return others.hasNext() ? DIFFERENT : found;
    }

    private static Iterator<String> words(Stream<String> lines) {
        return lines.flatMap(SEPARATORS::splitAsStream)
                .filter(word -> !word.isEmpty())
                .iterator();
    }

    /** Whole numbers may be identifiers, so they must be equal. */
    private static boolean areClose(String a, String b) {
        return (a + b).contains(".")
                && NUMBER.matcher(a).matches()
                && NUMBER.matcher(b).matches()
                && Math.abs(Double.parseDouble(a) - Double.parseDouble(b))
                        <= ROUNDING * Math.abs(Double.parseDouble(a));
    }
}
