package org.quadrat.io.internal;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.List;
import java.util.function.Function;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;

/** A JSON object from a user's file. An entry that is absent or of the wrong type is refused by name. */
public final class StoredObject {
    private final String source;
    private final JsonObject object;

    StoredObject(String source, JsonObject object) {
        this.source = source;
        this.object = object;
    }

    public boolean has(String name) {
        return object.has(name) && !object.get(name).isJsonNull();
    }

    public List<String> names() {
        return List.copyOf(object.keySet());
    }

    public String text(String name) {
        return get(name, "text", element -> element.getAsJsonPrimitive().getAsString());
    }

    public double number(String name) {
        return get(name, "a number", StoredObject::finite);
    }

    public long integer(String name) {
        return get(name, "a whole number", element -> element.getAsBigDecimal().longValueExact());
    }

    /** Text, a truth value or a number. A whole number is a {@code Long}, so that a large seed keeps its digits. */
    public Object plain(String name) {
        return get(name, "text or a number", element -> {
            JsonPrimitive value = element.getAsJsonPrimitive();
            if (!value.isNumber()) {
                return value.isBoolean() ? (Object) value.getAsBoolean() : value.getAsString();
            }
            return value.getAsString().matches("-?\\d+")
                    ? (Object) value.getAsBigDecimal().longValueExact()
                    : (Object) finite(value);
        });
    }

    public StoredObject object(String name) {
        return get(name, "an object", element -> new StoredObject(source, element.getAsJsonObject()));
    }

    public List<StoredObject> objects(String name) {
        return list(name, "a list of objects", element -> new StoredObject(source, element.getAsJsonObject()));
    }

    public List<String> texts(String name) {
        return list(
                name, "a list of text", element -> element.getAsJsonPrimitive().getAsString());
    }

    public double[] numbers(String name) {
        return list(name, "a list of numbers", StoredObject::finite).stream()
                .mapToDouble(Double::doubleValue)
                .toArray();
    }

    private static double finite(JsonElement element) {
        return Require.finite(element.getAsJsonPrimitive().getAsDouble(), "A number");
    }

    private <T> List<T> list(String name, String expected, Function<JsonElement, T> convert) {
        return get(
                name,
                expected,
                element ->
                        element.getAsJsonArray().asList().stream().map(convert).toList());
    }

    private <T> T get(String name, String expected, Function<JsonElement, T> convert) {
        try {
            if (has(name)) {
                return convert.apply(object.get(name));
            }
        } catch (IllegalStateException
                | IllegalArgumentException
                | UnsupportedOperationException
                | ArithmeticException wrongType) {
            // Reported below, like an absent entry.
        }
        throw new InputException(source + " is damaged: " + Text.quote(name) + " should be " + expected
                + ". Use the file as Quadrat wrote it.");
    }

    /** As JSON. */
    @Override
    public String toString() {
        return object.toString();
    }
}
