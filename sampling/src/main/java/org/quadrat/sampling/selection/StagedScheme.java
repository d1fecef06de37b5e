package org.quadrat.sampling.selection;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Auxiliaries;

/**
 * A selection of units or of clusters, followed by any second stage within the clusters, and by calibration on what
 * the frame knows. Unlike other schemes it can be sent to a cluster of machines.
 */
public final class StagedScheme extends CopyOnChange<StagedScheme> implements Scheme, Serializable {
    private static final long serialVersionUID = 1L;

    private record Within(Groups clusters, double[] probabilities, double[] order) implements Serializable {}

    private final Selection selection;
    private final Groups strata;
    private final int[] counts;
    private @Nullable Within within;
    private @Nullable Auxiliaries auxiliaries;
    private transient @Nullable Scheme first;

    private StagedScheme(Selection selection, Groups strata, int[] counts) {
        this.selection = selection;
        this.strata = strata;
        this.counts = counts;
    }

    /**
     * The first stage.
     *
     * @param strata the stratum of each first-stage unit
     * @param sampleSizes how many of those units to draw, by the label of their stratum
     */
    public static StagedScheme of(Selection selection, Groups strata, Map<String, Integer> sampleSizes) {
        return new StagedScheme(selection, strata, SampleSizes.inOrderOf(strata, sampleSizes, "unit"));
    }

    /**
     * Adds a second stage, which is systematic within each chosen cluster.
     *
     * @param clusters each frame unit's cluster. Group k is the first stage's unit k
     * @param probabilities each frame unit's probability once its cluster is chosen. In a cluster they add up to a
     *     whole number
     * @param order a value for each frame unit, by which a cluster's list is sorted
     */
    public StagedScheme thenWithin(Groups clusters, double[] probabilities, double[] order) {
        return thenWithinSharing(clusters, probabilities.clone(), order.clone());
    }

    /** The same without copies, for arrays that nothing will change. */
    @Internal
    public StagedScheme thenWithinSharing(Groups clusters, double[] probabilities, double[] order) {
        Require.sameSize(strata.rowCount(), clusters.count(), "clusters");
        Require.sameSize(clusters.rowCount(), probabilities.length, "probabilities");
        Require.sameSize(clusters.rowCount(), order.length, "values to sort by");
        double[] checked =
                Require.each(probabilities, p -> p > 0 && p <= 1, "The probability", "above 0 and at most 1");
        for (int c = 0; c < clusters.count(); c++) {
            double take = Vectors.sum(Vectors.select(checked, clusters.members(c)));
            Require.that(
                    take > 0.5 && Math.abs(take - Math.rint(take)) < 1e-6,
                    take,
                    "The sum of the probabilities in cluster " + Text.quote(clusters.label(c)),
                    "a whole number");
        }
        return changed(copy -> copy.within = new Within(
                clusters, checked, Require.each(order, Double::isFinite, "The value to sort by", "a finite number")));
    }

    /** Ends each draw with {@link Sample#calibrated}. The variables describe the units of the last stage. */
    public StagedScheme calibratedOn(Auxiliaries known) {
        return changed(copy -> copy.auxiliaries = known);
    }

    /** Draws the first stage by its chances given some earlier samples. */
    @Internal
    public StagedScheme given(Chances chances) {
        StagedScheme scheme = new StagedScheme(selection.given(chances), strata, counts);
        scheme.within = within;
        scheme.auxiliaries = auxiliaries;
        return scheme;
    }

    /** The first stage's probabilities and, if no stage follows, its totals. */
    @Internal
    public FrameDesign firstStage() {
        return selection.over(
                strata,
                counts,
                Optional.ofNullable(within == null ? auxiliaries : null).map(Auxiliaries::known));
    }

    private synchronized Scheme first() {
        if (first == null) {
            Map<String, Integer> sizes = new HashMap<>();
            IntStream.range(0, counts.length).forEach(h -> sizes.put(strata.label(h), counts[h]));
            first = selection.scheme(strata, sizes, within == null ? "unit" : "cluster");
        }
        return first;
    }

    @Override
    public Sample draw(RandomStreams random) {
        Sample sample = first().draw(random);
        sample = within == null ? sample : subsample(sample, within, random.stream("within"));
        return auxiliaries == null ? sample : sample.calibrated(auxiliaries);
    }

    private static Sample subsample(Sample chosen, Within within, RandomStreams random) {
        int[] clusters = chosen.units();
        Subsample sample = new Subsample();
        for (int c = 0; c < clusters.length; c++) {
            int[] members = within.clusters.members(clusters[c]);
            int[] list = Vectors.select(members, Vectors.order(Vectors.select(within.order, members)));
            double[] own = Vectors.select(within.probabilities, list);
            for (int k : Systematic.select(
                    own,
                    (int) Math.round(Vectors.sum(own)),
                    false,
                    random.stream(clusters[c]).generator())) {
                sample.add(list[k], new Subsample.Selected(c, own[k], "", within.order[list[k]]));
            }
        }
        return sample.finish(
                chosen.design(),
                Arrays.stream(clusters).mapToObj(within.clusters::label).toList(),
                chosen.notices());
    }
}
