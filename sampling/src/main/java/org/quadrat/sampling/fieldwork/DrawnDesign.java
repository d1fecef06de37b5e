package org.quadrat.sampling.fieldwork;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.panel.AreaRotation;
import org.quadrat.sampling.internal.panel.ListingModel;
import org.quadrat.sampling.internal.panel.PlannedCluster;
import org.quadrat.sampling.internal.panel.Schedule;
import org.quadrat.sampling.internal.returns.SampledUnits;

/**
 * How a sample was drawn: the contents of {@code design.json}. It lists every chosen unit under its identifier, so that
 * the design can be joined again to a sample that has been re-sorted, has lost rows or columns, or holds substitutes.
 */
public final class DrawnDesign extends CopyOnChange<DrawnDesign> implements SampleDescription {
    /** The entry of the description that holds the frame's fingerprint. */
    @Internal
    public static final String FINGERPRINT = "frame_sha256";

    /** The column in which a weighted sample has its weights. */
    @Internal
    public static final String FINAL_WEIGHT = "final_weight";

    /** The column that weighting adds to a sample without identifiers. */
    @Internal
    public static final String ROW_NUMBER = "sample_row";

    /** The entry of the description that names the periods to which a design has been cut. */
    static final String PERIOD = "period";

    /** The entry of a weighted design's description that says how to treat a stratum with one cluster. */
    private static final String LONELY = "lonely";

    private final String key;
    private boolean weighted;
    private final List<String> ids;
    private List<String> sampledIds;
    private final SurveyDesign design;
    private Map<String, List<String>> substitutes = Map.of();
    private Map<String, Object> description = Map.of();
    private List<PlannedCluster> plannedClusters = List.of();
    private Optional<RotatingPanel> panel = Optional.empty();
    private Optional<ListingModel> listingModel = Optional.empty();
    private Release release = Release.CURRENT;
    private List<Double> counts = List.of();
    private Schedule schedule = Schedule.NONE;
    private Optional<AreaRotation> rotation = Optional.empty();

    /** The units and substitutes of the year's other periods, whose returns are passed over. */
    private Set<String> otherPeriods = Set.of();

    private DrawnDesign(String key, List<String> ids, SurveyDesign design) {
        this.key = key;
        this.ids = List.copyOf(ids);
        this.sampledIds = this.ids;
        this.design = design;
    }

    /**
     * A design whose rows have identifiers.
     *
     * @param key the name of the returned sample's column of identifiers
     * @param ids the identifier of each row of the design; all must differ
     */
    public static DrawnDesign of(String key, List<String> ids, SurveyDesign design) {
        Require.sameSize(design.size(), Set.copyOf(ids).size(), "different identifiers");
        Require.sameSize(design.size(), ids.size(), "identifiers");
        return new DrawnDesign(key, ids, design);
    }

    /** The design of a round's respondents, whose weights are final. */
    @Internal
    public static DrawnDesign weighted(
            String key, List<String> ids, List<String> sampledIds, SurveyDesign design, LonelyPolicy lonely) {
        return of(key, ids, design).described(LONELY, Text.label(lonely)).changed(copy -> {
            copy.weighted = true;
            copy.sampledIds = List.copyOf(sampledIds);
        });
    }

    /** The identifiers of the sampled units, whether they responded or not. It is empty if a stored file lacks them. */
    @Internal
    public List<String> sampledIds() {
        return sampledIds;
    }

    /** Whether the design is that of a weighted round. Its rows are then the respondents, and its weights are final. */
    public boolean isWeighted() {
        return weighted;
    }

    /** For each substitute's identifier, those of the units that it may replace, in order of preference. The substitutes count in the map's order. */
    public DrawnDesign withSubstitutes(Map<String, List<String>> replaceable) {
        Map<String, List<String>> own = new LinkedHashMap<>();
        replaceable.forEach((id, units) -> own.put(id, List.copyOf(units)));
        return changed(copy -> copy.substitutes = Collections.unmodifiableMap(own));
    }

    /** Says that the design's rows are clusters, which the field will list, and what was planned for each. */
    @Internal
    public DrawnDesign withPlannedClusters(List<PlannedCluster> planned) {
        Require.sameSize(ids.size(), planned.size(), "planned clusters");
        return changed(copy -> copy.plannedClusters = List.copyOf(planned));
    }

    /** One for each row if the design is a planned first stage, and otherwise none. */
    @Internal
    public List<PlannedCluster> plannedClusters() {
        return plannedClusters;
    }

    /** For a first stage: how its listing's questions will be used. */
    @Internal
    public DrawnDesign withListingModel(Optional<ListingModel> model) {
        return changed(copy -> copy.listingModel = model);
    }

    @Internal
    public Optional<ListingModel> listingModel() {
        return listingModel;
    }

    /** For a first stage: the frame's count of households in each unit, by which a listing is questioned. */
    @Internal
    public DrawnDesign withCounts(List<Double> households) {
        Require.sameSize(households.isEmpty() ? 0 : ids.size(), households.size(), "counts of households");
        return changed(copy -> copy.counts = List.copyOf(households));
    }

    @Internal
    public List<Double> counts() {
        return counts;
    }

    @Internal
    public DrawnDesign with(Schedule slots) {
        return changed(copy -> copy.schedule = slots);
    }

    @Internal
    public Schedule schedule() {
        return schedule;
    }

    /** For a first stage whose areas rotate. */
    @Internal
    public DrawnDesign withRotation(Optional<AreaRotation> state) {
        return changed(copy -> copy.rotation = state);
    }

    @Internal
    public Optional<AreaRotation> rotation() {
        return rotation;
    }

    /**
     * The sample of some periods of the year alone, such as a quarter's three months, with weights for the whole population. Returns of the other periods are
     * passed over.
     *
     * @param periods counted from 1
     * @throws InputException if the design has no such periods, or has been weighted
     */
    public DrawnDesign inPeriods(List<Integer> periods) {
        return Periods.of(this, periods);
    }

    /** Some of the units, under another design. */
    DrawnDesign select(int[] rows, SurveyDesign theirs) {
        DrawnDesign part = of(key, Arrays.stream(rows).mapToObj(ids::get).toList(), theirs);
        Set<String> kept = Set.copyOf(part.ids);
        Map<String, List<String>> spare = new LinkedHashMap<>(substitutes);
        spare.values().removeIf(units -> units.stream().noneMatch(kept::contains));
        part.substitutes = Collections.unmodifiableMap(spare);
        part.description = description;
        part.listingModel = listingModel;
        part.release = release;
        part.plannedClusters = plannedClusters.isEmpty()
                ? plannedClusters
                : Arrays.stream(rows).mapToObj(plannedClusters::get).toList();
        part.counts = counts.isEmpty()
                ? counts
                : Arrays.stream(rows).mapToObj(counts::get).toList();
        part.otherPeriods = Stream.of(otherPeriods, ids, substitutes.keySet())
                .flatMap(Collection::stream)
                .filter(id -> !kept.contains(id) && !spare.containsKey(id))
                .collect(Collectors.toSet());
        return part;
    }

    Set<String> otherPeriods() {
        return otherPeriods;
    }

    @Internal
    public DrawnDesign withPanel(RotatingPanel state) {
        return changed(copy -> copy.panel = Optional.of(state));
    }

    /** For a replay: the same design, whose returns are weighted by the rules of that release. */
    @Internal
    public DrawnDesign asIn(Release rules) {
        return changed(copy -> copy.release = rules);
    }

    @Internal
    public Release release() {
        return release;
    }

    /** Adds an entry to the description, or replaces one. */
    @Internal
    public DrawnDesign described(String name, Object value) {
        Map<String, Object> entries = new LinkedHashMap<>(description);
        entries.put(name, value);
        return changed(copy -> copy.description = Collections.unmodifiableMap(entries));
    }

    /** The name of the returned sample's column of identifiers. */
    public String key() {
        return key;
    }

    /** The identifier of each row of the design. */
    public List<String> ids() {
        return ids;
    }

    /**
     * The weights and stages of all the drawn units, as under full response. Its stages may have further rows after
     * theirs, for demolished dwellings and empty clusters, which count as zeros in the variance.
     */
    public SurveyDesign design() {
        return design;
    }

    /** For each substitute's identifier, those of the units that it may replace, in order of preference. */
    public Map<String, List<String>> substitutes() {
        return substitutes;
    }

    /** Facts about the draw, under their names in {@code design.json}: {@code method}, {@code seed} and the like. */
    public Map<String, Object> description() {
        return description;
    }

    @Internal
    public Optional<RotatingPanel> panel() {
        return panel;
    }

    long seed() {
        return description.get("seed") instanceof Number seed ? seed.longValue() : 0;
    }

    /**
     * {@inheritDoc} A drawn unit without a row did not respond. A substitute takes the place and the weight of such a unit, by its
     * {@code substitute_order}. A {@link #isWeighted weighted} design instead needs a row for each of its respondents, and changes no weight.
     *
     * @throws InputException if a row is neither a drawn unit nor a substitute
     */
    @Override
    @SuppressWarnings("deprecation")
    public ReturnedSample match(
            Table returns, IntPredicate responded, Optional<ResponseClasses> classes, LonelyPolicy lonely) {
        DesignReturns returned = new DesignReturns(this, returns);
        return weighted
                ? returned.ofWeightedRound(classes, lonely == LonelyPolicy.REFUSE ? storedPolicy() : lonely)
                : returned.ofDraw(responded, classes.orElse(ResponseClasses.STRATA), lonely);
    }

    @Internal
    @Override
    public SampledUnits unitsIn(Table returns, IntPredicate responded, IntPredicate ineligible) {
        if (weighted) {
            throw new InputException(
                    "This design has been weighted already. Start again from the field's returns and the design.json of the draw.",
                    "design");
        }
        return new DesignReturns(this, returns).units(responded, ineligible);
    }

    private LonelyPolicy storedPolicy() {
        return Text.constant(LonelyPolicy.class, String.valueOf(description.get(LONELY)), "policy for lonely strata");
    }
}
