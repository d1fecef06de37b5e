package org.quadrat.sampling.selection;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.RandomStreams;

/**
 * The permanent random numbers of one cluster's households, and the arcs of them that are being surveyed.
 *
 * <p>The M households of the first listing are put in a random order, and given the places 0 to M − 1 on a ring of
 * length M. All places are moved on by one random shift between 0 and 1, so each is uniform on the ring. A household
 * that appears later gets a uniform place too. No place changes when others come or go.
 *
 * <p>A rotation group is an arc, and a round surveys several consecutive arcs. Their lengths depend on counts of
 * households and never on places, so every household, old or new, is included with probability min(1, their length/M).
 * The number selected is fixed while the cluster is unchanged and that length is whole, and otherwise varies a little.
 *
 * @param length M, which is 0 for a cluster that has had no household yet
 * @param shift the random number that is added to every place
 * @param places by identifier, including households that have left the frame
 * @param bounds where each of the round's arcs begins, and where the last ends. They go on growing past M
 * @param listed how many households the cluster had when it was last listed
 * @param passedOver households that are no longer offered as substitutes
 */
@Internal
public record HouseholdRing(
        int length, double shift, Map<String, Double> places, List<Double> bounds, int listed, Set<String> passedOver) {
    /** Successive multiples of the golden ratio fill a ring evenly, which keeps the number selected steady. */
    private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

    /** A household on a field list, by its row in the frame. A selected one has the order 0, and its group's substitutes follow from 1. */
    public record Visit(int unit, int group, int order) {}

    public HouseholdRing {
        Require.atLeast(0, length, "The length of a cluster's ring");
        Require.that(shift >= 0 && shift < 1, shift, "The shift of a cluster's ring", "from 0 to below 1");
        Require.atLeast(2, bounds.size(), "The number of bounds of a cluster's rotation groups");
        for (int k = 1; k < bounds.size(); k++) {
            Require.positive(bounds.get(k) - bounds.get(k - 1), "The length of a rotation group's arc");
        }
        places = Collections.unmodifiableMap(new LinkedHashMap<>(places));
        bounds = List.copyOf(bounds);
        passedOver = Collections.unmodifiableSet(new TreeSet<>(passedOver));
    }

    /**
     * The ring of a cluster that is listed for the first time.
     *
     * @param take the number of households to select. A fraction is met on average
     */
    public static HouseholdRing of(Panel panel, ClusterFrame.Key cluster, Collection<String> households, double take) {
        Map<String, Double> places = new LinkedHashMap<>();
        panel.inRandomOrder(households).forEach(id -> places.put(id, (double) places.size()));
        return new HouseholdRing(
                places.size(),
                uniform(panel, cluster, "shift"),
                places,
                arcs(0, take / panel.rotation().groups(), panel),
                places.size(),
                Set.of());
    }

    /**
     * The same, with households so placed that any run of them is spread over their values. Successive places step through
     * the sorted list from a random start, by the step that spreads one round's take most evenly. Every household's place is
     * still uniform, and later rounds and their substitutes are spread too.
     */
    public static HouseholdRing sorted(
            Panel panel,
            ClusterFrame.Key cluster,
            Collection<String> households,
            ToDoubleFunction<String> value,
            double take) {
        HouseholdRing plain = of(panel, cluster, households, take);
        List<String> list = plain.places.keySet().stream()
                .sorted(Comparator.comparingDouble(value))
                .toList();
        int size = list.size();
        long step = evenStep(size, (int) Math.ceil(take));
        long start = (long) (size * uniform(panel, cluster, "start"));
        Map<String, Double> places = new LinkedHashMap<>();
        IntStream.range(0, size)
                .forEach(place -> places.put(list.get((int) ((start + place * step) % size)), (double) place));
        return new HouseholdRing(size, plain.shift, places, plain.bounds, size, Set.of());
    }

    /** Of the steps that visit every rank, the largest up to half the size with the least squared gaps between a take's ranks. */
    private static int evenStep(int size, int take) {
        int best = 1;
        double least = Double.POSITIVE_INFINITY;
        for (int step = 1; 2 * step <= size && take < size; step++) {
            long each = step;
            long[] ranks =
                    LongStream.range(0, take).map(k -> k * each % size).sorted().toArray();
            double squares =
                    Vectors.sum(take, k -> Vectors.square((double) ((k + 1 < take ? ranks[k + 1] : size) - ranks[k])));
            if (BigInteger.valueOf(step).gcd(BigInteger.valueOf(size)).equals(BigInteger.ONE) && squares <= least) {
                best = step;
                least = squares;
            }
        }
        return best;
    }

    /** The ring in the panel's round, if the cluster has had these households since the first. */
    static HouseholdRing unchanged(Panel panel, ClusterFrame.Key cluster, Collection<String> households) {
        HouseholdRing first = of(panel, cluster, households, panel.rotation().householdsACluster());
        int take = panel.rotation().take();
        return new HouseholdRing(
                first.length,
                first.shift,
                first.places,
                arcs((panel.round() - 1.0) * take, take, panel),
                first.listed,
                Set.of());
    }

    /**
     * The ring of a panel that recorded only its selected households and the cluster's size. If the cluster is
     * unchanged, this is exactly the ring that the panel was drawn from.
     *
     * <p>Otherwise a household whose random number lies between those of two selected ones must be new, and is placed
     * among them. The rest, old and new, share the remainder of the ring evenly. The chance of an old household is
     * exact, and that of a new one is off by a share of about 1/M.
     *
     * @param panel the round in which {@code selected} were surveyed
     * @param length the cluster's size in that round
     */
    public static HouseholdRing recovered(
            Panel panel, ClusterFrame.Key cluster, Set<String> selected, int length, Collection<String> households) {
        int n = selected.size();
        int take = panel.rotation().take();
        double start = (panel.round() - 1.0) * take;
        int wrapped = (int) Math.max(0, start % length + n - length);
        Set<String> everyone = new HashSet<>(households);
        everyone.addAll(selected);
        List<String> order = new ArrayList<>(panel.inRandomOrder(everyone));
        String first = panel.inRandomOrder(selected).get(wrapped);
        Collections.rotate(order, -order.indexOf(first));

        double shift = uniform(panel, cluster, "shift");
        // The n − 1 gaps between the selected catch a new household with this chance, times the ring's length.
        double caught = n == length ? length : (wrapped > 0 ? n : n - 1.0) * length / (length + 1);
        Map<String, Double> places = new LinkedHashMap<>();
        List<String> beyond = new ArrayList<>();
        int passed = 0;
        for (String id : order) {
            if (selected.contains(id)) {
                places.put(id, (start + passed++) % length);
            } else if (passed < n || n == length) {
                places.put(id, onRing(start + n - shift - caught * uniform(panel, cluster, "place of " + id), length));
            } else {
                beyond.add(id);
            }
        }
        double step = (length - n) / (double) beyond.size();
        for (int k = 0; k < beyond.size(); k++) {
            places.put(beyond.get(k), onRing(start + n + k * step + shift * (step - 1), length));
        }
        Map<String, Double> sorted = new LinkedHashMap<>();
        places.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .forEach(each -> sorted.put(each.getKey(), each.getValue()));
        return new HouseholdRing(length, shift, sorted, arcs(start, take, panel), length, Set.of());
    }

    private static List<Double> arcs(double start, double each, Panel panel) {
        return IntStream.rangeClosed(0, panel.rotation().groups())
                .mapToObj(k -> start + k * each)
                .toList();
    }

    private static double uniform(Panel panel, ClusterFrame.Key cluster, String purpose) {
        return RandomStreams.of(panel.key()).stream(cluster.stratum()).stream(cluster.label()).stream(purpose)
                .generator()
                .nextDouble();
    }

    private static double onRing(double place, int length) {
        return place - length * Math.floor(place / length);
    }

    /**
     * The next round's ring. New households get their places, the oldest arc is dropped, and a new one is added whose
     * length gives its share of the take from the households that the cluster now has.
     */
    public HouseholdRing next(Panel panel, ClusterFrame.Key cluster, Collection<String> households, double take) {
        if (length == 0) {
            return of(panel, cluster, households, take);
        }
        Map<String, Double> all = new LinkedHashMap<>(places);
        double origin = uniform(panel, cluster, "newcomers");
        for (String id : panel.inRandomOrder(
                households.stream().filter(each -> !places.containsKey(each)).toList())) {
            all.put(id, length * ((origin + all.size() * GOLDEN) % 1));
        }
        return movedOn(
                all,
                households.isEmpty() ? lastArc() : take / panel.rotation().groups() * length / households.size(),
                households.size());
    }

    /** The next round's ring of a cluster that could not be listed. Its groups grow older all the same. */
    public HouseholdRing nextUnseen() {
        return movedOn(places, lastArc(), listed);
    }

    private HouseholdRing movedOn(Map<String, Double> all, double arc, int count) {
        List<Double> moved = new ArrayList<>(bounds.subList(1, bounds.size()));
        moved.add(end() + arc);
        return new HouseholdRing(length, shift, all, moved, count, passedOver);
    }

    /** Gives a substitute the place of the household that it stood in for, which gets the substitute's place. */
    public HouseholdRing exchanging(String household, String substitute) {
        Map<String, Double> all = new LinkedHashMap<>(places);
        all.put(household, placeOf(substitute));
        all.put(substitute, placeOf(household));
        return new HouseholdRing(length, shift, all, bounds, listed, passedOver).passingOver(household);
    }

    /** No longer offers this household as a substitute. It keeps its chance of being selected itself. */
    public HouseholdRing passingOver(String household) {
        Set<String> all = new HashSet<>(passedOver);
        all.add(household);
        return new HouseholdRing(length, shift, places, bounds, listed, all);
    }

    /** Every household's probability of selection in this round, given that the cluster was chosen. */
    public double probability() {
        return end() - start() >= InclusionProbabilities.CERTAIN * length ? 1 : (end() - start()) / length;
    }

    /** The household's arc in this round, from 0 for the oldest, or −1 if it is not selected. */
    public int arcOf(String household) {
        double ahead = ahead(household);
        for (int k = 1; k < bounds.size(); k++) {
            if (ahead < bounds.get(k) - start()) {
                return k - 1;
            }
        }
        return probability() == 1 ? bounds.size() - 2 : -1;
    }

    /** Whether the household's own group left the panel fewer rounds ago than a group stays in it. */
    public boolean leftLately(String household) {
        return length - ahead(household) <= Math.min(start(), end() - start());
    }

    /** Whether the arcs have gone once round the ring, so that households are selected a second time. */
    public boolean hasComeRound() {
        return end() * InclusionProbabilities.CERTAIN > length;
    }

    /** Whether the places are 0 to M − 1 in the order in which they are listed. */
    public boolean hasFirstPlaces() {
        return places.size() == length
                && Arrays.equals(Vectors.of(places.values()), Vectors.of(length, place -> place));
    }

    /** Whether nothing has changed since the panel's first round, so that {@link Panel#draw} selects the same. */
    public boolean isAsIn(Panel panel) {
        int take = panel.rotation().take();
        return hasFirstPlaces()
                && listed == length
                && passedOver.isEmpty()
                && bounds.equals(arcs((panel.round() - 1.0) * take, take, panel));
    }

    /**
     * The round's households and their substitutes, by group and order.
     *
     * @param units the frame's row of each household that the cluster now has
     */
    public List<Visit> visits(Map<String, Integer> units, Panel panel, boolean asInPanel) {
        List<Visit> visits = new ArrayList<>();
        units.forEach((id, unit) -> {
            int arc = arcOf(id);
            if (arc >= 0) {
                visits.add(new Visit(unit, panel.round() + arc, 0));
            }
        });
        List<List<String>> spare = substitutes(units.keySet(), panel.rotation(), asInPanel);
        for (int arc = 0; arc < spare.size(); arc++) {
            for (int k = 0; k < spare.get(arc).size(); k++) {
                visits.add(new Visit(
                        Objects.requireNonNull(units.get(spare.get(arc).get(k))), panel.round() + arc, k + 1));
            }
        }
        visits.sort(Comparator.comparingInt(Visit::group).thenComparingInt(Visit::order));
        return visits;
    }

    /**
     * Each arc's substitutes, in order. They are counted back from the far end of the ring, so that a group keeps the
     * same ones and none is soon due to be surveyed. If the ring is too short for that, households are dealt to the
     * groups in turn: first those never surveyed, then those surveyed longest ago.
     *
     * @param households those that the cluster now has
     * @param asInPanel whether to deal backwards from the oldest arc instead, as an unchanged panel does
     */
    private List<List<String>> substitutes(Collection<String> households, Rotation rotation, boolean asInPanel) {
        int spare = rotation.groupSize() - rotation.take();
        int[] wanted = new int[bounds.size() - 1];
        households.stream().mapToInt(this::arcOf).filter(arc -> arc >= 0).forEach(arc -> wanted[arc]++);
        Arrays.setAll(wanted, arc -> (int) Math.ceil((double) wanted[arc] * spare / rotation.take()));
        boolean roomy = end() * rotation.groupSize() <= (double) length * rotation.take();
        List<String> free = households.stream()
                .filter(id -> arcOf(id) < 0 && !passedOver.contains(id))
                .sorted(Comparator.comparingDouble(
                        id -> (asInPanel && !roomy) || shifted(id) >= end() ? -ahead(id) : ahead(id)))
                .collect(Collectors.toCollection(ArrayList::new));
        List<List<String>> found = new ArrayList<>();
        for (int arc = 0; arc < wanted.length; arc++) {
            double top = length - bounds.get(arc) * spare / rotation.take();
            List<String> own = free.stream()
                    .filter(id -> roomy && shifted(id) < top && shifted(id) >= end())
                    .limit(wanted[arc])
                    .collect(Collectors.toCollection(ArrayList::new));
            free.removeAll(new HashSet<>(own));
            found.add(own);
        }
        Iterator<String> rest = free.iterator();
        for (int turn = 0, turns = Arrays.stream(wanted).max().orElse(0); turn < turns; turn++) {
            for (int arc = 0; arc < wanted.length && rest.hasNext(); arc++) {
                if (found.get(arc).size() < wanted[arc]) {
                    found.get(arc).add(rest.next());
                }
            }
        }
        return found;
    }

    private double placeOf(String household) {
        Double place = places.get(household);
        if (place == null) {
            throw new InputException("The panel has no place for the household " + Text.quote(household)
                    + ". Use design.json as Quadrat wrote it.");
        }
        return place;
    }

    private double shifted(String household) {
        return onRing(placeOf(household) + shift, length);
    }

    /** The distance round the ring from the start of the oldest arc. */
    private double ahead(String household) {
        return onRing(shifted(household) - start(), length);
    }

    private double start() {
        return bounds.get(0);
    }

    private double end() {
        return bounds.get(bounds.size() - 1);
    }

    private double lastArc() {
        return end() - bounds.get(bounds.size() - 2);
    }
}
