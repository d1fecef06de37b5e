package org.quadrat.io.internal.geotiff;

import java.math.BigInteger;
import java.util.function.LongPredicate;

/**
 * The kind of number that an image's cells hold. A sample travels as its bits, in a long, so that none is rounded.
 *
 * @param format TIFF's code: 1 for unsigned whole numbers, 2 for signed ones, and 3 for floating point
 */
record SampleType(int format, int bits) {
    private static final int SIGNED = 2;
    private static final int FLOATING = 3;

    boolean isFloating() {
        return format == FLOATING;
    }

    boolean isKnown() {
        return isFloating()
                ? bits == 16 || bits == 32 || bits == 64
                : format >= 1 && format <= 4 && ((bits >= 1 && bits <= 32 && bits != 24) || bits == 64);
    }

    private long signed(long sample) {
        return format == SIGNED ? sample << (64 - bits) >> (64 - bits) : sample;
    }

    double value(long sample) {
        if (!isFloating()) {
            return format != SIGNED && sample < 0 ? 0x1p64 + (double) sample : (double) signed(sample);
        }
        return bits == 64
                ? Double.longBitsToDouble(sample)
                : bits == 32 ? Float.intBitsToFloat((int) sample) : half((int) sample);
    }

    private static double half(int sample) {
        int exponent = (sample >> 10) & 31;
        int fraction = sample & 1023;
        double size = exponent == 31
                ? Double.NaN
                : Math.scalb(exponent == 0 ? 2.0 * fraction : 1024.0 + fraction, exponent - 25);
        return sample >= 0x8000 ? -size : size;
    }

    /** As {@link #value}, but single precision gives the short decimal that was meant: 0.1, not 0.10000000149. */
    double shortValue(long sample) {
        double value = value(sample);
        return isFloating() && bits == 32 && value != Math.rint(value)
                ? Double.parseDouble(Float.toString((float) value))
                : value;
    }

    /** A whole number's digits. */
    String text(long sample) {
        return format == SIGNED ? Long.toString(signed(sample)) : Long.toUnsignedString(sample);
    }

    /** Tells the samples that hold no value, given the text of the no-data value, which may be empty. */
    LongPredicate missing(String noData) {
        double code = RasterNotes.number(noData, Double.NaN);
        if (isFloating()) {
            double stored = bits == 32 ? (float) code : code;
            return sample -> {
                double value = value(sample);
                // Some writers round a type's extreme value in the tag, as to -3.40282e+38.
                return !Double.isFinite(value)
                        || value == stored
                        || (Math.abs(code) > 1e38 && Math.abs(value / code - 1) < 1e-4);
            };
        }
        if (bits == 64 && noData.strip().matches("-?\\d{1,20}")) {
            long exact = new BigInteger(noData.strip()).longValue();
            return sample -> sample == exact;
        }
        return sample -> value(sample) == code;
    }
}
