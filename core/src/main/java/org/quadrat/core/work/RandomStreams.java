package org.quadrat.core.work;

import java.io.Serializable;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;

/**
 * A tree of independent random streams that grows from one seed. It has no state: the same path from the same seed
 * always gives the same numbers. To draw a second sample, pass {@code random.stream(1)}.
 */
public final class RandomStreams implements Serializable {
    private static final long serialVersionUID = 1L;

    private final long key;

    private RandomStreams(long key) {
        this.key = key;
    }

    public static RandomStreams of(long seed) {
        return new RandomStreams(mix(seed));
    }

    /** The stream of a numbered piece of work, such as a replicate. */
    public RandomStreams stream(long index) {
        return new RandomStreams(mix(key ^ mix(~index)));
    }

    /** The stream of a named purpose or place, such as a stratum. */
    public RandomStreams stream(String name) {
        long hash = key;
        for (int i = 0; i < name.length(); i++) {
            hash = mix(hash + name.charAt(i));
        }
        return new RandomStreams(mix(hash ^ name.length()));
    }

    /** A new xoshiro256++ generator at the start of this stream. */
    public UniformRandomProvider generator() {
        SplitMix64 seeds = new SplitMix64(key);
        return new XoShiRo256PlusPlus(seeds.nextLong(), seeds.nextLong(), seeds.nextLong(), seeds.nextLong());
    }

    private static long mix(long value) {
        return new SplitMix64(value).nextLong();
    }
}
