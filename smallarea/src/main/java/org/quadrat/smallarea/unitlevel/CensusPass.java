package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.internal.AreaMeans;

/** One pass over a census, which sums each unit's indicators in every world. Memory does not grow with its length. */
final class CensusPass {
    private static final int PIECE = 4096;

    private final Worlds worlds;
    private final Census census;
    private final double line;
    private final int mostKept;
    private final Map<String, Integer> surveyRowOfId;
    private final BitSet linked = new BitSet();
    private final Map<List<String>, Cell> cells = new LinkedHashMap<>();
    private long rowsRead;
    private String source = "the census";

    /** The map of identifiers is empty unless surveyed units keep their own values. */
    CensusPass(
            Worlds worlds,
            Census census,
            double line,
            int mostKept,
            Map<String, Integer> surveyRowOfId,
            Execution execution) {
        this.worlds = worlds;
        this.census = census;
        this.line = line;
        this.mostKept = mostKept;
        this.surveyRowOfId = surveyRowOfId;
        census.blocks().accept(block -> read(block, execution));
        AreaMeans.requireKnown(
                worlds.fitter.data.areas,
                cells.values().stream().map(cell -> cell.area).distinct().toList(),
                source);
        List<String> lost = surveyRowOfId.entrySet().stream()
                .filter(entry -> !linked.get(entry.getValue()))
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
        if (!lost.isEmpty()) {
            throw new InputException(
                    "The census lacks the surveyed unit " + Text.list(lost) + ". Without a full link, use census EB.",
                    "method");
        }
    }

    /** By the labels of {@link Census#cellColumns}. */
    Map<List<String>, Cell> cells() {
        return cells;
    }

    private void read(Table block, Execution execution) {
        source = block.source();
        int size = block.rowCount();
        Predictors predictors = worlds.fitter.data.regression.predictorsFor(block);
        List<Groups> labels = census.cellColumns().stream()
                .map(name -> block.column(name).groups())
                .toList();
        Function<Optional<String>, double[]> positive =
                column -> column.map(name -> block.column(name).numbers(value -> value > 0, "above 0"))
                        .orElseGet(() -> Vectors.of(size, row -> 1));
        double[] weights = positive.apply(census.size());
        double[] factors = positive.apply(census.varianceFactor());
        int[] surveyed = links(block, labels.get(0));
        long first = rowsRead;
        RandomStreams streams = worlds.random.stream("census");
        execution
                .silent()
                .mapBlocks("", size, PIECE, (start, end) -> {
                    Map<List<String>, Cell> own = new LinkedHashMap<>();
                    for (int row = start; row < end; row++) {
                        int at = row;
                        RandomStreams stream = streams.stream(first + row);
                        Cell cell = own.computeIfAbsent(
                                labels.stream()
                                        .map(column -> column.labelOf(at))
                                        .toList(),
                                key -> new Cell(key.get(0), worlds.count()));
                        add(
                                cell,
                                new Cell.Unit(
                                        predictors.row(row),
                                        predictors.offset(row),
                                        factors[row],
                                        weights[row],
                                        surveyed[row],
                                        stream.stream(0).generator().nextDouble()),
                                worlds.errors(stream));
                    }
                    return own;
                })
                .forEach(own -> own.forEach((key, cell) -> cells.computeIfAbsent(
                                key, absent -> new Cell(cell.area, worlds.count()))
                        .add(cell, mostKept)));
        rowsRead += size;
        Require.memory(
                cells.size() * (64.0 * worlds.count() + mostKept * (8.0 * predictors.columnCount() + 70) / 4),
                Text.count(cells.size(), "group") + " of census units",
                "use fewer replicates or subgroups",
                "bootstrap");
        execution
                .progress()
                .update("Reading the census: " + Text.count(rowsRead / 500_000 * 500_000, "record") + " or more", 0, 1);
    }

    private int[] links(Table block, Groups areas) {
        int[] surveyed = new int[block.rowCount()];
        Arrays.fill(surveyed, -1);
        if (!surveyRowOfId.isEmpty()) {
            Column ids = block.column(census.link().orElseThrow());
            for (int row = 0; row < surveyed.length; row++) {
                surveyed[row] = surveyRowOfId.getOrDefault(ids.label(row), -1);
                if (surveyed[row] >= 0) {
                    if (linked.get(surveyed[row])
                            || !worlds.fitter.data.areas.labelOf(surveyed[row]).equals(areas.labelOf(row))) {
                        throw new InputException(ids.describe(row)
                                + " is a surveyed unit that the census has twice, or in another area. Correct it.");
                    }
                    linked.set(surveyed[row]);
                }
            }
        }
        return surveyed;
    }

    private void add(Cell cell, Cell.Unit unit, DoubleSupplier errors) {
        cell.weight += unit.weight();
        cell.count++;
        if (mostKept > 0) {
            cell.kept.add(unit);
        }
        double[] trend = new double[worlds.count()];
        Arrays.fill(trend, unit.offset());
        for (int c = 0; c < unit.x().length; c++) {
            Vectors.addScaled(trend, unit.x()[c], worlds.coefficients[c]);
        }
        int area = worlds.fitter.data.areas.indexOf(cell.area);
        double[] effects = worlds.effects(cell.area);
        double cut = worlds.scale.forward(line);
        for (int world = 0; world < trend.length; world++) {
            int at = WelfareScale.ADDITIVE * world;
            if (unit.surveyed() >= 0) {
                WelfareScale.addKnown(worlds.surveyed(world, unit.surveyed()), line, unit.weight(), cell.estimated, at);
                WelfareScale.addKnown(worlds.surveyed(world, unit.surveyed()), line, unit.weight(), cell.truth, at);
                continue;
            }
            // In EB's bootstrap the true coefficients are those fitted to the real data.
            WelfareScale.addKnown(
                    worlds.scale.back(
                            trend[worlds.ell ? world : 0] + effects[world] + unit.factor() * errors.getAsDouble()),
                    line,
                    unit.weight(),
                    cell.truth,
                    at);
            if (!worlds.ell) {
                NestedFitter.Fit fit = worlds.fits.get(world);
                double sd = Math.sqrt(fit.effectVariance(area) + fit.unitVariance() * unit.factor() * unit.factor());
                worlds.scale.addExpected(
                        trend[world] + fit.effect(area), sd, line, cut, unit.weight(), cell.estimated, at);
            }
        }
    }
}
