package org.quadrat.io.internal.sas;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.quadrat.io.internal.binary.StoredText;

/** A column of a SAS table: where it lies in a row, and how its numbers are written. */
record SasVariable(String name, String title, boolean numeric, int start, int width, DoubleFunction<String> format) {
    /** The function converts a number's stored bytes, which may be fewer than eight. */
    String cell(byte[] row, StoredText text, ToDoubleFunction<byte[]> number) {
        byte[] stored = Arrays.copyOfRange(row, start, start + width);
        return numeric ? format.apply(number.applyAsDouble(stored)) : text.decode(stored);
    }
}
