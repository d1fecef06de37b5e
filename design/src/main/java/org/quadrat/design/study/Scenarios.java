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
import org.quadrat.design.simulation.Simulator;
import org.quadrat.kriging.simulation.GaussianField;
import org.quadrat.kriging.simulation.MoranTarget;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.sampling.selection.Rotation;

/**
 * The scenarios of a study.
 *
 * @param reachable the scenarios that are simulated; {@link #crossing} puts first the largest grid with the field as it
 *     was given
 * @param unreachable the scenarios whose Moran's I no field can have under these neighbours, which are listed but not
 *     simulated
 * @param neighbours the neighbours by which Moran's I is measured, as {@link Neighbours#named} reads them
 */
public record Scenarios(List<Scenario> reachable, List<Scenario> unreachable, String neighbours, List<Notice> notices) {
    /** The sides of the published study's grids. */
    public static final List<Integer> DEFAULT_SIDES = Scenario.PUBLISHED_SIDES;

    /** Its values of Moran's I. */
    public static final List<Double> DEFAULT_MORANS = Scenario.PUBLISHED_MORANS;

    /** The share of cells that it samples: 88 of 1,600. */
    public static final double DEFAULT_FRACTION = 0.055;

    public static final String DEFAULT_NEIGHBOURS = "queen";

    private static final int LEAST_A_STRATUM = 4;

    public Scenarios {
        reachable = List.copyOf(reachable);
        unreachable = List.copyOf(unreachable);
        notices = List.copyOf(notices);
        Require.atLeast(1, reachable.size(), "The number of scenarios");
    }

    /** Returns the paper's main experiment and its table, with queen neighbours and 5.5% of the cells sampled. */
    public static Scenarios published() {
        return crossing(
                DEFAULT_SIDES,
                DEFAULT_MORANS,
                RentModel.PUBLISHED_FIELD,
                DEFAULT_NEIGHBOURS,
                Simulator.DEFAULT_LEVER,
                sampling(DEFAULT_FRACTION, Protocol.PUBLISHED));
    }

    /**
     * Returns a rule that gives the sample size from a grid's side. The size is a share of the cells, but at least 4
     * for each stratum, and is rounded up to whole clusters if the protocol has a clustered design.
     *
     * @param fraction the share of cells to sample, between 0 and 1
     */
    public static IntUnaryOperator sampling(double fraction, Protocol protocol) {
        Require.that(fraction > 0 && fraction < 1, fraction, "The sampling fraction", "between 0 and 1");
        int multiple =
                protocol.all().stream().anyMatch(DesignKind::needsClusters) ? Rotation.HEIS.householdsACluster() : 1;
        return side -> {
            int size = (int) Math.max((long) LEAST_A_STRATUM * protocol.strata(), Math.round(fraction * side * side));
            return (size + multiple - 1) / multiple * multiple;
        };
    }

    /**
     * Returns every combination of a grid and a Moran's I, after the largest grid with the unchanged field.
     *
     * @param sides the number of cells along the side of each grid
     * @param morans the values of Moran's I that the fields should have
     * @param field the variogram that is adjusted to give each of those values
     * @param neighbours the neighbours by which Moran's I is measured, such as {@code queen}
     * @param lever whether the variogram's scale or its nugget is adjusted
     * @param sampleSizeOfSide gives the sample size from a grid's side, as {@link #sampling} does
     */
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
