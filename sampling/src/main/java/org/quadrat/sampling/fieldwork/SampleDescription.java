package org.quadrat.sampling.fieldwork;

import java.util.Optional;
import java.util.function.IntPredicate;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.internal.returns.SampledUnits;

/** Says how a table of returned rows was sampled: by a stored {@link DrawnDesign}, or by its own {@link DesignColumns}. */
public sealed interface SampleDescription permits DrawnDesign, DesignColumns {

    /**
     * Joins the design to the rows that came back from the field.
     *
     * @param responded which rows of the table hold a response
     * @param classes within which the respondents' weights are raised. If empty, a stored design uses its strata, and a
     *     design from columns keeps every row and changes no weight
     * @param lonely what to do about a stratum with one cluster
     * @deprecated it is a step within {@code SurveyEstimator}. To get a round's weights, use {@code Weighter}
     */
    @Deprecated(since = "0.3.0")
    ReturnedSample match(Table returns, IntPredicate responded, Optional<ResponseClasses> classes, LonelyPolicy lonely);

    /** Finds the row that speaks for each sampled unit. The tests are on rows, and tell which households need a substitute. */
    @Internal
    SampledUnits unitsIn(Table returns, IntPredicate responded, IntPredicate ineligible);
}
