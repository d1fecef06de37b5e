package org.quadrat.design.simulation;

import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.autocorrelation.Moran;
import org.quadrat.kriging.simulation.GaussianField;
import org.quadrat.kriging.simulation.MoranTarget;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.sampling.selection.ClusterFrame;

/** Makes a synthetic frame whose true rents and incomes are known, and a set of earlier observations from it. */
public final class Simulator extends CopyOnChange<Simulator> {
    /** The default frame is a square grid with this many cells a side. */
    public static final int DEFAULT_SIDE = 40;

    public static final double DEFAULT_CELL_SIZE = 1;

    /** The side of the square over which dwellings are scattered, unless another is given. */
    public static final double DEFAULT_EXTENT = 100;

    public static final int DEFAULT_DISTRICTS = 4;
    public static final int DEFAULT_CLUSTER_SIZE = 25;
    public static final MoranTarget.Lever DEFAULT_LEVER = MoranTarget.Lever.SCALE;

    private static final int MOST_OBSERVED = 2000;

    private final Function<RandomStreams, Layout> layout;
    private String neighbours;
    private RentField truth = RentField.PUBLISHED;
    private OptionalDouble moran = OptionalDouble.empty();
    private MoranTarget.Lever lever = DEFAULT_LEVER;
    private int districts = DEFAULT_DISTRICTS;
    private int clusterSize = DEFAULT_CLUSTER_SIZE;
    private OptionalInt priorSize = OptionalInt.empty();
    private Execution execution = Execution.standard();

    private Simulator(Function<RandomStreams, Layout> layout, String neighbours) {
        this.layout = layout;
        this.neighbours = neighbours;
    }

    /** The published study's frame: a grid of 40 by 40 unit cells. */
    public static Simulator standard() {
        return onGrid(DEFAULT_SIDE, DEFAULT_SIDE, DEFAULT_CELL_SIZE);
    }

    /** One dwelling a cell. Moran's I is measured between queen neighbours. */
    public static Simulator onGrid(int columns, int rows, double cellSize) {
        return new Simulator(random -> Layout.grid(columns, rows, cellSize), "queen");
    }

    /** Dwellings placed as by {@link Layout#inTowns}. Moran's I is measured between each and its eight nearest. */
    public static Simulator inTowns(int dwellings, int towns, double side) {
        return new Simulator(random -> Layout.inTowns(dwellings, towns, side, random), "knn:8");
    }

    public Simulator with(RentField model) {
        return changed(copy -> copy.truth = model);
    }

    /** The weights of Moran's I, as {@link Neighbours#named} reads them. */
    public Simulator withNeighbours(String name) {
        return changed(copy -> copy.neighbours = name);
    }

    /** Changes the field's scale or nugget until its expected Moran's I is this. */
    public Simulator withMoran(double target, MoranTarget.Lever by) {
        return changed(copy -> {
            copy.moran = OptionalDouble.of(target);
            copy.lever = by;
        });
    }

    /** The number of compact districts, of equal population. */
    public Simulator withDistricts(int count) {
        return changed(copy -> copy.districts = count);
    }

    /** The number of dwellings in a compact cluster. */
    public Simulator withClusterSize(int dwellings) {
        return changed(copy -> copy.clusterSize = dwellings);
    }

    /** The number of earlier observations. By default it is a quarter of the frame, and at most 2,000. */
    public Simulator withPriorSize(int observations) {
        return changed(copy -> copy.priorSize = OptionalInt.of(observations));
    }

    public Simulator with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    public SimulatedFrame simulate(RandomStreams random) {
        Layout dwellings = layout.apply(random);
        Locations places = dwellings.locations();
        int size = places.size();
        int observed = priorSize.orElse(Math.max(1, Math.min(MOST_OBSERVED, size / 4)));
        Require.that(
                observed >= 1 && observed <= size,
                observed,
                "The number of prior observations",
                "from 1 to the frame's " + size);
        Neighbours links = Neighbours.named(neighbours, () -> places);
        VariogramModel model = truth.field();
        if (moran.isPresent()) {
            MoranTarget.Result result = MoranTarget.of(places, links).reach(moran.getAsDouble(), model, lever);
            model = result.model()
                    .orElseThrow(() ->
                            new InputException(result.shortfall(moran.getAsDouble(), neighbours, lever), "neighbours"));
        }
        GaussianField field = dwellings.field(model, execution);
        Table frame = identified(places).withColumnsOf(truth.rents().draw(field, random));
        return new SimulatedFrame(
                frame,
                frame.select(Vectors.randomSubset(
                        size, observed, random.stream("prior").generator())),
                places,
                new RentField(
                        model,
                        truth.rents(),
                        Stream.concat(truth.notices().stream(), field.notices().stream())
                                .toList()),
                neighbours,
                Moran.using(links).with(execution).test(frame.numbers("field")).i());
    }

    private Table identified(Locations places) {
        int size = places.size();
        Groups district = ClusterFrame.compactGroups(places, districts);
        return Table.ofRows("frame", size)
                .with("id", Vectors.of(size, i -> i + 1))
                .with("x", Vectors.of(size, places::x))
                .with("y", Vectors.of(size, places::y))
                .with("district", district.rowLabels())
                .with(
                        "cluster",
                        ClusterFrame.compact(district, places, clusterSize)
                                .clusterLabels()
                                .rowLabels());
    }
}
