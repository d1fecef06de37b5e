package org.quadrat.io.internal;

import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.quadrat.core.InputException;

/**
 * A kind of JSON file that users keep, such as {@code design.json}. Each file says what it is and in which version.
 *
 * @param version the version that is written, and the newest that can be read
 */
public record StoredFormat(String name, int version) {
    /** A new document, to which the contents are added. */
    public Map<String, Object> create() {
        return create(version);
    }

    /** A new document that needs no more than an older version, so that older releases can open it too. */
    public Map<String, Object> create(int needed) {
        return Json.object("format", name, "format_version", needed);
    }

    /** Opens a file of this kind. Another kind, or a newer version, is refused. */
    public StoredObject read(Path file) {
        InputFiles.requireReadable(file);
        StoredObject document;
        try (Reader reader = new TextFile(file, Optional.empty()).open()) {
            document = new StoredObject(
                    file.toString(), JsonParser.parseReader(reader).getAsJsonObject());
        } catch (IOException | JsonParseException | IllegalStateException | InputException unreadable) {
            throw new InputException(file + " is not a " + name + " file: it is not JSON, or it is cut short.");
        }
        if (!document.has("format") || !document.text("format").equals(name)) {
            throw new InputException(file + " is not a " + name + " file"
                    + (document.has("format") ? ", but a " + document.text("format") + " file." : "."));
        }
        if (document.integer("format_version") > version) {
            throw new InputException(file + " is in format version " + document.integer("format_version")
                    + ", and this Quadrat reads up to version " + version + ". Use a newer Quadrat.");
        }
        return document;
    }
}
