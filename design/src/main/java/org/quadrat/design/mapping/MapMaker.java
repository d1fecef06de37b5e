package org.quadrat.design.mapping;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.design.planning.ErrorCorrection;
import org.quadrat.kriging.mapping.BlendedMap;
import org.quadrat.kriging.mapping.Folds;
import org.quadrat.kriging.mapping.LinearMap;
import org.quadrat.kriging.mapping.MapTrend;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.fieldwork.SamplingFrame;

/**
 * Predicts one variable for every unit of a frame, on its original scale, with error variances that cross-validation has
 * corrected.
 *
 * <p>A model that fails its checks against last round is not used. The next of these takes its place, with a warning:
 * the blend of kriging and forests; that blend without the covariates; last round's mean.
 */
public final class MapMaker extends CopyOnChange<MapMaker> {

    private Mapper mapper = Mapper.standard();
    private Optional<MapTrend> trend = Optional.empty();
    private Optional<Groups> clusters = Optional.empty();
    private Optional<double[]> households = Optional.empty();
    private Optional<EarlierMaps> earlier = Optional.empty();
    private Execution execution = Execution.standard();

    private MapMaker() {}

    public static MapMaker standard() {
        return new MapMaker();
    }

    /** How the variogram is found, and which observations are kriged from. */
    public MapMaker with(Mapper how) {
        return changed(copy -> copy.mapper = how);
    }

    /** By default the trend is {@link MapTrend#AUTO}, or linear if the variogram is given. */
    public MapMaker with(MapTrend how) {
        return changed(copy -> copy.trend = Optional.of(how));
    }

    public MapMaker with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /** See {@link Mapper#thorough}. */
    @Internal
    public MapMaker thorough() {
        return with(mapper.thorough());
    }

    /** Leaves the power variogram out of an automatic choice, for work that needs a range. */
    @Internal
    public MapMaker needingSill() {
        return with(mapper.needingSill());
    }

    /** The cluster of each frame unit, if it has any, and the number of households that each stands for. */
    @Internal
    public MapMaker forUnits(Optional<Groups> frameClusters, double[] counts) {
        return changed(copy -> {
            copy.clusters = frameClusters;
            copy.households = Optional.of(counts);
        });
    }

    /** Takes each map from an earlier design, and refuses if that had other data, formulas or settings. */
    @Internal
    public MapMaker reusing(EarlierMaps maps) {
        return changed(copy -> copy.earlier = Optional.of(maps));
    }

    /** The trend that is tried first. */
    public MapTrend trend() {
        return trend.orElse(mapper.hasVariogram() ? MapTrend.LINEAR : MapTrend.AUTO);
    }

    /**
     * Makes the map. Blank rows of last round are left out. Frame units with blanks, unknown categories or no
     * coordinates get a wider error. If either table has no coordinates at all, the covariates alone are used.
     */
    public CheckedMap map(SamplingFrame frame, PriorRound prior, Formula formula, RandomStreams random) {
        boolean placed = !frame.places().isEmpty() && !prior.places().isEmpty();
        PriorSample sample = PriorSample.of(prior, formula, placed);
        MapOrigin origin = MapOrigin.of(formula, frame, clusters, households, prior, trend() + mapper.settings());
        CheckedMap map = earlier.isPresent()
                ? restored(earlier.get().madeAs(origin), frame, prior, sample, placed, random)
                : made(frame, prior, sample, placed, random);
        Regression used = map.prior().orElseThrow().all().regression();
        return map.after(prior)
                .madeAs(
                        origin,
                        used.formula().predictorColumns().size()
                                        < formula.predictorColumns().size()
                                ? StoredMap.Covariates.LEFT_OUT
                                : used.equals(sample.all().regression())
                                        ? StoredMap.Covariates.AS_GIVEN
                                        : StoredMap.Covariates.REINED_IN);
    }

    private CheckedMap restored(
            StoredMap stored,
            SamplingFrame frame,
            PriorRound round,
            PriorSample whole,
            boolean placed,
            RandomStreams random) {
        StoredMap.Summary summary = stored.summary();
        PriorSample prior = switch (summary.covariates()) {
            case AS_GIVEN -> whole;
            case REINED_IN -> whole.reinedIn();
            case LEFT_OUT -> withoutCovariates(round, whole.all().formula());
        };
        FrameGaps gaps = new FrameGaps(
                prior.all().regression(),
                frame.table(),
                placed ? frame.places() : KnownPlaces.none(frame.size()),
                clusters,
                random.stream("map"));
        Optional<SpatialModel> model = stored.model(mapper.forDesign().with(execution), prior.all());
        Predictions values = stored.predictions(gaps.locations());
        CrossValidation validation = stored.validation(prior);
        CorrectedMap corrected = new CorrectedMap(
                model.map(spatial -> LinearMap.kriged(prior.observations(), spatial.kriging())
                                .correlate(values, gaps.table(), gaps.locations()))
                        .orElse(values),
                validation,
                correction(prior, validation, !summary.shares().isEmpty()));
        return checked(prior, gaps, summary.heldOut().byClusters(), corrected, summary.description(), summary.notices())
                .from(summary.trend(), model, summary.shares(), stored.linearMeans());
    }

    private static PriorSample withoutCovariates(PriorRound round, Formula formula) {
        return PriorSample.of(round, Formula.parse(formula.response() + " ~ 1"), true);
    }

    private static ErrorCorrection correction(PriorSample prior, CrossValidation validation, boolean flexible) {
        return ErrorCorrection.from(
                validation,
                Vectors.select(prior.weights(), validation.rows()),
                prior.independentParts().select(validation.rows()),
                flexible);
    }

    private CheckedMap checked(
            PriorSample prior,
            FrameGaps gaps,
            boolean byClusters,
            CorrectedMap corrected,
            String description,
            List<Notice> told) {
        Regression regression = prior.all().regression();
        Table filled = gaps.table();
        return CheckedMap.of(regression.formula().responseScale().quantity(), corrected)
                .madeFrom(prior, byClusters, mapper.release(), description, told)
                .withCovariates(rows -> regression.predictorsFor(filled.select(rows)));
    }

    private CheckedMap made(
            SamplingFrame frame, PriorRound prior, PriorSample sample, boolean placed, RandomStreams random) {
        Formula formula = sample.all().formula();
        String quantity = formula.responseScale().quantity();
        KnownPlaces places = frame.places();
        List<Notice> notices = new ArrayList<>();
        if (!placed) {
            if (mapper.hasVariogram()) {
                throw new InputException(
                        "A variogram needs coordinates in both files. Name them, or leave the variogram out.",
                        "coords");
            }
            notices.add(Notice.warning((places.isEmpty() ? frame.table() : prior.table()).source()
                    + " is used without coordinates, so the predictions rest on the covariates alone."));
        }
        KnownPlaces used = placed ? places : KnownPlaces.none(frame.size());
        Attempt attempt = new Attempt(
                frame.table(), used, trend() == MapTrend.LINEAR ? sample : sample.reinedIn(), mapper, random);
        notices.addAll(sample.notices());
        notices.addAll(attempt.gaps.notices());
        Optional<Notice> rarity = PredictionChecks.rarity(quantity, sample.values());
        if (rarity.isPresent()) {
            notices.add(0, rarity.get());
            return attempt.flat().toldFirst(notices);
        }
        List<String> failures = new ArrayList<>();
        Optional<CheckedMap> map = attempt.tried(trend(), failures);
        map = map.or(() -> trend() == MapTrend.AUTO
                ? Optional.empty()
                : attempt.reinedIn(frame.table(), used, random).tried(MapTrend.AUTO, failures));
        map = map.or(() -> !placed || formula.predictorColumns().isEmpty()
                ? Optional.empty()
                : new Attempt(frame.table(), places, withoutCovariates(prior, formula), mapper.refitting(), random)
                        .tried(MapTrend.AUTO, failures));
        CheckedMap chosen = map.orElseGet(attempt::flat);
        if (!failures.isEmpty()) {
            notices.add(
                    0,
                    Notice.warning("For " + quantity + ", " + String.join("; and ", failures) + ". The design uses "
                            + chosen.description() + " instead. Check that both files use the same units"
                            + (prior.weightColumn().isEmpty()
                                    ? ", and give last round's weights if it had any."
                                    : ".")));
        }
        return chosen.toldFirst(notices);
    }

    /** One formula fitted to last round, from which maps with different trends are made. */
    private final class Attempt {
        private final PriorSample prior;
        private final FrameGaps gaps;
        private final boolean placed;
        private final RandomStreams random;
        private final List<Notice> notices = new ArrayList<>();
        private final Optional<SpatialModel> model;
        private final LinearMap linear;
        private final Predictions base;
        private final boolean holdsOutClusters;

        Attempt(Table frame, KnownPlaces places, PriorSample prior, Mapper how, RandomStreams streams) {
            this.prior = prior;
            random = streams.stream("map");
            placed = !places.isEmpty();
            gaps = new FrameGaps(prior.all().regression(), frame, places, clusters, random);
            model = placed ? Optional.of(how.forDesign().with(execution).fit(prior.all())) : Optional.empty();
            model.ifPresent(fitted -> notices.addAll(fitted.notices()));
            if (model.filter(fitted -> fitted.variogram().measurementError() > 0)
                    .isPresent()) {
                throw new InputException(
                        "The next round will be measured with error too, so a design must count the whole nugget. Leave the measurement error out.",
                        "measurement-error");
            }
            linear = model.map(fitted -> LinearMap.kriged(prior.observations(), fitted.kriging()))
                    .orElseGet(() -> LinearMap.leastSquares(prior.observations(), false));
            notices.addAll(prior.all().regression().limitNotices(gaps.table().head(frame.rowCount())));
            base = linear.predict(gaps.table(), gaps.locations());
            // Where last round reached most of the frame's clusters, new units do have neighbours in their own cluster.
            holdsOutClusters = prior.clusters()
                    .filter(own -> own.count() > 1
                            && clusters.filter(all -> 2 * own.count() > all.count())
                                    .isEmpty())
                    .isPresent();
        }

        /** This attempt, or a new one if the linear trend does better with wild covariates reined in. */
        Attempt reinedIn(Table frame, KnownPlaces places, RandomStreams streams) {
            PriorSample tamed = prior.reinedIn();
            return tamed.all().regression().equals(prior.all().regression())
                    ? this
                    : new Attempt(frame, places, tamed, mapper, streams);
        }

        private Groups folds() {
            return Folds.of(
                    holdsOutClusters
                            ? prior.independentParts()
                            : Groups.numbered(Vectors.indices(prior.weights().length)),
                    random);
        }

        /** The map, or nothing if it fails its checks, in which case the reason joins the list. */
        Optional<CheckedMap> tried(MapTrend wanted, List<String> failures) {
            MapTrend used = prior.weights().length < BlendedMap.LEAST_OBSERVATIONS ? MapTrend.LINEAR : wanted;
            List<Notice> told = new ArrayList<>(notices);
            if (used != wanted) {
                told.add(Notice.warning("With under " + BlendedMap.LEAST_OBSERVATIONS
                        + " observations no forest can be validated, so the trend is linear."));
            }
            Optional<BlendedMap> blend = used == MapTrend.LINEAR
                    ? Optional.empty()
                    : Optional.of(new BlendedMap(
                            linear,
                            used == MapTrend.FOREST,
                            Optional.of(prior.all().formula().responseScale()),
                            prior.weights(),
                            folds(),
                            mapper.release(),
                            random,
                            execution));
            CrossValidation validation = blend.map(BlendedMap::crossValidate)
                    .orElseGet(() -> linear.crossValidate(holdsOutClusters ? Optional.of(folds()) : Optional.empty())
                            .onOriginalScale());
            CorrectedMap corrected = corrected(
                    blend.map(fitted -> fitted.predict(gaps.table(), base, mapper.takesShortcuts()))
                            .orElseGet(base::onOriginalScale),
                    validation,
                    blend.isPresent());
            String description = switch (used) {
                        case LINEAR -> placed ? "kriging" : "the linear trend";
                        case FOREST -> "forests";
                        case AUTO -> "a blend of " + (placed ? "kriging" : "the linear trend") + " and forests";
                    }
                    + " on " + prior.all().formula();
            Optional<String> failure = PredictionChecks.failure(
                    corrected,
                    prior,
                    households.orElseGet(
                            () -> Vectors.of(corrected.predictions().size(), unit -> 1)),
                    placed);
            failure.ifPresent(reason -> failures.add(description + " failed its checks: " + reason));
            told.addAll(corrected.notices());
            return failure.isPresent()
                    ? Optional.empty()
                    : Optional.of(checked(prior, gaps, holdsOutClusters, corrected, description, told)
                            .from(
                                    Text.label(used),
                                    model,
                                    blend.map(BlendedMap::shares).orElse(Map.of()),
                                    Arrays.copyOf(
                                            base.means(),
                                            corrected.predictions().size())));
        }

        private CorrectedMap corrected(Predictions map, CrossValidation validation, boolean flexible) {
            ErrorCorrection correction = correction(prior, validation, flexible);
            return new CorrectedMap(gaps.combine(correction.apply(map)), validation, correction);
        }

        /** Every unit gets last round's mean and variance. */
        CheckedMap flat() {
            double[] values = prior.values();
            double[] weights = prior.weights();
            double size = Vectors.sum(weights);
            double mean = Vectors.dot(weights, values) / size;
            double variance = Vectors.sum(values.length, i -> weights[i] * Vectors.square(values[i] - mean)) / size;
            Function<Locations, Predictions> at = places -> Predictions.of(
                    places, Vectors.of(places.size(), i -> mean), Vectors.of(places.size(), i -> variance));
            CorrectedMap corrected = corrected(
                    at.apply(gaps.locations()),
                    CrossValidation.of(values, at.apply(prior.observations().locations())),
                    false);
            return checked(
                            prior,
                            gaps,
                            holdsOutClusters,
                            corrected,
                            "last round's mean, with no map,",
                            corrected.notices())
                    .from(
                            "mean",
                            Optional.empty(),
                            Map.of(),
                            corrected.predictions().means());
        }
    }
}
