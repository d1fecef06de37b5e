package org.quadrat.core.internal;

import org.quadrat.core.Notice;

/** For matters that are routine up to a point. */
public final class Notices {
    private Notices() {}

    /** A warning if the matter needs attention, and otherwise a routine note. */
    public static Notice warningIf(boolean needsAttention, String text) {
        return needsAttention ? Notice.warning(text) : Notice.approximation(text);
    }
}
