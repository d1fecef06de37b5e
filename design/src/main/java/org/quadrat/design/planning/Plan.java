package org.quadrat.design.planning;

import java.util.List;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.design.stratification.Stratification;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.Selection;

/**
 * Strata and an allocation for a whole frame, ready to be drawn.
 *
 * @param allocation over the strata of all domains; its standard error is that of the overall mean
 * @param domains each domain's own part; one, labelled "all", if the frame was not divided
 */
public record Plan(Predictions map, Groups strata, Allocation allocation, List<Domain> domains, List<Notice> notices)
        implements Tabular {
    public Plan {
        domains = List.copyOf(domains);
        notices = List.copyOf(notices);
    }

    /**
     * One domain's design.
     *
     * @param trials what each number of strata was expected to give; empty if the number was fixed
     */
    public record Domain(String label, Stratification stratification, Allocation allocation, List<Trial> trials) {
        public Domain {
            trials = List.copyOf(trials);
        }
    }

    /** The sample size and standard error with a given number of strata, from a quick search. */
    public record Trial(int strata, int n, double standardError) {}

    /**
     * Returns the OSPATS objective over the whole frame: the domains' {@link Stratification#objective}, weighted by
     * size.
     */
    public double objective() {
        return domains.stream()
                        .mapToDouble(
                                domain -> domain.stratification.objective() * domain.stratification.populationSize())
                        .sum()
                / map.size();
    }

    /** Returns the scheme that draws the allocation by simple random sampling within strata. */
    public Scheme simpleRandom() {
        return Selection.simpleRandom().scheme(allocation);
    }

    /**
     * Returns the scheme that draws the allocation by the local pivotal method, spread over place and prediction within
     * strata.
     */
    public Scheme pivotal() {
        return Selection.pivotal(Spread.over(map.locations(), map.means(), strata))
                .scheme(allocation);
    }

    /** The allocation's table. */
    @Override
    public Table toTable() {
        return allocation.toTable();
    }

    /** Returns a row for each domain, with the columns {@code domain, size, strata, n, mean, standard_error, cv}. */
    public Table domainTable() {
        List<Allocation> parts = domains.stream().map(Domain::allocation).toList();
        return Table.ofRows("domains", parts.size())
                .with("domain", domains.stream().map(Domain::label).toList())
                .with(
                        "size",
                        parts.stream()
                                .mapToDouble(part -> (double) part.strata().populationSize())
                                .toArray())
                .with(
                        "strata",
                        parts.stream().mapToInt(part -> part.sizes().length).toArray())
                .with("n", parts.stream().mapToInt(Allocation::n).toArray())
                .withGaps(
                        "mean", parts.stream().map(part -> part.strata().mean()).toList())
                .with(
                        "standard_error",
                        parts.stream().mapToDouble(Allocation::standardError).toArray())
                .withGaps("cv", parts.stream().map(Allocation::cv).toList());
    }

    /**
     * Returns a row for each number of strata that was tried, with the columns
     * {@code domain, strata, n, standard_error}.
     */
    public Table trialTable() {
        List<Trial> trials =
                domains.stream().flatMap(domain -> domain.trials().stream()).toList();
        return Table.ofRows("trials", trials.size())
                .with(
                        "domain",
                        domains.stream()
                                .flatMap(domain -> domain.trials().stream().map(trial -> domain.label()))
                                .toList())
                .with("strata", trials.stream().mapToInt(Trial::strata).toArray())
                .with("n", trials.stream().mapToInt(Trial::n).toArray())
                .with(
                        "standard_error",
                        trials.stream().mapToDouble(Trial::standardError).toArray());
    }
}
