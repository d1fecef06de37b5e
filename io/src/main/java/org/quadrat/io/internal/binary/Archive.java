package org.quadrat.io.internal.binary;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Limits;

/** A zip file. The sizes that it states are not trusted, and its names match whatever their case. */
public final class Archive implements Closeable {
    private final Path file;
    private final ZipFile zip;

    private final Map<String, ZipEntry> entries = new LinkedHashMap<>();

    public Archive(Path file) throws IOException {
        this.file = file;

        zip = open(file);
        try {
            zip.stream()
                    // macOS adds a hidden twin of each file.
                    .filter(entry -> !entry.isDirectory() && !entry.getName().matches("(?s)(.*/)?(__MACOSX/|\\._).*"))
                    .forEach(entry -> entries.putIfAbsent(key(entry.getName()), entry));
        } catch (IllegalArgumentException malformed) {
            zip.close();
            throw new IOException("a name in the archive is malformed", malformed);
        }
    }

    /** Windows writes names in a local code page, without saying so. */
    private static ZipFile open(Path file) throws IOException {
        try {
            return new ZipFile(file.toFile());
        } catch (ZipException | IllegalArgumentException notUtf8) {
            return new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1);
        }
    }

    private static String key(String name) {
        return name.replace('\\', '/').replaceFirst("^/", "").toLowerCase(Locale.ROOT);
    }

    public List<String> names() {
        return entries.values().stream()
                .map(entry -> entry.getName().replace('\\', '/'))
                .toList();
    }

    public boolean has(String name) {
        return entries.containsKey(key(name));
    }

    /** An entry's contents. Reading on to their end checks them against the entry's checksum. */
    public InputStream open(String name) throws IOException {
        ZipEntry entry = entries.get(key(name));
        if (entry == null) {
            throw new IOException("it lacks its part " + Text.quote(name));
        }
        return new CheckedInputStream(Limits.bounded(file, zip.getInputStream(entry)), new CRC32()) {

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int count = super.read(into, offset, length);

                if (count < 0 && getChecksum().getValue() != entry.getCrc()) {
                    throw InputFiles.damaged(file, "its part " + Text.quote(name) + " fails its checksum");
                }
                return count;
            }
        };
    }

    /** Checks an entry, and returns its true length. */
    public long length(String name) throws IOException {
        try (InputStream in = open(name)) {
            return in.transferTo(OutputStream.nullOutputStream());
        }
    }

    public Optional<Bytes> bytes(String name) throws IOException {
        if (!has(name)) {
            return Optional.empty();
        }
        long length = length(name);
        if (length > Integer.MAX_VALUE - 16) {
            throw new InputException(file + " holds a part of more than 2 GB. Save the layer as a GeoPackage.");
        }
        Limits.requireRoom(file, 2.0 * length);
        try (InputStream in = open(name)) {
            return Optional.of(
                    new Bytes(file, ByteBuffer.wrap(in.readNBytes((int) length)).order(ByteOrder.LITTLE_ENDIAN)));
        }
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }
}
