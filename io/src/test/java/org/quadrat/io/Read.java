package org.quadrat.io;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.quadrat.core.table.Table;

/** Short ways to see what a file is read as. */
final class Read {
    private Read() {}

    /** The header and each row, with bars between cells. */
    static List<String> lines(Table table) {
        return Stream.concat(
                        Stream.of(String.join("|", table.columnNames())),
                        IntStream.range(0, table.rowCount())
                                .mapToObj(row -> table.columns().stream()
                                        .map(column -> column.text(row))
                                        .collect(Collectors.joining("|"))))
                .toList();
    }

    static List<String> lines(Path file) {
        return lines(Tables.read(file));
    }

    static String notices(Path file) {
        return Tables.read(file).notices().toString();
    }

    static Path zip(Path file, Map<String, byte[]> entries) throws IOException {
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(file))) {
            for (Map.Entry<String, byte[]> entry : new TreeMap<>(entries).entrySet()) {
                ZipEntry part = new ZipEntry(entry.getKey());
                part.setTimeLocal(LocalDateTime.of(2020, 1, 1, 0, 0));
                out.putNextEntry(part);
                out.write(entry.getValue());
            }
        }
        return file;
    }

    static Map<String, byte[]> unzip(Path file) throws IOException {
        Map<String, byte[]> entries = new TreeMap<>();
        try (ZipFile zip = new ZipFile(file.toFile())) {
            for (ZipEntry entry : zip.stream().toList()) {
                entries.put(entry.getName(), zip.getInputStream(entry).readAllBytes());
            }
        }
        return entries;
    }
}
