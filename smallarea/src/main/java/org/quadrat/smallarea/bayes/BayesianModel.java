package org.quadrat.smallarea.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.ModelFit;

/**
 * A hierarchical Bayes model, in which each area's linear predictor is a regression plus random effects.
 *
 * <p>Four chains run until every coefficient, variance and area has an R-hat below 1.01 and over 400 effective draws.
 * If the limit on iterations comes first, the fit is marked as not converged. With few areas the prior on the variances
 * matters, and the result warns when it does. The estimates are tested against the data, and a {@link org.quadrat.smallarea.Check} that fails raises the MSEs or withdraws the mark {@code publishable}.
 */
public final class BayesianModel extends CopyOnChange<BayesianModel> {
    /** The limit on each chain's length after its warm-up, unless another is chosen. */
    public static final int DEFAULT_MOST_ITERATIONS = 100_000;

    private static final int CHAINS = 4;

    /** Models with at most this many areas are cheap, so they get a longer warm-up and more draws. */
    private static final int SMALL = 500;

    private final List<RandomEffect> effects;
    private VariancePrior prior = VariancePrior.DEFAULT;
    private OptionalDouble coefficientSd = OptionalDouble.empty();
    private int mostIterations = DEFAULT_MOST_ITERATIONS;
    private Execution execution = Execution.standard();
    private boolean checked = true;

    private BayesianModel(List<RandomEffect> effects) {
        this.effects = effects;
    }

    /**
     * Returns a model with vague priors on the coefficients, and {@link VariancePrior#DEFAULT} on the variances.
     *
     * @param effects the random effects, which are added together
     * @throws InputException if there are none, or two of one kind
     */
    public static BayesianModel of(List<RandomEffect> effects) {
        Require.atLeast(1, effects.size(), "The number of effects");
        List<RandomEffect> parts = effects.stream().flatMap(RandomEffect::parts).toList();
        if (parts.stream().map(effect -> effect.name).distinct().count() < parts.size()) {
            throw new InputException("A model can have each kind of effect only once.");
        }
        return new BayesianModel(parts);
    }

    /** Sets the prior that every variance in the model has. */
    public BayesianModel with(VariancePrior other) {
        return changed(copy -> copy.prior = other);
    }

    /**
     * Gives each coefficient, including the intercept, a normal prior around 0 in place of the vague one.
     *
     * @param sd the prior's standard deviation, in the coefficients' own units
     */
    public BayesianModel withCoefficientSd(double sd) {
        return changed(
                copy -> copy.coefficientSd = OptionalDouble.of(Require.positive(sd, "The coefficients' prior sd")));
    }

    /**
     * Limits the length of each chain after its warm-up. A run doubles in length until it converges or would pass this
     * limit.
     *
     * @param count at least 20; by default {@link #DEFAULT_MOST_ITERATIONS}
     */
    public BayesianModel withMostIterations(int count) {
        return changed(copy -> copy.mostIterations = Require.atLeast(20, count, "The limit on iterations"));
    }

    /** Sets the threads and the progress listener, neither of which changes a result. */
    public BayesianModel with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /** Leaves the checks out, so that the MSEs are the posterior's own and {@code publishable} rests on the CV and on convergence. */
    public BayesianModel withoutChecks() {
        return changed(copy -> copy.checked = false);
    }

    /**
     * Samples from the posterior.
     *
     * @throws InputException if an effect has another number of areas than the responses, or if the coefficients' prior
     *     is vague and the counts set no limit to a coefficient
     */
    public Posterior fit(Responses responses, RandomStreams random) {
        effects.forEach(
                effect -> Require.sameSize(responses.areaCount(), effect.elementOfArea.length, "areas in an effect"));
        boolean small = responses.areaCount() <= SMALL;
        int kept = Math.min(small ? 2500 : 1000, mostIterations / 2 * 2);
        Require.memory(
                24.0 * CHAINS * kept * responses.areaCount(),
                "The draws of " + Text.count(responses.areaCount(), "area"),
                "fit regions apart",
                "effects");
        if (coefficientSd.isEmpty()) {
            Separation.refuse(responses);
        }
        Latent latent = new Latent(
                responses,
                Stream.concat(effects.stream(), responses.clusters.map(RandomEffect::ofClusters).stream())
                        .toList(),
                prior,
                coefficientSd);
        Mode mode = Mode.of(latent, prior);
        List<String> names = Stream.of(
                        responses.observed.predictors().names(),
                        latent.hyperparameterNames(),
                        responses
                                .observed
                                .residuals()
                                .map(kind -> List.of("unit_variance"))
                                .orElse(List.of()))
                .flatMap(List::stream)
                .toList();
        double[] logConstants = Vectors.of(responses.observed.y().length, responses::logConstant);
        List<Trace> traces = execution.map("Warming up", CHAINS, c -> {
            Chain chain = new Chain(
                    latent, mode, prior, random.stream("chain").stream(c).generator());
            chain.warmUp(Math.max(140, Math.min(kept, small ? 1050 : 350)));
            return new Trace(latent, chain, names.size(), kept);
        });
        while (true) {
            execution.forEachBlock(
                    "Sampling, to "
                            + Text.count(Math.max(kept, 2L * traces.get(0).iterations()), "iteration"),
                    CHAINS,
                    1,
                    (c, end) -> traces.get(c).extend(logConstants));
            boolean last = 2L * traces.get(0).iterations() > mostIterations;
            List<Posterior.Draws> parameters = draws(traces, names, 0);
            if (last || allPass(parameters)) {
                List<Posterior.Draws> areas = draws(traces, responses.targets.labels(), names.size());
                if (last || allPass(areas)) {
                    return summarise(latent, traces, parameters, areas, logConstants);
                }
            }
        }
    }

    private static boolean allPass(List<Posterior.Draws> quantities) {
        return quantities.stream().allMatch(each -> each.diagnostics().pass());
    }

    private List<Posterior.Draws> draws(List<Trace> traces, List<String> names, int first) {
        return execution.map(
                "Checking convergence",
                names.size(),
                q -> new Posterior.Draws(
                        names.get(q),
                        traces.stream()
                                .flatMapToDouble(trace -> Arrays.stream(trace.draws[first + q]))
                                .toArray(),
                        CHAINS));
    }

    private Posterior summarise(
            Latent latent,
            List<Trace> traces,
            List<Posterior.Draws> parameters,
            List<Posterior.Draws> areas,
            double[] logConstants) {
        Responses responses = latent.responses;
        Responses.Targets targets = responses.targets;
        int count = logConstants.length;
        double summed = traces.stream().mapToInt(trace -> trace.summed).sum();
        double[][] means = IntStream.range(0, Trace.SUMS)
                .mapToObj(s -> Vectors.of(
                        count,
                        k -> traces.stream()
                                        .mapToDouble(trace -> trace.sums[s][k])
                                        .sum()
                                / summed))
                .toArray(double[][]::new);
        // DIC is twice the mean deviance less the deviance at the posterior means.
        double dic = -4 * Vectors.sum(means[Trace.LOG_LIKELIHOOD])
                + 2
                        * Vectors.sum(
                                count,
                                k -> responses.logLikelihood(
                                                k, means[Trace.PREDICTOR][k], Math.exp(means[Trace.LOG_VARIANCE][k]))
                                        + logConstants[k]);
        // WAIC is −2 times the sum of each observation's log mean likelihood less the variance of its log likelihood.
        // The mean log likelihood is a lower bound on the first term, and stands in for it if the likelihood
        // underflows.
        double waic = -2
                * Vectors.sum(
                        count,
                        k -> Math.max(Math.log(means[Trace.LIKELIHOOD][k]), means[Trace.LOG_LIKELIHOOD][k])
                                - (means[Trace.SQUARED_LOG_LIKELIHOOD][k]
                                        - means[Trace.LOG_LIKELIHOOD][k] * means[Trace.LOG_LIKELIHOOD][k]));
        Set<Integer> sampled = Arrays.stream(responses.observed.area()).boxed().collect(Collectors.toSet());
        List<AreaEstimate> estimates = execution.silent().map("", areas.size(), d -> {
            double[] sorted = areas.get(d).values();
            Arrays.sort(sorted);
            return AreaEstimate.of(
                    targets.labels().get(d),
                    targets.direct()[d],
                    targets.directVariance()[d],
                    Vectors.mean(sorted),
                    Vectors.variance(sorted),
                    Posterior.lower(sorted),
                    Posterior.upper(sorted),
                    sampled.contains(d));
        });
        List<String> unmixed = Stream.concat(parameters.stream(), areas.stream())
                .filter(each -> !each.diagnostics().pass())
                .map(Posterior.Draws::name)
                .toList();
        List<Notice> notices = Stream.concat(
                        responses.notices.stream(), effects.stream().flatMap(effect -> effect.notices.stream()))
                .collect(Collectors.toCollection(ArrayList::new));
        if (!unmixed.isEmpty()) {
            notices.add(
                    0,
                    Notice.warning("After " + Text.count(traces.get(0).iterations(), "iteration")
                            + ", the chains still disagree, or give too few effective draws, for " + Text.list(unmixed)
                            + ". Allow more iterations, or use a firmer prior or a simpler model."));
        }
        notices.addAll(PosteriorWarnings.onPrior(prior, parameters, latent.effects, count));
        notices.addAll(PosteriorWarnings.onTails(areas));
        int p = latent.coefficientCount;
        Map<String, Double> variances = new LinkedHashMap<>();
        parameters.stream().skip(p).forEach(each -> variances.put(each.name(), Vectors.mean(each.values())));
        boolean gaussian = responses.observed.family() == Responses.Family.GAUSSIAN;
        double[] y = responses.observed.y();
        ModelFit fit = ModelFit.of(
                responses.observed.predictors().names(),
                Vectors.of(p, c -> Vectors.mean(parameters.get(c).values())),
                Vectors.of(p, c -> Math.sqrt(Vectors.variance(parameters.get(c).values()))),
                variances,
                means[Trace.PREDICTOR],
                Vectors.of(
                        count,
                        k -> gaussian
                                ? (y[k] - means[Trace.PREDICTOR][k])
                                        / Math.exp(means[Trace.LOG_VARIANCE][k] / 2)
                                        * (responses.observed.residuals().isPresent()
                                                ? Math.sqrt(responses.observed.scale()[k])
                                                : 1)
                                : (y[k] - responses.mean(k, means[Trace.PREDICTOR][k]))
                                        / Math.sqrt(Math.max(
                                                1e-12, responses.countVariance(k, means[Trace.PREDICTOR][k])))),
                unmixed.isEmpty(),
                notices);
        return new Posterior(
                responses.checks.apply(
                        new AreaEstimates(estimates, fit),
                        means[Trace.PREDICTOR],
                        Vectors.of(
                                count,
                                k -> Math.max(
                                        0,
                                        means[Trace.SQUARED_DISTANCE][k]
                                                - Vectors.square(means[Trace.PREDICTOR][k] - responses.saturated(k)))),
                        checked),
                parameters,
                areas,
                Arrays.stream(targets.exposure()).boxed().toList(),
                CHAINS,
                traces.get(0).iterations(),
                dic,
                waic);
    }
}
