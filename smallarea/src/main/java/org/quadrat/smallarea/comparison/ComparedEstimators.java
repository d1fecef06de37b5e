package org.quadrat.smallarea.comparison;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;

/**
 * How estimators did on one or more populations.
 *
 * @param byPopulation each estimator's performance, under the name of the population
 */
public record ComparedEstimators(Map<String, List<EstimatorComparison.Performance>> byPopulation, int replicates)
        implements Tabular {
    public ComparedEstimators {
        byPopulation = Collections.unmodifiableMap(new LinkedHashMap<>(byPopulation));
    }

    /** Compares the estimators on each of the three published mean functions. */
    public static ComparedEstimators onPublished(
            List<EstimatorComparison.Estimator> estimators, int replicates, RandomStreams random, Execution execution) {
        Map<String, List<EstimatorComparison.Performance>> scores = new LinkedHashMap<>();
        for (EstimatorComparison.MeanFunction function : EstimatorComparison.MeanFunction.values()) {
            String name = Text.label(function);
            scores.put(
                    name,
                    EstimatorComparison.published(function, random)
                            .run(estimators.stream().distinct().toList(), replicates, random.stream(name), execution));
        }
        return new ComparedEstimators(scores, replicates);
    }

    /** Compares the estimators on one population, which the results call by the given name. */
    public static ComparedEstimators on(
            String name,
            EstimatorComparison population,
            List<EstimatorComparison.Estimator> estimators,
            int replicates,
            RandomStreams random,
            Execution execution) {
        return new ComparedEstimators(
                Map.of(
                        name,
                        population.run(
                                estimators.stream().distinct().toList(),
                                replicates,
                                random.stream("population"),
                                execution)),
                replicates);
    }

    /** A row for each population and estimator. */
    @Override
    public Table toTable() {
        List<EstimatorComparison.Performance> rows =
                byPopulation.values().stream().flatMap(List::stream).toList();
        Function<ToDoubleFunction<EstimatorComparison.Performance>, double[]> column =
                measure -> rows.stream().mapToDouble(measure).toArray();
        return Table.ofRows("performance", rows.size())
                .with(
                        "population",
                        byPopulation.entrySet().stream()
                                .flatMap(each ->
                                        Collections.nCopies(each.getValue().size(), each.getKey()).stream())
                                .toList())
                .with("estimator", rows.stream().map(row -> row.label()).toList())
                .with("ase", column.apply(EstimatorComparison.Performance::averageSquaredError))
                .with("absolute_relative_bias", column.apply(EstimatorComparison.Performance::absoluteRelativeBias))
                .with("relative_rmse", column.apply(EstimatorComparison.Performance::relativeRmse))
                .with(
                        "mse_absolute_relative_bias",
                        column.apply(EstimatorComparison.Performance::mseAbsoluteRelativeBias))
                .with("mse_relative_rmse", column.apply(EstimatorComparison.Performance::mseRelativeRmse));
    }

    @Override
    public List<Notice> notices() {
        return byPopulation.entrySet().stream()
                .flatMap(each -> each.getValue().stream()
                        .filter(score -> score.unconverged() > 0)
                        .map(score -> Notice.warning(each.getKey() + ": " + score.label() + " did not converge in "
                                + Text.count(score.unconverged(), "replicate") + ", which still count.")))
                .toList();
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
