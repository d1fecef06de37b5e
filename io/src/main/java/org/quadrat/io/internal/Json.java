package org.quadrat.io.internal;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonParser;
import com.google.gson.JsonSerializer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Writes maps, lists, text and numbers as JSON. An empty optional is null; a number that is not finite is an error. */
public final class Json {
    private static final Gson GSON = new GsonBuilder()
            .setPrettyPrinting()
            .disableHtmlEscaping()
            .serializeNulls()
            .registerTypeAdapter(OptionalDouble.class, (JsonSerializer<OptionalDouble>) (value, type, context) ->
                    value.isPresent() ? context.serialize(value.getAsDouble()) : JsonNull.INSTANCE)
            .create();

    private Json() {}

    public static String format(Map<String, ?> object) {
        return GSON.toJson(object);
    }

    public static void write(Map<String, ?> object, Path file) throws IOException {
        Files.writeString(file, format(object) + "\n");
    }

    /** An object from names and values in turn, which keeps their order and can take more. */
    public static Map<String, Object> object(Object... namesAndValues) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int k = 0; k < namesAndValues.length; k += 2) {
            object.put((String) namesAndValues[k], namesAndValues[k + 1]);
        }
        return object;
    }

    /** A line for each plain value in a document, with its path. Members come in the order of their names. */
    public static Stream<String> leaves(String json) {
        return leaves("", JsonParser.parseString(json));
    }

    private static Stream<String> leaves(String path, JsonElement element) {
        if (element.isJsonObject()) {
            return new TreeMap<>(element.getAsJsonObject().asMap())
                    .entrySet().stream().flatMap(member -> leaves(path + "/" + member.getKey(), member.getValue()));
        }
        return element.isJsonArray()
                ? element.getAsJsonArray().asList().stream().flatMap(item -> leaves(path, item))
                : Stream.of(path + " " + element);
    }
}
