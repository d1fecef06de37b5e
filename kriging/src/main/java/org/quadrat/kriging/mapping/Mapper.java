package org.quadrat.kriging.mapping;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Require;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.variogram.SavedVariogram;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.kriging.variogram.VariogramFitter;
import org.quadrat.kriging.variogram.VariogramModel;

/** How a map is made: the variogram, given or fitted, and the neighbourhood to krige from. */
public final class Mapper extends CopyOnChange<Mapper> {
    /** Fits on two machines differ by less than this share, even where the likelihood is flat. */
    private static final double SAME_FIT = 1e-4;

    private VariogramFitter fitter = VariogramFitter.by(VariogramFitter.DEFAULT_METHOD);
    private Optional<VariogramModel> given = Optional.empty();
    private Optional<SavedVariogram> saved = Optional.empty();
    private OptionalInt nearest = OptionalInt.empty();
    private boolean allObservations;
    private boolean forDesign;
    private List<VariogramModel> recorded = List.of();
    private Release release = Release.CURRENT;
    private boolean newUnits;
    private boolean thorough;
    private Execution execution = Execution.standard();

    private Mapper() {}

    /** Fits the variogram by REML, and kriges from all observations unless that would be slow. */
    public static Mapper standard() {
        return new Mapper();
    }

    /** How the variogram is fitted, if none is given. */
    public Mapper with(VariogramFitter how) {
        return changed(copy -> copy.fitter = how);
    }

    /** Uses this variogram instead of fitting one. */
    public Mapper with(VariogramModel model) {
        return changed(copy -> {
            copy.given = Optional.of(model);
            copy.saved = Optional.empty();
        });
    }

    /** Uses a variogram that was fitted earlier, after checking that it suits the observations. */
    public Mapper with(SavedVariogram variogram) {
        return with(variogram.model()).changed(copy -> copy.saved = Optional.of(variogram));
    }

    /** See {@link Kriging#withNearest}. */
    public Mapper withNearest(int count) {
        Require.atLeast(1, count, "The number of nearest observations");
        return changed(copy -> {
            copy.nearest = OptionalInt.of(count);
            copy.allObservations = false;
        });
    }

    /** See {@link Kriging#withAllObservations}. */
    public Mapper withAllObservations() {
        return changed(copy -> {
            copy.nearest = OptionalInt.empty();
            copy.allObservations = true;
        });
    }

    /** See {@link Kriging#forNewUnits}. */
    public Mapper forNewUnits() {
        return changed(copy -> copy.newUnits = true);
    }

    /** Takes none of the shortcuts of {@link VariogramFitter#thorough} and {@link Kriging#thorough}. */
    public Mapper thorough() {
        return changed(copy -> copy.thorough = true);
    }

    /** Leaves the power family out of an automatic choice, for work that needs a range. */
    @Internal
    public Mapper needingSill() {
        return with(fitter.needingSill());
    }

    /** Follows the rules of an earlier release. */
    @Internal
    public Mapper asIn(Release earlier) {
        return changed(copy -> copy.release = earlier);
    }

    @Internal
    public Release release() {
        return release;
    }

    /** For a replay: a fit that agrees with one of these to rounding gives way to it, so that its last digits change no forest. */
    @Internal
    public Mapper repeating(List<VariogramModel> variograms) {
        return changed(copy -> copy.recorded = List.copyOf(variograms));
    }

    private VariogramModel asRecorded(VariogramModel fitted) {
        return recorded.stream()
                .filter(other ->
                        other.structures().size() == fitted.structures().size()
                                && IntStream.range(0, fitted.structures().size())
                                        .allMatch(k -> agree(
                                                fitted.structures().get(k),
                                                other.structures().get(k))))
                .findFirst()
                .orElse(fitted);
    }

    /** A nugget near 0 is judged beside the sill. */
    private static boolean agree(VariogramModel first, VariogramModel second) {
        Map<String, Double> own = first.parameters();
        Map<String, Double> other = second.parameters();
        return first.family() == second.family()
                && own.keySet().equals(other.keySet())
                && own.entrySet().stream()
                        .allMatch(each -> Math.abs(each.getValue() - other.getOrDefault(each.getKey(), 0.0))
                                <= SAME_FIT
                                        * (Math.abs(each.getValue())
                                                + (each.getKey().equals("nugget")
                                                        ? SAME_FIT * own.getOrDefault("psill", 0.0)
                                                        : 0)));
    }

    public Mapper with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /** Settles the variogram for these observations. */
    public SpatialModel fit(Observations observations) {
        Optional<VariogramFit> fit = given.isPresent() ? Optional.empty() : Optional.of(fitter().fit(observations));
        return model(
                observations, given.orElseGet(() -> asRecorded(fit.orElseThrow().model())), fit);
    }

    /** The fitter, with this mapper's effort and threads. */
    @Internal
    public VariogramFitter fitter() {
        VariogramFitter own = forDesign ? fitter.forDesign() : fitter;
        return (thorough ? own.thorough() : mergesClusters() ? own.byClusterMeans() : own).with(execution);
    }

    /** Whether a design's map may take the shortcuts that released versions lack. */
    @Internal
    public boolean takesShortcuts() {
        return !thorough && release == Release.CURRENT;
    }

    private boolean mergesClusters() {
        return forDesign && takesShortcuts();
    }

    /** Joins the observations to a variogram that is already settled. */
    @Internal
    public SpatialModel model(Observations observations, VariogramModel model, Optional<VariogramFit> fit) {
        Kriging kriging = Kriging.using(model).with(execution);
        kriging = nearest.isPresent()
                ? kriging.withNearest(nearest.getAsInt())
                : allObservations ? kriging.withAllObservations() : kriging;
        kriging = thorough ? kriging.thorough() : mergesClusters() ? kriging.byClusterMeans() : kriging;
        return new SpatialModel(
                observations,
                model,
                fit,
                newUnits ? kriging.forNewUnits() : kriging,
                release,
                fit.map(VariogramFit::notices)
                        .or(() -> saved.map(file -> file.check(observations)))
                        .orElse(List.of()));
    }

    /** Whether the variogram is given, and so will not be fitted. */
    public boolean hasVariogram() {
        return given.isPresent();
    }

    /** The same without a given variogram, for another formula. */
    @Internal
    public Mapper refitting() {
        return changed(copy -> {
            copy.given = Optional.empty();
            copy.saved = Optional.empty();
        });
    }

    /** Works from the means of last round's clusters where it can, unless this is thorough. */
    @Internal
    public Mapper forDesign() {
        return changed(copy -> copy.forDesign = true);
    }

    /** Every setting that can change a map, as text. */
    @Internal
    public String settings() {
        return List.of(
                        given.map(VariogramModel::toString).orElseGet(fitter::settings),
                        nearest,
                        allObservations,
                        thorough,
                        release)
                .toString();
    }
}
