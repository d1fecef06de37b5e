package org.quadrat.io.internal.binary;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.TextFile;

/** Decodes the text inside a binary file, by the encoding that the file states or else as a text file would be. */
public final class StoredText {
    private final Path file;
    private final Optional<Charset> stated;
    private final Optional<Charset> declared;
    private final Set<Notice> notices = new LinkedHashSet<>();
    private boolean mayBeDefault;

    public StoredText(Path file, Optional<Charset> stated, ReadOptions options) {
        this.file = file;
        this.stated = stated;
        this.declared = options.encoding();
    }

    /** For a stated code page that writers give whatever the text is. Valid UTF-8 then comes first. */
    public StoredText mayBeDefault() {
        mayBeDefault = true;
        return this;
    }

    /** The charset of a name or a Windows code page, if Java has it. */
    public static Optional<Charset> charset(String name) {
        String plain = name.strip().replaceFirst("(?i)^(ANSI|OEM) ", "");
        String full = switch (plain) {
            case "65001" -> "UTF-8";
            case "874", "932", "936", "949", "950" -> "MS" + plain;
            default ->
                plain.matches("(?i)(ISO ?)?8859-?\\d+|2859\\d")
                        ? "ISO-8859-" + plain.replaceFirst(".*859-?", "")
                        : plain.matches("\\d+") ? "cp" + plain : plain;
        };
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
        while (bytes[end - 1] == ' ') {
            end--;
        }
        ByteBuffer text = ByteBuffer.wrap(bytes, 0, end);
        // A file's claim to a Western code page is often just its writer's default, so the user's word comes first.
        boolean unicode =
                mayBeDefault || stated.map(StandardCharsets.UTF_8::equals).orElse(true);
        Optional<String> decoded = unicode ? decode(text, StandardCharsets.UTF_8, false) : Optional.empty();
        if (decoded.isEmpty()) {
            decoded = decode(text, declared.isPresent() ? declared.get() : ownEncoding(longestRun), true);
        }
        return decoded.orElseThrow(() -> new InputException(
                        file + " holds text that is not valid in its encoding. Name the right one.", "encoding"))
                .stripTrailing();
    }

    /** A variable's label, which is left out if its encoding is in doubt: that is no reason to refuse the data. */
    public String decodeTitle(byte[] bytes) {
        try {
            return decode(bytes);
        } catch (InputException unknownEncoding) {
            notices.add(Notice.approximation(
                    file + ": variable labels in an unknown encoding were left out. To use them, name it"
                            + Settings.see("encoding") + "."));
            return "";
        }
    }

    private Charset ownEncoding(int longestRun) {
        if (stated.isEmpty()) {
            return TextFile.guess(file, longestRun, notices);
        }
        if (mayBeDefault && longestRun > 2) {
            notices.add(
                    Notice.warning(
                            file + " was read as " + stated.get()
                                    + ", as it says, but its text does not look Western. If its letters look wrong, name its encoding."));
        }
        return stated.get();
    }

    /**
     * Writers cut text to a number of bytes, even in the middle of a character, whose remains are dropped. Unless the
     * encoding is sure, that needs other characters to prove it: a Western word may end in a byte that starts one.
     */
    private Optional<String> decode(ByteBuffer text, Charset charset, boolean sure) {
        ByteBuffer rest = text.duplicate();
        CharsetDecoder decoder = charset.newDecoder();
        CharBuffer out = CharBuffer.allocate((int) Math.ceil(rest.remaining() * (double) decoder.maxCharsPerByte()));
        CoderResult result = decoder.decode(rest, out, false);
        String decoded = out.flip().toString();
        if (result.isError() || (rest.hasRemaining() && !sure && decoded.chars().allMatch(c -> c < 0x80))) {
            return Optional.empty();
        }
        if (rest.hasRemaining()) {
            notices.add(Notice.warning(
                    file + " holds text that was cut short in the middle of a character. That character was dropped."));
        }
        return Optional.of(decoded);
    }

    public List<Notice> notices() {
        return List.copyOf(notices);
    }
}
