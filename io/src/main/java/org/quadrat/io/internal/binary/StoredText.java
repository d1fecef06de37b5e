package org.quadrat.io.internal.binary;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.TextFile;

/** Decodes the text inside a binary file, by the encoding that the file states or else as a text file would be. */
public final class StoredText {
    private final Path file;
    private final Optional<Charset> stated;
    private final Optional<Charset> declared;
    private final Set<Notice> notices = new LinkedHashSet<>();

    public StoredText(Path file, Optional<Charset> stated, ReadOptions options) {
        this.file = file;
        this.stated = stated;
        this.declared = options.encoding();
    }

    /** The charset of a name or a Windows code page, if Java has it. */
    public static Optional<Charset> charset(String name) {
        String plain = name.strip().replaceFirst("(?i)^ANSI ", "");
        String full = plain.equals("65001")
                ? "UTF-8"
                : plain.matches("8859-?\\d+")
                        ? "ISO-8859-" + plain.replaceFirst("8859-?", "")
                        : plain.matches("\\d+") ? "cp" + plain : plain;
        return full.matches("\\p{Alnum}[\\w.-]*") && Charset.isSupported(full)
                ? Optional.of(Charset.forName(full))
                : Optional.empty();
    }

    /** The text before any zero byte, without trailing spaces. */
    public String decode(byte[] bytes) {
        int end = 0;
        int longestRun = 0;
        for (int run = 0; end < bytes.length && bytes[end] != 0; end++) {
            run = bytes[end] < 0 ? run + 1 : 0;
            longestRun = Math.max(longestRun, run);
        }
        if (longestRun == 0) {
            return new String(bytes, 0, end, StandardCharsets.US_ASCII).stripTrailing();
        }
        ByteBuffer text = ByteBuffer.wrap(bytes, 0, end);
        // A file's claim to a Western code page is often just its writer's default, so the user's word comes first.
        boolean unicode = stated.map(StandardCharsets.UTF_8::equals).orElse(true);
        Optional<String> decoded = unicode ? strictly(text, StandardCharsets.UTF_8) : Optional.empty();
        if (decoded.isEmpty()) {
            Charset charset = declared.isPresent()
                    ? declared.get()
                    : stated.isPresent() ? stated.get() : TextFile.guess(file, longestRun, notices);
            decoded = strictly(text, charset);
        }
        return decoded.orElseThrow(() -> new InputException(
                        file + " holds text that is not valid in its encoding. Name the right one.", "encoding"))
                .stripTrailing();
    }

    private static Optional<String> strictly(ByteBuffer text, Charset charset) {
        try {
            return Optional.of(charset.newDecoder().decode(text.duplicate()).toString());
        } catch (CharacterCodingException invalid) {
            return Optional.empty();
        }
    }

    public List<Notice> notices() {
        return List.copyOf(notices);
    }
}
