package org.quadrat.sampling.allocation;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.Notice;

/**
 * The clusters and households that a round needs.
 *
 * @param leastPossibleCost what even a fractional allocation would cost; the distance to it bounds the loss by rounding
 */
public record RoundSize(
        List<StratumSize> strata, List<Expectation> targets, double leastPossibleCost, List<Notice> notices) {
    public RoundSize {
        strata = List.copyOf(strata);
        targets = List.copyOf(targets);
        notices = List.copyOf(notices);
    }

    /** One stratum's sample, and the design effect foreseen there for each variable. */
    public record StratumSize(
            String label, double populationSize, int clusters, Fieldwork fieldwork, Map<String, Double> designEffects) {
        public StratumSize {
            designEffects = Collections.unmodifiableMap(new LinkedHashMap<>(designEffects));
        }

        /** The number to select. */
        public long households() {
            return (long) clusters * fieldwork.households();
        }

        public double expectedRespondents() {
            return clusters * fieldwork.respondents();
        }

        public double cost() {
            return clusters * fieldwork.costOfACluster();
        }
    }

    /** A target, and the CV that the allocation should give. */
    public record Expectation(PrecisionTarget target, double cv) {}

    public long clusters() {
        return strata.stream().mapToLong(StratumSize::clusters).sum();
    }

    public long households() {
        return strata.stream().mapToLong(StratumSize::households).sum();
    }

    public double cost() {
        return strata.stream().mapToDouble(StratumSize::cost).sum();
    }
}
