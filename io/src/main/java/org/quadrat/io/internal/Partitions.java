package org.quadrat.io.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;

/** A table that is spread over a folder, as Spark and Hive write it: a subfolder {@code province=07} stands for a column. */
public final class Partitions {
    private static final String MISSING = "__HIVE_DEFAULT_PARTITION__";

    private Partitions() {}

    /** Whether a file or subfolder holds data. Markers and checksums start with a dot or an underscore. */
    public static boolean holdsData(String name) {
        return !name.startsWith(".") && (!name.startsWith("_") || name.contains("="));
    }

    /** Refuses a subfolder whose name does not give a column's value. */
    public static void requirePartition(String folder, String name) {
        if (name.indexOf('=') < 1) {
            throw new InputException(folder + " holds the subfolder " + Text.quote(name)
                    + ", which is not named like province=07. Move its files up, or move it out.");
        }
    }

    /** A folder's data files in the order of their names, or the file itself. */
    public static List<Path> files(Path fileOrFolder) {
        List<Path> files = filesUnder(fileOrFolder);
        if (files.isEmpty()) {
            throw new InputException("The folder " + fileOrFolder + " holds no file.");
        }
        return files;
    }

    private static List<Path> filesUnder(Path path) {
        if (!Files.isDirectory(path)) {
            return List.of(path);
        }
        List<Path> files = new ArrayList<>();
        try (Stream<Path> entries = Files.list(path)) {
            for (Path entry : entries.sorted().toList()) {
                String name = String.valueOf(entry.getFileName());
                if (holdsData(name)) {
                    if (Files.isDirectory(entry)) {
                        requirePartition(path.toString(), name);
                    }
                    files.addAll(filesUnder(entry));
                }
            }
        } catch (IOException unreadable) {
            throw new InputException("The folder " + path + " cannot be read.");
        }
        return files;
    }

    /** A block of a file, with the columns that its subfolders stand for. As in Spark, those replace the file's own. */
    public static Table withColumns(Table block, Path root, Path file) {
        Table table = block;
        Path relative = root.relativize(file);
        for (int level = 0; level < relative.getNameCount() - 1; level++) {
            String[] pair = relative.getName(level).toString().split("=", 2);
            String name = unescape(pair[0]);
            table = table.without(column -> column.name().equalsIgnoreCase(name))
                    .with(
                            name,
                            Collections.nCopies(block.rowCount(), pair[1].equals(MISSING) ? "" : unescape(pair[1])));
        }
        return table;
    }

    private static String unescape(String text) {
        return Pattern.compile("%(\\p{XDigit}{2})")
                .matcher(text)
                .replaceAll(code -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))));
    }
}
