package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.internal.frame.AllocatedSizes;
import org.quadrat.sampling.internal.frame.SortColumns;
import org.quadrat.sampling.internal.panel.ChosenClusters;
import org.quadrat.sampling.internal.returns.Substitution;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Selection;
import org.quadrat.sampling.selection.Subsample;

/**
 * Draws a further stage: some units within each unit of a sample, such as areas within districts or one adult in each household. It may follow any number of
 * stages, whose weights and form of variance it keeps. A substitute stands for its household if only the substitute has rows.
 */
public final class StageDrawer extends CopyOnChange<StageDrawer> {
    /** The name under which a design records this method. */
    static final String METHOD = "within";

    private final DrawnDesign outer;
    private Optional<String> parentColumn = Optional.empty();
    private int each = 1;
    private Optional<String> sizeColumn = Optional.empty();
    private Optional<String> strataColumn = Optional.empty();
    private Optional<Table> allocation = Optional.empty();
    private List<String> sort = List.of();
    private AbsentClusters absent = AbsentClusters.NONE;

    private StageDrawer(DrawnDesign outer) {
        this.outer = outer;
    }

    /**
     * Follows a sample as it was drawn. By default one unit is drawn within each of its units.
     *
     * @throws InputException if that sample has been weighted
     */
    public static StageDrawer within(DrawnDesign sample) {
        if (sample.isWeighted()) {
            throw new InputException(
                    "That design has been weighted. Draw within the design.json of the draw, and weight the last stage.",
                    "within");
        }
        return new StageDrawer(sample);
    }

    /** Names the column that holds each unit's parent. By default it has the name of the sample's key. */
    public StageDrawer withClusters(String column) {
        return changed(copy -> copy.parentColumn = Optional.of(column));
    }

    /** The number of units from each parent. A parent with no more gives all that it has. */
    public StageDrawer withTake(int units) {
        return changed(copy -> copy.each = Require.atLeast(1, units, "The number of units from each"));
    }

    /** Makes the chances within a parent proportional to this column. A size that is blank or not above 0 becomes a fifth of the mean one there. */
    public StageDrawer proportionalTo(String column) {
        return changed(copy -> copy.sizeColumn = Optional.of(column));
    }

    /** Selects systematically from each parent's list, sorted by these columns. */
    public StageDrawer sortedBy(List<String> columns) {
        return changed(copy -> copy.sort = List.copyOf(columns));
    }

    /** Shares each parent's take among its strata in proportion to their units or sizes, with at least one from each. */
    public StageDrawer withStrata(String column) {
        return changed(copy -> copy.strataColumn = Optional.of(column));
    }

    /** Instead of a take, selects from each stratum of each parent the {@code n} that this table gives its {@code stratum}. */
    public StageDrawer withStrata(String column, Tabular takes) {
        return withStrata(column).changed(copy -> copy.allocation = Optional.of(takes.toTable()));
    }

    /** Explains the sampled units that have no row: they hold nobody eligible, or could not be listed. */
    public StageDrawer with(AbsentClusters parents) {
        return changed(copy -> copy.absent = parents);
    }

    /**
     * Draws the units. Rows whose parent was not drawn are ignored, and named in a notice.
     *
     * @throws InputException if a sampled unit has no row, and is not known to be empty or unlisted
     */
    public DrawnSample draw(SamplingFrame units, long seed) {
        List<Notice> notices = new ArrayList<>();
        Listings listing =
                new Listings(units.table(), Listings.columnFor(outer, parentColumn, units, notices), Optional.empty());
        listing.requireAnyOf(
                Stream.concat(outer.ids().stream(), outer.substitutes().keySet().stream())
                        .toList(),
                outer.key(),
                notices);
        return draw(units, listing, Vectors.filled(outer.ids().size(), each), seed, notices);
    }

    /** A take with a fraction is rounded at random. */
    DrawnSample draw(SamplingFrame units, Listings listing, double[] takes, long seed, List<Notice> notices) {
        Table table = units.table();
        Set<String> present = Set.copyOf(listing.labels());
        Substitution substitution = Substitution.of(
                outer.substitutes(),
                present::contains,
                id -> !present.contains(id) && !absent.empty().contains(id));
        Map<String, String> speakers = new HashMap<>();
        substitution.places().forEach((substitute, unit) -> speakers.put(unit, substitute));
        if (!speakers.isEmpty()) {
            notices.add(Notice.warning(
                    "Substitutes stand in for " + Text.count(speakers.size(), "household") + ", with their weights."));
        }
        Set<String> unlisted = absent.unlistedAmong(
                outer.ids().stream()
                        .filter(id -> !present.contains(id) && !speakers.containsKey(id))
                        .toList(),
                Set.of(),
                table.source(),
                present);
        ChosenClusters parents = new ChosenClusters(
                        outer.ids().stream().map(ListingPlan::keyOf).toList(), outer.design())
                .without(unlisted.stream().map(ListingPlan::keyOf).collect(Collectors.toSet()), notices);
        double[] own = Vectors.select(
                takes,
                Vectors.where(takes.length, c -> !unlisted.contains(outer.ids().get(c))));
        List<String> labels =
                parents.clusters().stream().map(ClusterFrame.Key::label).toList();

        Optional<Groups> strata = strataColumn.map(name -> Columns.labels(table, name));
        Optional<Map<String, Integer>> allocated = allocation.map(given -> allocated(given, strata.orElseThrow()));
        Optional<double[]> sizes = sizeColumn.map(name -> sizesIn(
                table.column(name),
                labels.stream()
                        .map(label -> speakers.getOrDefault(label, label))
                        .map(listing::rowsOf)
                        .toList(),
                notices));
        Optional<double[]> order =
                sort.isEmpty() ? Optional.empty() : Optional.of(SortColumns.ofUnits(table, sort, notices));
        Subsample sample = new Subsample();
        sample.withinSegments(labels.stream().mapToDouble(listing::share).toArray());
        int fewer = 0;
        for (int c = 0; c < labels.size(); c++) {
            int[] rows = listing.rowsOf(speakers.getOrDefault(labels.get(c), labels.get(c)));
            if (rows.length == 0) {
                sample.addVacancy(new Subsample.Selected(c, 1, "all", order.isPresent() ? 0 : Double.NaN));
                continue;
            }
            // The stream is the stage's and the parent's own, so no draw depends on the earlier stages' seed or on
            // other parents.
            RandomStreams random = RandomStreams.of(seed).stream(METHOD).stream(
                    outer.design().stages().size())
                    .stream(labels.get(c));
            int take = (int) (own[c] + random.stream("take").generator().nextDouble());
            Groups parts = strata.map(all -> all.select(rows)).orElse(Groups.single(rows.length));
            Optional<double[]> ownSizes = sizes.map(all -> Vectors.select(all, rows));
            Selection selection = order.map(all -> Selection.sortedBy(Vectors.select(all, rows)))
                    .orElse(Selection.simpleRandom());
            Map<String, Integer> counts =
                    countsOf(parts, ownSizes.orElse(Vectors.filled(rows.length, 1)), take, allocated);
            Sample chosen = ownSizes.map(selection::proportionalTo)
                    .orElse(selection)
                    .scheme(parts, counts)
                    .draw(random);
            fewer += chosen.size()
                            < allocated
                                    .map(all -> all.values().stream()
                                            .mapToInt(Integer::intValue)
                                            .sum())
                                    .orElse(take)
                    ? 1
                    : 0;
            int[] found = chosen.units();
            double[] probabilities = chosen.inclusionProbabilities();
            for (int k = 0; k < found.length; k++) {
                int row = rows[found[k]];
                sample.add(
                        row,
                        new Subsample.Selected(
                                c,
                                probabilities[k],
                                parts.labelOf(found[k]),
                                order.map(all -> all[row]).orElse(Double.NaN)));
            }
        }
        if (fewer > 0) {
            notices.add(Notice.approximation("With fewer units than were to be taken, and so giving a smaller sample: "
                    + Text.count(fewer, "cluster") + "."));
        }
        DrawnSample drawn = DrawnSample.of(units, sample.finish(parents.design(), labels, notices), METHOD, seed)
                .proportionalTo(sizeColumn)
                .scheduled(outer.schedule());
        return ScheduledDraw.counted(drawn, SampleDrawer.countsIn(table, sizeColumn.orElse("")), OptionalInt.empty())
                .toldFirst(Periods.noticesOf(outer));
    }

    /** A unit without a size above 0 must keep a chance. It gets a fifth of the mean size of the others within its parent. */
    private static double[] sizesIn(Column column, List<int[]> parents, List<Notice> notices) {
        double[] sizes = column.numbersOrNaN();
        long raised = 0;
        for (int[] rows : parents) {
            double least = Arrays.stream(Vectors.select(sizes, rows))
                            .filter(size -> size > 0)
                            .average()
                            .orElse(1)
                    / 5;
            for (int row : rows) {
                raised += sizes[row] > 0 ? 0 : 1;
                sizes[row] = sizes[row] > 0 ? sizes[row] : least;
            }
        }
        if (raised > 0) {
            notices.add(Notice.warning(
                    Text.quote(column.name()) + " is blank or not above 0 in " + Text.count(raised, "row")
                            + ". So that they keep a chance, those got a fifth of their cluster's mean size."));
        }
        return sizes;
    }

    private Map<String, Integer> allocated(Table given, Groups strata) {
        Map<String, Integer> counts = AllocatedSizes.of(given, strataColumn.orElseThrow(), strata, new ArrayList<>())
                .units();
        List<String> lacking = strata.labels().stream()
                .filter(label -> !counts.containsKey(label))
                .toList();
        if (!lacking.isEmpty()) {
            throw new InputException(
                    given.source() + " has no n for stratum " + Text.list(lacking)
                            + ", whose units could then never be chosen. Add a row for each.",
                    "allocation");
        }
        return counts;
    }

    /** One from each stratum, and the rest of a take by Sainte-Laguë's rule. */
    private static Map<String, Integer> countsOf(
            Groups parts, double[] sizes, int take, Optional<Map<String, Integer>> allocated) {
        int[] counts = IntStream.range(0, parts.count())
                .map(h -> Math.min(
                        parts.size(h),
                        allocated.map(all -> all.get(parts.label(h))).orElse(1)))
                .toArray();
        double[] totals = Vectors.of(counts.length, h -> Vectors.sum(Vectors.select(sizes, parts.members(h))));
        for (int left = allocated.isPresent() ? 0 : Math.min(take, sizes.length) - counts.length; left > 0; left--) {
            counts[
                    IntStream.range(0, counts.length)
                            .filter(h -> counts[h] < parts.size(h))
                            .boxed()
                            .max(Comparator.comparingDouble(h -> totals[h] / (counts[h] + 0.5)))
                            .orElseThrow()]++;
        }
        return IntStream.range(0, counts.length).boxed().collect(Collectors.toMap(parts::label, h -> counts[h]));
    }
}
