package org.quadrat.design.mapping;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.Predictions;

/** One variable's map of a frame, with the evidence on its errors that a promise rests on. */
public final class CheckedMap extends CopyOnChange<CheckedMap> {
    /** A map on another machine differs by less than this share. */
    private static final double SAME_MAP = 1e-6;

    /** A model matrix is made for so many rows at a time. */
    private static final int BLOCK = 100_000;

    private final String quantity;
    private CorrectedMap map;
    private String trend = "given";
    private String description = "the given map";
    private Optional<SpatialModel> model = Optional.empty();
    private Map<String, Double> shares = Map.of();
    private Optional<double[]> linearPredictions = Optional.empty();
    private Optional<PriorSample> prior = Optional.empty();
    private Optional<PriorRound> lastRound = Optional.empty();
    private Optional<Function<int[], Predictors>> covariates = Optional.empty();
    private Optional<Function<CheckedMap, StoredMap>> storing = Optional.empty();
    private boolean heldOutClusters;
    private Release release = Release.CURRENT;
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

    CheckedMap madeFrom(PriorSample sample, boolean byClusters, Release rules, String words, List<Notice> told) {
        return changed(copy -> {
            copy.prior = Optional.of(sample);
            copy.heldOutClusters = byClusters;
            copy.release = rules;
            copy.description = words;
            copy.notices = List.copyOf(told);
        });
    }

    CheckedMap withCovariates(Function<int[], Predictors> ofRows) {
        return changed(copy -> copy.covariates = Optional.of(ofRows));
    }

    CheckedMap madeAs(MapOrigin origin, StoredMap.Covariates used) {
        return changed(copy -> copy.storing = Optional.of(made -> StoredMap.of(made, origin, used)));
    }

    /** This map as a later design can take it, unless the map is your own. */
    @Internal
    public Optional<Supplier<StoredMap>> toStore() {
        return storing.map(store -> () -> store.apply(this));
    }

    CheckedMap after(PriorRound round) {
        return changed(copy -> copy.lastRound = Optional.of(round));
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

    /**
     * For a replay: the stored predictions and variances in place of these, if they agree to rounding. All that follows from a map is
     * then the same to the last digit. Otherwise the map stays as it is, with a warning.
     */
    @Internal
    public CheckedMap asStored(double[] means, double[] variances) {
        double[] ownMeans = predictions().means();
        double[] ownVariances = predictions().variances();
        if (Arrays.equals(means, ownMeans) && Arrays.equals(variances, ownVariances)) {
            return this;
        }
        int unlike = means.length != ownMeans.length
                ? ownMeans.length
                : Vectors.where(
                                means.length,
                                unit -> !(Math.abs(means[unit] - ownMeans[unit])
                                                <= SAME_MAP * (Math.abs(ownMeans[unit]) + Math.sqrt(ownVariances[unit]))
                                        && Math.abs(variances[unit] - ownVariances[unit])
                                                <= SAME_MAP * ownVariances[unit]))
                        .length;
        if (unlike > 0) {
            return toldFirst(List.of(Notice.warning("The map of " + quantity
                    + " differs from the stored one by more than rounding, for " + Text.count(unlike, "unit") + ".")));
        }
        return changed(copy -> copy.map = new CorrectedMap(
                        predictions().withValues(means, variances, predictions().notices()),
                        map.validation(),
                        map.correction()))
                .toldFirst(
                        List.of(
                                Notice.approximation(
                                        "The map of " + quantity
                                                + " is the stored one to within a part in a million, and the sample was drawn from the stored one.")));
    }

    /** The release whose rules made the map, and by which a design from it goes. */
    @Internal
    public Release release() {
        return release;
    }

    /** The number of coefficients in the formula's trend. A map of your own counts as a constant and one covariate. */
    @Internal
    public int coefficientCount() {
        return prior.map(sample -> sample.all().regression().predictors().columnCount())
                .orElse(2);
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
                        : ErrorCovariance.independent())
                .knownTo(release.tie());
    }

    /** What the linear trend alone predicts, on the formula's scale. */
    @Internal
    public Optional<double[]> linearPredictions() {
        return linearPredictions;
    }

    Optional<PriorSample> prior() {
        return prior;
    }

    /** The whole of last round, unless the map is your own. */
    @Internal
    public Optional<PriorRound> lastRound() {
        return lastRound;
    }

    @Internal
    public Optional<HeldOutErrors> errors() {
        return prior.map(sample -> HeldOutErrors.of(map, sample));
    }

    /** The formula's columns but the intercept, for each row of the frame and with any gaps filled. */
    @Internal
    public Map<String, double[]> covariates() {
        Map<String, double[]> columns = new LinkedHashMap<>();
        int size = predictions().size();
        for (int next = 0; next < size && covariates.isPresent(); next += BLOCK) {
            int start = next;
            OtherOutcomes.columnsOf(covariates
                            .get()
                            .apply(IntStream.range(start, Math.min(size, start + BLOCK))
                                    .toArray()))
                    .forEach((name, values) -> System.arraycopy(
                            values, 0, columns.computeIfAbsent(name, any -> new double[size]), start, values.length));
        }
        return columns;
    }

    /** The columns that the formula's right-hand side reads. */
    @Internal
    public List<String> predictorColumns() {
        return prior.map(sample -> sample.all().formula().predictorColumns()).orElse(List.of());
    }

    public List<Notice> notices() {
        return notices;
    }
}
