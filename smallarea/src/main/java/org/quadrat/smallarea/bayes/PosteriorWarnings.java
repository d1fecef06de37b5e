package org.quadrat.smallarea.bayes;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** Finds the faults that a posterior can have even though its chains agree. */
final class PosteriorWarnings {
    private static final double MOST_PRIOR_SHARE = 0.2;

    private PosteriorWarnings() {}

    /**
     * Warns of each variance that owes much to its prior. An inverse gamma's scale is in the response's squared units,
     * so a prior that is vague for incomes can be very informative for shares.
     */
    static List<Notice> onPrior(
            VariancePrior prior, List<Posterior.Draws> parameters, List<RandomEffect> effects, int observations) {
        Map<String, Integer> counts = new HashMap<>(Map.of("unit_variance", observations));
        effects.forEach(effect -> counts.put(effect.name + "_variance", effect.rank()));
        List<Notice> notices = new ArrayList<>();
        for (Posterior.Draws draws : parameters) {
            Integer count = counts.get(draws.name());
            double share = count == null ? 0 : prior.share(draws.values(), count);
            if (share > MOST_PRIOR_SHARE) {
                notices.add(
                        Notice.warning(
                                "About " + Text.percent(share) + " of " + draws.name()
                                        + " comes from the prior's scale, not from the data. Compare with a half-Cauchy prior, or put a small response in smaller units."));
            }
        }
        return notices;
    }

    /**
     * Warns of areas whose posterior has a very long tail. With few areas, the exponential of a linear predictor can
     * have no finite mean, which diagnostics that are based on ranks cannot detect.
     */
    static List<Notice> onTails(List<Posterior.Draws> areas) {
        List<String> wild = areas.stream()
                .filter(area -> isDominated(area.values()))
                .map(Posterior.Draws::name)
                .toList();
        return wild.isEmpty()
                ? List.of()
                : List.of(
                        Notice.warning(
                                "The posterior of " + Text.list(wild)
                                        + " has so long a tail that its mean and variance change with the seed. Use the interval, or a firmer prior."));
    }

    /** Returns whether the greatest draw alone makes up over a quarter of the variance. */
    private static boolean isDominated(double[] draws) {
        return draws.length > 1000
                && Vectors.square(Vectors.max(draws) - Vectors.mean(draws))
                        > 0.25 * draws.length * Vectors.variance(draws);
    }
}
