package org.quadrat.smallarea.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.arealevel.AreaData;

/**
 * Simulation-based calibration: if the truth is drawn from the prior and the data from the model, the truth's rank among
 * a correct sampler's draws is uniform. The priors are simulated here from their definitions, not by the sampler's code.
 */
class CalibrationTest {
    private static final int AREAS = 8;
    private static final int DATASETS = 200;
    private static final List<String> LABELS =
            IntStream.range(0, AREAS).mapToObj(Integer::toString).toList();
    private static final double[] X = Vectors.of(AREAS, d -> Math.sin(2 * d));

    /** A path of four areas, a path of three, and an island. */
    private static final Neighbours PATHS =
            Neighbours.within(Locations.planar(new double[] {0, 1, 2, 3, 10, 11, 12, 20}, new double[AREAS]), 1.5);

    private static final Locations LINE = Locations.planar(Vectors.of(AREAS, d -> d), new double[AREAS]);
    private static final Groups REGIONS = Groups.of(AREAS, d -> "" + d / 3);

    /** Inverse-gamma(3, 0.6). */
    private static double variance(Random random) {
        return -0.6 / Math.log(random.nextDouble() * random.nextDouble() * random.nextDouble());
    }

    /** On a path, the intrinsic CAR is a random walk, centred; on a line, the exponential field is an AR(1). */
    private static double[] secondEffect(String kind, double sd, Random random) {
        double[] values = new double[AREAS];
        double link = Math.exp(-1 / (0.07 * Math.pow(100, random.nextDouble())));
        for (int d = 0; d < AREAS; d++) {
            double noise = sd * random.nextGaussian();
            values[d] = switch (kind) {
                case "bym" -> d == 0 || d == 4 || d == 7 ? 0 : values[d - 1] + noise;
                case "field" -> d == 0 ? noise : link * values[d - 1] + Math.sqrt(1 - link * link) * noise;
                default -> d % 3 == 0 ? noise : values[d - 1];
            };
        }
        double first = Vectors.mean(Arrays.copyOf(values, 4));
        double second = Vectors.mean(Arrays.copyOfRange(values, 4, 7));
        return kind.equals("bym") ? Vectors.of(AREAS, d -> values[d] - (d < 4 ? first : d < 7 ? second : 0)) : values;
    }

    /** The typical variances of paths of four and of three: exp(mean(log(diag(solve(Q + 1 / n) - 1 / n)))) in R. */
    private static final double[] TYPICAL = {0.572821962, 0.409336833};

    private static double[] scaledEffect(double sd, Random random) {
        double[] walks = secondEffect("bym", sd, random);
        return Vectors.of(AREAS, d -> d == 7 ? sd * random.nextGaussian() : walks[d] / Math.sqrt(TYPICAL[d / 4]));
    }

    @Test
    void eachPartOfAMapIsScaledByItsOwnTypicalVariance() {
        Adjacency graph = Adjacency.of(PATHS);
        assertThat(graph.parts().stream().mapToDouble(graph::typicalVariance).toArray())
                .containsExactly(TYPICAL, within(1e-8));
    }

    /** The ranks, from 0 to 1, of the slope, both variances, a sampled area, the island and the unsampled area. */
    private static double[] ranks(String family, String kind, long seed) {
        Random random = new Random(RandomStreams.of(seed).generator().nextLong());
        double[] truth = {0.5 * random.nextGaussian(), 0.5 * random.nextGaussian(), variance(random), variance(random)};
        boolean bym2 = kind.equals("bym2");
        truth[3] = bym2 ? random.nextDouble() : truth[3];
        double[] second = bym2
                ? scaledEffect(Math.sqrt(truth[2] * truth[3]), random)
                : secondEffect(kind, Math.sqrt(truth[3]), random);
        double own = Math.sqrt(truth[2] * (bym2 ? 1 - truth[3] : 1));
        double[] eta = Vectors.of(AREAS, d -> truth[0] + truth[1] * X[d] + own * random.nextGaussian() + second[d]);
        double[] value = Vectors.of(
                AREAS,
                d -> family.equals("poisson")
                        ? 3 * Math.exp(eta[d])
                        : family.equals("binomial") ? 6 / (1 + Math.exp(-eta[d])) : eta[d]);
        Table areas = Table.ofRows("areas", AREAS)
                .with("x", X)
                .with("three", Vectors.of(AREAS, d -> 3))
                .with("six", Vectors.of(AREAS, d -> 6))
                .with("v", Vectors.of(AREAS, d -> 0.3))
                .withGaps(
                        "y",
                        Vectors.of(
                                AREAS,
                                d -> d == 1
                                        ? Double.NaN
                                        : switch (family) {
                                            case "poisson" ->
                                                (double) DoubleStream.iterate(
                                                                -Math.log(random.nextDouble()),
                                                                time -> time < value[d],
                                                                time -> time - Math.log(random.nextDouble()))
                                                        .count();
                                            case "binomial" ->
                                                (double) random.doubles(6)
                                                        .filter(u -> u < value[d] / 6)
                                                        .count();
                                            default -> eta[d] + Math.sqrt(0.3) * random.nextGaussian();
                                        }));
        Responses responses = switch (family) {
            case "poisson" -> Responses.poisson(areas, LABELS, Formula.parse("y ~ x + offset(log(three))"));
            case "binomial" -> Responses.binomial(areas, LABELS, Formula.parse("y ~ x"), areas.column("six"));
            case "gaussian" ->
                Responses.gaussian(
                        AreaData.of(areas, LABELS, Formula.parse("y ~ x"), areas.column("v"), AreaData.Options.PLAIN));
            default -> units(Responses.Residuals.valueOf(family), areas, eta, random);
        };
        RandomEffect effect = kind.equals("bym")
                ? RandomEffect.intrinsic(PATHS)
                : kind.equals("field")
                        ? RandomEffect.field(LINE)
                        : RandomEffect.independent(3).sharedWithin(REGIONS);
        Posterior posterior = BayesianModel.of(
                        bym2 ? List.of(RandomEffect.bym2(PATHS)) : List.of(RandomEffect.independent(AREAS), effect))
                .with(VariancePrior.inverseGamma(3, 0.6))
                .withCoefficientSd(0.5)
                .withMostIterations(100)
                .fit(responses, RandomStreams.of(seed + 1000));
        BiFunction<Posterior.Draws, Double, Double> rank = (draws, actual) ->
                Arrays.stream(draws.values()).filter(draw -> draw < actual).count() / 400.0;
        return DoubleStream.concat(
                        IntStream.of(1, 2, 3)
                                .mapToDouble(
                                        k -> rank.apply(posterior.parameters().get(k), truth[k])),
                        IntStream.of(2, 7, 1)
                                .mapToDouble(d -> rank.apply(posterior.areas().get(d), value[d])))
                .toArray();
    }

    private static Responses units(Responses.Residuals kind, Table areas, double[] eta, Random random) {
        double common = variance(random);
        double spread = Math.abs(random.nextGaussian());
        double[] variances = Vectors.of(
                AREAS,
                d -> kind == Responses.Residuals.COMMON
                        ? common
                        : kind == Responses.Residuals.SHRUNK
                                ? common * Math.exp(spread * random.nextGaussian())
                                : variance(random));
        int[] area = IntStream.range(0, 3 * AREAS)
                .map(unit -> unit / 3)
                .filter(d -> d != 1)
                .toArray();
        Table survey = Table.ofRows("units", area.length)
                .with("x", Vectors.select(X, area))
                .with(
                        "y",
                        Vectors.of(
                                area.length,
                                unit -> eta[area[unit]] + Math.sqrt(variances[area[unit]]) * random.nextGaussian()));
        return Responses.units(
                survey, Groups.of(area.length, unit -> "" + area[unit]), Formula.parse("y ~ x"), areas, LABELS, kind);
    }

    @ParameterizedTest
    @CsvSource({
        "gaussian, bym",
        "gaussian, field",
        "poisson, bym",
        "gaussian, bym2",
        "binomial, region",
        "COMMON, region",
        "INDEPENDENT, bym",
        "SHRUNK, region"
    })
    @Tag("simulation")
    void theTruthsRankIsUniform(String family, String effect) {
        List<double[]> ranks = Execution.standard().map("", DATASETS, seed -> ranks(family, effect, seed));
        for (int k = 0; k < 6; k++) {
            int quantity = k;
            double[] own = ranks.stream().mapToDouble(each -> each[quantity]).toArray();
            // A uniform value has the variance 1/12, and its squared deviation 1/180. The limits are 3.6 standard
            // errors.
            assertThat(Vectors.mean(own))
                    .as("mean rank of quantity %d", k)
                    .isCloseTo(0.5, within(3.6 * Math.sqrt(1.0 / 12 / DATASETS)));
            assertThat(Vectors.sum(DATASETS, r -> Vectors.square(own[r] - 0.5)) / DATASETS)
                    .as("spread of quantity %d", k)
                    .isCloseTo(1.0 / 12, within(3.6 * Math.sqrt(1.0 / 180 / DATASETS)));
        }
    }

    @Test
    void diagnosticsKnowAnAutoregressionAndAStuckChain() {
        Random random = new Random(1);
        double[] draws = DoubleStream.iterate(0, last -> 0.8 * last + random.nextGaussian())
                .limit(40_000)
                .toArray();
        // The effective share of an AR(1) is (1 - 0.8) / (1 + 0.8).
        assertThat(Diagnostics.of(draws, 4).effectiveSize()).isCloseTo(40_000 / 9.0, withinPercentage(15));
        assertThat(Diagnostics.of(draws, 4).pass()).isTrue();
        assertThat(Diagnostics.of(Vectors.of(40_000, k -> draws[k] * (k < 10_000 ? 2 : 1)), 4)
                        .rhat())
                .isGreaterThan(1.02);
    }
}
