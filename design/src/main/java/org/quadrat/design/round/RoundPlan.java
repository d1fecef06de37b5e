package org.quadrat.design.round;

import java.util.List;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.SelectionMethod;

/**
 * A design that is ready to be drawn, of either kind.
 *
 * @param strata each row's stratum
 * @param allowance the share by which standard errors were raised when the sample was sized for them
 */
record RoundPlan(
        Groups strata,
        Allocation allocation,
        Scheme scheme,
        SelectionMethod selection,
        Promise promise,
        double allowance,
        List<Notice> notices) {
    /** Draws the sample, by the scheme as it is given any other surveys, from the frame plus {@code pred, var, stratum}, and {@code pred_2, var_2} and so on for further variables. */
    DrawnSample draw(Scheme given, SamplingFrame frame, List<CheckedMap> maps, long seed) {
        Table columns = Columns.forRowsOf(frame.table());
        for (int k = 0; k < maps.size(); k++) {
            columns = columns.sharing(
                            "pred" + suffix(k), maps.get(k).predictions().meansInPlace())
                    .sharing("var" + suffix(k), maps.get(k).predictions().variancesInPlace());
            columns = k == 0 ? columns.sharing("stratum", strata) : columns;
        }
        return DrawnSample.of(
                        frame.extended(columns, notices::add),
                        given.draw(RandomStreams.of(seed)),
                        Text.label(selection),
                        seed)
                .described("expected_standard_error", promise.standardError());
    }

    /** What follows {@code pred} and {@code var} in the names of a variable's columns. */
    static String suffix(int variable) {
        return variable == 0 ? "" : "_" + (variable + 1);
    }
}
