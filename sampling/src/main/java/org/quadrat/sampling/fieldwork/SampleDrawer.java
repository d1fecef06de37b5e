package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.internal.frame.AllocatedSizes;
import org.quadrat.sampling.internal.frame.BalanceColumns;
import org.quadrat.sampling.internal.frame.SortColumns;
import org.quadrat.sampling.internal.panel.AreaFrame;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Selection;
import org.quadrat.sampling.selection.SelectionMethod;
import org.quadrat.sampling.selection.StagedScheme;

/**
 * Draws a sample from a frame, with all that the field and the later estimates need. One seed gives one sample, in
 * every release.
 */
public final class SampleDrawer extends CopyOnChange<SampleDrawer> {
    /** The frame's column of strata, unless another is named. */
    public static final String DEFAULT_STRATA = "stratum";

    public static final SelectionMethod DEFAULT_METHOD = SelectionMethod.SRS;

    private final @Nullable Table allocation;
    private final int n;
    private String strataColumn = DEFAULT_STRATA;
    private SelectionMethod method = DEFAULT_METHOD;
    private @Nullable String sizeColumn;
    private List<String> balance = List.of();
    private List<String> sort = List.of();
    private @Nullable ClusterLayout layout;
    private @Nullable SecondStage secondStage;
    private FieldSchedule schedule = FieldSchedule.standard();

    private SampleDrawer(@Nullable Table allocation, int n) {
        this.allocation = allocation;
        this.n = n;
    }

    /** Draws this many units from the frame as a whole. A clustered sample is rounded up to whole clusters. */
    public static SampleDrawer ofSize(int n) {
        return new SampleDrawer(null, Require.atLeast(1, n, "The sample size"));
    }

    /** Draws a stratified sample. The allocation has a row a stratum, with {@code stratum} and {@code n} or {@code clusters}. */
    public static SampleDrawer forAllocation(Tabular allocation) {
        return new SampleDrawer(allocation.toTable(), 0);
    }

    /** Names the frame's column of strata, or several that are separated by commas. */
    public SampleDrawer withStrata(String column) {
        return changed(copy -> copy.strataColumn = column);
    }

    public SampleDrawer with(SelectionMethod how) {
        return changed(copy -> copy.method = how);
    }

    /** Makes the inclusion probabilities of single units proportional to this column. */
    public SampleDrawer proportionalTo(String column) {
        return changed(copy -> copy.sizeColumn = column);
    }

    /**
     * Names the columns that {@link SelectionMethod#BALANCED} balances on, the most important first. The weights are then
     * calibrated on them too. So is the number of units or, with sizes, the total size.
     */
    public SampleDrawer balancedOn(List<String> columns) {
        return changed(copy -> copy.balance = List.copyOf(columns));
    }

    /**
     * Stratifies implicitly: within each stratum, selection is systematic from a list sorted by these columns, the first
     * column first. Variances then come from differences between successive selections. Simple random selection becomes
     * {@link SelectionMethod#SYSTEMATIC}. Under {@link SelectionMethod#HEIS} it is the clusters that are sorted, by
     * their units' mean of a column of numbers and their commonest label of any other.
     */
    public SampleDrawer sortedBy(List<String> columns) {
        return changed(copy -> copy.sort = List.copyOf(columns));
    }

    /** The clusters, which a clustered method needs. */
    public SampleDrawer with(ClusterLayout clusters) {
        return changed(copy -> copy.layout = clusters);
    }

    /** The second stage of {@link SelectionMethod#HEIS_OSPATS}, which needs a map and so comes from the design module. */
    public SampleDrawer with(SecondStage stage) {
        return changed(copy -> copy.secondStage = stage);
    }

    /** Panels, periods, segments and surveys to avoid, for a frame with one row a cluster. {@link SelectionMethod#HEIS} takes only periods. */
    public SampleDrawer with(FieldSchedule how) {
        return changed(copy -> copy.schedule = how);
    }

    /**
     * Draws the sample.
     *
     * @param seed fixes every random choice, and is recorded in the design
     * @throws InputException if the allocation does not fit the frame, or an option does not fit the method
     */
    public DrawnSample draw(SamplingFrame frame, long seed) {
        if (method.isClustered() != (layout != null)
                || (method == SelectionMethod.HEIS_OSPATS) != (secondStage != null)
                || (method.isClustered() && sizeColumn != null)
                || (method != SelectionMethod.BALANCED && !balance.isEmpty())) {
            throw new InputException(
                    "The options do not fit the method " + Text.label(method)
                            + ". Clusters belong to heis and heis-ospats, a second stage to heis-ospats, columns to balance on to balanced, and a size to the others.");
        }
        if (!sort.isEmpty()
                && !Set.of(SelectionMethod.SRS, SelectionMethod.SYSTEMATIC, SelectionMethod.HEIS)
                        .contains(method)) {
            throw new InputException(
                    "The method " + Text.label(method)
                            + " does not select from a sorted list. Use systematic or heis, or do not sort.",
                    "sort");
        }
        if (method.isClustered()
                && (schedule.panels > 0 || !schedule.avoided.isEmpty() || schedule.segmentAbove.isPresent())) {
            throw new InputException(
                    "Panels of areas, segments and avoiding a survey need a frame with one row an area. Draw the areas first, and then the households from their listing.");
        }
        List<Notice> notices = new ArrayList<>();
        Groups strata =
                allocation != null ? Columns.key(frame.table(), strataColumn).groups() : Groups.single(frame.size());
        if (allocation == null && frame.table().has(strataColumn)) {
            notices.add(Notice.warning(
                    "With one sample size the frame is sampled as a whole, and its column 'stratum' is not used. For a stratified sample, give an allocation"
                            + Settings.see("allocation") + "."));
        }
        AllocatedSizes sizes = allocation == null
                ? new AllocatedSizes(Map.of(strata.label(0), n), Optional.empty())
                : AllocatedSizes.of(allocation, strataColumn, strata, notices);
        DrawnSample drawn = layout == null
                ? drawUnits(frame, strata, sizes, seed, notices)
                : drawClusters(frame, layout, strata, sizes, seed, notices);
        return (sort.isEmpty() ? drawn : drawn.described("sorted_by", String.join(", ", sort))).toldFirst(notices);
    }

    private DrawnSample drawUnits(
            SamplingFrame frame, Groups strata, AllocatedSizes sizes, long seed, List<Notice> notices) {
        if (sizes.clusters().isPresent()) {
            notices.add(Notice.warning(
                    "The allocation counts clusters, but this method draws single units. For clusters, use the method heis"
                            + Settings.see("method") + "."));
        }
        Optional<double[]> unitSizes = Optional.ofNullable(sizeColumn)
                .map(name -> frame.table()
                        .column(name)
                        .numbers(value -> value > 0, "a size above 0, so the unit could never be chosen"));
        BalanceColumns known = new BalanceColumns(frame.table(), balance, unitSizes, notices);
        Selection selection = switch (method) {
            case BALANCED ->
                Selection.balanced(
                        known.variables(),
                        frame.locations().map(Locations::withPlatformSines).map(Spread::over));
            case PIVOTAL ->
                Selection.pivotal(Spread.over(frame.requireLocations().withPlatformSines()));
            case SYSTEMATIC -> Selection.systematic();
            default -> Selection.simpleRandom();
        };
        if (!sort.isEmpty()) {
            selection = Selection.sortedBy(SortColumns.ofUnits(frame.table(), sort, notices));
        }
        selection = unitSizes.map(selection::proportionalTo).orElse(selection);
        StagedScheme plain = StagedScheme.of(selection, strata, sizes.units());
        StagedScheme scheme = method == SelectionMethod.BALANCED ? plain.calibratedOn(known.auxiliaries()) : plain;
        ScheduledDraw scheduled = new ScheduledDraw(schedule, frame);
        DrawnSample drawn = DrawnSample.of(
                        frame,
                        scheduled.avoiding(scheme).draw(RandomStreams.of(seed)),
                        Text.label(sort.isEmpty() ? method : SelectionMethod.SYSTEMATIC),
                        seed)
                .within(strata)
                .proportionalTo(Optional.ofNullable(sizeColumn));
        String size = Objects.requireNonNullElse(sizeColumn, "");
        return scheduled.finish(
                allocation == null ? drawn : drawn.described(ScheduledDraw.STRATA, strataColumn),
                countsIn(frame.table(), size),
                () -> new AreaFrame(
                        frame.ids(Vectors.indices(frame.size())),
                        scheme.firstStage(),
                        size,
                        AreaFrame.sizesIn(frame.table(), size),
                        allocation == null ? List.of() : Columns.named(frame.table(), List.of(strataColumn)),
                        List.of()));
    }

    /** The column that a listing is compared with: one of counts called households, or else the size if it could be a count. */
    static String countsIn(Table frame, String size) {
        return Stream.of("households", size)
                .filter(name -> !name.isEmpty() && frame.has(name))
                .filter(name -> frame.column(name)
                        .numbersIfAny()
                        .filter(counts -> Arrays.stream(counts).noneMatch(count -> count < 0))
                        .isPresent())
                .findFirst()
                .orElse("");
    }

    private DrawnSample drawClusters(
            SamplingFrame given,
            ClusterLayout how,
            Groups strata,
            AllocatedSizes sizes,
            long seed,
            List<Notice> notices) {
        ClusterFrame clusters = how.clustersOf(given, strata);
        SamplingFrame frame = how.makesClusters()
                ? given.extended(
                        Columns.forRowsOf(given.table())
                                .with(how.column(), clusters.clusterLabels().rowLabels()),
                        notices::add)
                : given;
        Map<String, Integer> counts = sizes.clustersOf(how.rotation().householdsACluster(), notices);
        RandomStreams random = RandomStreams.of(seed);
        DrawnSample drawn;
        if (secondStage == null) {
            Optional<double[]> order = sort.isEmpty()
                    ? Optional.empty()
                    : Optional.of(SortColumns.ofClusters(frame.table(), sort, clusters, notices));
            RotatingPanel panel =
                    RotatingPanel.ofFrame(clusters, allocation == null ? "" : strataColumn, how, counts, order, random);
            drawn = new PanelRound(
                            panel,
                            frame,
                            clusters,
                            schedule.blank(panel.panel().clusters().size()))
                    .draw(AbsentClusters.NONE, seed);
        } else {
            Sample sample = secondStage.scheme(clusters, how, counts, random).draw(random);
            Stage second = sample.design().stages().get(1);
            drawn = DrawnSample.of(
                    frame,
                    sample,
                    Text.label(method),
                    seed,
                    Table.ofRows("sample", sample.size())
                            .with(
                                    "cluster_stratum",
                                    second.strata()
                                            .orElseGet(() -> Groups.single(sample.size()))
                                            .rowLabels()));
            drawn = drawn.scheduled(schedule.blank(
                            counts.values().stream().mapToInt(Integer::intValue).sum())
                    .over(sample.design(), drawn.design().ids(), random.stream("schedule")));
        }
        return drawn.within(strata)
                .described("cluster_selection", Text.label(how.selection()))
                .described(DrawnDesign.FINGERPRINT, frame.fingerprint())
                .withMadeClusters(how.makesClusters());
    }

    /**
     * Draws the next round of a rotating panel. It is short for {@link NextRound} without any of its options.
     *
     * @param frame the first round's frame, or an update of it with the same identifiers
     * @throws InputException if the last round was no panel, or the frame cannot be matched to it
     */
    public static DrawnSample nextRound(DrawnDesign last, SamplingFrame frame) {
        return NextRound.after(last).draw(frame);
    }
}
