package org.quadrat.sampling.analysis;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Series;
import org.quadrat.sampling.estimation.Statistic;
import org.quadrat.sampling.estimation.Tabulation;

/**
 * The sampling covariances of the domain means that a table of estimates carries as covariates. A small-area model needs
 * them, because a sample that overstates an area's income also tends to overstate its expenditure.
 */
@Internal
public final class AddedMeans {

    /** The name of the column of estimates, in the names of their covariances with the means. */
    public static final String ESTIMATE = "estimate";

    private final TabulatedRound round;
    private final List<String> columns;
    private final Tabulation averaged;

    /** The means count what the round's items count: rows, or persons. */
    AddedMeans(TabulatedRound round, List<String> columns, Optional<String> householdSize, Execution execution) {
        this.round = round;
        this.columns = columns;
        Table rows = round.sample().rows();
        for (String name : columns) {
            rows.only(name).select(round.scope()).numbers(name);
        }
        Statistic mean = Item.counting(Statistic.mean(), rows, householdSize);
        averaged = round.tabulate(
                columns.stream()
                        .map(name -> new Series(
                                round.sample().design(), rows.column(name).numbersOrNaN(), mean))
                        .toList(),
                execution);
    }

    /** By column, its mean for each row of the table. */
    Map<String, double[]> values() {
        Map<String, double[]> values = new LinkedHashMap<>();
        IntStream.range(0, columns.size())
                .forEach(k -> values.put(
                        columns.get(k),
                        round.places().stream()
                                .mapToDouble(place -> averaged.estimate(k, place.domain())
                                        .map(Estimate::value)
                                        .orElse(Double.NaN))
                                .toArray()));
        return values;
    }

    /** The name of the column that holds the sampling covariance of two columns, or the variance of one. */
    public static String covarianceName(String first, String second) {
        return first.equals(second) ? "variance_" + first : "cov_" + first + "_" + second;
    }

    /**
     * Returns a column for each mean's variance, for its covariance with the estimate, and for each pair of means.
     *
     * @param names what the table calls the means
     */
    Table covariances(List<String> names, Execution execution) {
        List<TabulatedRound.Place> places = round.places();
        Function<ToDoubleFunction<TabulatedRound.Place>, double[]> column = value ->
                Vectors.of(execution.silent().map("", places.size(), row -> value.applyAsDouble(places.get(row))));
        Table table = Table.ofRows("estimates", places.size());
        for (int k = 0; k < columns.size(); k++) {
            int mean = k;
            table = table.with(
                    covarianceName(ESTIMATE, names.get(k)),
                    column.apply(place -> round.table().covariance(place.item(), averaged, mean, place.domain())));
            for (int l = 0; l <= k; l++) {
                int other = l;
                table = table.with(
                        covarianceName(names.get(l), names.get(k)),
                        column.apply(place -> averaged.covariance(other, averaged, mean, place.domain())));
            }
        }
        return table;
    }
}
