package org.quadrat.smallarea.internal.census;

import java.util.HashMap;
import java.util.Map;

/** Counts how often each key has been seen, in 10 to 15 bytes for each distinct key. */
final class CopyCounter {
    /**
     * A key's low byte chooses one of 256 hash tables. Within a table that byte is redundant, so it stores the count
     * instead. An entry of 0 is an empty slot, and counts beyond 255 continue in a map.
     */
    private static final int LOW_BYTE = 0xff;

    private final long[][] tables = new long[LOW_BYTE + 1][16];
    private final int[] sizes = new int[LOW_BYTE + 1];
    private final Map<Long, Long> largeCounts = new HashMap<>();
    private long slots;

    /** Counts a key, and returns how often it was seen before. The key must be a well-mixed hash. */
    long next(long key) {
        int which = (int) key & LOW_BYTE;
        if (sizes[which] >= 0.8 * tables[which].length) {
            grow(which);
        }
        long[] table = tables[which];
        int slot = slotOf(key, table);
        long seen = table[slot] & LOW_BYTE;
        if (seen == LOW_BYTE) {
            return seen + largeCounts.merge(key, 1L, Long::sum) - 1;
        }
        sizes[which] += seen == 0 ? 1 : 0;
        table[slot] = key - which + seen + 1;
        return seen;
    }

    double bytes() {
        return 8.0 * slots;
    }

    private static int slotOf(long key, long[] table) {
        int slot = (int) (((key >>> 32) * table.length) >>> 32);
        while (table[slot] != 0 && table[slot] >>> 8 != key >>> 8) {
            slot = slot + 1 == table.length ? 0 : slot + 1;
        }
        return slot;
    }

    private void grow(int which) {
        long[] larger = new long[tables[which].length * 3 / 2];
        for (long entry : tables[which]) {
            if (entry != 0) {
                larger[slotOf(entry, larger)] = entry;
            }
        }
        slots += larger.length - tables[which].length;
        tables[which] = larger;
    }
}
