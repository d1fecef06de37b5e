package org.quadrat.design.evaluation;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.sampling.fieldwork.SamplingFrame;

/** The map of a comparison, made from earlier observations, with guards against the truth leaking into it. */
record PriorMap(PriorRound prior, Formula formula, MapMaker maker, ErrorCovariance.Kind covariance) {
    CheckedMap map(
            SamplingFrame blind, Column hidden, RandomStreams random, Execution execution, List<Notice> notices) {
        String truth = hidden.name().strip();
        if (formula.predictorColumns().stream().anyMatch(name -> name.strip().equalsIgnoreCase(truth))) {
            throw new InputException("The formula uses " + Text.quote(truth)
                    + " as a predictor, but a design cannot know the true values. Leave it out.");
        }
        if (prior.table().has(truth) && prior.table().column(truth).isMostlyNumeric()) {
            warnOfOverlap(truth, hidden.numbers(), blind.requireLocations(), notices);
        }
        CheckedMap map = (covariance.needsRange() ? maker.needingSill() : maker)
                .with(execution)
                .map(blind, prior, formula, random);
        notices.addAll(map.notices());
        return map;
    }

    private void warnOfOverlap(String truth, double[] now, Locations locations, List<Notice> notices) {
        KnownPlaces places = prior.places();
        double[] before = Vectors.select(prior.table().column(truth).numbersOrNaN(), places.rows());
        Set<List<Double>> seen = IntStream.range(0, before.length)
                .mapToObj(
                        i -> List.of(places.locations().x(i), places.locations().y(i), before[i]))
                .collect(Collectors.toSet());
        long shared = IntStream.range(0, now.length)
                .filter(i -> seen.contains(List.of(locations.x(i), locations.y(i), now[i])))
                .count();
        if (shared > 0) {
            notices.add(
                    Notice.warning(
                            "The prior observations include " + Text.count(shared, "frame unit") + " ("
                                    + Text.percent((double) shared / now.length) + ") with the same value of " + truth
                                    + ". A real last round would be older, so designs that use it look somewhat better here than they would be."));
        }
    }
}
