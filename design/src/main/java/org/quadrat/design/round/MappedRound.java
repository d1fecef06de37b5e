package org.quadrat.design.round;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.space.Locations;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.internal.MappedFrame;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.ErrorLikeness;
import org.quadrat.kriging.prediction.Predictions;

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

    final MappedFrame mapped;
    final int take;
    final double[] costs;
    private final RandomStreams random;

    MappedRound(FieldConditions field, FrameStructure structure, List<CheckedMap> maps, RandomStreams random) {
        this.field = field;
        this.structure = structure;
        this.maps = maps;
        this.random = random;
        release = maps.get(0).release();
        notices.addAll(structure.notices);
        List<ErrorLikeness.Correlation> correlations =
                maps.stream().map(this::correlation).toList();
        uncertainties = Vectors.of(
                maps.size(),
                k -> release.settled(Math.hypot(
                        maps.get(k).corrected().correction().uncertainty(),
                        correlations.get(k).uncertainty())));
        mapped = new MappedFrame(
                maps.stream().map(CheckedMap::predictions).toList(),
                correlations.stream()
                        .mapToDouble(each -> release.settled(each.value()))
                        .toArray(),
                structure.households,
                structure.clusters,
                structure.cells,
                placesToSpreadOver());
        take = field.take.orElseGet(this::bestTake);
        double[] factors = field.costFactor
                .map(name -> structure.frame.table().column(name).numbers(factor -> factor > 0, "a factor above 0"))
                .orElseGet(() -> Vectors.of(structure.frame.size(), row -> 1));
        double[] sums = mapped.unitSums(row -> factors[row]);
        double[] rows = mapped.unitSums(row -> 1);
        costs = Vectors.of(
                sums.length, unit -> sums[unit] / rows[unit] * (field.clusterCost + take * field.householdCost));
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
        double correlation = Vectors.mean(mapped.correlations());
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
        return mapped.unitSums(row -> structure.households[row]);
    }
}
