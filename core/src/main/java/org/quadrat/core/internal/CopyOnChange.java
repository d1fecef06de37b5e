package org.quadrat.core.internal;

import java.util.function.Consumer;

/**
 * The base of a method with many options. Each {@code with...} method changes a fresh copy, so that the objects which
 * callers hold never change.
 */
public abstract class CopyOnChange<T extends CopyOnChange<T>> implements Cloneable {
    protected CopyOnChange() {}

    /** A shallow copy of this object, with the change made to it. */
    @SuppressWarnings("unchecked")
    protected final T changed(Consumer<T> change) {
        try {
            T copy = (T) clone();
            change.accept(copy);
            return copy;
        } catch (CloneNotSupportedException impossible) {
            throw new IllegalStateException("This class is cloneable", impossible);
        }
    }
}
