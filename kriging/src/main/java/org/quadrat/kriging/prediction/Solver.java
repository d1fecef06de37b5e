package org.quadrat.kriging.prediction;

import java.util.List;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;

/** A way of solving the kriging equations. Means are predictions of the least-squares residual. */
interface Solver {
    /** Fills in the targets' means and variances. */
    List<Notice> predict(Targets targets, Execution execution);

    /** Predicts each observation from the others. One that the others cannot predict gets a variance of NaN. */
    List<Notice> leaveOneOut(Targets observations, Execution execution);

    /** Like {@link #leaveOneOut}, but predicts each observation from those of the other folds only. */
    List<Notice> leaveFoldsOut(Targets observations, Groups folds, Execution execution);
}
