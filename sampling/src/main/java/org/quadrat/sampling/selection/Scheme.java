package org.quadrat.sampling.selection;

import org.quadrat.core.work.RandomStreams;

/** A way of sampling one frame, prepared so that it can be drawn many times. Safe to use from several threads. */
public interface Scheme {
    Sample draw(RandomStreams random);
}
