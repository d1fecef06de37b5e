package org.quadrat.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredFormat;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.VarianceForm;

/**
 * {@code design.json}: how a sample was drawn. It lists every chosen unit under its identifier, so that the design can
 * be joined again to a sample that has been re-sorted, or has lost rows or columns.
 *
 * @param key the sample's column of identifiers
 * @param ids the identifier of each row of the design
 * @param substitutes for each substitute's identifier, those of the units that it may replace, in order of preference
 */
record DesignFile(String key, List<String> ids, SurveyDesign design, Map<String, List<String>> substitutes) {
    static final StoredFormat FORMAT = new StoredFormat("quadrat-design", 1);

    /** The entries of {@code about} describe the selection, and come before the long list of units. */
    Map<String, Object> toJson(Map<String, Object> about) {
        Map<String, Object> file = FORMAT.create();
        file.putAll(about);
        List<Map<String, Object>> units = new ArrayList<>();
        double[] weights = design.weights();
        List<double[]> probabilities = design.stages().stream()
                .map(stage -> stage.probabilities().orElseThrow())
                .toList();
        for (int k = 0; k < ids.size(); k++) {
            int row = k;
            List<Map<String, Object>> stages = IntStream.range(0, probabilities.size())
                    .mapToObj(s ->
                            stage(design.stages().get(s), row, probabilities.get(s)[row]))
                    .toList();
            Map<String, Object> unit = Json.object("id", ids.get(row), "weight", weights[row], "stages", stages);
            design.varianceForm().spread().ifPresent(spread -> unit.put("position", spread.position(row)));
            units.add(unit);
        }
        file.putAll(Json.object("variance", Text.label(design.varianceForm().kind()), "key", key, "units", units));
        return file;
    }

    private static Map<String, Object> stage(Stage stage, int row, double probability) {
        Map<String, Object> entry = Json.object();
        stage.strata().ifPresent(strata -> entry.put("stratum", strata.labelOf(row)));
        stage.clusters().ifPresent(clusters -> entry.put("cluster", clusters.labelOf(row)));
        entry.put("probability", probability);
        return entry;
    }

    static DesignFile of(StoredObject stored) {
        List<StoredObject> units = stored.objects("units");
        List<List<StoredObject>> stagesOfUnit =
                units.stream().map(unit -> unit.objects("stages")).toList();
        List<String> ids = units.stream().map(unit -> unit.text("id")).toList();
        if (stagesOfUnit.stream().map(List::size).distinct().count() != 1
                || Set.copyOf(ids).size() < ids.size()) {
            throw new InputException(
                    "The design file is damaged: its units are missing, repeated, or differ in their stages. Use the file as Quadrat wrote it.");
        }
        List<Stage> stages = IntStream.range(0, stagesOfUnit.get(0).size())
                .mapToObj(
                        s -> stage(stagesOfUnit.stream().map(all -> all.get(s)).toList()))
                .toList();
        VarianceForm form = switch (Text.constant(VarianceForm.Kind.class, stored.text("variance"), "variance form")) {
            case LOCAL ->
                VarianceForm.local(Spread.of(
                        units.stream().map(unit -> unit.numbers("position")).toList()));
            case SYSTEMATIC -> VarianceForm.systematic();
            default -> VarianceForm.stages();
        };
        Map<String, List<String>> substitutes = new HashMap<>();
        if (stored.has("substitutes")) {
            stored.objects("substitutes").forEach(each -> substitutes.put(each.text("id"), each.texts("for")));
        }
        return new DesignFile(
                stored.text("key"),
                ids,
                SurveyDesign.of(
                                units.stream()
                                        .mapToDouble(unit -> unit.number("weight"))
                                        .toArray(),
                                stages)
                        .with(form),
                substitutes);
    }

    private static Stage stage(List<StoredObject> rows) {
        Function<String, Groups> labels =
                name -> Groups.of(rows.stream().map(row -> row.text(name)).toList());
        Stage stage =
                rows.get(0).has("cluster") ? Stage.ofClusters(labels.apply("cluster")) : Stage.ofUnits(rows.size());
        return (rows.get(0).has("stratum") ? stage.within(labels.apply("stratum")) : stage)
                .withProbabilities(rows.stream()
                        .mapToDouble(row -> row.number("probability"))
                        .toArray());
    }

    private Column keyIn(Table sample) {
        if (!sample.has(key)) {
            throw new InputException(sample.source() + " has no column " + Text.quote(key)
                    + ", by which its rows are matched to the design. Keep that column from sample.csv.");
        }
        return sample.column(key);
    }

    /**
     * The design's row for each respondent of a returned sample. A substitute takes the row of a unit that did not
     * respond. A unit that was never drawn is refused.
     */
    int[] rowsOf(Table sample, int[] respondents, Run run) {
        Column column = keyIn(sample);
        List<String> returned = column.identifiers();
        Map<String, Integer> free =
                new HashMap<>(IntStream.range(0, ids.size()).boxed().collect(Collectors.toMap(ids::get, row -> row)));
        IntPredicate stranger =
                row -> !free.containsKey(returned.get(row)) && !substitutes.containsKey(returned.get(row));
        IntStream.range(0, returned.size())
                .filter(stranger)
                .findFirst()
                .ifPresent(first -> column.refuseAny(
                        stranger,
                        "is not a unit of this design." + Spelling.lookalike(returned.get(first), ids)
                                + " Check that the sample and design.json are from the same draw"));
        int[] rows = Arrays.stream(respondents)
                .map(row -> Objects.requireNonNullElse(free.remove(returned.get(row)), -1))
                .toArray();
        int[] standIns =
                IntStream.range(0, rows.length).filter(k -> rows[k] < 0).toArray();
        for (int k : standIns) {
            rows[k] = substitutes.getOrDefault(returned.get(respondents[k]), List.of()).stream()
                    .filter(free::containsKey)
                    .findFirst()
                    .map(free::remove)
                    .orElseThrow(() -> new InputException(column.describe(respondents[k])
                            + " is a substitute, but no household of its cluster is missing. Remove the row."));
        }
        if (standIns.length > 0) {
            run.warn("Substitutes stand in for " + Text.count(standIns.length, "household")
                    + ", with their weights. That assumes that they are like the households they replace.");
        }
        run.summarise("substitutes", standIns.length);
        return rows;
    }

    /** The sample's rows in the design's order. Every drawn unit must have one. */
    Table inDesignOrder(Table sample) {
        List<String> returned = keyIn(sample).identifiers();
        Map<String, Integer> rowOfId =
                IntStream.range(0, returned.size()).boxed().collect(Collectors.toMap(returned::get, row -> row));
        List<String> absent =
                ids.stream().filter(id -> !rowOfId.containsKey(id)).toList();
        if (!absent.isEmpty()) {
            throw new InputException(
                    "Nonresponse classes from a column need a row for every drawn unit, and " + sample.source()
                            + " lacks " + Text.list(absent)
                            + ". Add them with an empty response, or adjust within strata.",
                    "nonresponse");
        }
        return sample.select(
                ids.stream().mapToInt(id -> rowOfId.getOrDefault(id, 0)).toArray());
    }
}
