package org.quadrat.design.evaluation;

import java.io.Serializable;
import org.quadrat.core.work.RandomStreams;

/**
 * A design of your own, as a rule that can be applied to any frame. A study applies it to each of its simulated frames,
 * from several threads at once. On a cluster the rule is sent to the executors, so all that it captures must be
 * serializable; the scheme that it returns need not be.
 */
@FunctionalInterface
public interface Designer extends Serializable {
    /**
     * Prepares the design for one frame.
     *
     * @param setting what is known about the frame before the survey, which never includes the true values
     * @param random the only source of randomness, as for the search for strata
     * @return a design from {@link PreparedDesign#of}, with the setting's sample size and the same label on every frame
     */
    PreparedDesign prepare(Setting setting, RandomStreams random);
}
