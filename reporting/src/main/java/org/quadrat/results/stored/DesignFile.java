package org.quadrat.results.stored;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredFormat;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.sampling.estimation.Auxiliaries;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.VarianceForm;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.ListingPlan;
import org.quadrat.sampling.fieldwork.RotatingPanel;
import org.quadrat.sampling.fieldwork.TakeRule;
import org.quadrat.sampling.internal.calibration.KnownTotals;
import org.quadrat.sampling.internal.panel.PlannedCluster;
import org.quadrat.sampling.internal.panel.Schedule;

/** {@code design.json}: how a sample was drawn. Estimates and the next round of a panel read it. */
public final class DesignFile {
    private static final StoredFormat FORMAT = new StoredFormat("quadrat-design", 3);

    /** The entries that are not part of the design's description. */
    private static final Set<String> STRUCTURE = Set.of(
            "format",
            "format_version",
            "panel",
            "substitutes",
            "variance",
            "auxiliaries",
            "key",
            "units",
            "vacancies",
            "respondents",
            "weighting",
            "listing_model",
            "schedule",
            "rotation");

    private DesignFile() {}

    /**
     * Opens a file of any released version.
     *
     * @throws InputException if the file is of another kind, damaged, or from a newer Quadrat
     */
    public static DrawnDesign read(Path file) {
        return read(FORMAT.read(file), file.toString());
    }

    /** The vacancies are the selections that met no household. They follow the units among the design's sampled rows. */
    static DrawnDesign read(StoredObject stored, String file) {
        boolean weighted = stored.has("weighting");
        List<String> ids = weighted
                ? stored.texts("respondents")
                : stored.objects("units").stream().map(unit -> unit.text("id")).toList();
        List<StoredObject> units = new ArrayList<>(stored.objects("units"));
        units.addAll(stored.has("vacancies") ? stored.objects("vacancies") : List.of());
        List<List<StoredObject>> stagesOfUnit =
                units.stream().map(unit -> unit.objects("stages")).toList();

        if (stagesOfUnit.stream().map(List::size).distinct().count() != 1
                || Set.copyOf(ids).size() < ids.size()) {
            throw new InputException(
                    file
                            + " is damaged: its units are missing, repeated, or differ in their stages. Use the file as Quadrat wrote it.");
        }
        List<Stage> stages = IntStream.range(0, stagesOfUnit.get(0).size())
                .mapToObj(
                        s -> stage(stagesOfUnit.stream().map(all -> all.get(s)).toList(), weighted))
                .toList();
        double[] weights =
                units.stream().mapToDouble(unit -> unit.number("weight")).toArray();
        SurveyDesign sampled = SurveyDesign.of(weights, stages).with(varianceForm(stored, units, weights));
        DrawnDesign design = weighted
                ? DrawnDesign.weighted(
                        stored.text("key"),
                        ids,
                        units.stream()
                                .filter(unit -> unit.has("id"))
                                .map(unit -> unit.text("id"))
                                .toList(),
                        WeightingEntry.replay(sampled, stored.objects("weighting"), file),
                        LonelyPolicy.REFUSE)
                : DrawnDesign.of(
                        stored.text("key"),
                        ids,
                        ids.size() < units.size() ? sampled.withEligible(Vectors.indices(ids.size())) : sampled);
        for (String name : stored.names()) {
            design =
                    STRUCTURE.contains(name) || !stored.has(name) ? design : design.described(name, stored.plain(name));
        }
        if (units.get(0).has("take")) {
            design = design.withPlannedClusters(units.stream()
                            .limit(ids.size())
                            .map(unit -> new PlannedCluster(
                                    unit.number("households"),
                                    (int) unit.integer("take"),
                                    unit.has("predictions")
                                            ? Arrays.stream(unit.numbers("predictions"))
                                                    .boxed()
                                                    .toList()
                                            : List.of()))
                            .toList())
                    .withListingModel(Optional.of("listing_model")
                            .filter(stored::has)
                            .map(stored::object)
                            .map(PanelEntry::readModel));
        }
        if (units.get(0).has("count")) {
            design = design.withCounts(units.stream()
                    .limit(ids.size())
                    .map(unit -> unit.number("count"))
                    .toList());
        }
        if (stored.has("schedule")) {
            Schedule schedule = RotationEntry.readSchedule(stored.object("schedule"));
            design = design.with(schedule)
                    .withRotation(Optional.of("rotation")
                            .filter(stored::has)
                            .map(name -> RotationEntry.read(stored.object(name), schedule.panels())));
        }
        if (stored.has("substitutes")) {
            Map<String, List<String>> substitutes = new LinkedHashMap<>();
            stored.objects("substitutes").forEach(each -> substitutes.put(each.text("id"), each.texts("for")));
            design = design.withSubstitutes(substitutes);
        }
        return stored.has("panel") ? design.withPanel(PanelEntry.read(stored.object("panel"))) : design;
    }

    private static VarianceForm varianceForm(StoredObject stored, List<StoredObject> units, double[] weights) {
        Supplier<Spread> spread = () ->
                Spread.of(units.stream().map(unit -> unit.numbers("position")).toList());
        return switch (Text.constant(VarianceForm.Kind.class, stored.text("variance"), "variance form")) {
            case LOCAL -> VarianceForm.local(spread.get());
            case BALANCED ->
                VarianceForm.balanced(
                        auxiliaries(stored, units, weights),
                        units.get(0).has("position") ? Optional.of(spread.get()) : Optional.empty());
            case SYSTEMATIC -> VarianceForm.systematic();
            case POISSON -> VarianceForm.poisson();
            default -> VarianceForm.stages();
        };
    }

    private static Auxiliaries auxiliaries(StoredObject stored, List<StoredObject> units, double[] weights) {
        List<double[]> targets =
                units.stream().map(unit -> unit.numbers("counts_towards")).toList();
        List<double[]> amounts =
                units.stream().map(unit -> unit.numbers("auxiliary")).toList();
        int count = amounts.get(0).length;
        if (Stream.concat(targets.stream(), amounts.stream()).anyMatch(values -> values.length != count)) {
            throw new InputException(
                    "The design file is damaged: its units differ in their auxiliary variables. Use the file as Quadrat wrote it.");
        }
        List<String> names = stored.texts("auxiliaries");
        return Auxiliaries.of(KnownTotals.checked(
                        weights.length,
                        names,
                        new double[names.size()],
                        IntStream.range(0, count)
                                .mapToObj(k -> new KnownTotals.Variable(
                                        targets.stream()
                                                .mapToInt(row -> (int) row[k])
                                                .toArray(),
                                        amounts.stream()
                                                .mapToDouble(row -> row[k])
                                                .toArray()))
                                .toList())
                .totalledBy(weights));
    }

    /** A weighted round may have been described by its columns, with population sizes or with replacement. */
    private static Stage stage(List<StoredObject> rows, boolean weighted) {
        Function<String, Groups> labels =
                name -> Groups.of(rows.stream().map(row -> row.text(name)).toList());
        Stage stage =
                rows.get(0).has("cluster") ? Stage.ofClusters(labels.apply("cluster")) : Stage.ofUnits(rows.size());
        stage = rows.get(0).has("order")
                ? stage.inOrder(
                        rows.stream().mapToDouble(row -> row.number("order")).toArray())
                : stage;
        stage = rows.get(0).has("stratum") ? stage.within(labels.apply("stratum")) : stage;
        Function<String, double[]> numbers =
                name -> rows.stream().mapToDouble(row -> row.number(name)).toArray();
        if (!weighted || rows.stream().anyMatch(row -> row.has("probability"))) {
            return stage.withProbabilities(numbers.apply("probability"));
        }
        return rows.stream().anyMatch(row -> row.has("population_size"))
                ? stage.withPopulationSizes(numbers.apply("population_size"))
                : stage;
    }

    /**
     * Stores a design.
     *
     * @throws InputException if a stage of an unweighted design lacks its probabilities, or the variance needs joint ones
     */
    public static void write(DrawnDesign design, Path file) throws IOException {
        Json.write(toJson(design), file);
    }

    /** The description comes first, where a reader will look, and the long list of units last. */
    @Internal
    public static Map<String, Object> toJson(DrawnDesign drawn) {
        SurveyDesign design = drawn.isWeighted() ? drawn.design().unadjusted() : drawn.design();
        if (design.varianceForm().kind() == VarianceForm.Kind.SEN_YATES_GRUNDY
                || design.stages().stream()
                        .anyMatch(stage -> stage.probabilities().isEmpty() && !drawn.isWeighted())) {
            throw new InputException(
                    "A design can be stored only with the probabilities of every stage, and without joint probabilities.");
        }
        int size = design.size();
        double[] weights = design.designWeights();
        if (size < weights.length
                && !(Arrays.equals(Arrays.copyOf(design.rowOfEachSampledUnit(), size), Vectors.indices(size))
                        && Arrays.equals(Arrays.copyOf(weights, size), design.weights()))) {
            throw new InputException(
                    "A design can be stored only as it was drawn, before any adjustment for nonresponse.");
        }
        System.arraycopy(design.weights(), 0, weights, 0, size);
        Optional<Auxiliaries> auxiliaries = design.varianceForm().auxiliaries();

        Map<String, Object> file = FORMAT.create(versionFor(drawn, design));
        file.putAll(drawn.description());
        drawn.listingModel().ifPresent(model -> file.put("listing_model", PanelEntry.toJson(model)));
        drawn.panel().ifPresent(panel -> file.put("panel", PanelEntry.toJson(panel)));
        if (drawn.panel().isPresent() || !drawn.substitutes().isEmpty()) {
            file.put(
                    "substitutes",
                    drawn.substitutes().entrySet().stream()
                            .map(each -> Json.object("id", each.getKey(), "for", each.getValue()))
                            .toList());
        }
        List<Map<String, Object>> units = new ArrayList<>();
        List<IntFunction<Map<String, Object>>> stageEntries =
                design.stages().stream().map(DesignFile::entriesOf).toList();
        for (int k = 0; k < weights.length; k++) {
            int row = k;
            List<Map<String, Object>> stages =
                    stageEntries.stream().map(entry -> entry.apply(row)).toList();
            Map<String, Object> unit = row < drawn.sampledIds().size()
                    ? Json.object("id", drawn.sampledIds().get(row))
                    : Json.object();
            unit.putAll(Json.object("weight", weights[row], "stages", stages));
            design.varianceForm().spread().ifPresent(spread -> unit.put("position", spread.position(row)));
            auxiliaries
                    .map(known -> known.known().variables())
                    .ifPresent(variables -> unit.putAll(Json.object(
                            "auxiliary",
                            variables.stream()
                                    .mapToDouble(each -> each.amount()[row])
                                    .toArray(),
                            "counts_towards",
                            variables.stream()
                                    .mapToInt(each -> each.target()[row])
                                    .toArray())));
            if (row < drawn.counts().size()) {
                unit.put("count", drawn.counts().get(row));
            }
            if (row < drawn.plannedClusters().size()) {
                unit.putAll(Json.object(
                        "households",
                        drawn.plannedClusters().get(row).households(),
                        "take",
                        drawn.plannedClusters().get(row).take()));
                Optional.of(drawn.plannedClusters().get(row).predictions())
                        .filter(means -> !means.isEmpty())
                        .ifPresent(means -> unit.put("predictions", means));
            }
            units.add(unit);
        }
        auxiliaries.ifPresent(known -> file.put("auxiliaries", known.names()));
        file.putAll(Json.object(
                "variance",
                Text.label(design.varianceForm().kind()),
                "key",
                drawn.key(),
                "units",
                units.subList(0, size)));
        if (size < units.size()) {
            file.put("vacancies", units.subList(size, units.size()));
        }
        if (drawn.isWeighted()) {
            file.put(
                    "weighting",
                    drawn.design().steps().stream().map(WeightingEntry::toJson).toList());
            file.put("respondents", drawn.ids());
        }
        if (!drawn.schedule().isEmpty()) {
            file.put("schedule", RotationEntry.toJson(drawn.schedule()));
        }
        drawn.rotation().ifPresent(state -> file.put("rotation", RotationEntry.toJson(state)));
        return file;
    }

    /** The oldest version that can hold a design, given that design as it was drawn. */
    private static int versionFor(DrawnDesign drawn, SurveyDesign design) {
        Optional<ListingPlan> listing = drawn.panel().flatMap(RotatingPanel::listing);
        if (drawn.listingModel().isPresent()
                || !drawn.schedule().isEmpty()
                || (design.stages().size() > 2 && !drawn.isWeighted())
                || drawn.description().containsKey("take_rule")
                || listing.filter(plan -> plan.rule() == TakeRule.SHARED
                                || plan.segmentColumn().isPresent()
                                || !plan.sort().isEmpty()
                                || versionFor(
                                                plan.firstStage(),
                                                plan.firstStage().design())
                                        > 2)
                        .isPresent()
                || drawn.design().steps().stream().anyMatch(WeightingEntry::needsThirdVersion)) {
            return 3;
        }
        return design.varianceForm().auxiliaries().isPresent()
                        || drawn.isWeighted()
                        || design.size() < design.designWeights().length
                        || drawn.panel().filter(panel -> !panel.isUnchanged()).isPresent()
                        || !drawn.plannedClusters().isEmpty()
                        || design.stages().stream()
                                .anyMatch(stage -> stage.order().isPresent())
                ? 2
                : 1;
    }

    /** Gives each row's entry for one stage. */
    private static IntFunction<Map<String, Object>> entriesOf(Stage stage) {
        Optional<double[]> probabilities = stage.probabilities();
        Optional<double[]> sizes = stage.populationSizes();
        Optional<double[]> order = stage.order();
        return row -> {
            Map<String, Object> entry = Json.object();
            stage.strata().ifPresent(strata -> entry.put("stratum", strata.labelOf(row)));
            stage.clusters().ifPresent(clusters -> entry.put("cluster", clusters.labelOf(row)));
            probabilities.ifPresent(values -> entry.put("probability", values[row]));
            sizes.ifPresent(values -> entry.put("population_size", values[row]));
            order.ifPresent(values -> entry.put("order", values[row]));
            return entry;
        };
    }
}
