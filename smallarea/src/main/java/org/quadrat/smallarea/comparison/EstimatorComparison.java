package org.quadrat.smallarea.comparison;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.arealevel.AreaData;
import org.quadrat.smallarea.arealevel.AreaModel;
import org.quadrat.smallarea.arealevel.FayHerriot;
import org.quadrat.smallarea.arealevel.KernelEstimator;
import org.quadrat.smallarea.bayes.BayesianModel;
import org.quadrat.smallarea.bayes.RandomEffect;
import org.quadrat.smallarea.bayes.Responses;

/**
 * Compares area-level estimators by simulation. Each replicate adds normal sampling errors to known true values, and
 * gives the same direct estimates to every estimator. Both the estimates and their estimated MSEs are scored.
 */
public final class EstimatorComparison {
    public static final List<Estimator> DEFAULT_ESTIMATORS =
            List.of(Estimator.DIRECT, Estimator.KERNEL, Estimator.EBLUP, Estimator.BAYES);

    /** The number of simulated surveys, unless another is chosen. */
    public static final int DEFAULT_REPLICATES = 100;

    private static final int PUBLISHED_AREAS = 100;
    private static final int BAYES_ITERATIONS = 2500;
    private static final String RESPONSE = "simulated_direct";
    private static final String VARIANCE = "simulated_variance";

    /** The estimators on offer. */
    public enum Estimator {
        /** The direct estimates themselves, with their known variances. */
        DIRECT,
        /** The {@link KernelEstimator}. */
        KERNEL,
        /** The {@link FayHerriot} EBLUP, fitted by REML. */
        EBLUP,
        /** The same model as the EBLUP, fitted as a {@link BayesianModel}. */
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
     * One estimator's performance. Each measure is computed within each area, over the replicates, and then averaged
     * over the areas.
     *
     * @param label the estimator's name, whether it is built in or your own
     * @param averageSquaredError the true MSE of the estimates
     * @param absoluteRelativeBias the size of their bias, over the area's mean absolute true value
     * @param relativeRmse the root of their MSE, over the area's mean absolute true value
     * @param mseAbsoluteRelativeBias the size of the bias of the estimated MSE, over the true MSE
     * @param mseRelativeRmse the root mean squared error of the estimated MSE, over the true MSE
     * @param unconverged the number of replicates whose fit did not converge; they still count in the measures
     */
    public record Performance(
            String label,
            double averageSquaredError,
            double absoluteRelativeBias,
            double relativeRmse,
            double mseAbsoluteRelativeBias,
            double mseRelativeRmse,
            int unconverged) {
        /** Creates the performance of a built-in estimator. */
        public Performance(
                Estimator estimator,
                double averageSquaredError,
                double absoluteRelativeBias,
                double relativeRmse,
                double mseAbsoluteRelativeBias,
                double mseRelativeRmse,
                int unconverged) {
            this(
                    Text.label(estimator),
                    averageSquaredError,
                    absoluteRelativeBias,
                    relativeRmse,
                    mseAbsoluteRelativeBias,
                    mseRelativeRmse,
                    unconverged);
        }

        /**
         * Returns the built-in estimator whose performance this is.
         *
         * @throws InputException if the model is your own; {@link #label()} identifies every estimator
         */
        public Estimator estimator() {
            return builtIn(label)
                    .orElseThrow(() -> new InputException("The model " + Text.quote(label)
                            + " is not built in, so it has no Estimator. Identify it by label()."));
        }
    }

    /** A caller's model, as a function of one replicate's data and random stream. */
    private record OwnModel(String label, BiFunction<AreaData, RandomStreams, AreaEstimates> estimator) {}

    private final Table covariates;
    private final Formula formula;
    private final double[] means;
    private final double areaVariance;
    private final double[] variances;
    private final List<OwnModel> own;

    private EstimatorComparison(
            Table covariates, String predictors, double[] means, double areaVariance, double[] variances) {
        this.covariates =
                covariates.with(VARIANCE, Require.all(variances, psi -> psi > 0, "The sampling variance", "above 0"));
        this.formula = Formula.parse(RESPONSE + " ~ " + predictors);
        this.means = Require.allFinite(means, "The true value");
        this.areaVariance = areaVariance;
        this.variances = variances.clone();
        this.own = List.of();
    }

    private EstimatorComparison(EstimatorComparison base, OwnModel added) {
        this.covariates = base.covariates;
        this.formula = base.formula;
        this.means = base.means;
        this.areaVariance = base.areaVariance;
        this.variances = base.variances;
        this.own = Stream.concat(base.own.stream(), Stream.of(added)).toList();
    }

    /**
     * Returns the published experiment: 100 areas with uniform covariates, an area variance of 0.25 and sampling
     * variances of 0.1. The area effects are drawn afresh in each replicate.
     *
     * @param random the source of the covariates, which stay fixed over the replicates
     */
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

    /**
     * Returns an experiment on your own areas, whose true values stay fixed over the replicates.
     *
     * @param truth the true values as the response, and the covariates that the estimators may use as predictors
     * @param samplingVariances for each area, the variance above 0 that a direct estimate of that response would have
     */
    public static EstimatorComparison of(Table areas, Formula truth, double[] samplingVariances) {
        return new EstimatorComparison(
                areas,
                truth.toString().substring(truth.response().length() + " ~ ".length()),
                truth.responseIn(areas),
                0,
                samplingVariances);
    }

    /**
     * Adds a model of your own, with its analytic MSE. It sees the same simulated surveys as the built-in estimators,
     * and is listed after them.
     *
     * @param label the name under which its performance is returned
     * @throws InputException if the label is blank, already in use or that of a built-in estimator
     */
    public EstimatorComparison withModel(String label, AreaModel model) {
        return with(new OwnModel(label, (data, random) -> model.estimate(data)));
    }

    /**
     * Adds a model as {@link #withModel(String, AreaModel)} does, but with the MSE of its parametric bootstrap.
     *
     * @param bootstrap the number of bootstrap replicates within each simulated survey, at least 2
     */
    public EstimatorComparison withModel(String label, AreaModel model, int bootstrap) {
        Require.atLeast(2, bootstrap, "The number of bootstrap replicates");
        return with(new OwnModel(
                label,
                (data, random) -> model.estimate(
                        data, bootstrap, random, Execution.standard().withThreads(1))));
    }

    private EstimatorComparison with(OwnModel added) {
        if (added.label.isBlank()) {
            throw new InputException("A model needs a label, under which it appears in results.");
        }
        if (builtIn(added.label).isPresent() || own.stream().anyMatch(model -> model.label.equals(added.label))) {
            throw new InputException(
                    "The label " + Text.quote(added.label) + " belongs to another estimator. Choose another.");
        }
        return new EstimatorComparison(this, added);
    }

    private static Optional<Estimator> builtIn(String label) {
        return Arrays.stream(Estimator.values())
                .filter(each -> Text.label(each).equals(label))
                .findFirst();
    }

    /** One estimator's results in one replicate, beside the true values. */
    private record Answer(double[] truth, double[] estimates, double[] mse, boolean converged) {}

    /** Compares the estimators over {@link #DEFAULT_REPLICATES} simulated surveys, on this machine's threads. */
    public List<Performance> run(List<Estimator> estimators, RandomStreams random) {
        return run(estimators, DEFAULT_REPLICATES, random, Execution.standard());
    }

    /**
     * Runs the comparison.
     *
     * @param estimators the built-in estimators to compare, which may be none if models were added
     * @param replicates the number of simulated surveys, at least 2
     * @return the performance of each built-in estimator in the order given, and then of each added model
     * @throws InputException if an area's true value is 0, so that relative measures are undefined
     */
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
            AreaData data = AreaData.of(table, labels, formula, table.column(VARIANCE), AreaData.Options.PLAIN)
                    .withoutChecks();
            Stream<Answer> builtIn = estimators.stream().map(estimator -> switch (estimator) {
                case DIRECT -> new Answer(truth, direct, variances, true);
                case KERNEL -> answer(truth, KernelEstimator.create().estimate(data));
                case EBLUP -> answer(truth, FayHerriot.by(FayHerriot.Fit.REML).estimate(data));
                case BAYES ->
                    answer(
                            truth,
                            BayesianModel.of(List.of(RandomEffect.independent(truth.length)))
                                    .withMostIterations(4 * BAYES_ITERATIONS)
                                    .fit(Responses.gaussian(data), stream)
                                    .estimates());
            });
            return Stream.concat(builtIn, own.stream().map(model -> answer(truth, model, data, stream)))
                    .toList();
        });
        List<String> names = Stream.concat(
                        estimators.stream().map(Text::label), own.stream().map(OwnModel::label))
                .toList();
        return IntStream.range(0, names.size())
                .mapToObj(e -> performance(
                        names.get(e),
                        answers.stream().map(replicate -> replicate.get(e)).toList()))
                .toList();
    }

    private static Answer answer(double[] truth, OwnModel model, AreaData data, RandomStreams random) {
        AreaEstimates estimates = model.estimator.apply(data, random);
        if (estimates.areas().stream().anyMatch(area -> area.mse().isEmpty())) {
            throw new InputException("The model " + Text.quote(model.label)
                    + " has no analytic MSE. Add it to the comparison with a number of bootstrap replicates.");
        }
        return answer(truth, estimates);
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

    private Performance performance(String label, List<Answer> answers) {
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
                label,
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
