package org.quadrat.core.work;

/** Hears how far long work has come. Calls may come from any thread. */
@FunctionalInterface
public interface Progress {
    /** Ignores all news. */
    Progress NONE = (step, done, total) -> {};

    /** Says that {@code done} of the {@code total} pieces of a step are finished. */
    void update(String step, long done, long total);
}
