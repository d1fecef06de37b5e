package org.quadrat.core.table;

import java.util.List;
import java.util.Map;
import org.quadrat.core.internal.Internal;

/**
 * What is known of a column besides its cells.
 *
 * @param title the variable's label, such as "Monthly income"; empty if it has none
 * @param valueLabels all the labels that its file gives to codes, even to codes that no row has
 * @param order the levels of a factor that is stored as text, of which the first is the reference; empty for any other column
 */
@Internal
public record Codebook(String title, Kind kind, Map<Double, String> valueLabels, List<String> order) {
    public static final Codebook NONE = new Codebook("", Kind.UNSTATED, Map.of(), List.of());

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
        order = List.copyOf(order);
    }

    public Codebook titled(String text) {
        return new Codebook(text.strip(), kind, valueLabels, order);
    }

    public Codebook holding(Kind known) {
        return new Codebook(title, known, valueLabels, order);
    }

    public Codebook labelled(Map<Double, String> labels) {
        return new Codebook(title, kind, labels, order);
    }

    public Codebook ordered(List<String> levels) {
        return new Codebook(
                title, kind, valueLabels, levels.stream().map(NumberText::trim).toList());
    }

    /** Whether the levels were put in order by the user, so that the first is the reference. */
    public boolean isFactor() {
        return kind == Kind.FACTOR || !order.isEmpty();
    }
}
