package org.quadrat.sampling.weighting;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.SurveyDesign;

/** A design on its way through the steps of weighting, with every unit's weight after each step. For one thread. */
final class WeightHistory {
    private final int unitCount;

    /** By step, each unit's weight; 0 once it has been left out. */
    private final Map<String, double[]> weights = new LinkedHashMap<>();

    private SurveyDesign design;
    private int[] units;

    WeightHistory(SurveyDesign drawn) {
        design = drawn;
        unitCount = drawn.size();
        units = Vectors.indices(unitCount);
        weights.put("design", drawn.weights());
    }

    SurveyDesign design() {
        return design;
    }

    /** The unit of each of the design's current rows. */
    int[] units() {
        return units;
    }

    /** The current rows whose units pass the test. */
    int[] rowsWhere(IntPredicate test) {
        return IntStream.range(0, units.length)
                .filter(row -> test.test(units[row]))
                .toArray();
    }

    /** Records a step that keeps every row. */
    void add(String name, SurveyDesign next) {
        add(name, next, Vectors.indices(units.length));
    }

    /** Records a step that keeps these of the current rows. */
    void add(String name, SurveyDesign next, int[] kept) {
        design = next;
        units = Vectors.select(units, kept);
        double[] own = next.weights();
        double[] all = new double[unitCount];
        IntStream.range(0, units.length).forEach(row -> all[units[row]] = own[row]);
        weights.put(name, all);
    }

    /** A row for each step. Kish's effect n·Σw²/(Σw)² is what unequal weights alone do to a mean's variance. */
    Table steps() {
        List<double[]> used = weights.values().stream()
                .map(all -> Arrays.stream(all).filter(w -> w != 0).toArray())
                .toList();
        Function<ToDoubleFunction<double[]>, double[]> each =
                figure -> used.stream().mapToDouble(figure).toArray();
        double[] effects = each.apply(w -> w.length * Vectors.dot(w, w) / Vectors.square(Vectors.sum(w)));
        return Table.ofRows("steps", used.size())
                .with("step", List.copyOf(weights.keySet()))
                .with("n", each.apply(w -> w.length))
                .with("sum", each.apply(Vectors::sum))
                .with("min", each.apply(Vectors::min))
                .with("median", each.apply(Vectors::median))
                .with("max", each.apply(Vectors::max))
                .with("cv", Vectors.of(effects.length, k -> effects[k] - 1 > 1e-12 ? Math.sqrt(effects[k] - 1) : 0))
                .with("kish_effect", effects);
    }

    /** The table with a column of weights for each step. */
    Table besides(Table ofUnits) {
        Table table = ofUnits;
        for (Map.Entry<String, double[]> step : weights.entrySet()) {
            table = table.with("weight_" + step.getKey(), step.getValue());
        }
        return table;
    }
}
