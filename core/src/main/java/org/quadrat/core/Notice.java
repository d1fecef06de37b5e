package org.quadrat.core;

/** Something that the reader of a result should know about how it was reached. */
public record Notice(Kind kind, String text) {
    /** How much attention a notice needs. */
    public enum Kind {
        /** A fallback, a dropped row, or a doubt about the result. */
        WARNING,
        /** An approximation that is part of the method's normal working. */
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
