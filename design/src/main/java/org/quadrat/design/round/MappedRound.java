package org.quadrat.design.round;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.internal.MappedFrame;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.DomainLevels;
import org.quadrat.design.mapping.ErrorLikeness;
import org.quadrat.design.mapping.FrameAgeing;
import org.quadrat.design.mapping.ListingQuestions;
import org.quadrat.design.mapping.OtherOutcomes;
import org.quadrat.design.mapping.Outcome;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.fieldwork.TakeRule;
import org.quadrat.sampling.internal.panel.ListingModel;

/** What an optimal design is planned from: the maps with the likeness of their errors, the take, and what a visit to each unit costs. */
final class MappedRound {
    private static final int MOST_TAKE = 30;

    final FieldConditions field;
    final FrameStructure structure;
    final List<CheckedMap> maps;
    final Release release;
    final List<Notice> notices = new ArrayList<>();

    /** For each variable, the relative standard error of a promised standard error. */
    final double[] uncertainties;

    /** The named variables, and in two stages the others. */
    final List<Outcome> outcomes;

    final Optional<ListingModel> listingModel;

    /** What the field is expected to list, which for a frame of dwellings is its rows. */
    final FrameAgeing ageing;

    final MappedFrame mapped;
    final int take;
    final double[] costs;
    private final RandomStreams random;
    private final List<double[]> namedMeans = new ArrayList<>();

    MappedRound(
            RoundGoal goal,
            FieldConditions field,
            FrameStructure structure,
            List<CheckedMap> maps,
            Optional<ListingQuestions> questions,
            RandomStreams random) {
        this.field = field;
        this.structure = structure;
        this.maps = maps;
        this.random = random;
        release = maps.get(0).release();
        notices.addAll(structure.notices);
        boolean compared = field.cluster.isPresent() && release == Release.CURRENT;
        Table frame = structure.frame.table();
        outcomes = Stream.concat(
                        maps.stream().map(Outcome::named),
                        compared
                                ? OtherOutcomes.of(
                                        maps,
                                        goal.asksForPrecision() ? Optional.of(List.of()) : goal.protecting,
                                        frame::has,
                                        notices)
                                        .stream()
                                : Stream.empty())
                .toList();
        List<ErrorLikeness.Correlation> correlations =
                new ArrayList<>(maps.stream().map(this::correlation).toList());
        outcomes.stream()
                .skip(maps.size())
                .forEach(other -> correlations.add(other.errors()
                        .filter(any -> maps.get(0).heldOutClusters())
                        .flatMap(errors -> ErrorLikeness.observed(errors, release))
                        .orElse(correlations.get(0))));
        uncertainties =
                Vectors.of(maps.size(), k -> release.settled(uncertainty(maps.get(k), correlations.get(k), compared)));
        ageing = ageing();
        listingModel = questions.map(asked -> asked.model(maps));
        double[] counts = field.size.isEmpty()
                ? structure.households
                : Arrays.stream(structure.households)
                        .map(count -> Math.max(count, field.take.orElse(FieldConditions.DEFAULT_TAKE)))
                        .toArray();
        mapped = new MappedFrame(
                outcomes.stream()
                        .map(outcome -> compared && outcome.role() == Outcome.Role.NAMED
                                ? DomainLevels.steadied(outcome.map(), structure.cells, ageing.expected())
                                : outcome.map())
                        .toList(),
                correlations.stream()
                        .mapToDouble(each -> release.settled(each.value()))
                        .toArray(),
                ageing.expected(),
                structure.clusters,
                structure.cells,
                placesToSpreadOver(),
                maps.size(),
                compared
                        ? Optional.of(OfficeColumns.of(
                                frame,
                                field.officeStrata,
                                maps,
                                counts,
                                outcomes.stream().map(Outcome::name).toList()))
                        : Optional.empty(),
                compared && field.size.isPresent()
                        ? Optional.of(new MappedFrame.Listing(
                                ageing.variances(),
                                field.takeRule
                                        .map(rule -> rule != TakeRule.FIXED)
                                        .orElse(field.weightLimit == 1),
                                unexplained()))
                        : Optional.empty());
        take = field.take.orElseGet(this::bestTake);
        Optional<double[]> factors = field.costFactor.map(
                name -> structure.frame.table().column(name).numbers(factor -> factor > 0, "a factor above 0"));
        double[] sums = mapped.unitSums(row -> factors.isPresent() ? factors.get()[row] : 1);
        double[] rows = mapped.unitSums(row -> 1);
        costs = Vectors.of(
                sums.length, unit -> sums[unit] / rows[unit] * (field.clusterCost + take * field.householdCost));
    }

    private FrameAgeing ageing() {
        Optional<PriorRound> listed =
                maps.get(0).lastRound().filter(round -> round.listedColumn().isPresent());
        if (listed.isEmpty()) {
            return field.size.isEmpty()
                    ? FrameAgeing.none(structure.households)
                    : FrameAgeing.stated(structure.households, field.drift.orElse(0));
        }
        FrameAgeing learnt = FrameAgeing.learnt(
                listed.get(),
                structure.frame.table().groups(field.cluster.orElseThrow()),
                structure.households,
                release);
        notices.add(
                Notice.approximation(
                        "By last round's listing, an area's count has drifted from the frame's by typically "
                                + Text.percent(learnt.drift())
                                + " of the mean count. The probabilities and the promise allow for that, but not for any drift since."));
        return learnt;
    }

    /** A share has no extreme values that last round could have missed. */
    private static double uncertainty(CheckedMap map, ErrorLikeness.Correlation correlation, boolean steadied) {
        double own = Math.hypot(map.corrected().correction().uncertainty(), correlation.uncertainty());
        return steadied
                        && map.heldOutClusters()
                        && Arrays.stream(map.corrected().validation().observed())
                                        .distinct()
                                        .count()
                                > 2
                ? ErrorLikeness.steadiedUncertainty(
                        own, map.errors().orElseThrow().clusters().count())
                : own;
    }

    /** An area's predicted mean of each named variable. */
    List<Double> predictionsOf(int area) {
        return namedMeans().stream().map(means -> means[area]).toList();
    }

    private synchronized List<double[]> namedMeans() {
        if (namedMeans.isEmpty()) {
            maps.forEach(map -> namedMeans.add(map.predictions().means()));
        }
        return namedMeans;
    }

    /** For each variable, the share of its variance within areas that the listing's questions leave. */
    private double[] unexplained() {
        Groups areas = structure.frame.table().groups(field.cluster.orElseThrow());
        return outcomes.stream()
                .mapToDouble(outcome -> listingModel
                        .flatMap(model -> outcome.errors()
                                .map(errors -> ListingQuestions.unexplained(
                                        model, errors, label -> predictionsOf(Math.max(0, areas.firstRowOf(label))))))
                        .orElse(1.0))
                .map(release::settled)
                .toArray();
    }

    /** A unit without coordinates is spread as if it were at another's place. That changes nobody's probability. */
    private Optional<Locations> placesToSpreadOver() {
        KnownPlaces known = structure.frame.places();
        if (known.isEmpty()) {
            return Optional.empty();
        }
        return known.complete()
                .or(() -> Optional.of(maps.get(0).predictions())
                        .filter(Predictions::isKriged)
                        .map(Predictions::locations))
                .or(() -> Optional.of(known.locations()
                        .select(IntStream.range(0, known.size())
                                .map(row -> Math.max(0, known.indexOf(row)))
                                .toArray())));
    }

    private ErrorLikeness.Correlation correlation(CheckedMap map) {
        if (field.cluster.isEmpty() || field.correlation.isPresent()) {
            return new ErrorLikeness.Correlation(field.correlation.orElse(0), 0, false);
        }
        ErrorLikeness.Correlation found = ErrorLikeness.withinClusters(map, structure.clusters, random)
                .orElseThrow(() -> new InputException(
                        "Nothing shows how alike the errors in " + map.quantity()
                                + " are within a cluster, and the precision depends on it. Give last round a column "
                                + Text.quote(field.cluster.orElseThrow())
                                + " with several households in each cluster, or state the intraclass correlation.",
                        "icc"));
        if (!found.observed()) {
            notices.add(Notice.warning("Last round does not show how alike the errors in " + map.quantity()
                    + " are within a cluster, so that correlation (" + Text.fixed(found.value(), 2)
                    + ") comes from the variogram alone. If clusters differ in ways that distance does not show, the true standard error can be"
                    + " twice the promised one. Give last round a column " + Text.quote(field.cluster.orElseThrow())
                    + " with several households in each cluster, or state the correlation" + Settings.see("icc")
                    + "."));
        }
        return found;
    }

    /** The take b with the least (cluster cost + b·household cost)·(ρ + (1/r − ρ)/b): the cost of a given variance. */
    private int bestTake() {
        if (field.clusterCost == 0) {
            throw new InputException(
                    "The best take depends on what a cluster costs. Give that cost, or a number of households.",
                    "cluster-cost");
        }
        double correlation = Vectors.mean(Arrays.copyOf(mapped.correlations(), maps.size()));
        int most = (int) Math.max(2, Math.min(MOST_TAKE, Vectors.median(unitSizes()) / 2));
        int best = IntStream.rangeClosed(2, most)
                .boxed()
                .min(Comparator.comparingDouble(b -> (field.clusterCost + b * field.householdCost)
                        * (correlation + (1 / field.responseRate - correlation) / b)))
                .orElseThrow();
        if (best == most) {
            notices.add(Notice.warning(
                    "The best take was capped at " + most + " households: half of a typical cluster, and at most "
                            + MOST_TAKE + ". Errors are barely alike within clusters (" + Text.fixed(correlation, 3)
                            + "), but other variables may be much more so."));
        }
        return best;
    }

    /** Each first-stage unit's number of households. */
    double[] unitSizes() {
        return mapped.unitSums(row -> ageing.expected()[row]);
    }
}
