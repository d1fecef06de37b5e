package org.quadrat.smallarea.bayes;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.smallarea.AreaEstimates;

/**
 * A Bayesian fit. An area's estimate is its posterior mean, its MSE the posterior variance, and its interval the
 * central 95% credible one.
 *
 * @param parameters the draws of each coefficient and variance
 * @param areas the draws of each area's estimate
 * @param exposures what divides each area's expected count to give its rate; 1 for a Gaussian response
 * @param iterations the length of each chain after its warm-up
 * @param dic the deviance information criterion; among models of the same data, lower is better
 * @param waic the widely applicable information criterion, also on the scale of the deviance
 */
public record Posterior(
        AreaEstimates estimates,
        List<Draws> parameters,
        List<Draws> areas,
        List<Double> exposures,
        int chains,
        int iterations,
        double dic,
        double waic)
        implements Tabular {
    public Posterior {
        parameters = List.copyOf(parameters);
        areas = List.copyOf(areas);
        exposures = List.copyOf(exposures);
    }

    /** The kept draws of one quantity, with the chains laid end to end. */
    public static final class Draws {
        private final String name;
        private final double[] values;
        private final Diagnostics diagnostics;

        Draws(String name, double[] values, int chains) {
            this.name = name;
            this.values = values;
            this.diagnostics = Diagnostics.of(values, chains);
        }

        public String name() {
            return name;
        }

        public double[] values() {
            return values.clone();
        }

        public Diagnostics diagnostics() {
            return diagnostics;
        }
    }

    /** Returns the greatest R-hat and the least effective size, over all parameters and areas. */
    public Diagnostics worst() {
        List<Diagnostics> all = Stream.concat(parameters.stream(), areas.stream())
                .map(Draws::diagnostics)
                .toList();
        return new Diagnostics(
                all.stream().mapToDouble(Diagnostics::rhat).max().orElseThrow(),
                all.stream().mapToDouble(Diagnostics::effectiveSize).min().orElseThrow());
    }

    /**
     * Returns, for each area, the posterior probability of being above a threshold.
     *
     * @param threshold a value on the original scale or, for counts, a rate per unit of exposure or per trial
     */
    public double[] exceedance(double threshold) {
        Require.finite(threshold, "The threshold");
        return Vectors.of(
                areas.size(),
                d -> Arrays.stream(areas.get(d).values)
                                .filter(value -> value / exposures.get(d) > threshold)
                                .count()
                        / (double) areas.get(d).values.length);
    }

    /** Returns the areas' estimates, as {@link AreaEstimates#toTable()} does. */
    @Override
    public Table toTable() {
        return estimates.toTable();
    }

    @Override
    public List<Notice> notices() {
        return estimates.notices();
    }

    /**
     * Returns a row for each coefficient and variance, with the columns {@code parameter, mean, sd, lower, upper, rhat,
     * ess}. The interval is the central 95% credible one.
     */
    public Table parameterTable() {
        List<double[]> sorted = parameters.stream()
                .map(each -> Arrays.stream(each.values()).sorted().toArray())
                .toList();
        Function<ToDoubleFunction<double[]>, double[]> column =
                statistic -> sorted.stream().mapToDouble(statistic).toArray();
        return Table.ofRows("parameters", parameters.size())
                .with("parameter", parameters.stream().map(Draws::name).toList())
                .with("mean", column.apply(Vectors::mean))
                .with("sd", column.apply(values -> Math.sqrt(Vectors.variance(values))))
                .with("lower", column.apply(Posterior::lower))
                .with("upper", column.apply(Posterior::upper))
                .with(
                        "rhat",
                        parameters.stream()
                                .mapToDouble(each -> each.diagnostics().rhat())
                                .toArray())
                .with(
                        "ess",
                        parameters.stream()
                                .mapToDouble(each -> each.diagnostics().effectiveSize())
                                .toArray());
    }

    /** Returns the lower end of the central 95% of sorted draws. */
    static double lower(double[] sorted) {
        return sorted[sorted.length / 40];
    }

    static double upper(double[] sorted) {
        return sorted[sorted.length - 1 - sorted.length / 40];
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
