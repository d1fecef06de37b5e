package org.quadrat.kriging.prediction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.Lucas;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.VariogramModel;

class KrigingTest {
    private static final Observations SUBSET = Observations.of(Lucas.SUBSET, Lucas.F);
    private static final VariogramModel MODEL = VariogramModel.exponential(0.07, 0.3, 3000);

    /** gstat 2.1-0: krige(F, p, targets, vgm(psill, family, scale, nugget, kappa, anis), nmax): three means, then three variances. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "exponential(nugget=.07, psill=.3, scale=3000)|999|11.2172493532 10.0867571799 10.7038792798 0.361073439257 0.127834864194 0.120872789806",
                "spherical(nugget=.07, psill=.3, scale=8000)|999|11.1512407503 10.0496429342 10.6999404707 0.354407052342 0.108607903777 0.105472534255",
                "gaussian(nugget=.07, psill=.3, scale=2500)|999|11.1534871462 10.1048351229 10.757295661 0.378092653146 0.0863101956323 0.0861127627872",
                "matern(nugget=.07, psill=.3, scale=2000, smoothness=1.3, azimuth=40, ratio=.5)|999|11.1995060493 10.0551869122 10.678370728 0.37653797849 0.0995197004282 0.0934707128837",
                "power(nugget=.07, slope=.001, exponent=.65)|999|11.3072660618 10.0742553251 10.6840894869 0.400441514206 0.140805313176 0.134683191714",
                "exponential(nugget=.07, psill=.3, scale=3000)|16|11.3117886582 10.3318536776 11.0342216383 0.379822461527 0.132624158997 0.16733588012",
                "exponential(nugget=.07, psill=.3, scale=3000, azimuth=40, ratio=.3)|16|11.3476282088 10.3274227511 10.9164407481 0.401298804979 0.18705480143 0.196735093361"
            })
    void matchesGstat(String model, int nearest, String expected) {
        Predictions map = Kriging.using(VariogramModel.parse(model))
                .withNearest(nearest)
                .fit(SUBSET)
                .predict(Lucas.TARGETS);
        assertThat(DoubleStream.concat(Arrays.stream(map.means()), Arrays.stream(map.variances()))
                        .toArray())
                .containsExactly(
                        Arrays.stream(expected.split(" ", -1))
                                .mapToDouble(Double::parseDouble)
                                .toArray(),
                        within(1e-7));
    }

    @ParameterizedTest
    @ValueSource(ints = {12, 999})
    void leaveOneOutEqualsRefitting(int nearest) {
        Kriging kriging = Kriging.using(MODEL).withNearest(nearest);
        Predictions fast = kriging.fit(SUBSET).crossValidate().predictions();
        for (int left : new int[] {0, 57, 199}) {
            Table others = Lucas.SUBSET.select(
                    IntStream.range(0, 200).filter(row -> row != left).toArray());
            Predictions slow =
                    kriging.fit(Observations.of(others, Lucas.F)).predict(Lucas.SUBSET.select(new int[] {left}));
            assertThat(fast.means()[left]).isCloseTo(slow.means()[0], within(1e-9));
            assertThat(fast.variances()[left]).isCloseTo(slow.variances()[0], within(1e-9));
        }
    }

    /** The textbook route: weights from the bordered system, then Cov(e_s, e_t) = C_st - w_s'c_t - w_t'c_s + w_s'Kw_t. */
    @Test
    void errorCorrelationsEqualThoseOfTheWeights() {
        Table targets = Lucas.PRIOR.select(new int[] {1, 2, 3, 1001, 1002});
        Table both = Lucas.PRIOR.select(
                IntStream.concat(IntStream.range(0, 200).map(k -> 10 * k), IntStream.of(1, 2, 3, 1001, 1002))
                        .toArray());
        Points points = Embedding.pointsOf(Locations.from(both));
        Predictors x = Regression.of(both, Lucas.F).predictors();
        RealMatrix covariance = MatrixUtils.createRealMatrix(205, 205);
        RealMatrix bordered = MatrixUtils.createRealMatrix(202, 207);
        for (int i = 0; i < 205; i++) {
            for (int j = 0; j < 205; j++) {
                covariance.setEntry(
                        i, j, 0.3 * Math.exp(-points.distance(i, j) / 3000) + (i == j && i < 200 ? 0.07 : 0));
            }
            int column = i < 200 ? i : i + 2;
            bordered.setColumn(
                    column,
                    DoubleStream.concat(Arrays.stream(covariance.getRow(i)).limit(200), Arrays.stream(x.row(i)))
                            .toArray());
            if (i < 200) {
                bordered.setSubMatrix(new double[][] {x.row(i)}, i, 200);
            }
        }
        RealMatrix weights = new LUDecomposition(bordered.getSubMatrix(0, 201, 0, 201))
                .getSolver()
                .solve(bordered.getSubMatrix(0, 201, 202, 206));
        RealMatrix errors = MatrixUtils.createRealMatrix(205, 5);
        errors.setSubMatrix(
                weights.getSubMatrix(0, 199, 0, 4).scalarMultiply(-1).getData(), 0, 0);
        errors.setSubMatrix(MatrixUtils.createRealIdentityMatrix(5).getData(), 200, 0);
        RealMatrix slow = errors.transpose().multiply(covariance).multiply(errors);

        Predictions map = Kriging.using(MODEL).forNewUnits().fit(SUBSET).predict(targets);
        double[][] fast = map.errorCorrelation(Vectors.indices(5));
        for (int s = 0; s < 5; s++) {
            for (int t = 0; t < 5; t++) {
                assertThat(fast[s][t] * Math.sqrt(map.sharedVariances()[s] * map.sharedVariances()[t]))
                        .isCloseTo(slow.getEntry(s, t), within(1e-9));
            }
        }
    }

    @Test
    void exactAtTheDataUnlessTargetsAreNewUnits() {
        Predictions same = Kriging.using(MODEL).fit(SUBSET).predict(Lucas.SUBSET);
        assertThat(same.means()).containsExactly(SUBSET.regression().response(), within(1e-9));
        assertThat(Arrays.stream(same.variances())).allMatch(variance -> variance >= 0 && variance < 1e-12);
        assertThat(Vectors.min(Kriging.using(MODEL)
                        .forNewUnits()
                        .fit(SUBSET)
                        .predict(Lucas.SUBSET)
                        .variances()))
                .isGreaterThan(0.07);
    }

    @Test
    void twinsAreAveragedOnlyWithoutANugget() {
        Observations twins = Observations.of(
                Table.ofRows("twins", 3)
                        .with("x", new double[] {0, 0, 1000})
                        .with("y", new double[3])
                        .with("z", new double[] {1, 3, 5}),
                Formula.parse("z ~ 1"));
        Table targets =
                Table.ofRows("targets", 2).with("x", new double[] {500, 0}).with("y", new double[2]);
        Predictions averaged =
                Kriging.using(VariogramModel.exponential(0, 1, 400)).fit(twins).predict(targets);
        assertThat(averaged.means()).containsExactly(new double[] {3.5, 2}, within(1e-12));
        assertThat(averaged.notices().toString()).contains("averaged");
        // Under a pure nugget the three are independent, and the best guess between them is their mean.
        assertThat(Kriging.using(VariogramModel.exponential(1, 0, 400))
                        .fit(twins)
                        .predict(targets)
                        .means())
                .containsExactly(new double[] {3, 2}, within(1e-12));
    }

    @Test
    void aNeighbourhoodWithoutTheCategoryFallsBackAndSaysSo() {
        Table data = Lucas.SUBSET.with(
                "kind",
                IntStream.range(0, 200)
                        .mapToObj(row -> row < 3 ? "rare" : "usual")
                        .toList());
        Predictions map = Kriging.using(MODEL)
                .withNearest(10)
                .fit(Observations.of(data, Formula.parse("log(price) ~ kind")))
                .predict(Lucas.TARGETS.with("kind", List.of("usual", "usual", "rare")));
        assertThat(map.notices().toString()).contains("For 1 target");
        assertThat(Arrays.stream(map.means())).allMatch(mean -> mean > 9 && mean < 13);
    }

    @Test
    void aSingularSystemIsRefused() {
        assertThatThrownBy(() -> Kriging.using(VariogramModel.gaussian(0, 1, 50_000))
                        .fit(SUBSET)
                        .predict(Lucas.TARGETS))
                .hasMessageContainingAll("singular", "nugget");
    }

    @Test
    void threadsDoNotChangeAMap() {
        IntFunction<double[]> variances = threads -> Kriging.using(MODEL)
                .forNewUnits()
                .with(Execution.standard().withThreads(threads))
                .fit(Observations.of(Lucas.PRIOR, Lucas.F))
                .predict(Lucas.PRIOR)
                .variances();
        assertThat(variances.apply(2)).isEqualTo(variances.apply(1));
    }
}
