package org.quadrat.design.evaluation;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.Predictions;

/** The map of a comparison, made from earlier observations, with guards against the truth leaking into it. */
record PriorMap(Table earlier, Observations observations, Mapper mapper, ErrorCovariance.Kind covariance) {
    SpatialModel fit(Table blind, Column hidden, Locations locations, Execution execution, List<Notice> notices) {
        String truth = hidden.name().strip();
        if (observations.formula().predictorColumns().stream()
                .anyMatch(name -> name.strip().equalsIgnoreCase(truth))) {
            throw new InputException("The formula uses " + Text.quote(truth)
                    + " as a predictor, but a design cannot know the true values. Leave it out.");
        }
        observations.regression().predictorsFor(blind);
        if (earlier.has(truth) && earlier.column(truth).isMostlyNumeric()) {
            warnOfOverlap(truth, hidden.numbers(), locations, notices);
        }
        SpatialModel model = (covariance.needsRange() ? mapper.needingSill() : mapper)
                .with(execution)
                .fit(observations);
        notices.addAll(model.notices());
        return model;
    }

    GeneralisedDistance distance(SpatialModel model, Table blind, Locations locations, List<Notice> notices) {
        Predictions map =
                CorrectedMap.of(observations, model.kriging(), blind, locations).predictions();
        notices.addAll(map.notices());
        return GeneralisedDistance.of(map, ErrorCovariance.of(covariance, model.variogram()::practicalRange));
    }

    private void warnOfOverlap(String truth, double[] now, Locations locations, List<Notice> notices) {
        double[] before = earlier.column(truth).numbersOrNaN();
        Set<List<Double>> seen = IntStream.range(0, before.length)
                .mapToObj(i -> List.of(
                        observations.locations().x(i), observations.locations().y(i), before[i]))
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
