package org.quadrat.design.evaluation;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.internal.HeisScheme;
import org.quadrat.design.internal.MappedFrame;
import org.quadrat.design.internal.OptimalPlanner;
import org.quadrat.design.internal.VarianceTerms;
import org.quadrat.design.mapping.ErrorLikeness;
import org.quadrat.design.round.FieldConditions;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.selection.Selection;
import org.quadrat.sampling.selection.SelectionMethod;
import org.quadrat.sampling.selection.StagedScheme;

/** The schemes of the built-in designs that have unequal probabilities at their first stage. */
final class UnequalDesigns {
    private UnequalDesigns() {}

    /** As {@code quadrat design} makes it with its defaults, in one stage or in two. */
    static StagedScheme balanced(
            Predictions map, Optional<Groups> clusters, int n, int take, RandomStreams random, Execution execution) {
        double correlation = clusters.filter(known -> map.isKriged())
                .map(known -> ErrorLikeness.modelled(map, known, random))
                .orElse(0.0);
        MappedFrame frame = new MappedFrame(
                List.of(map),
                new double[] {correlation},
                Vectors.of(map.size(), row -> 1),
                clusters,
                Groups.single(map.size()),
                Optional.of(map.locations()));
        VarianceTerms stage = new VarianceTerms(frame, take, 1, FieldConditions.DEFAULT_WEIGHT_LIMIT);
        return new OptimalPlanner(
                        stage,
                        SelectionMethod.BALANCED,
                        Vectors.of(stage.size(), unit -> 1),
                        OptionalInt.empty(),
                        Allocator.DEFAULT_MINIMUM,
                        random,
                        execution)
                .forVisits(Groups.single(stage.size()), new int[] {n / take})
                .scheme(List.of("value"), List.of());
    }

    /** Clusters in proportion to size from a geographic list, and households from a list in random order. */
    static StagedScheme sorted(Locations places, Groups clusters, int n, int take, RandomStreams random) {
        int size = places.size();
        MappedFrame frame = new MappedFrame(
                List.of(),
                new double[0],
                Vectors.of(size, row -> 1),
                Optional.of(clusters),
                Groups.single(size),
                Optional.of(places));
        Selection first = Selection.sortedBy(
                        HeisScheme.geographicRanks(frame.unitPlaces().orElseThrow()))
                .proportionalTo(frame.unitSums(row -> 1));
        return StagedScheme.of(first, Groups.single(clusters.count()), Map.of("all", n / take))
                .thenWithin(
                        clusters,
                        Vectors.of(size, row -> Math.min(1, (double) take / clusters.size(clusters.groupOf(row)))),
                        random.stream("lists").generator().doubles(size).toArray());
    }
}
