package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.internal.frame.SortColumns;
import org.quadrat.sampling.internal.panel.ChosenClusters;
import org.quadrat.sampling.internal.panel.Schedule;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.HouseholdRing;
import org.quadrat.sampling.selection.HouseholdRing.Visit;
import org.quadrat.sampling.selection.Panel;
import org.quadrat.sampling.selection.Rotation;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.SelectionMethod;
import org.quadrat.sampling.selection.Subsample;

/** Selects one round's households from the chosen clusters of a panel. */
final class PanelRound {

    /** A chosen cluster as this round finds it, with the frame's row of each household. */
    private record Cluster(HouseholdRing ring, Map<String, Integer> units, List<Visit> visits, double take) {
        List<Visit> selected() {
            return visits.stream().filter(visit -> visit.order() == 0).toList();
        }

        List<Visit> substitutes() {
            return visits.stream().filter(visit -> visit.order() > 0).toList();
        }
    }

    private final RotatingPanel state;
    private final Panel panel;
    private final ChosenClusters chosen;
    private final SamplingFrame frame;
    private final ClusterFrame clusters;
    private final Schedule schedule;
    private final Optional<Listings> listing;

    /** The first-stage unit of each household in the chosen clusters, by its row. */
    private final Map<Integer, ClusterFrame.Key> firstStageUnits = new HashMap<>();

    /** The state has this round's number and clusters, and the last round's rings. Clusters that the earlier schedule lacks are added to it. */
    PanelRound(RotatingPanel state, SamplingFrame frame, ClusterFrame clusters, Schedule earlier) {
        this.state = state;
        this.panel = state.panel();
        this.chosen = state.firstStage();
        this.frame = frame;
        this.clusters = clusters;
        listing = state.listing().map(plan -> new Listings(frame.table(), state.clusterColumn(), plan.segmentColumn()));
        List<String> labels =
                chosen.clusters().stream().map(ClusterFrame.Key::label).toList();
        schedule = earlier.over(
                chosen.design(), labels, RandomStreams.of(panel.key()).stream("schedule").stream(panel.round()));
        List<ClusterFrame.Key> units = Schedule.unitsOf(chosen.design(), labels);
        IntStream.range(0, labels.size())
                .forEach(c -> Arrays.stream(clusters.membersOf(chosen.clusters().get(c)))
                        .forEach(row -> firstStageUnits.put(row, units.get(c))));
    }

    /** The frame's row of each household of a cluster, by its identifier. */
    static Map<String, Integer> unitsOf(ClusterFrame.Key cluster, SamplingFrame frame, ClusterFrame clusters) {
        Map<String, Integer> units = new LinkedHashMap<>();
        Arrays.stream(clusters.membersOf(cluster)).forEach(unit -> units.put(frame.idOf(unit), unit));
        return units;
    }

    DrawnSample draw(AbsentClusters absent, long seed) {
        Set<ClusterFrame.Key> unlisted = unlisted(absent);
        List<Notice> notices = new ArrayList<>(panel.notices());
        Optional<ListedAnswers> answers =
                state.listing().flatMap(plan -> ListedAnswers.of(plan, frame.table(), clusters, notices));
        double[] takes = state.listing()
                .map(plan -> plan.takesFrom(listing.orElseThrow()))
                .orElseGet(() -> Vectors.filled(
                        chosen.clusters().size(), panel.rotation().householdsACluster()));
        Optional<double[]> sorted = state.listing()
                .map(ListingPlan::sort)
                .filter(columns -> !columns.isEmpty())
                .map(columns -> SortColumns.ofUnits(frame.table(), columns, notices));
        Optional<IntToDoubleFunction> order = sorted.<IntToDoubleFunction>map(ranks -> row -> ranks[row])
                .or(() -> answers.map(known -> known::order));
        Map<ClusterFrame.Key, HouseholdRing> rings = new LinkedHashMap<>();
        Map<ClusterFrame.Key, Cluster> found = new LinkedHashMap<>();
        for (int c = 0; c < chosen.clusters().size(); c++) {
            ClusterFrame.Key key = chosen.clusters().get(c);
            HouseholdRing last = state.rings().get(key);
            if (!unlisted.contains(key)) {
                Cluster cluster = select(key, takes[c], last, order);
                found.put(key, cluster);
                rings.put(key, cluster.ring);
            } else if (last != null) {
                rings.put(key, last.nextUnseen());
            }
        }
        ChosenClusters first = chosen.without(unlisted, notices);
        notices.addAll(notices(found));
        Sample sample = sample(first, List.copyOf(found.values()), answers, sorted, notices);

        List<Visit> selected = found.values().stream()
                .flatMap(cluster -> cluster.selected().stream())
                .sorted(Comparator.comparingInt(Visit::unit))
                .toList();
        List<Visit> substitutes = found.values().stream()
                .flatMap(cluster -> cluster.substitutes().stream())
                .toList();
        List<Notice> told = new ArrayList<>();
        Table spare = frame.rows(
                column(substitutes, Visit::unit),
                groupsOf(substitutes).with("substitute_order", column(substitutes, Visit::order)),
                told::add);
        String method = state.listing().isPresent() ? ListingDrawer.METHOD : Text.label(SelectionMethod.HEIS);
        DrawnSample drawn = DrawnSample.of(frame, sample, method, seed, groupsOf(selected))
                .redesigned(design -> design.with(schedule));
        Optional<DrawnDesign> cut = state.listing()
                .map(ListingPlan::firstStage)
                .filter(own -> own.description().containsKey(DrawnDesign.PERIOD));
        return cut.map(own -> drawn.described(
                                DrawnDesign.PERIOD, own.description().getOrDefault(DrawnDesign.PERIOD, ""))
                        .toldFirst(Periods.noticesOf(own)))
                .orElse(drawn)
                .inPanel(state.with(rings), spare, replaceable(found.values()), fieldLists(found, told))
                .toldFirst(told);
    }

    private Set<ClusterFrame.Key> unlisted(AbsentClusters absent) {
        List<ClusterFrame.Key> lacking = chosen.clusters().stream()
                .filter(key -> clusters.membersOf(key).length == 0)
                .toList();
        Set<String> unlisted = absent.unlistedAmong(
                lacking.stream().map(ClusterFrame.Key::label).toList(),
                lacking.stream()
                        .filter(key -> state.rings().get(key) != null
                                && state.rings().get(key).listed() == 0)
                        .map(ClusterFrame.Key::label)
                        .collect(Collectors.toSet()),
                frame.table().source(),
                clusters.clusterLabels().labels());
        return lacking.stream().filter(key -> unlisted.contains(key.label())).collect(Collectors.toSet());
    }

    private Cluster select(
            ClusterFrame.Key key, double take, @Nullable HouseholdRing last, Optional<IntToDoubleFunction> order) {
        Map<String, Integer> units = unitsOf(key, frame, clusters);
        HouseholdRing ring = last != null
                ? last.next(panel, key, units.keySet(), take)
                : order.map(values -> HouseholdRing.sorted(
                                panel,
                                key,
                                units.keySet(),
                                id -> values.applyAsDouble(Objects.requireNonNull(units.get(id))),
                                take))
                        .orElseGet(() -> HouseholdRing.of(panel, key, units.keySet(), take));
        return new Cluster(
                ring, units, ring.visits(units, panel, state.listing().isEmpty() && ring.isAsIn(panel)), take);
    }

    /**
     * A selected household that has left the frame is a vacancy. So that every cluster counts in the variance between
     * clusters and can show one within itself, vacancies also bring its selections up to one, or to two if that many
     * were to be drawn at random.
     */
    private Sample sample(
            ChosenClusters first,
            List<Cluster> found,
            Optional<ListedAnswers> answers,
            Optional<double[]> sorted,
            List<Notice> notices) {
        Subsample sample = new Subsample();
        listing.ifPresent(listed -> sample.withinSegments(first.clusters().stream()
                .map(ClusterFrame.Key::label)
                .mapToDouble(listed::share)
                .toArray()));
        answers.ifPresent(known -> sample.calibrateTo(known::totalsFor));
        for (int c = 0; c < found.size(); c++) {
            Cluster cluster = found.get(c);
            double probability = cluster.ring.probability();
            List<Visit> selected = cluster.selected();
            for (Visit visit : selected) {
                sample.add(
                        visit.unit(),
                        new Subsample.Selected(
                                c,
                                probability,
                                "all",
                                sorted.map(ranks -> ranks[visit.unit()]).orElse(Double.NaN)));
            }
            long selections = cluster.ring.places().keySet().stream()
                    .filter(id -> cluster.ring.arcOf(id) >= 0)
                    .count();
            int least = probability < 1 && cluster.take > 1 ? 2 : 1;
            for (long k = selected.size(); k < Math.max(least, selections); k++) {
                sample.addVacancy(new Subsample.Selected(c, probability, "all", sorted.isPresent() ? 0 : Double.NaN));
            }
        }
        return sample.finish(
                first.design(),
                first.clusters().stream().map(ClusterFrame.Key::label).toList(),
                notices);
    }

    private List<Notice> notices(Map<ClusterFrame.Key, Cluster> found) {
        Rotation rotation = panel.rotation();
        List<String> empty = new ArrayList<>();
        int whole = 0;
        int tight = 0;
        int returning = 0;
        long staying = 0;
        for (Map.Entry<ClusterFrame.Key, Cluster> each : found.entrySet()) {
            Cluster cluster = each.getValue();
            int size = cluster.units.size();
            HouseholdRing last = state.rings().get(each.getKey());
            if (size == 0) {
                empty.add(each.getKey().label());
            } else if (size < cluster.take && cluster.ring.probability() == 1) {
                whole++;
            } else if (size * (double) rotation.take() < cluster.take * rotation.groupSize()) {
                tight++;
            } else if (cluster.ring.hasComeRound()) {
                returning++;
            }
            staying += cluster.units.keySet().stream()
                    .filter(id -> last != null
                            && last.places().containsKey(id)
                            && last.arcOf(id) == 0
                            && cluster.ring.arcOf(id) >= 0)
                    .count();
        }
        List<Notice> notices = new ArrayList<>();
        if (!empty.isEmpty()) {
            notices.add(Notice.warning("No household lives in " + Text.list(empty)
                    + ". Each such cluster counts as a zero in totals and their variances, and no weight was raised."));
        }
        notices.addAll(Rotation.onSmallClusters(
                whole,
                state.listing().isPresent()
                        ? "the households to be taken"
                        : rotation.householdsACluster() + " households",
                tight));
        if (returning > 0) {
            notices.add(Notice.warning("Every household has had its turn in " + Text.count(returning, "cluster")
                    + ", so those that were surveyed first are selected again. Consider replacing clusters."));
        }
        if (staying > 0) {
            notices.add(Notice.approximation(
                    "Kept beyond the last round of their group, because their clusters have too few" + " others: "
                            + Text.count(staying, "household") + "."));
        }
        return notices;
    }

    /** For each substitute, the households that it may replace: its own group first, then the rest of its cluster. */
    private Map<String, List<String>> replaceable(Collection<Cluster> found) {
        Map<String, List<String>> replaceable = new LinkedHashMap<>();
        for (Cluster cluster : found) {
            for (Visit substitute : cluster.substitutes()) {
                replaceable.put(
                        frame.idOf(substitute.unit()),
                        cluster.selected().stream()
                                .sorted(Comparator.comparing((Visit visit) -> visit.group() != substitute.group())
                                        .thenComparingInt(Visit::unit))
                                .map(visit -> frame.idOf(visit.unit()))
                                .toList());
            }
        }
        return replaceable;
    }

    private FieldLists fieldLists(Map<ClusterFrame.Key, Cluster> found, List<Notice> told) {
        List<ClusterFrame.Key> keys = chosen.clusters();
        Groups strata = chosen.design().strata();
        Groups labels = Groups.of(keys.size(), c -> keys.get(c).label());
        int[] order = Vectors.order(
                Vectors.of(keys.size(), c -> (double) strata.groupOf(c) * labels.count() + labels.groupOf(c)));
        List<Optional<Cluster>> rows = Arrays.stream(order)
                .mapToObj(c -> Optional.ofNullable(found.get(keys.get(c))))
                .toList();
        List<Visit> visits = rows.stream()
                .flatMap(Optional::stream)
                .flatMap(cluster -> cluster.visits.stream())
                .toList();
        int[] units = column(visits, Visit::unit);
        Table households = frame.rows(
                units,
                groupsOf(visits)
                        .with(
                                "role",
                                visits.stream()
                                        .map(visit -> visit.order() == 0 ? "interview" : "substitute")
                                        .toList())
                        .with("substitute_order", column(visits, Visit::order)),
                told::add);
        Function<ToDoubleFunction<Cluster>, double[]> figure = of -> rows.stream()
                .mapToDouble(row -> row.map(of::applyAsDouble).orElse(Double.NaN))
                .toArray();
        double[] expected = Vectors.of(
                keys.size(),
                c -> state.listing()
                        .map(plan -> plan.expected(c))
                        .filter(count -> count > 0)
                        .orElse(Double.NaN));
        Table overview = Table.ofRows("clusters", order.length)
                .with("stratum", strata.select(order).rowLabels())
                .with("cluster", labels.select(order).rowLabels())
                .with(
                        "status",
                        rows.stream()
                                .map(row -> row.map(cluster -> cluster.units.isEmpty() ? "empty" : "listed")
                                        .orElse("unlisted"))
                                .toList())
                .withGaps("expected", Vectors.select(expected, order))
                .withGaps("listed", figure.apply(cluster -> cluster.units.size()))
                .withGaps("selected", figure.apply(cluster -> cluster.selected().size()))
                .withGaps(
                        "substitutes",
                        figure.apply(cluster -> cluster.substitutes().size()))
                .with("cluster_probability", Vectors.select(chosen.probabilities(), order))
                .withGaps(
                        "household_probability",
                        figure.apply(cluster -> cluster.units.isEmpty() ? Double.NaN : cluster.ring.probability()));
        if (state.listing().flatMap(ListingPlan::segmentColumn).isPresent()) {
            overview = overview.with(
                    "segment_probability",
                    Vectors.of(order.length, k -> listing.orElseThrow().share(labels.labelOf(order[k]))));
        }
        List<ClusterFrame.Key> outermost = Schedule.unitsOf(chosen.design(), labels.rowLabels());
        return new FieldLists(
                households,
                frame.places().select(units),
                overview.withColumnsOf(schedule.columnsOf(
                        Arrays.stream(order).mapToObj(outermost::get).toList())));
    }

    private Table groupsOf(List<Visit> visits) {
        return schedule.columnsOf(visits.stream()
                        .map(visit -> Objects.requireNonNull(firstStageUnits.get(visit.unit())))
                        .toList())
                .with("rotation_group", column(visits, Visit::group));
    }

    private static int[] column(List<Visit> visits, ToIntFunction<Visit> value) {
        return visits.stream().mapToInt(value).toArray();
    }
}
