package org.quadrat.io.internal.cspro;

import com.google.gson.JsonParseException;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.TextFile;

/** A CSPro dictionary, which its readers build up in the order of the file. */
final class Dictionary {
    /** A type of record. Its items start with the identifiers of its level and of those above. */
    record RecordType(String name, String code, List<Item> items) {
        int length() {
            return items.stream().mapToInt(Item::end).max().orElse(0);
        }
    }

    final List<RecordType> records = new ArrayList<>();
    final List<Notice> notices = new ArrayList<>();

    /** Where each line says what type of record it is. The length is 0 if there is only one type. */
    int typeStart;

    int typeLength;

    private final List<Item> identifiers = new ArrayList<>();
    private List<Item> current = identifiers;
    private int parentTimes = 1;
    private int parentLength;

    static Dictionary read(Path file, ReadOptions options) throws IOException {
        InputFiles.requireReadable(file);
        Limits.requireRoom(file, 20.0 * Files.size(file));
        TextFile text = new TextFile(file, options.encoding());
        try (BufferedReader reader = text.open()) {
            String all = reader.lines().collect(Collectors.joining("\n"));
            Dictionary dictionary =
                    all.stripLeading().startsWith("{") ? JsonDictionary.parse(all) : IniDictionary.parse(all);
            if (dictionary.records.isEmpty()
                    || dictionary.typeStart < 0
                    || dictionary.typeLength < 0
                    || (long) dictionary.typeStart + dictionary.typeLength > Item.LONGEST_RECORD
                    || (dictionary.typeLength == 0 && dictionary.records.size() > 1)) {
                throw new IllegalArgumentException("it describes no records, or no way to tell them apart");
            }
            dictionary.notices.addAll(text.notices());
            return dictionary;
        } catch (IllegalArgumentException
                | IllegalStateException
                | UnsupportedOperationException
                | JsonParseException fault) {
            throw new InputException(
                    file + " could not be read as a CSPro dictionary: "
                            + String.valueOf(fault.getMessage())
                                    .lines()
                                    .findFirst()
                                    .orElse("") + ". Name the survey's .dcf file.",
                    "dictionary");
        }
    }

    void startIdentifiers() {
        current = identifiers;
    }

    void startRecord(String name, String code) {
        current = new ArrayList<>(identifiers);
        records.add(new RecordType(name, code.strip(), current));
    }

    /** A subitem is a part of the last item, and is repeated with it. */
    void add(Item item, int times, boolean subitem) {
        if (!subitem) {
            parentTimes = times;
            parentLength = item.length();
        }
        for (Item each : item.repeated(subitem ? parentTimes : 1, parentLength)) {
            current.addAll(each.repeated(times, item.length()));
            if (current.size() > Limits.MOST_COLUMNS) {
                throw new IllegalArgumentException("it has too many items");
            }
        }
    }

    String typeOf(String line) {
        return line.substring(Math.min(typeStart, line.length()), Math.min(typeStart + typeLength, line.length()))
                .strip();
    }
}
