package org.quadrat.design.round;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.internal.OptimalPlan;
import org.quadrat.design.internal.OptimalPlanner;
import org.quadrat.sampling.selection.SelectionMethod;

/** What other limits on the weights would do to a design. */
final class WeightLimits {

    /** The limit on weights that stands for none. */
    private static final double NO_LIMIT = 1000;

    private WeightLimits() {}

    /** Each limit at the same sample size in each domain, before any rounding for strata. */
    static Table of(
            MappedRound round, OptimalPlan chosen, SelectionMethod method, RandomStreams random, Execution execution) {
        double[] limits =
                DoubleStream.of(1, round.field.weightLimit, NO_LIMIT).distinct().toArray();
        Groups cells = round.mapped.ofUnits(round.structure.cells);
        int[] visits = IntStream.range(0, cells.count())
                .map(cell -> (int) Math.round(Arrays.stream(cells.members(cell))
                        .mapToDouble(chosen::visits)
                        .sum()))
                .toArray();
        List<OptimalPlan> plans = Arrays.stream(limits)
                .mapToObj(limit -> new OptimalPlanner(
                                chosen.stage().limitedTo(limit),
                                method,
                                round.costs,
                                OptionalInt.of(1),
                                1,
                                random,
                                execution.silent())
                        .aboutVisits(visits))
                .toList();
        int[] all = Vectors.indices(round.mapped.unitCount());
        Table table = Table.ofRows("weight limits", limits.length)
                .with(
                        "weight_limit",
                        Arrays.stream(limits)
                                .mapToObj(limit -> limit == NO_LIMIT ? "none" : Text.exact(limit))
                                .toList())
                .with(
                        "chosen",
                        Arrays.stream(limits)
                                .mapToObj(limit -> limit == round.field.weightLimit ? "yes" : "no")
                                .toList())
                .with(
                        "weighting_effect",
                        plans.stream().mapToDouble(OptimalPlan::weightingEffect).toArray());
        for (int k = 0; k < round.maps.size(); k++) {
            int variable = k;
            double own = plans.get(round.field.weightLimit == 1 ? 0 : 1).variance(k, all, true);
            table = table.withGaps(
                    "relative_variance_" + round.maps.get(k).quantity(),
                    plans.stream()
                            .mapToDouble(plan -> own > 0 ? plan.variance(variable, all, true) / own : Double.NaN)
                            .toArray());
        }
        return table;
    }
}
