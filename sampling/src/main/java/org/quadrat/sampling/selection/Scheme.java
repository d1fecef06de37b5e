package org.quadrat.sampling.selection;

import org.quadrat.core.work.RandomStreams;

/**
 * A way of sampling one frame, prepared so that it can be drawn many times.
 *
 * <p>To add a scheme, implement {@link #draw} and return a {@link Sample#of(int[], double[]) Sample}. A scheme must be
 * safe to use from several threads. To be evaluated on a cluster, it must also be {@link java.io.Serializable}.
 */
public interface Scheme {
    /**
     * Draws one sample.
     *
     * @param random the only source of randomness, so that the same stream always gives the same sample
     */
    Sample draw(RandomStreams random);
}
