package org.quadrat.smallarea.arealevel;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.TermChoice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.internal.columns.CrossedLabels;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.SmallAreaFigures;

/** Fits an area-level model to the columns of a table, and benchmarks its estimates if asked to. */
public final class AreaEstimator extends CopyOnChange<AreaEstimator> {
    private final Formula formula;
    private final String variance;
    private AreaModel model = FayHerriot.by(FayHerriot.DEFAULT_FIT);
    private Optional<String> secondKey = Optional.empty();
    private Optional<String> sampleSizes = Optional.empty();
    private Optional<String> areaSizes = Optional.empty();
    private OptionalDouble benchmark = OptionalDouble.empty();
    private boolean arcsine;
    private boolean checked = true;
    private boolean selecting;
    private BiFunction<AreaModel, AreaData, AreaEstimates> fitting = (chosen, data) -> chosen.estimate(data);

    private AreaEstimator(Formula formula, String variance) {
        this.formula = formula;
        this.variance = variance;
    }

    /**
     * Fay and Herriot's model by REML, with its analytic MSE.
     *
     * @param samplingVariance the column of the direct estimates' variances, on the original scale
     */
    public static AreaEstimator of(Formula formula, String samplingVariance) {
        return new AreaEstimator(formula, samplingVariance);
    }

    public AreaEstimator with(AreaModel other) {
        return changed(copy -> copy.model = other);
    }

    /** Names a second column, such as a period, that identifies a row together with its area. */
    public AreaEstimator withRowsBy(String column) {
        return changed(copy -> copy.secondKey = Optional.of(column));
    }

    /** Smooths the sampling variances against this column of sample sizes. */
    public AreaEstimator smoothedBy(String column) {
        return changed(copy -> copy.sampleSizes = Optional.of(column));
    }

    /** Models a share on the arcsine scale. */
    public AreaEstimator onArcsineScale() {
        return changed(copy -> copy.arcsine = true);
    }

    /** Takes the MSE from a parametric bootstrap. */
    public AreaEstimator withBootstrap(int replicates, RandomStreams random, Execution execution) {
        return changed(copy -> copy.fitting = (chosen, data) -> chosen.estimate(data, replicates, random, execution));
    }

    /** Names each area's number of units, and so adds totals. */
    public AreaEstimator withAreaSizes(String column) {
        return changed(copy -> copy.areaSizes = Optional.of(column));
    }

    /** Scales the estimates so that the areas' totals add up to this. It needs the areas' sizes. */
    public AreaEstimator benchmarkedTo(double total) {
        return changed(copy -> copy.benchmark = OptionalDouble.of(total));
    }

    /** Leaves the checks out, so that the MSEs are the model's own and {@code publishable} rests on the CV alone. */
    public AreaEstimator withoutChecks() {
        return changed(copy -> copy.checked = false);
    }

    /**
     * Drops the terms that do not help to predict other areas, by ten-fold cross-validation of weighted least squares.
     * Covariates from the same survey always stay, because their shared sampling error would flatter them.
     */
    public AreaEstimator withSelectedCovariates() {
        return changed(copy -> copy.selecting = true);
    }

    /** The label of each row: its area, or "area / period" and the like. */
    public List<String> rowLabels(AreaTable areas) {
        return secondKey
                .map(areas.table()::column)
                .map(second -> Columns.forRowsOf(areas.table())
                        .with("area and " + second.name(), CrossedLabels.ofRows(List.of(areas.areas(), second)))
                        .columns()
                        .get(0))
                .orElse(areas.areas())
                .identifiers();
    }

    public SmallAreaFigures estimate(AreaTable areas) {
        Table table = areas.table();
        AreaData.Options options = new AreaData.Options(
                arcsine, sampleSizes.map(name -> table.column(name).numbersOrNaN()));
        Function<Formula, AreaData> read =
                terms -> AreaData.of(table, rowLabels(areas), terms, table.column(variance), options);
        TermChoice choice = selecting
                ? read.apply(formula).chooseTerms(table, formula, areas.areas().groups())
                : new TermChoice(formula, List.of());
        AreaData data = read.apply(choice.formula());
        Optional<double[]> sizes = areaSizes.map(name -> table.column(name).numbers(size -> size >= 0, "0 or more"));
        if (benchmark.isPresent() && (sizes.isEmpty() || secondKey.isPresent())) {
            throw new InputException("A benchmark needs the areas' sizes, and one row an area.", "area-size");
        }
        AreaEstimates own = fitting.apply(model, checked ? data : data.withoutChecks());
        AreaEstimates all = new AreaEstimates(own.areas(), own.fit().withNotices(choice.notices()));
        AreaEstimates fitted = sizes.map(all::withEmptyAreas).orElse(all);
        AreaEstimates estimates =
                benchmark.isPresent() ? fitted.benchmarked(sizes.orElseThrow(), benchmark.getAsDouble()) : fitted;
        Table result = sizes.map(estimates::toTableWithTotals).orElseGet(estimates::toTable);
        if (secondKey.isPresent()) {
            result = Columns.forRowsOf(result)
                    .with("area", areas.areas().groups().rowLabels())
                    .with(secondKey.get(), table.groups(secondKey.get()).rowLabels())
                    .withColumnsOf(result.without(column -> column.name().equals("area")));
        }
        return new SmallAreaFigures(
                areas.subjectOf(formula),
                estimates,
                result,
                Stream.concat(areas.notices().stream(), estimates.notices().stream())
                        .toList());
    }
}
