package org.quadrat.sampling.internal.panel;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.estimation.Auxiliaries;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.VarianceForm;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterList;

/** The chosen clusters of a round, with a design that has one row for each. */
public record ChosenClusters(List<ClusterFrame.Key> clusters, SurveyDesign design) {

    /** The clusters that some lists select, in the given order. */
    public static ChosenClusters of(List<ClusterFrame.Key> clusters, List<ClusterList> lists) {
        record Place(String stratum, double probability, int order) {}
        Map<ClusterFrame.Key, Place> places = new HashMap<>();
        for (ClusterList list : lists) {
            list.selected().forEach((key, p) -> places.put(key, new Place(list.stratum(), p, places.size())));
        }
        List<Place> rows = clusters.stream()
                .map(key -> Objects.requireNonNull(places.get(key)))
                .toList();
        double[] probabilities = rows.stream().mapToDouble(Place::probability).toArray();
        Stage stage = Stage.ofUnits(rows.size())
                .within(Groups.of(rows.stream().map(Place::stratum).toList()))
                .withProbabilities(probabilities);
        boolean sorted = lists.stream().anyMatch(list -> list.kind() == ClusterList.Kind.SORTED);
        return new ChosenClusters(
                clusters,
                SurveyDesign.of(
                                Vectors.of(rows.size(), c -> 1 / probabilities[c]),
                                List.of(
                                        sorted
                                                ? stage.inOrder(rows.stream()
                                                        .mapToDouble(Place::order)
                                                        .toArray())
                                                : stage))
                        .with(sorted ? VarianceForm.systematic() : VarianceForm.stages()));
    }

    public double[] probabilities() {
        return Arrays.copyOf(design.inclusionProbabilities(), clusters.size());
    }

    /**
     * The design without some clusters that gave no listing. The r that are left of a stratum's m randomly drawn
     * clusters count as a random part of them, so their weights are multiplied by m/r. A balanced sample is then
     * calibrated again, since its variance formula relies on that.
     */
    public ChosenClusters without(Set<ClusterFrame.Key> unlisted, List<Notice> notices) {
        if (unlisted.isEmpty()) {
            return this;
        }
        Groups strata = design.strata();
        double[] probabilities = probabilities();
        double[] drawn = new double[strata.count()];
        double[] left = new double[strata.count()];
        IntPredicate lost = c -> unlisted.contains(clusters.get(c));
        for (int c = 0; c < probabilities.length; c++) {
            drawn[strata.groupOf(c)] += probabilities[c] < 1 ? 1 : 0;
            left[strata.groupOf(c)] += probabilities[c] < 1 && !lost.test(c) ? 1 : 0;
        }
        List<String> irreplaceable =
                labelsOf(c -> lost.test(c) && (probabilities[c] == 1 || left[strata.groupOf(c)] == 0));
        if (!irreplaceable.isEmpty()) {
            throw new InputException("No other cluster can stand for " + Text.list(irreplaceable)
                    + ": each was taken with certainty, or its stratum has no other that was drawn at random and listed."
                    + " Add its households, from an older list if the field cannot make a new one.");
        }
        int[] kept =
                IntStream.range(0, probabilities.length).filter(lost.negate()).toArray();
        // Any vacancies follow the clusters, and stay as they are.
        int[] rows = IntStream.concat(Arrays.stream(kept), IntStream.range(clusters.size(), strata.rowCount()))
                .toArray();
        double[] factors = Vectors.of(rows.length, k -> {
            int h = strata.groupOf(rows[k]);
            return k < kept.length && probabilities[rows[k]] < 1 ? drawn[h] / left[h] : 1;
        });
        SurveyDesign rest = design.thinned(rows, factors, design.stages().size() - 1, Integer.MAX_VALUE);
        notices.add(Notice.warning("Not listed: " + Text.list(labelsOf(lost))
                + ". The weights of the other clusters in the same strata were raised by up to "
                + Text.percent(Vectors.max(factors) - 1)
                + ", which assumes that they are like those that are missing."));
        if (!rest.varianceForm()
                .auxiliaries()
                .map(Auxiliaries::names)
                .equals(design.varianceForm().auxiliaries().map(Auxiliaries::names))) {
            notices.add(
                    Notice.warning(
                            "The listed clusters cannot reproduce all the totals that the first stage was balanced on, so estimates are less precise than planned."));
        }
        return new ChosenClusters(Arrays.stream(kept).mapToObj(clusters::get).toList(), rest);
    }

    private List<String> labelsOf(IntPredicate wanted) {
        return IntStream.range(0, clusters.size())
                .filter(wanted)
                .mapToObj(c -> clusters.get(c).label())
                .toList();
    }

    /**
     * Adds an independent sample from another part of the population, as strata of its own. It takes no part in this
     * sample's balance, and its variance is that of random selection.
     *
     * @param name what sets the labels of its strata apart
     */
    public ChosenClusters plus(ChosenClusters other, String name) {
        if (design.stages().size() > 1 || other.design.stages().size() > 1) {
            throw new InputException(
                    "New clusters can join only a first stage that was drawn in one step. Draw all the stages again from the whole frame.",
                    "new-clusters");
        }
        int own = clusters.size();
        int size = own + other.clusters.size();
        Groups strata = design.strata();
        Groups added = other.design.strata();
        Stage stage = Stage.ofUnits(size)
                .within(Groups.of(
                        size,
                        c -> c < own
                                ? strata.labelOf(c)
                                : added.count() == 1 ? name : added.labelOf(c - own) + ", " + name))
                .withProbabilities(Vectors.joined(probabilities(), other.probabilities()));
        double[] weights = Vectors.joined(design.weights(), other.design.weights());
        VarianceForm form = design.varianceForm();
        // The added clusters have no position in this sample's space. Their rows serve, which pairs each with the next.
        Optional<Spread> spread = form.spread()
                .map(space -> Spread.of(IntStream.range(0, size)
                        .mapToObj(c -> c < own ? space.position(c) : Vectors.of(space.position(0).length, axis -> c))
                        .toList()));
        return new ChosenClusters(
                Stream.concat(clusters.stream(), other.clusters.stream()).toList(),
                SurveyDesign.of(
                                weights,
                                List.of(design.stages()
                                        .get(0)
                                        .order()
                                        .map(order ->
                                                stage.inOrder(Vectors.joined(order, Vectors.of(size - own, c -> c))))
                                        .orElse(stage)))
                        .with(form.auxiliaries()
                                .map(known -> VarianceForm.balanced(padded(known, weights), spread))
                                .or(() -> spread.map(VarianceForm::local))
                                .orElse(form)));
    }

    /** The same variables, which are 0 in the further rows. */
    private static Auxiliaries padded(Auxiliaries known, double[] weights) {
        int own = known.rowCount();
        return Auxiliaries.of(known.known()
                .select(IntStream.range(0, weights.length)
                        .map(row -> Math.min(row, own - 1))
                        .toArray())
                .scaledBy(Vectors.of(weights.length, row -> row < own ? 1 : 0))
                .totalledBy(weights));
    }
}
