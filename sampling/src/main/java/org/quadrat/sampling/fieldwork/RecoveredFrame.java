package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.internal.columns.CrossedLabels;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.estimation.VarianceForm;
import org.quadrat.sampling.internal.calibration.KnownTotals;
import org.quadrat.sampling.internal.frame.SortColumns;
import org.quadrat.sampling.internal.panel.AreaFrame;
import org.quadrat.sampling.internal.panel.AreaRotation;
import org.quadrat.sampling.internal.panel.PlannedCluster;
import org.quadrat.sampling.selection.FrameDesign;
import org.quadrat.sampling.selection.SelectionMethod;

/**
 * Finds the probability of every area of a first stage that stored only its sample. The frame's columns are tried until some give exactly the stored strata
 * and probabilities, so a wrong frame is refused and nothing is guessed.
 */
final class RecoveredFrame {
    private final DrawnDesign drawn;
    private final Table table;
    private final List<String> ids;
    private final int[] rows;

    private RecoveredFrame(DrawnDesign drawn, Table table, List<String> ids) {
        this.drawn = drawn;
        this.table = table;
        this.ids = ids;
        Groups labels = Groups.of(ids);
        rows = drawn.ids().stream()
                .mapToInt(id -> labels.indexOf(id) < 0 ? -1 : labels.firstRowOf(id))
                .toArray();
    }

    /**
     * The record of a first stage's frame: its own, or else that of the first of these tables which it was drawn from.
     *
     * @param setting the one that gave the design
     */
    static AreaFrame of(DrawnDesign drawn, List<SamplingFrame> candidates, String setting, List<Notice> notices) {
        if (drawn.design().stages().size() > 1 || drawn.isWeighted()) {
            throw new InputException(
                    "That design has more than one stage, or has been weighted. Give the design.json with which its areas were drawn.",
                    setting);
        }
        return drawn.rotation()
                .map(AreaRotation::frame)
                .or(() -> candidates.stream()
                        .filter(frame -> drawn.description().get("frame_size") instanceof Number size
                                && size.intValue() == frame.size())
                        .filter(frame ->
                                drawn.key().equals(SamplingFrame.ROW) || Columns.hasKey(frame.table(), drawn.key()))
                        .flatMap(frame -> new RecoveredFrame(
                                        drawn,
                                        frame.table(),
                                        frame.keyedLike(drawn).ids(Vectors.indices(frame.size())))
                                .recover(frame, notices).stream())
                        .findFirst())
                .orElseThrow(() -> new InputException(
                        "That design holds only its sample, and "
                                + candidates.get(0).table().source()
                                + " does not give its probabilities. Put the frame that it was drawn from beside its design.json, as frame.csv. For a design from a frame of areas, that is the frame.csv which came with it.",
                        setting));
    }

    private Optional<AreaFrame> recover(SamplingFrame frame, List<Notice> notices) {
        if (Arrays.stream(rows).anyMatch(row -> row < 0)) {
            return Optional.empty();
        }
        Groups sampled = drawn.design().strata();
        Optional<String> strataColumn = Stream.concat(
                        Stream.ofNullable(drawn.description().get(ScheduledDraw.STRATA))
                                .map(String::valueOf),
                        Stream.concat(Stream.of("stratum"), table.columnNames().stream()))
                .filter(name -> sampled.count() > 1 && Columns.hasKey(table, name))
                .filter(name -> {
                    Column labels = Columns.key(table, name);
                    return IntStream.range(0, rows.length)
                            .allMatch(k -> labels.label(rows[k]).equals(sampled.labelOf(k)));
                })
                .findFirst();
        Groups strata = strataColumn
                .map(name -> Columns.key(table, name).groups())
                .orElse(Groups.of(ids.size(), row -> sampled.label(0)));
        if (!strata.labels().equals(sampled.labels())) {
            return Optional.empty();
        }
        Map<String, double[]> numeric = new LinkedHashMap<>();
        table.columns()
                .forEach(column -> column.numbersIfAny().ifPresent(values -> numeric.put(column.name(), values)));
        double[] stored = drawn.design().inclusionProbabilities();
        if (numeric.containsKey("probability") && agrees(numeric.get("probability"), stored)) {
            String size = drawn.description().get(ScheduledDraw.SIZE) instanceof String named
                    ? named
                    : numeric.keySet().stream()
                            .filter(name -> agrees(
                                    numeric.getOrDefault(name, stored),
                                    drawn.plannedClusters().stream()
                                            .mapToDouble(PlannedCluster::households)
                                            .toArray()))
                            .findFirst()
                            .orElse("");
            // A design labels its strata by their domain and a number.
            List<String> domains = table.columnNames().stream()
                    .filter(name -> !name.equals("stratum") && !name.equals(drawn.key()) && strata.count() > 1)
                    .filter(name -> IntStream.range(0, ids.size())
                            .allMatch(row -> CrossedLabels.partsOf(
                                            strata.labelOf(row).replaceFirst("-\\d+$", ""))
                                    .contains(table.column(name).label(row))))
                    .toList();
            return Optional.of(completed(frame, strata, numeric.get("probability"), size, domains, numeric, notices));
        }
        for (String size :
                Stream.concat(Stream.of(""), numeric.keySet().stream()).toList()) {
            double[] sizes = numeric.getOrDefault(size, Vectors.filled(ids.size(), 1));
            if (Arrays.stream(sizes).allMatch(value -> value > 0)) {
                double[] probabilities =
                        FrameDesign.proportionalTo(strata, sizes, label -> sampled.size(sampled.indexOf(label)));
                if (agrees(probabilities, stored)) {
                    return Optional.of(completed(
                            frame,
                            strata,
                            probabilities,
                            size,
                            Columns.named(table, strataColumn.stream().toList()),
                            numeric,
                            notices));
                }
            }
        }
        return Optional.empty();
    }

    private boolean agrees(double[] ofFrame, double[] ofSample) {
        return ofSample.length == rows.length
                && IntStream.range(0, rows.length)
                        .allMatch(k -> Math.abs(ofFrame[rows[k]] - ofSample[k]) <= 1e-9 * Math.abs(ofSample[k]));
    }

    private AreaFrame completed(
            SamplingFrame frame,
            Groups strata,
            double[] probabilities,
            String size,
            List<String> strataColumns,
            Map<String, double[]> numeric,
            List<Notice> notices) {
        double[] sizes = AreaFrame.sizesIn(table, size);
        VarianceForm form = drawn.design().varianceForm();
        Optional<KnownTotals> totals =
                form.auxiliaries().map(stored -> totalsOf(stored.known(), sizes, numeric, notices));
        Optional<double[]> order = Optional.ofNullable(drawn.description().get("sorted_by"))
                .map(String::valueOf)
                .map(names -> List.of(names.split(", ", -1)))
                .filter(names -> names.stream().allMatch(table::has))
                .map(names -> SortColumns.ofUnits(table, names, notices));
        List<PlannedCluster> planned = new ArrayList<>();
        ListingPlan.usualTake(drawn)
                .ifPresent(take -> Arrays.stream(sizes).forEach(count -> planned.add(new PlannedCluster(count, take))));
        IntStream.range(0, drawn.plannedClusters().size())
                .forEach(k -> planned.set(rows[k], drawn.plannedClusters().get(k)));
        return new AreaFrame(
                ids,
                new FrameDesign(
                        strata,
                        probabilities,
                        totals.isPresent()
                                ? SelectionMethod.BALANCED
                                : form.kind() == VarianceForm.Kind.SYSTEMATIC
                                        ? SelectionMethod.SYSTEMATIC
                                        : SelectionMethod.SRS,
                        form.spread().flatMap(any -> frame.locations()).map(Spread::over),
                        order,
                        totals,
                        IntStream.range(
                                        0,
                                        totals.map(known -> known.names().size())
                                                .orElse(0))
                                .boxed()
                                .toList()),
                size,
                sizes,
                strataColumns,
                planned);
    }

    /** Those of the sample's variables with one total which are a column of the frame, or one times the size. */
    private KnownTotals totalsOf(
            KnownTotals stored, double[] sizes, Map<String, double[]> numeric, List<Notice> notices) {
        List<double[]> candidates = Stream.concat(Stream.of(Vectors.filled(sizes.length, 1)), numeric.values().stream())
                .flatMap(values -> Stream.of(values, Vectors.of(values.length, row -> values[row] * sizes[row])))
                .filter(values -> Arrays.stream(values).allMatch(Double::isFinite))
                .toList();
        KnownTotals found = KnownTotals.none(sizes.length);
        List<String> lost = new ArrayList<>();
        for (int k = 0; k < stored.names().size(); k++) {
            double[] own = stored.column(k);
            Optional<double[]> values =
                    candidates.stream().filter(each -> agrees(each, own)).findFirst();
            if (values.isPresent()) {
                found = found.with(stored.names().get(k), Vectors.sum(values.get()), values.get());
            } else {
                lost.add(stored.names().get(k));
            }
        }
        if (!lost.isEmpty()) {
            notices.add(Notice.warning("The first round had no panels, so it did not store " + Text.list(lost)
                    + " for the whole frame. Later rounds are not balanced on those."));
        }
        return found;
    }
}
