package org.quadrat.smallarea;

/**
 * One test of a fitted model against its own data.
 *
 * @param subject what was tested, in a few words
 * @param text what was found and, unless the check passed, what to do about it
 */
public record Check(String subject, Outcome outcome, String text) {
    /** What a check did to the figures. */
    public enum Outcome {
        /** It found nothing wrong. */
        PASSED,
        /** It found a flaw that is too slight to change a figure. */
        CAUTION,
        /** It found more error than the model states, and added that to the MSEs. */
        MSE_RAISED,
        /** It took the mark {@code publishable} from some or all of the figures. */
        WITHDRAWN
    }

    /** Returns whether the check raised the MSEs or withdrew a mark. */
    public boolean failed() {
        return outcome == Outcome.MSE_RAISED || outcome == Outcome.WITHDRAWN;
    }
}
