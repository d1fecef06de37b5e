package org.quadrat.cli;

import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.simulation.Layout;
import org.quadrat.io.report.UnitMap;
import org.quadrat.kriging.autocorrelation.Moran;
import org.quadrat.kriging.simulation.GaussianField;
import org.quadrat.kriging.simulation.MoranTarget;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.sampling.selection.ClusterFrame;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "simulate",
        description = "Makes a synthetic frame whose true rents and incomes are known.",
        footer = {
            "%nWrites frame.csv (id, x, y, district, cluster, area, and the truth: field, rent, income) and prior.csv,",
            "a random part of it observed.%n%nExample:",
            "  quadrat simulate --grid 60x60 --moran 0.6"
        })
final class SimulateCommand extends Task {
    @Option(names = "--grid", paramLabel = "COLSxROWS", description = "One dwelling a cell (default: 40x40).")
    String grid = "40x40";

    @Option(names = "--cell-size", paramLabel = "D", description = "The side of a cell (default: 1).")
    double cellSize = 1;

    @Option(names = "--units", paramLabel = "N", description = "Or this many dwellings, scattered over a square.")
    @Nullable
    Integer units;

    @Option(names = "--extent", paramLabel = "D", description = "The side of that square (default: 100).")
    double extent = 100;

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
    int districts = 4;

    @Option(
            names = "--cluster-size",
            paramLabel = "K",
            description = "Dwellings in a compact cluster (default: ${DEFAULT-VALUE}).")
    int clusterSize = 25;

    @Option(
            names = "--prior-size",
            paramLabel = "N",
            description = "Observations in prior.csv (default: a quarter of the frame, at most 2,000).")
    @Nullable
    Integer priorSize;

    @Mixin
    FieldOptions field;

    @Override
    void execute(Run run) throws IOException {
        FieldOptions.Models models = field.read(run);
        Layout layout = layout(run);
        Locations places = layout.locations();
        int size = places.size();
        String weights = field.neighbours(units == null, run);
        Neighbours neighbours = Neighbours.named(weights, () -> places);
        VariogramModel model = models.field();
        if (moran == null) {
            refuseIfGiven("without --moran", "--moran-by");
        } else {
            MoranTarget.Result result = MoranTarget.of(places, neighbours).reach(moran, model, field.lever);
            double target = moran;
            model = result.model()
                    .orElseThrow(
                            () -> new InputException(result.shortfall(target, weights, field.lever), "neighbours"));
        }
        GaussianField prepared = layout.field(model, run.execution());
        run.note(prepared.notices());
        Table truth = models.rents().draw(prepared, run.random());
        Table frame = identified(places).withColumnsOf(truth);
        int observed = priorSize != null ? priorSize : Math.max(1, Math.min(2000, size / 4));
        Require.that(observed >= 1 && observed <= size, observed, "--prior-size", "from 1 to the frame's " + size);
        run.resolve("prior-size", observed);
        run.write("frame.csv", frame, Optional.of(places));
        run.raster("frame.csv", () -> truth, places);
        run.write(
                "prior.csv",
                frame.select(Vectors.randomSubset(
                        size, observed, run.random().stream("prior").generator())));

        double realised = Moran.using(neighbours)
                .with(run.execution())
                .test(truth.column("field").numbers())
                .i();
        double[] rent = truth.column("rent").numbers();
        double[] income = truth.column("income").numbers();
        run.summarise(
                "units",
                size,
                "variogram",
                VariogramFile.describe(model),
                "moran",
                realised,
                "mean_rent",
                Vectors.mean(rent),
                "mean_income",
                Vectors.mean(income));
        run.report()
                .title("Synthetic frame")
                .finding("Simulated " + Text.count(size, "dwelling") + " with the field "
                        + VariogramReport.rounded(model) + ", whose Moran's I came out at " + Text.fixed(realised, 3)
                        + " (" + weights + ").")
                .keyFigure("Dwellings", Text.rounded(size))
                .keyFigure("Mean rent", Text.rounded(Vectors.mean(rent)))
                .keyFigure("Mean income", Text.rounded(Vectors.mean(income)))
                .section("The truth")
                .text("log rent = " + Text.rounded(models.rents().intercept()) + " + "
                        + Text.rounded(models.rents().slope()) + " log area + field. Income is set to correlate "
                        + Text.rounded(models.rents().incomeCorrelation()) + " with rent.")
                .row(
                        UnitMap.ofValues("Field", places, truth.column("field").numbers()),
                        UnitMap.ofValues("Rent", places, rent),
                        UnitMap.ofValues("Income", places, income));
    }

    private Layout layout(Run run) {
        if (units != null) {
            refuseIfGiven("with --units", "--grid", "--cell-size");
            return Layout.inTowns(units, towns, extent, run.random());
        }
        refuseIfGiven("without --units", "--extent", "--towns");
        Matcher sides = Pattern.compile("(\\d{1,6})(?:[xX\u00d7](\\d{1,6}))?").matcher(grid);
        if (!sides.matches()) {
            throw new InputException("--grid must look like 40x40, but is " + Text.quote(grid) + ".");
        }
        return Layout.grid(
                Integer.parseInt(sides.group(1)),
                Integer.parseInt(Objects.requireNonNullElse(sides.group(2), sides.group(1))),
                cellSize);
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
