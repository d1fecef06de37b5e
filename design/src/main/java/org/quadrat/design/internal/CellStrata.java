package org.quadrat.design.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.stratification.DomainStrata;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.design.stratification.Stratification;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Strata;

/** The OSPATS strata of an optimal design. Those of a cell are made once for each number of them. */
final class CellStrata {
    /** Balance and spread give the precision. Each stratum is drawn apart, so small ones cost some of both. */
    private static final int UNITS_A_STRATUM = 40;

    private static final int MOST_STRATA = 12;

    private final VarianceTerms stage;
    private final OptionalInt strataCount;
    private final RandomStreams random;
    private final Execution execution;
    private final Map<List<Integer>, Stratification> stratifications = new ConcurrentHashMap<>();

    CellStrata(VarianceTerms stage, OptionalInt strataCount, RandomStreams random, Execution execution) {
        this.stage = stage;
        this.strataCount = strataCount;
        this.random = random;
        this.execution = execution;
    }

    /** OSPATS strata of each cell, on the first variable's predicted mean in each unit. */
    Strata forVisits(double[] visits) {
        Groups cells = stage.cells;
        List<Stratification> own = execution.map("Making strata", cells.count(), cell -> {
            int[] units = cells.members(cell);
            double drawn = Arrays.stream(units)
                    .mapToDouble(unit -> visits[unit] < 1 ? visits[unit] : 0)
                    .sum();
            // Rounding a stratum's sample would make the weights of a self-weighting design unequal. In two stages,
            // strata of the predictions would cost every other variable its geographic spread.
            int count = Math.min(
                    units.length,
                    strataCount.orElse(
                            stage.weightLimit == 1 || stage.frame.office().isPresent()
                                    ? 1
                                    : usualStrata(Math.round(drawn))));
            return stratifications.computeIfAbsent(
                    List.of(cell, count), key -> stratify(units, count, cells.label(cell)));
        });
        return DomainStrata.joined(cells, own, cells.count() > 1);
    }

    private static int usualStrata(long drawn) {
        return drawn < UNITS_A_STRATUM ? 1 : (int) Math.max(2, Math.min(MOST_STRATA, drawn / UNITS_A_STRATUM));
    }

    private Stratification stratify(int[] units, int count, String cell) {
        double[] sizes = Vectors.of(units.length, k -> Math.max(1, stage.households[units[k]]));
        double[] nowhere = new double[units.length];
        Predictions means = Predictions.of(
                Locations.planar(nowhere, nowhere),
                Vectors.of(units.length, k -> stage.predicted[0][units[k]] / sizes[k]),
                Vectors.of(units.length, k -> stage.between[0][units[k]] / Vectors.square(sizes[k])));
        return Ospats.withStrata(count)
                .withStarts(1)
                .with(execution.silent())
                .stratify(GeneralisedDistance.of(means), random.stream(cell));
    }
}
