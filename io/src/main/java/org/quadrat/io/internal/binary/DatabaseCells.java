package org.quadrat.io.internal.binary;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Blob;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.core.internal.Text;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.rows.LostDigits;

/** Turns the values of a database's rows into cells, and remembers what the user should know about them. */
public final class DatabaseCells {
    private final Path file;
    private final List<String> names;
    private final Optional<Charset> declared;
    private final LostDigits digits = new LostDigits();
    private final Set<String> binary = new LinkedHashSet<>();

    public DatabaseCells(Path file, List<String> names, ReadOptions options) {
        this.file = file;
        this.names = names;
        this.declared = options.encoding();
    }

    /** The column is counted from 0. Bytes are text if they can be: older writers do not mark their text as such. */
    public String cell(int column, @Nullable Object value) throws SQLException {
        if (value instanceof Blob blob) {
            return cell(column, blob.length() == 0 ? "" : blob.getBytes(1, (int) blob.length()));
        }
        if (value instanceof byte[] bytes) {
            return StoredValues.text(bytes, StandardCharsets.UTF_8)
                    .or(() -> declared.flatMap(encoding -> StoredValues.text(bytes, encoding)))
                    .orElseGet(() -> {
                        binary.add(names.get(column));
                        return StoredValues.hexadecimal(bytes);
                    });
        }
        return digits.cell(column, value);
    }

    public List<Notice> notices() {
        List<Notice> notices = new ArrayList<>(digits.notices(file, names));
        if (!binary.isEmpty()) {
            notices.add(Notice.warning(file + ": bytes in " + Text.list(binary)
                    + " are not UTF-8 text, and are given in hexadecimal. If they are text, name its encoding."));
        }
        return notices;
    }
}
