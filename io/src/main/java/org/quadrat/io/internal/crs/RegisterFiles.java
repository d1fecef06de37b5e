package org.quadrat.io.internal.crs;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** Reads the tables of coordinate systems on the class path: Proj4J's, and those beside this class. */
final class RegisterFiles {
    private RegisterFiles() {}

    static String text(String resource) {
        try (InputStream in =
                Objects.requireNonNull(RegisterFiles.class.getClassLoader().getResourceAsStream(resource))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    /** The rows that start with a code, which leaves out headers and comments. */
    static List<List<String>> rows(String resource) {
        return CsvReader.builder()
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .ofCsvRecord(text(resource))
                .stream()
                .map(CsvRecord::getFields)
                .filter(row ->
                        !row.get(0).isEmpty() && Character.isDigit(row.get(0).charAt(0)))
                .toList();
    }

    /** From each row's code to the whole number in another column, counted from 0. */
    static Map<Integer, Integer> numbers(String resource, int column) {
        return rows(resource).stream()
                .collect(Collectors.toMap(
                        row -> Integer.valueOf(row.get(0)), row -> Integer.valueOf(row.get(column)), (a, b) -> a));
    }
}
