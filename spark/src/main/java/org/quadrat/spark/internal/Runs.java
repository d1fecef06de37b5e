package org.quadrat.spark.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.apache.commons.collections4.iterators.PeekingIterator;

/** Cuts a partition into runs of neighbouring items, and holds only one run in memory. */
final class Runs {
    private Runs() {}

    /**
     * Applies a function to each run of consecutive items with the same key, and returns all its results lazily. A run
     * is cut after {@code most} items.
     */
    static <T, R> Iterator<R> flatMap(
            Iterator<T> items, Function<T, Object> keyOf, int most, Function<List<T>, List<R>> function) {
        PeekingIterator<T> rest = PeekingIterator.peekingIterator(items);
        return new Iterator<>() {
            private Iterator<R> results = Collections.emptyIterator();

            @Override
            public boolean hasNext() {
                while (!results.hasNext() && rest.hasNext()) {
                    Object key = keyOf.apply(rest.peek());
                    List<T> run = new ArrayList<>();
                    while (run.size() < most
                            && rest.hasNext()
                            && keyOf.apply(rest.peek()).equals(key)) {
                        run.add(rest.next());
                    }
                    results = function.apply(run).iterator();
                }
                return results.hasNext();
            }

            @Override
            public R next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                return results.next();
            }
        };
    }
}
