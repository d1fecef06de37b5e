package org.quadrat.core;

/** Something that the reader of a result should know about how it was reached. */
public record Notice(Kind kind, String text) {
    /** How much attention a notice needs. */
    public enum Kind {
        /** Something that needs attention: a dropped row, a fallback that costs precision, or a doubt about the result. */
        WARNING,
        /** A routine note: an approximation, or a case that the method handles in its normal working. */
        APPROXIMATION
    }

    public static Notice warning(String text) {
        return new Notice(Kind.WARNING, text);
    }

    public static Notice approximation(String text) {
        return new Notice(Kind.APPROXIMATION, text);
    }

    @Override
    public String toString() {
        return (kind == Kind.WARNING ? "Warning: " : "Note: ") + text;
    }
}
