package org.quadrat.design.round;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.sampling.selection.Sample;

/** Repeated samples, each as its units and their weights. */
record Draws(List<One> samples) {
    record One(int[] units, double[] weights) {}

    /** Draws so many samples of about the given size. */
    static Draws of(int count, double size, IntFunction<Sample> draw, Execution execution) {
        return ofUnits(
                count,
                size,
                r -> {
                    Sample sample = draw.apply(r);
                    return new One(sample.units(), sample.design().weights());
                },
                execution);
    }

    static Draws ofUnits(int count, double size, IntFunction<One> draw, Execution execution) {
        Require.memory(60.0 * count * size, Text.count(count, "draw"), "ask for fewer", "draws");
        return new Draws(execution.map("Drawing samples", Require.atLeast(1, count, "The number of draws"), draw));
    }

    /** The columns {@code draw, id, weight}. */
    Table toTable(IntFunction<String> idOf) {
        int[] numbers = IntStream.range(0, samples.size())
                .flatMap(r -> Arrays.stream(samples.get(r).units).map(unit -> r + 1))
                .toArray();
        return Table.ofRows("draws", numbers.length)
                .with("draw", numbers)
                .with(
                        "id",
                        samples.stream()
                                .flatMapToInt(each -> Arrays.stream(each.units))
                                .mapToObj(idOf)
                                .toList())
                .with(
                        "weight",
                        samples.stream()
                                .flatMapToDouble(each -> Arrays.stream(each.weights))
                                .toArray());
    }
}
