package org.quadrat.design.evaluation;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.internal.MappedFrame;
import org.quadrat.design.internal.OfficeScheme;
import org.quadrat.design.internal.OptimalPlanner;
import org.quadrat.design.internal.VarianceTerms;
import org.quadrat.design.mapping.ErrorLikeness;
import org.quadrat.design.round.FieldConditions;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.estimation.Auxiliaries;
import org.quadrat.sampling.selection.Selection;
import org.quadrat.sampling.selection.SelectionMethod;
import org.quadrat.sampling.selection.StagedScheme;

/** The schemes of the built-in designs that have unequal probabilities at their first stage. */
final class UnequalDesigns {
    /** An office would not calibrate to more than one total for so many clusters. */
    private static final int CLUSTERS_A_TOTAL = 4;

    private UnequalDesigns() {}

    /** As a design makes it for one variable, in one stage or in two, with OSPATS strata and nothing protected. */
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
        return listed(Optional.of(places), Groups.single(places.size()), clusters, n, take, random);
    }

    /** The same from a list that is sorted by strata first, which gives each its share, and calibrated to the covariates. */
    static StagedScheme conventional(
            Optional<Locations> places,
            Groups strata,
            Map<String, double[]> covariates,
            Groups clusters,
            int n,
            int take,
            RandomStreams random) {
        Auxiliaries known =
                Auxiliaries.none(clusters.rowCount()).with("households", Vectors.filled(clusters.rowCount(), 1));
        for (Map.Entry<String, double[]> covariate : covariates.entrySet().stream()
                .limit(n / take / CLUSTERS_A_TOTAL)
                .toList()) {
            known = known.with(covariate.getKey(), covariate.getValue());
        }
        return listed(places, strata, clusters, n, take, random).calibratedOn(known);
    }

    /** Without places, the frame's own order counts as geographic. */
    private static StagedScheme listed(
            Optional<Locations> places, Groups strata, Groups clusters, int n, int take, RandomStreams random) {
        int size = clusters.rowCount();
        MappedFrame frame = new MappedFrame(
                List.of(), new double[0], Vectors.filled(size, 1), Optional.of(clusters), Groups.single(size), places);
        int[] firstRows = frame.firstRows();
        double[] ranks = frame.unitPlaces()
                .map(OfficeScheme::geographicRanks)
                .orElseGet(() -> Arrays.stream(firstRows).asDoubleStream().toArray());
        Selection first = Selection.sortedBy(Vectors.of(
                        ranks.length, c -> (double) strata.groupOf(firstRows[c]) * size + ranks[c]))
                .proportionalTo(frame.unitSums(row -> 1));
        return StagedScheme.of(first, Groups.single(clusters.count()), Map.of("all", n / take))
                .thenWithin(
                        clusters,
                        Vectors.of(size, row -> Math.min(1, (double) take / clusters.size(clusters.groupOf(row)))),
                        random.stream("lists").generator().doubles(size).toArray());
    }
}
