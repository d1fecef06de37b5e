package org.quadrat.io.internal;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;

/** A text file, gzipped or not, whose encoding has been settled. */
public final class TextFile {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
    private static final int BUFFER = 1 << 16;

    private final Path file;
    private final Charset charset;
    private final List<Notice> notices = new ArrayList<>();

    public TextFile(Path file, Optional<Charset> declared) throws IOException {
        this.file = file;
        this.charset = detect(declared);
    }

    /** The first bytes, after any gzip is undone, with one character for each. */
    public static String start(Path file, int length) throws IOException {
        try (InputStream in = bytes(file)) {
            return new String(in.readNBytes(length), StandardCharsets.ISO_8859_1);
        }
    }

    private InputStream bytes() throws IOException {
        return bytes(file);
    }

    private static InputStream bytes(Path file) throws IOException {
        InputStream in = new BufferedInputStream(Files.newInputStream(file), BUFFER);
        try {
            in.mark(2);
            boolean gzip = in.read() == 0x1f && in.read() == 0x8b;
            in.reset();
            return gzip ? Limits.bounded(file, new GZIPInputStream(in, BUFFER)) : in;
        } catch (IOException failure) {
            in.close();
            throw failure;
        }
    }

    /** The text after any byte-order mark. A byte that the encoding does not allow is an error, never a '?'. */
    public BufferedReader open() throws IOException {
        BufferedReader reader = open(charset);
        reader.mark(1);
        if (reader.read() != '\uFEFF') {
            reader.reset();
        }
        return reader;
    }

    private BufferedReader open(Charset encoding) throws IOException {
        return new BufferedReader(new InputStreamReader(bytes(), encoding.newDecoder()), BUFFER);
    }

    public Charset charset() {
        return charset;
    }

    public boolean isAscii() throws IOException {
        return decodes(StandardCharsets.US_ASCII);
    }

    public List<Notice> notices() {
        return notices;
    }

    private Charset detect(Optional<Charset> declared) throws IOException {
        byte[] head;
        try (InputStream in = bytes()) {
            head = in.readNBytes(4096);
        }
        Optional<Charset> wide = wideEncoding(head);
        if (wide.isEmpty() && IntStream.range(0, head.length).anyMatch(i -> head[i] >= 0 && head[i] < '\t')) {
            throw new InputException(
                    file + " is neither text nor any other format that Quadrat reads. Save the table as CSV.");
        }
        // Text that is valid UTF-8 is that: the declared encoding is meant for the run's other files.
        Charset found = wide.isPresent()
                ? wide.get()
                : decodes(StandardCharsets.UTF_8)
                        ? StandardCharsets.UTF_8
                        : declared.isPresent() ? declared.get() : legacy();
        if (!(wide.isEmpty() && found.equals(StandardCharsets.UTF_8) && declared.isEmpty()) && !decodes(found)) {
            throw new InputException(
                    file + " is not valid " + found + " text. Name its encoding, or save it as UTF-8.", "encoding");
        }
        return found;
    }

    /** UTF-16 or UTF-32, by their mark, or by the zero bytes that ASCII characters leave in them. */
    private static Optional<Charset> wideEncoding(byte[] head) {
        String start = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
        if (start.equals("fffe0000") || start.equals("0000feff")) {
            return Optional.of(Charset.forName("UTF-32"));
        }
        long even = IntStream.range(0, head.length)
                .filter(i -> i % 2 == 0 && head[i] == 0)
                .count();
        long odd = IntStream.range(0, head.length)
                .filter(i -> i % 2 == 1 && head[i] == 0)
                .count();
        if (start.startsWith("fffe") || (even == 0 && odd > head.length / 8)) {
            return Optional.of(StandardCharsets.UTF_16LE);
        }
        return start.startsWith("feff") || (odd == 0 && even > head.length / 8)
                ? Optional.of(StandardCharsets.UTF_16BE)
                : Optional.empty();
    }

    private boolean decodes(Charset encoding) throws IOException {
        try (Reader reader = open(encoding)) {
            reader.transferTo(Writer.nullWriter());
            return true;
        } catch (CharacterCodingException invalid) {
            return false;
        }
    }

    /** Western text has accents among plain letters; Persian, Arabic or Cyrillic text has whole words of high bytes. */
    private Charset legacy() throws IOException {
        int longestRun = 0;
        try (InputStream in = new BufferedInputStream(bytes())) {
            for (int run = 0, next = in.read(); next >= 0; next = in.read()) {
                run = next >= 0x80 ? run + 1 : 0;
                longestRun = Math.max(longestRun, run);
            }
        }
        return guess(file, longestRun, notices);
    }

    /**
     * Guesses the encoding of text that is not Unicode from its longest run of bytes above 127. Only short runs are
     * taken for Western text.
     */
    public static Charset guess(Path file, int longestRun, Collection<Notice> notices) {
        if (longestRun > 2) {
            throw new InputException(
                    file
                            + " is not UTF-8, and its encoding cannot be told for sure. Name it: windows-1256 for Persian or Arabic, windows-1252 for Western European text.",
                    "encoding");
        }
        notices.add(Notice.warning(
                file + " is not UTF-8, and was read as windows-1252. If its letters look wrong, name its encoding."));
        return WINDOWS_1252;
    }
}
