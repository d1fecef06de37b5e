package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.SurveyDesign;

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

    /** For each substitute's identifier, those of the units that it may replace, in order of preference. */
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

    @Internal
    public DrawnDesign withPanel(RotatingPanel state) {
        return changed(copy -> copy.panel = Optional.of(state));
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
     * {@inheritDoc} A drawn unit without a row did not respond. A substitute takes the place and the weight of such a
     * unit. A {@link #isWeighted weighted} design instead needs a row for each of its respondents, and changes no weight.
     *
     * @throws InputException if a row is neither a drawn unit nor a substitute for a missing one
     */
    @Override
    public ReturnedSample match(
            Table returns, IntPredicate responded, Optional<ResponseClasses> classes, LonelyPolicy lonely) {
        if (weighted) {
            return matchWeighted(returns, classes, lonely);
        }
        int[] respondents =
                IntStream.range(0, returns.rowCount()).filter(responded).toArray();
        Column column = keyIn(returns);
        int[] designRows = designRowsOf(returns, respondents);
        List<Notice> notices = new ArrayList<>();
        int standIns = (int) IntStream.range(0, respondents.length)
                .filter(k -> !ids.get(designRows[k]).equals(column.label(respondents[k])))
                .count();
        if (standIns > 0) {
            notices.add(Notice.warning("Substitutes stand in for " + Text.count(standIns, "household")
                    + ", with their weights. That assumes that they are like the households they replace."));
        }
        Groups groups = classes.orElse(ResponseClasses.STRATA).of(design, () -> inDesignOrder(returns));
        Table rows = returns.select(respondents);
        noteOtherWeights(rows, "weight", Vectors.select(design.weights(), designRows), notices);
        if (rows.has(FINAL_WEIGHT)) {
            notices.add(Notice.warning(
                    "The sample has a column 'final_weight', but this design has not been weighted, so that column was not used."
                            + " To use it, give the design.json that 'quadrat weight' wrote."));
        }
        return new ReturnedSample(
                rows,
                rebalanced(design.with(lonely).withRespondents(designRows, groups), notices),
                ids.size(),
                OptionalInt.of(standIns),
                notices);
    }

    private static void noteOtherWeights(Table rows, String column, double[] used, List<Notice> notices) {
        if (rows.has(column) && rows.rowCount() > 0 && !rows.column(column).isMissing(0)) {
            double[] typed = rows.column(column).numbersOrNaN();
            if (IntStream.range(0, typed.length).anyMatch(row -> Math.abs(typed[row] / used[row] - 1) > 0.01)) {
                notices.add(Notice.warning("The sample's column " + Text.quote(column)
                        + " differs from the design's weights, which were used."));
            }
        }
    }

    private ReturnedSample matchWeighted(Table returns, Optional<ResponseClasses> classes, LonelyPolicy lonely) {
        if (classes.isPresent()) {
            throw new InputException(
                    "This design's weights are final, and already allow for nonresponse. Leave out --nonresponse.");
        }
        Groups returned = Groups.of(identifiersIn(returns));
        List<String> absent =
                ids.stream().filter(id -> returned.indexOf(id) < 0).toList();
        if (!absent.isEmpty()) {
            throw new InputException(
                    returns.source() + " lacks " + Text.count(absent.size(), "respondent") + " of the weighted round: "
                            + Text.list(absent)
                            + ". Keep every row, and use --by for a part of the population; or weight the round again without them.");
        }
        Table rows = returns.select(ids.stream().mapToInt(returned::firstRowOf).toArray());
        List<Notice> notices = new ArrayList<>();
        noteOtherWeights(rows, FINAL_WEIGHT, design.weights(), notices);
        LonelyPolicy policy = lonely == LonelyPolicy.REFUSE
                ? Text.constant(LonelyPolicy.class, String.valueOf(description.get(LONELY)), "policy for lonely strata")
                : lonely;
        return new ReturnedSample(rows, design.with(policy), ids.size(), OptionalInt.empty(), notices);
    }

    /** The design {@link SurveyDesign#rebalanced rebalanced}, or as it is, with a notice, if that has no solution. */
    @Internal
    public static SurveyDesign rebalanced(SurveyDesign respondents, List<Notice> notices) {
        try {
            return respondents.rebalanced();
        } catch (InputException noSolution) {
            notices.add(
                    Notice.warning(
                            "The respondents are too few to restore the sample's balance, so estimates are less precise than planned."));
            return respondents;
        }
    }

    private Column keyIn(Table sample) {
        if (!sample.has(key)) {
            throw new InputException(sample.source() + " has no column " + Text.quote(key)
                    + ", by which its rows are matched to the design. Keep that column from sample.csv.");
        }
        return sample.column(key);
    }

    /**
     * Each returned row's identifier.
     *
     * @throws InputException if one is repeated, or is neither a unit of this design nor a substitute
     */
    @Internal
    public List<String> identifiersIn(Table returns) {
        Column column = keyIn(returns);
        List<String> returned = column.identifiers();
        Set<String> known = Set.copyOf(ids);
        IntPredicate stranger =
                row -> !known.contains(returned.get(row)) && !substitutes.containsKey(returned.get(row));
        IntStream.range(0, returned.size())
                .filter(stranger)
                .findFirst()
                .ifPresent(first -> column.refuseAny(
                        stranger,
                        "is not a unit of this design." + Spelling.lookalike(returned.get(first), ids)
                                + (weighted
                                        ? " A weighted design holds only respondents, so use the sample.csv that was written with it"
                                        : " Check that the sample and design.json are from the same draw")));
        return returned;
    }

    /** The design's row for each respondent. Drawn units claim their own rows first, and substitutes take what is left. */
    private int[] designRowsOf(Table returns, int[] respondents) {
        Column column = keyIn(returns);
        List<String> returned = identifiersIn(returns);
        Map<String, Integer> free = new HashMap<>();
        IntStream.range(0, ids.size()).forEach(row -> free.put(ids.get(row), row));
        int[] rows = Arrays.stream(respondents)
                .map(row -> Objects.requireNonNullElse(free.remove(returned.get(row)), -1))
                .toArray();
        for (int k :
                IntStream.range(0, rows.length).filter(each -> rows[each] < 0).toArray()) {
            rows[k] = substitutes.getOrDefault(returned.get(respondents[k]), List.of()).stream()
                    .filter(free::containsKey)
                    .findFirst()
                    .map(free::remove)
                    .orElseThrow(() -> new InputException(column.describe(respondents[k])
                            + " is a substitute, but no household of its cluster is missing. Remove the row."));
        }
        return rows;
    }

    /** The sample's rows in the design's order. Every drawn unit must have one. */
    private Table inDesignOrder(Table sample) {
        Groups returned = keyIn(sample).groups();
        List<String> absent =
                ids.stream().filter(id -> returned.indexOf(id) < 0).toList();
        if (!absent.isEmpty()) {
            throw new InputException(
                    "Nonresponse classes from a column need a row for every drawn unit, and " + sample.source()
                            + " lacks " + Text.list(absent)
                            + ". Add them with an empty response, or adjust within strata.",
                    "nonresponse");
        }
        return sample.select(ids.stream().mapToInt(returned::firstRowOf).toArray());
    }
}
