package org.quadrat.core.table;

import java.util.Map;
import org.quadrat.core.internal.Internal;

/**
 * What is known of a column besides its cells.
 *
 * @param title the variable's label, such as "Monthly income"; empty if it has none
 * @param valueLabels all the labels that its file gives to codes, even to codes that no row has
 */
@Internal
public record Codebook(String title, Kind kind, Map<Double, String> valueLabels) {
    public static final Codebook NONE = new Codebook("", Kind.UNSTATED, Map.of());

    /** What a column is known to hold, whatever its cells look like. */
    public enum Kind {
        UNSTATED,
        /** Numbers, though they may be written with leading zeros. */
        NUMBERS,
        /** Categories whose first level is the reference, as in a factor of R. */
        FACTOR,
        /** FALSE and TRUE, whose mean is a share. */
        LOGICAL
    }

    public Codebook {
        valueLabels = Map.copyOf(valueLabels);
    }

    public Codebook titled(String text) {
        return new Codebook(text.strip(), kind, valueLabels);
    }

    public Codebook holding(Kind known) {
        return new Codebook(title, known, valueLabels);
    }

    public Codebook labelled(Map<Double, String> labels) {
        return new Codebook(title, kind, labels);
    }
}
