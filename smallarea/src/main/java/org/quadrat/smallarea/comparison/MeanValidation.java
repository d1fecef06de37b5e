package org.quadrat.smallarea.comparison;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.analysis.AddedMeans;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.Performance;
import org.quadrat.smallarea.arealevel.AreaData;
import org.quadrat.smallarea.arealevel.AreaTable;
import org.quadrat.smallarea.arealevel.FayHerriot;
import org.quadrat.smallarea.arealevel.KernelEstimator;
import org.quadrat.smallarea.bayes.BayesianModel;
import org.quadrat.smallarea.bayes.RandomEffect;
import org.quadrat.smallarea.bayes.Responses;
import org.quadrat.smallarea.internal.validation.RepeatedSamples;
import org.quadrat.smallarea.unitlevel.MapValidation;
import org.quadrat.smallarea.unitlevel.NestedError;
import org.quadrat.smallarea.unitlevel.UnitData;

/**
 * Tries models of area means on repeated samples from a population whose values are known, such as an old census or a
 * large survey. Each sample goes the way that a user's would: through design-based estimates, then a model and its checks.
 * The truth is the population's own means, so nothing here assumes that a model holds.
 *
 * <p>The formula names the population's columns. An area-level model reads each as its area's mean, so that {@code
 * log(income)} is the log of the mean income. A column that is the same throughout each area, such as its province, is taken
 * as it is.
 */
public final class MeanValidation extends CopyOnChange<MeanValidation> {

    public static final int DEFAULT_REPLICATES = MapValidation.DEFAULT_REPLICATES;

    /** The methods that can be scored beside the direct estimates. */
    public enum Method {
        /** The EBLUP by REML, which allows for the sampling error of any covariates that come from the survey. */
        FAY_HERRIOT,
        /** The same with all covariates taken as exact and no checks, which shows what that mistake costs. */
        FAY_HERRIOT_NAIVE,
        /** Kernel regression with area effects. */
        KERNEL,
        /** The hierarchical Bayes form of Fay–Herriot. */
        BAYES,
        /** The unit-level EBLUP, of the untransformed response and with the population's means of all terms. */
        NESTED_ERROR
    }

    private static final String INDICATOR = "mean";

    private final String area;
    private final Formula formula;
    private final String response;
    private List<String> fromSurvey = List.of();
    private Optional<List<Method>> methods = Optional.empty();
    private Optional<String> clusters = Optional.empty();
    private boolean smoothed;
    private boolean arcsine;
    private int bootstrap = NestedError.DEFAULT_BOOTSTRAP;
    private int replicates = DEFAULT_REPLICATES;
    private Execution execution = Execution.standard();

    private MeanValidation(String area, Formula formula) {
        this.area = area;
        this.formula = formula;
        if (formula.responseColumns().size() != 1) {
            throw new InputException(
                    "The formula's response must be made from one column, whose mean is estimated.", "formula");
        }
        response = formula.responseColumns().get(0);
    }

    /**
     * Returns a validation of Fay–Herriot, with every covariate known from the population.
     *
     * @param area the name of the population's column of areas
     */
    public static MeanValidation of(String area, Formula formula) {
        return new MeanValidation(area, formula);
    }

    /**
     * Names the covariates whose area means are estimated from each sample.
     *
     * @throws InputException if the formula does not use one of them
     */
    public MeanValidation withSurveyCovariates(List<String> columns) {
        for (String name : columns) {
            if (!formula.predictorColumns().contains(name)) {
                throw new InputException(
                        "The formula has no covariate " + Text.quote(name) + "."
                                + Spelling.suggestion(name, formula.predictorColumns()),
                        "survey-covariates");
            }
        }
        return changed(copy -> copy.fromSurvey = columns.stream().distinct().toList());
    }

    /** Chooses the methods. By default they are Fay–Herriot and, with covariates from the survey, its naive form. */
    public MeanValidation comparing(List<Method> chosen) {
        return changed(
                copy -> copy.methods = Optional.of(chosen.stream().distinct().toList()));
    }

    /** Names the clusters, which get an effect in the nested-error model. */
    public MeanValidation withClusters(String column) {
        return changed(copy -> copy.clusters = Optional.of(column));
    }

    /** Smooths the sampling variances against the areas' sample sizes. */
    public MeanValidation withSmoothedVariances() {
        return changed(copy -> copy.smoothed = true);
    }

    /** Models a share on the arcsine scale. */
    public MeanValidation onArcsineScale() {
        return changed(copy -> copy.arcsine = true);
    }

    /** Sets the number of replicates behind the nested-error model's MSE. */
    public MeanValidation withBootstrap(int count) {
        return changed(copy -> copy.bootstrap = count);
    }

    /** Sets the number of samples. */
    public MeanValidation withReplicates(int count) {
        return changed(copy -> copy.replicates = Require.atLeast(1, count, "The number of replicates"));
    }

    /** Sets the threads and the progress listener, neither of which changes a result. */
    public MeanValidation with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /**
     * Draws the samples, and scores every method on them. A sample that a method refuses is left out for all, with a
     * warning.
     *
     * @throws InputException if the design does not fit the population, or every sample is refused
     */
    public Performance run(Table population, SampleDrawer design, RandomStreams random) {
        return run(population, RepeatedSamples.drawnBy(design, population), replicates, random);
    }

    /**
     * Scores every method on samples that a design has drawn, as {@code DesignedRound.draws} and {@code Rehearsal} list them. It uses
     * as many as there are replicates, or all if they are fewer.
     *
     * @param draws the columns {@code draw, id, weight}
     * @param key the population's column of those identifiers
     */
    public Performance run(Table population, Table draws, String key, RandomStreams random) {
        return run(
                population,
                RepeatedSamples.listedIn(draws, population, key, clusters),
                Math.min(replicates, draws.groups("draw").count()),
                random);
    }

    private Performance run(Table population, RepeatedSamples.Source samples, int count, RandomStreams random) {
        Groups areas = population.groups(area);
        double[] truth = means(areas, population.numbers(response));
        Table known = knownCovariates(population, areas);
        return new RepeatedSamples(IntStream.range(0, areas.count())
                        .mapToObj(d -> direct(areas.label(d), truth[d], Double.NaN, false))
                        .toList())
                .run(
                        samples,
                        count,
                        (drawn, own) -> figures(population, known, drawn, own),
                        random,
                        execution.progress());
    }

    private static double[] means(Groups areas, double[] values) {
        return Vectors.of(areas.count(), d -> Vectors.mean(Vectors.select(values, areas.members(d))));
    }

    private Table knownCovariates(Table population, Groups areas) {
        Table firstRows = population.select(
                IntStream.range(0, areas.count()).map(d -> areas.members(d)[0]).toArray());
        Table known = Table.ofRows("the area means of a sample", areas.count()).with(area, areas.labels());
        for (String name : formula.predictorColumns()) {
            Column column = population.column(name);
            if (!fromSurvey.contains(name) && !known.has(name)) {
                known = IntStream.range(0, column.size())
                                .allMatch(row -> column.label(row)
                                        .equals(firstRows.column(name).label(areas.groupOf(row))))
                        ? known.with(name, firstRows.groups(name).rowLabels())
                        : known.with(name, means(areas, column.numbers()));
            }
        }
        return known;
    }

    /** A variance of 0 is scored as it is stated. */
    private RepeatedSamples.Figure direct(String label, double value, double variance, boolean withheld) {
        AreaEstimate estimate = AreaEstimate.of(label, Double.NaN, Double.NaN, value, variance, true);
        return new RepeatedSamples.Figure(
                new RepeatedSamples.Kind("direct", area, INDICATOR, true),
                withheld ? estimate.withheldFromPublication() : estimate,
                true);
    }

    private List<RepeatedSamples.Figure> figures(
            Table population, Table known, RepeatedSamples.Drawn drawn, RandomStreams random) {
        SurveyEstimates estimated = SurveyEstimator.of(Measure.mean(response))
                .by(List.of(area))
                .withMeans(fromSurvey)
                .with(LonelyPolicy.CENTRE)
                .with(execution.silent())
                .estimate(drawn.rows(), drawn.design());
        List<RepeatedSamples.Figure> figures = new ArrayList<>();
        estimated
                .byDomain()
                .forEach((label, estimate) -> figures.add(direct(
                        label,
                        estimate.value(),
                        Vectors.square(estimate.standardError()),
                        !estimate.reliability().publishable())));
        Table table = estimated.toTable();
        for (Method method : methods.orElse(
                fromSurvey.isEmpty()
                        ? List.of(Method.FAY_HERRIOT)
                        : List.of(Method.FAY_HERRIOT, Method.FAY_HERRIOT_NAIVE))) {
            AreaEstimates fitted = switch (method) {
                case FAY_HERRIOT -> FayHerriot.by(FayHerriot.DEFAULT_FIT).estimate(areaData(table, known, false));
                case FAY_HERRIOT_NAIVE ->
                    FayHerriot.by(FayHerriot.DEFAULT_FIT)
                            .estimate(areaData(table, known, true).withoutChecks());
                case KERNEL -> KernelEstimator.create().estimate(areaData(table, known, false));
                case BAYES ->
                    BayesianModel.of(List.of(RandomEffect.independent(known.rowCount())))
                            .with(execution.silent())
                            .fit(Responses.gaussian(areaData(table, known, false)), random)
                            .estimates();
                case NESTED_ERROR -> nestedError(population, drawn, random);
            };
            for (AreaEstimate estimate : fitted.areas()) {
                figures.add(new RepeatedSamples.Figure(
                        new RepeatedSamples.Kind(
                                Text.label(method),
                                area,
                                INDICATOR,
                                estimated.byDomain().containsKey(estimate.area())),
                        estimate,
                        fitted.fit().converged()));
            }
        }
        return figures;
    }

    private AreaData areaData(Table estimates, Table known, boolean naive) {
        AreaTable joined = AreaTable.of(estimates.rename(AddedMeans.ESTIMATE, response), area, known);
        Table table = joined.table();
        AreaData.Options options = new AreaData.Options(
                arcsine, smoothed ? Optional.of(table.column("n").numbersOrNaN()) : Optional.empty());
        AreaData data = AreaData.of(table, joined.areas().identifiers(), formula, table.column("variance"), options);
        return naive ? data.withExactCovariates() : data;
    }

    private AreaEstimates nestedError(Table population, RepeatedSamples.Drawn drawn, RandomStreams random) {
        Formula plain = Formula.parse("`" + response + "` ~ " + formula.rightSide());
        Groups areas = population.groups(area);
        Predictors predictors = Regression.of(population, plain).predictors();
        double[][] columns = predictors.columns();
        Table means = Table.ofRows(population.source(), areas.count());
        for (int c = 0; c < columns.length; c++) {
            means = means.with(predictors.names().get(c).replace("`", ""), means(areas, columns[c]));
        }
        UnitData survey = UnitData.of(drawn.rows(), drawn.design(), area, plain);
        return NestedError.withBootstrap(bootstrap)
                .with(execution.silent())
                .estimate(
                        clusters.map(survey::withClusters).orElse(survey),
                        means,
                        areas.labels(),
                        Optional.of(Vectors.of(areas.count(), areas::size)),
                        random);
    }
}
