package org.quadrat.results.areas;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.results.Boundaries;
import org.quadrat.results.Results;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.SmallAreaFigures;
import org.quadrat.smallarea.bayes.Posterior;

/** The results of a Bayesian small-area model. */
public final class BayesResults extends CopyOnChange<BayesResults> {
    private final Posterior posterior;
    private final String subject;
    private boolean counts;
    private boolean draws;
    private Optional<double[]> sizes = Optional.empty();
    private OptionalDouble threshold = OptionalDouble.empty();

    private BayesResults(Posterior posterior, String subject) {
        this.posterior = posterior;
        this.subject = subject;
    }

    /** The subject says in words what the response is. */
    public static BayesResults of(Posterior posterior, String subject) {
        return new BayesResults(posterior, subject);
    }

    /** For a Poisson or binomial response: the estimates are expected counts, and the table gains their {@code rate}. */
    public BayesResults asCounts() {
        return changed(copy -> copy.counts = true);
    }

    /** Adds {@code exceedance}: the probability that an area's value, or for counts its rate, is above this. */
    public BayesResults withExceedance(double value) {
        return changed(copy -> copy.threshold = OptionalDouble.of(value));
    }

    /** Adds each area's {@code total}, which is its estimate times its number of units, and {@code total_mse}. */
    public BayesResults withTotals(double[] areaSizes) {
        return changed(copy -> copy.sizes = Optional.of(areaSizes.clone()));
    }

    /** Adds the kept draws, as {@code draws.csv}. */
    public BayesResults withDraws() {
        return changed(copy -> copy.draws = true);
    }

    /** {@code estimates.csv}, {@code parameters.csv} and a report, with maps if boundaries are given. */
    public Results toResults(Optional<Boundaries> boundaries) {
        AreaEstimates estimates =
                sizes.map(posterior.estimates()::withEmptyAreas).orElse(posterior.estimates());
        List<AreaEstimate> areas = estimates.areas();
        Table table = sizes.map(estimates::toTableWithTotals).orElseGet(estimates::toTable);
        table = counts
                ? table.withGaps(
                        "rate",
                        Vectors.of(
                                areas.size(),
                                d -> areas.get(d).estimate()
                                        / posterior.exposures().get(d)))
                : table;
        table = threshold.isPresent() ? table.with("exceedance", posterior.exceedance(threshold.getAsDouble())) : table;
        Results results = SmallAreaReport.of(
                        new SmallAreaFigures(
                                (counts ? "expected " : "") + subject, estimates, table, estimates.notices()),
                        boundaries)
                .add("parameters.csv", posterior.parameterTable())
                .summarise(
                        "max_rhat",
                        posterior.worst().rhat(),
                        "min_ess",
                        posterior.worst().effectiveSize(),
                        "chains",
                        posterior.chains(),
                        "iterations",
                        posterior.iterations(),
                        "dic",
                        posterior.dic(),
                        "waic",
                        posterior.waic());
        BayesReport.chains(results.report(), posterior);
        return draws ? results.add("draws.csv", BayesReport.draws(posterior)) : results;
    }
}
