package org.quadrat.smallarea.internal.census;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CopyCounterTest {
    @Test
    void countsAsAMapDoesThroughGrowthAndBeyondAByte() {
        Random random = new Random(1);
        long[] keys = random.longs(50_000).toArray();
        keys[0] = 0;
        keys[1] = -1;
        keys[2] = 1;
        CopyCounter counter = new CopyCounter();
        Map<Long, Long> slow = new HashMap<>();
        for (int i = 0; i < 200_000; i++) {
            long key = keys[random.nextInt(i % 2 == 0 ? keys.length : 20)];
            assertThat(counter.next(key)).isEqualTo(slow.merge(key, 1L, Long::sum) - 1);
        }
        assertThat(counter.bytes() / slow.size()).isBetween(8.0, 15.0);
    }
}
