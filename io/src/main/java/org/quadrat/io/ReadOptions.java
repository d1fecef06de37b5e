package org.quadrat.io;

import java.nio.charset.Charset;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.table.DecimalMark;

/** What settles a file's ambiguities. By default everything is detected, and what cannot be is refused. */
public final class ReadOptions {
    private static final ReadOptions DETECT = new ReadOptions(null, null);

    private final @Nullable Charset encoding;
    private final @Nullable DecimalMark decimalMark;

    private ReadOptions(@Nullable Charset encoding, @Nullable DecimalMark decimalMark) {
        this.encoding = encoding;
        this.decimalMark = decimalMark;
    }

    public static ReadOptions detect() {
        return DETECT;
    }

    /** The encoding of text that is not Unicode, such as windows-1256. */
    public ReadOptions withEncoding(Charset charset) {
        return new ReadOptions(charset, decimalMark);
    }

    public ReadOptions withDecimalMark(DecimalMark mark) {
        return new ReadOptions(encoding, mark);
    }

    public Optional<Charset> encoding() {
        return Optional.ofNullable(encoding);
    }

    public Optional<DecimalMark> decimalMark() {
        return Optional.ofNullable(decimalMark);
    }
}
