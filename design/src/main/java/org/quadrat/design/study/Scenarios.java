package org.quadrat.design.study;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.TreeSet;
import java.util.function.IntUnaryOperator;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.kriging.simulation.GaussianField;
import org.quadrat.kriging.simulation.MoranTarget;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.sampling.selection.Rotation;

/**
 * The rows of a study's table. The first is the largest grid with the field as it was given.
 *
 * @param neighbours those by which Moran's I is measured, as {@link Neighbours#named} reads them
 * @param unreachable rows whose Moran's I no field has under those neighbours
 */
public record Scenarios(List<Scenario> reachable, List<Scenario> unreachable, String neighbours, List<Notice> notices) {
    private static final int LEAST_A_STRATUM = 4;

    public Scenarios {
        reachable = List.copyOf(reachable);
        unreachable = List.copyOf(unreachable);
        notices = List.copyOf(notices);
        Require.atLeast(1, reachable.size(), "The number of scenarios");
    }

    /** The paper's main experiment and its table, with queen neighbours and 5.5% of the cells sampled. */
    public static Scenarios published() {
        return crossing(
                Scenario.PUBLISHED_SIDES,
                Scenario.PUBLISHED_MORANS,
                RentModel.PUBLISHED_FIELD,
                "queen",
                MoranTarget.Lever.SCALE,
                sampling(0.055, Protocol.PUBLISHED));
    }

    /** From a grid's side to a sample size: a share of its cells, but at least 4 a stratum, and whole clusters if need be. */
    public static IntUnaryOperator sampling(double fraction, Protocol protocol) {
        Require.that(fraction > 0 && fraction < 1, fraction, "The sampling fraction", "between 0 and 1");
        int multiple =
                protocol.all().stream().anyMatch(DesignKind::needsClusters) ? Rotation.HEIS.householdsACluster() : 1;
        return side -> {
            int size = (int) Math.max((long) LEAST_A_STRATUM * protocol.strata(), Math.round(fraction * side * side));
            return (size + multiple - 1) / multiple * multiple;
        };
    }

    /** Every grid with every Moran's I, which is reached by changing the field's scale or nugget. */
    public static Scenarios crossing(
            List<Integer> sides,
            List<Double> morans,
            VariogramModel field,
            String neighbours,
            MoranTarget.Lever lever,
            IntUnaryOperator sampleSizeOfSide) {
        Require.atLeast(1, sides.size(), "The number of grids");
        int largest = Collections.max(sides);
        List<Scenario> reachable = new ArrayList<>(
                List.of(new Scenario(largest, field, sampleSizeOfSide.applyAsInt(largest), OptionalDouble.empty())));
        List<Scenario> unreachable = new ArrayList<>();
        List<Notice> notices = new ArrayList<>();
        for (int side : new TreeSet<>(sides)) {
            Locations cells = GaussianField.gridCells(side, side, 1);
            MoranTarget target = MoranTarget.of(cells, Neighbours.named(neighbours, () -> cells));
            for (double moran : new TreeSet<>(morans)) {
                MoranTarget.Result result = target.reach(moran, field, lever);
                (result.model().isPresent() ? reachable : unreachable)
                        .add(new Scenario(
                                side,
                                result.model().orElse(field),
                                sampleSizeOfSide.applyAsInt(side),
                                OptionalDouble.of(moran)));
                if (result.model().isEmpty()) {
                    notices.add(Notice.warning(
                            "On the " + side + " by " + side + " grid: " + result.shortfall(moran, neighbours, lever)));
                }
            }
        }
        return new Scenarios(reachable, unreachable, neighbours, notices);
    }
}
