package org.quadrat.smallarea.comparison;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.arealevel.AreaData;
import org.quadrat.smallarea.arealevel.FayHerriot;
import org.quadrat.smallarea.arealevel.KernelEstimator;
import org.quadrat.smallarea.bayes.BayesianModel;
import org.quadrat.smallarea.bayes.RandomEffect;
import org.quadrat.smallarea.bayes.Responses;

/** Draws direct estimates again and again around a known truth, and scores what each estimator makes of them. */
public final class EstimatorComparison {
    /** The number of simulated surveys, unless another is chosen. */
    public static final int DEFAULT_REPLICATES = 100;

    private static final int PUBLISHED_AREAS = 100;
    private static final int BAYES_ITERATIONS = 2500;
    private static final String RESPONSE = "simulated_direct";
    private static final String VARIANCE = "simulated_variance";

    /** The estimators on offer. */
    public enum Estimator {
        DIRECT,
        KERNEL,
        EBLUP,
        BAYES
    }

    /** The mean functions of Jalili and Faghihi. */
    public enum MeanFunction {
        /** 5 + 2x. */
        LINEAR,
        /** 0.01 + 0.2x − 0.005x³. */
        CUBIC,
        /** x₂·exp(−0.5x₁). */
        EXPONENTIAL
    }

    /**
     * One estimator's performance. A relative measure is taken in each area, against its mean absolute true value or its
     * true MSE, and then averaged over the areas.
     */
    public record Performance(
            Estimator estimator,
            double averageSquaredError,
            double absoluteRelativeBias,
            double relativeRmse,
            double mseAbsoluteRelativeBias,
            double mseRelativeRmse,
            int unconverged) {}

    private final Table covariates;
    private final Formula formula;
    private final double[] means;
    private final double areaVariance;
    private final double[] variances;

    private EstimatorComparison(
            Table covariates, String predictors, double[] means, double areaVariance, double[] variances) {
        this.covariates =
                covariates.with(VARIANCE, Require.all(variances, psi -> psi > 0, "The sampling variance", "above 0"));
        this.formula = Formula.parse(RESPONSE + " ~ " + predictors);
        this.means = Require.allFinite(means, "The true value");
        this.areaVariance = areaVariance;
        this.variances = variances.clone();
    }

    /** 100 areas with uniform covariates, A = 0.25 and ψ = 0.1. Area effects are drawn afresh in each replicate. */
    public static EstimatorComparison published(MeanFunction function, RandomStreams random) {
        UniformRandomProvider generator = random.stream("covariates").generator();
        double[] first = generator.doubles(PUBLISHED_AREAS).toArray();
        double[] second = generator.doubles(PUBLISHED_AREAS).toArray();
        double[] means = Vectors.of(PUBLISHED_AREAS, d -> switch (function) {
            case LINEAR -> 5 + 2 * first[d];
            case CUBIC -> 0.01 + 0.2 * first[d] - 0.005 * Math.pow(first[d], 3);
            case EXPONENTIAL -> second[d] * Math.exp(-0.5 * first[d]);
        });
        return new EstimatorComparison(
                Table.ofRows("areas", PUBLISHED_AREAS).with("x1", first).with("x2", second),
                function == MeanFunction.EXPONENTIAL ? "x1 + x2" : "x1",
                means,
                0.25,
                Vectors.of(PUBLISHED_AREAS, d -> 0.1));
    }

    /** The user's areas, whose true values, the formula's response, stay fixed. */
    public static EstimatorComparison of(Table areas, Formula truth, double[] samplingVariances) {
        return new EstimatorComparison(
                areas,
                truth.toString().substring(truth.response().length() + " ~ ".length()),
                truth.responseIn(areas),
                0,
                samplingVariances);
    }

    /** One estimator's answer in one replicate. */
    private record Answer(double[] truth, double[] estimates, double[] mse, boolean converged) {}

    /** Compares the estimators over {@link #DEFAULT_REPLICATES} simulated surveys, on this machine's threads. */
    public List<Performance> run(List<Estimator> estimators, RandomStreams random) {
        return run(estimators, DEFAULT_REPLICATES, random, Execution.standard());
    }

    public List<Performance> run(
            List<Estimator> estimators, int replicates, RandomStreams random, Execution execution) {
        Require.atLeast(2, replicates, "The number of replicates");
        List<String> labels = IntStream.rangeClosed(1, means.length)
                .mapToObj(Integer::toString)
                .toList();
        List<List<Answer>> answers = execution.map("Comparing estimators", replicates, r -> {
            RandomStreams stream = random.stream("comparison").stream(r);
            ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(stream.generator());
            double[] truth = Vectors.of(means.length, d -> means[d] + Math.sqrt(areaVariance) * normal.sample());
            double[] direct = Vectors.of(means.length, d -> truth[d] + Math.sqrt(variances[d]) * normal.sample());
            Table table = covariates.with(RESPONSE, direct);
            AreaData data = AreaData.of(table, labels, formula, table.column(VARIANCE), AreaData.Options.PLAIN);
            return estimators.stream()
                    .map(estimator -> switch (estimator) {
                        case DIRECT -> new Answer(truth, direct, variances, true);
                        case KERNEL -> answer(truth, KernelEstimator.create().estimate(data));
                        case EBLUP ->
                            answer(truth, FayHerriot.by(FayHerriot.Fit.REML).estimate(data));
                        case BAYES ->
                            answer(
                                    truth,
                                    BayesianModel.of(List.of(RandomEffect.independent(truth.length)))
                                            .withMostIterations(4 * BAYES_ITERATIONS)
                                            .fit(Responses.gaussian(data), stream)
                                            .estimates());
                    })
                    .toList();
        });
        return IntStream.range(0, estimators.size())
                .mapToObj(e -> performance(
                        estimators.get(e),
                        answers.stream().map(replicate -> replicate.get(e)).toList()))
                .toList();
    }

    private static Answer answer(double[] truth, AreaEstimates estimates) {
        return new Answer(
                truth,
                estimates.areas().stream().mapToDouble(AreaEstimate::estimate).toArray(),
                estimates.areas().stream()
                        .mapToDouble(area -> area.mse().orElseThrow())
                        .toArray(),
                estimates.fit().converged());
    }

    private Performance performance(Estimator estimator, List<Answer> answers) {
        int areas = means.length;
        ToDoubleFunction<ToDoubleFunction<Answer>> average =
                value -> answers.stream().mapToDouble(value).average().orElseThrow();
        double[] size = Require.all(
                Vectors.of(areas, d -> average.applyAsDouble(each -> Math.abs(each.truth[d]))),
                value -> value > 0,
                "For relative measures, the size of the true value",
                "above 0");
        double[] mse = Vectors.of(
                areas, d -> average.applyAsDouble(each -> Vectors.square(each.estimates[d] - each.truth[d])));
        return new Performance(
                estimator,
                Vectors.mean(mse),
                Vectors.sum(
                                areas,
                                d -> Math.abs(average.applyAsDouble(each -> each.estimates[d] - each.truth[d]))
                                        / size[d])
                        / areas,
                Vectors.sum(areas, d -> Math.sqrt(mse[d]) / size[d]) / areas,
                Vectors.sum(areas, d -> Math.abs(average.applyAsDouble(each -> each.mse[d]) / mse[d] - 1)) / areas,
                Vectors.sum(
                                areas,
                                d -> Math.sqrt(average.applyAsDouble(each -> Vectors.square(each.mse[d] / mse[d] - 1))))
                        / areas,
                (int) answers.stream().filter(each -> !each.converged).count());
    }
}
