package org.quadrat.io.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Spelling;

/** Checks and fingerprints of the files that a run reads. */
public final class InputFiles {
    private InputFiles() {}

    /** The file that an input names. {@code FILE#NAME} is one sheet, layer or record of FILE, unless a file has that whole name. */
    public static Path fileOf(Path input) {
        String name = String.valueOf(input.getFileName());
        for (int at = name.lastIndexOf('#'); at > 0 && !Files.exists(input); at = name.lastIndexOf('#', at - 1)) {
            Path file = input.resolveSibling(name.substring(0, at));
            if (Files.isRegularFile(file)) {
                return file;
            }
        }
        return input;
    }

    /** That NAME, if the input has one. */
    public static Optional<String> partOf(Path input) {
        Path file = fileOf(input);
        return file.equals(input)
                ? Optional.empty()
                : Optional.of(String.valueOf(input.getFileName())
                        .substring(String.valueOf(file.getFileName()).length() + 1));
    }

    /** Refuses anything but a readable, regular file. */
    public static void requireReadable(Path file) {
        if (!Files.exists(file)) {
            throw new InputException("There is no file " + file + "."
                    + Spelling.suggestion(String.valueOf(file.getFileName()), siblings(file)));
        }
        if (!Files.isRegularFile(file)) {
            throw new InputException(
                    file + " is " + (Files.isDirectory(file) ? "a folder" : "a pipe or a device") + ". Name a file.");
        }
        if (!Files.isReadable(file)) {
            throw new InputException("There is no permission to read " + file + ".");
        }
    }

    /** For a file that may be sound, and only beyond what Quadrat or one of its libraries can do. */
    public static InputException unreadable(Path file, String fault) {
        return new InputException(
                file + " could not be read: "
                        + fault.lines().findFirst().orElse("").replaceFirst("\\.$", "")
                        + ". If another program opens it, save it from there in another format; if none does, get a fresh copy.");
    }

    /** For a file that breaks the rules of its format. */
    public static InputException damaged(Path file, String fault) {
        return new InputException(file + " is damaged or cut short: "
                + fault.lines().findFirst().orElse("") + ". Get a fresh copy, or save it again.");
    }

    /** Whether a file could, by its name, be read along with another, as a shapefile's .prj is. */
    public static boolean mayAccompany(String companion, String file) {
        String stem = Pattern.quote(file.replaceFirst("\\.[^./]*$", ""));
        return companion.matches(stem + "(?i:\\.(dbf|prj|cpg|dcf|tfw|tifw|wld))|" + Pattern.quote(file)
                + "(?i:\\.(aux\\.xml|msk|codebook))");
    }

    /** The file whose name is this one's with a further ending, as GDAL names its notes on a raster. */
    public static Optional<Path> sidecar(Path file, String ending) {
        return beside(file, file.getFileName() + ".", ending);
    }

    private static List<String> siblings(Path file) {
        try (Stream<Path> files =
                Files.list(Objects.requireNonNull(file.toAbsolutePath().getParent()))) {
            return files.limit(1000)
                    .map(path -> String.valueOf(path.getFileName()))
                    .sorted()
                    .toList();
        } catch (IOException noFolder) {
            return List.of();
        }
    }

    /** The file's SHA-256, in hexadecimal. */
    public static String sha256(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return sha256(in);
        }
    }

    public static String sha256(InputStream contents) throws IOException {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            new DigestInputStream(contents, digest).transferTo(OutputStream.nullOutputStream());
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException("Every Java platform has SHA-256", impossible);
        }
    }

    /** The file beside this one with another ending, in either case. */
    public static Optional<Path> companion(Path file, String ending) {
        return beside(file, String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "") + ".", ending);
    }

    private static Optional<Path> beside(Path file, String stem, String ending) {
        return Stream.of(ending, ending.toUpperCase(Locale.ROOT))
                .map(each -> file.resolveSibling(stem + each))
                .filter(Files::isRegularFile)
                .findFirst();
    }

    /** A relative path between two real ones; the second itself if they are on different drives. */
    public static Path wayBetween(Path from, Path to) {
        return Objects.equals(from.getRoot(), to.getRoot()) ? from.relativize(to) : to;
    }
}
