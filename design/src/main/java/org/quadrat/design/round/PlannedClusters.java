package org.quadrat.design.round;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.internal.OfficeScheme;
import org.quadrat.design.internal.OptimalPlan;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.internal.panel.AreaFrame;
import org.quadrat.sampling.internal.panel.PlannedCluster;
import org.quadrat.sampling.selection.FrameDesign;

/** What is particular to a plan in two stages: its clusters as a first stage, what is odd about them, and how it compares with other schemes. */
final class PlannedClusters {
    /** Two weights that are nearer than this ratio are not told apart. */
    private static final double NOTICEABLE_RATIO = 1.02;

    private final MappedRound round;
    private final OptimalPlan plan;
    private final List<Notice> notices;
    private final double[] sizes;

    PlannedClusters(MappedRound round, OptimalPlan plan, List<Notice> notices) {
        this.round = round;
        this.plan = plan;
        this.notices = notices;
        this.sizes = round.unitSizes();
    }

    void describe() {
        long small = Arrays.stream(sizes)
                .filter(size -> size > 0 && size < round.take)
                .count();
        long enlarged = IntStream.range(0, sizes.length)
                .filter(unit -> plan.take(unit) > round.take)
                .count();
        if (small > 0) {
            notices.add(Notice.approximation("Taken whole if chosen, with fewer than " + round.take + " households: "
                    + Text.count(small, "cluster") + ". The sample is then that much smaller."));
        }
        if (round.field.weightLimit == 1) {
            warnOfUnequalWeights();
        }
        if (enlarged > 0) {
            notices.add(Notice.approximation("So large that they are certain and give a multiple of " + round.take
                    + " households: " + Text.count(enlarged, "cluster") + "."));
        }
    }

    private void warnOfUnequalWeights() {
        Groups cells = round.structure.cells;
        double ratio = Vectors.max(Vectors.of(cells.count(), cell -> {
            DoubleSummaryStatistics range = Arrays.stream(cells.members(cell))
                    .mapToDouble(plan::householdProbability)
                    .summaryStatistics();
            return range.getMax() / range.getMin();
        }));
        if (ratio > NOTICEABLE_RATIO) {
            notices.add(
                    Notice.warning("The sample is not quite self-weighting: weights within a domain differ by up to "
                            + Text.percent(ratio - 1)
                            + ", since very large or small clusters cannot give exactly their share in takes of "
                            + round.take
                            + "."));
        }
    }

    /** An area of unsure size is planned for the root of its count's expected square, as its probability was. */
    private PlannedCluster planned(int unit) {
        return new PlannedCluster(
                round.field.size.isPresent() && round.field.weightLimit > 1
                        ? Math.sqrt(Vectors.square(sizes[unit]) + round.ageing.variances()[unit])
                        : sizes[unit],
                plan.take(unit),
                round.listingModel.isPresent() ? round.predictionsOf(unit) : List.of());
    }

    /** The plan for every area of a frame of areas, from which later rounds are drawn. */
    AreaFrame wholeFrame(FrameDesign design, List<String> domainColumns) {
        SamplingFrame frame = round.structure.frame;
        String size = round.field.size.orElseThrow();
        return new AreaFrame(
                IntStream.range(0, frame.size()).mapToObj(frame::idOf).toList(),
                design,
                size,
                AreaFrame.sizesIn(frame.table(), size),
                domainColumns,
                IntStream.range(0, frame.size()).mapToObj(this::planned).toList());
    }

    DrawnSample asFirstStage(DrawnSample clusters) {
        return round.field
                .takeRule
                .map(rule -> clusters.described("take_rule", Text.label(rule)))
                .orElse(clusters)
                .asFirstStage(
                        Arrays.stream(clusters.sample().units())
                                .mapToObj(this::planned)
                                .toList(),
                        round.listingModel)
                .described("take", round.take)
                .described("self_weighting", round.field.weightLimit == 1);
    }

    SamplingFrame frameOfClusters(Groups clusters) {
        String key = round.structure.clusterColumn.orElseThrow();
        Table labels = Table.ofRows("clusters", clusters.count()).with(key, clusters.labels());
        return SamplingFrame.of(labels, key)
                .withLocations(round.mapped.unitPlaces())
                .extended(
                        Columns.forRowsOf(labels)
                                .with("stratum", plan.strata().rowLabels())
                                .with("households", round.mapped.unitSums(row -> 1))
                                .with(
                                        "take",
                                        IntStream.range(0, clusters.count())
                                                .map(unit -> Math.min(plan.take(unit), clusters.size(unit)))
                                                .toArray()),
                        notices::add);
    }

    private ClusterSummary.Comparison heis(double variance, boolean sorted) {
        OfficeScheme scheme = OfficeScheme.heis(plan, sorted, round.release);
        return new ClusterSummary.Comparison(Math.sqrt(scheme.variance(0, 1)), scheme.multipleFor(0, variance));
    }

    /** Given the variance of the first variable's mean. */
    ClusterSummary summary(double variance) {
        return new ClusterSummary(
                round.take,
                round.mapped.correlations()[0],
                heis(variance, false),
                round.mapped.places().map(known -> heis(variance, true)),
                householdsByStratum());
    }

    /** The expected numbers, rounded so that they add up to the whole sample's. */
    private List<Double> householdsByStratum() {
        double[] expected = plan.allocation().strata().summaries().stream()
                .mapToDouble(stratum ->
                        plan.selectedIn(plan.strata().members(plan.strata().indexOf(stratum.label()))))
                .toArray();
        IntToDoubleFunction upTo = count -> Math.rint(Vectors.sum(count, h -> expected[h]));
        return IntStream.range(0, expected.length)
                .mapToObj(h -> round.release == Release.CURRENT
                        ? upTo.applyAsDouble(h + 1) - upTo.applyAsDouble(h)
                        : Math.rint(expected[h]))
                .toList();
    }
}
