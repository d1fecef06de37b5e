package org.quadrat.cli.simulation;

import java.io.IOException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.Task;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.design.simulation.SimulatedFrame;
import org.quadrat.design.simulation.Simulator;
import org.quadrat.results.Results;
import org.quadrat.results.simulation.SimulationResults;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "simulate",
        description = "Makes a synthetic frame whose true rents and incomes are known.",
        footer = {
            "%nWrites frame.csv (id, x, y, district, cluster, area, and the truth: field, rent, income) and prior.csv,",
            "a random part of it observed.%n%nExample:",
            "  quadrat simulate --grid 60x60 --moran 0.6 --seed 1"
        })
@Purpose(value = "The true values", options = "--moran")
@Purpose("The frame and last round")
public final class SimulateCommand extends Task {
    @Option(names = "--grid", paramLabel = "COLSxROWS", description = "One dwelling a cell (default: 40x40).")
    String grid = Simulator.DEFAULT_SIDE + "x" + Simulator.DEFAULT_SIDE;

    @Option(names = "--cell-size", paramLabel = "D", description = "The side of a cell (default: 1).")
    double cellSize = Simulator.DEFAULT_CELL_SIZE;

    @Option(names = "--units", paramLabel = "N", description = "Or this many dwellings, scattered over a square.")
    @Nullable
    Integer units;

    @Option(names = "--extent", paramLabel = "D", description = "The side of that square (default: 100).")
    double extent = Simulator.DEFAULT_EXTENT;

    @Option(
            names = "--towns",
            paramLabel = "T",
            description = "Gather nine tenths of them in this many towns (default: 0).")
    int towns;

    @Option(names = "--moran", paramLabel = "I", description = "Set the field so that its expected Moran's I is this.")
    @Nullable
    Double moran;

    @Option(
            names = "--districts",
            paramLabel = "D",
            description = "Compact districts of equal population (default: ${DEFAULT-VALUE}).")
    int districts = Simulator.DEFAULT_DISTRICTS;

    @Option(
            names = "--cluster-size",
            paramLabel = "K",
            description = "Dwellings in a compact cluster (default: ${DEFAULT-VALUE}).")
    int clusterSize = Simulator.DEFAULT_CLUSTER_SIZE;

    @Option(
            names = "--prior-size",
            paramLabel = "N",
            description = "Observations in prior.csv (default: a quarter of the frame, at most 2,000).")
    @Nullable
    Integer priorSize;

    @Mixin
    FieldOptions field;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments().refuseIf(moran == null, "without --moran", "--moran-by");
        Simulator simulator = layout(run.arguments())
                .with(field.read(run))
                .withDistricts(districts)
                .withClusterSize(clusterSize)
                .with(run.work().execution());
        simulator = field.neighbours == null ? simulator : simulator.withNeighbours(field.neighbours);
        simulator = moran == null ? simulator : simulator.withMoran(moran, field.lever);
        SimulatedFrame frame = (priorSize == null ? simulator : simulator.withPriorSize(priorSize))
                .simulate(run.work().random());
        run.arguments().resolve("neighbours", frame.neighbours());
        run.arguments().resolve("prior-size", frame.prior().rowCount());
        return SimulationResults.of(frame);
    }

    private Simulator layout(Arguments arguments) {
        arguments.refuseIf(units != null, "with --units", "--grid", "--cell-size");
        arguments.refuseIf(units == null, "without --units", "--extent", "--towns");
        if (units != null) {
            return Simulator.inTowns(units, towns, extent);
        }
        Matcher sides = Pattern.compile("(\\d{1,6})(?:[xX\\u00d7](\\d{1,6}))?").matcher(grid);
        if (!sides.matches()) {
            throw new InputException("--grid must look like 40x40, but is " + Text.quote(grid) + ".");
        }
        return Simulator.onGrid(
                Integer.parseInt(sides.group(1)),
                Integer.parseInt(Objects.requireNonNullElse(sides.group(2), sides.group(1))),
                cellSize);
    }
}
