package org.quadrat.design.mapping;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.Predictions;

/** One variable's map of a frame, with the evidence on its errors that a promise rests on. */
public final class CheckedMap extends CopyOnChange<CheckedMap> {
    private final String quantity;
    private final CorrectedMap map;
    private String trend = "given";
    private String description = "the given map";
    private Optional<SpatialModel> model = Optional.empty();
    private Map<String, Double> shares = Map.of();
    private Optional<double[]> linearPredictions = Optional.empty();
    private Optional<PriorSample> prior = Optional.empty();
    private boolean heldOutClusters;
    private List<Notice> notices;

    private CheckedMap(String quantity, CorrectedMap map) {
        this.quantity = quantity;
        this.map = map;
        this.notices = map.notices();
    }

    /** A map of your own, with its cross-validation. The quantity names the variable in results. */
    public static CheckedMap of(String quantity, CorrectedMap map) {
        return new CheckedMap(quantity, map);
    }

    CheckedMap madeFrom(PriorSample sample, boolean byClusters, String words, List<Notice> told) {
        return changed(copy -> {
            copy.prior = Optional.of(sample);
            copy.heldOutClusters = byClusters;
            copy.description = words;
            copy.notices = List.copyOf(told);
        });
    }

    CheckedMap from(String usedTrend, Optional<SpatialModel> spatial, Map<String, Double> blend, double[] linear) {
        return changed(copy -> {
            copy.trend = usedTrend;
            copy.model = spatial;
            copy.shares = blend;
            copy.linearPredictions = Optional.of(linear);
        });
    }

    CheckedMap toldFirst(List<Notice> earlier) {
        return changed(copy -> copy.notices =
                Stream.concat(earlier.stream(), notices.stream()).distinct().toList());
    }

    /** The variable, on its original scale. */
    public String quantity() {
        return quantity;
    }

    /** The predictions, their cross-validation, and the correction of their variances. */
    public CorrectedMap corrected() {
        return map;
    }

    public Predictions predictions() {
        return map.predictions();
    }

    /** What was used in the end: {@code linear}, {@code forest}, {@code auto}, {@code mean} or {@code given}. */
    public String trend() {
        return trend;
    }

    /** The same in words, with the formula. */
    public String description() {
        return description;
    }

    /** The variogram, if the map used one. */
    public Optional<SpatialModel> model() {
        return model;
    }

    /** Each candidate's coefficient, if the map is a blend. */
    public Map<String, Double> shares() {
        return shares;
    }

    /** Whether cross-validation held out whole clusters of last round. */
    public boolean heldOutClusters() {
        return heldOutClusters;
    }

    /** The wanted form of covariance between errors, or independence if the map has no variogram to give it. */
    @Internal
    public ErrorCovariance errorCovariance(ErrorCovariance.Kind wanted) {
        return model.map(spatial -> ErrorCovariance.of(wanted, spatial.variogram()::practicalRange))
                .orElseGet(() -> predictions().isKriged() && wanted == ErrorCovariance.Kind.KRIGING
                        ? ErrorCovariance.kriging()
                        : ErrorCovariance.independent());
    }

    /** What the linear trend alone predicts, on the formula's scale. */
    @Internal
    public Optional<double[]> linearPredictions() {
        return linearPredictions;
    }

    Optional<PriorSample> prior() {
        return prior;
    }

    public List<Notice> notices() {
        return notices;
    }
}
