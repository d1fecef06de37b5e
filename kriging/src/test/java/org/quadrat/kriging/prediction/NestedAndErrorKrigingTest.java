package org.quadrat.kriging.prediction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.kriging.Lucas;
import org.quadrat.kriging.variogram.VariogramModel;

class NestedAndErrorKrigingTest {
    /** krige(F, p, t, model, nmax), with m, and vgm(.3, "Mat", 4000, kappa = 1.3, anis = c(40, .5), add.to = vgm(.2, "Gau", 900, .05, anis = c(40, .5))). */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "exponential(nugget=.05, psill=.2, scale=300) + spherical(psill=.3, scale=4000)|999|11.1196564462 10.1184387298 10.6232801039 0.559578298251 0.283508622331 0.243562982258",
                "exponential(nugget=.05, psill=.2, scale=300) + spherical(psill=.3, scale=4000)|16|11.3788845951 10.3574585633 10.9461225561 0.599076084981 0.296479540273 0.345676143082",
                "gaussian(nugget=.05, psill=.2, scale=900, azimuth=40, ratio=.5) + matern(psill=.3, scale=4000, smoothness=1.3, azimuth=40, ratio=.5)|999|11.2604051555 10.0388214231 10.6599646342 0.509565171435 0.13621037449 0.0944147157289"
            })
    void nestedModelsMatchGstat(String model, int nearest, String expected) {
        Predictions map = Kriging.using(VariogramModel.parse(model))
                .withNearest(nearest)
                .fit(Gstat.P)
                .predict(Lucas.TARGETS);
        Gstat.assertMatches(map.means(), map.variances(), expected, 1e-7);
    }

    /** krige.cv(F, p, m)[c(1, 58, 200), ], and the same with nfold = rep(1:5, 40). */
    @Test
    void crossValidationMatchesGstat() {
        FittedKriging fitted = Kriging.using(Gstat.M).fit(Gstat.P);
        int[] rows = {0, 57, 199};
        Predictions one = fitted.crossValidate().predictions().select(rows);
        Gstat.assertMatches(
                one.means(),
                one.variances(),
                "11.3059477448 9.73762862626 11.1182048684 0.560840126777 0.438400835465 0.378666966698",
                1e-7);
        Predictions five = fitted.crossValidate(Groups.of(200, row -> "f" + row % 5))
                .predictions()
                .select(rows);
        Gstat.assertMatches(
                five.means(),
                five.variances(),
                "11.2886393407 9.7652400462 11.1337792083 0.561672283103 0.440121383566 0.378979354568",
                1e-7);
    }

    /** krige(F, p, rbind(t[1, ], p[c(1, 58), ]), vgm(.3, "Exp", 3000, nugget = .07 - error, Err = error), nmax). */
    @ParameterizedTest
    @CsvSource({
        ".03, 999, 11.2172493532 12.016469571 9.63563402505 0.331073439257 0.027644407408 0.0254156411508",
        ".03, 16, 11.3117886582 12.0255083071 9.63969532427 0.349822461527 0.0278195260524 0.0255974032006",
        ".07, 999, 11.2172493532 11.9417073285 9.57602072349 0.291073439257 0.057175106999 0.0450407129321"
    })
    void measurementErrorMatchesGstat(double error, int nearest, String expected) {
        FittedKriging fitted = Kriging.using(
                        VariogramModel.exponential(0.07, 0.3, 3000).withMeasurementError(error))
                .withNearest(nearest)
                .fit(Gstat.P);
        Predictions away = fitted.predict(Lucas.TARGETS);
        Predictions at = fitted.predict(Lucas.SUBSET.select(new int[] {0, 57}));
        Gstat.assertMatches(
                new double[] {away.means()[0], at.means()[0], at.means()[1]},
                new double[] {away.variances()[0], at.variances()[0], at.variances()[1]},
                expected,
                1e-7);
        assertThat(away.sharedVariances()[0]).isCloseTo(away.variances()[0] - (0.07 - error), within(1e-12));
        assertThat(away.notices()).anyMatch(notice -> notice.text().contains("error-free"));
    }

    @Test
    void crossValidationKeepsMeasurementError() {
        assertThat(Kriging.using(Gstat.M.withMeasurementError(0.05))
                        .fit(Gstat.P)
                        .crossValidate()
                        .predictions()
                        .variances())
                .isEqualTo(Kriging.using(Gstat.M)
                        .fit(Gstat.P)
                        .crossValidate()
                        .predictions()
                        .variances());
    }

    /** The error variance of the mean of two units gives their errors' covariance by another route. */
    @Test
    void errorCorrelationsUseBothStructures() {
        Table pair = Table.ofRows("pair", 2)
                .with("x", new double[] {505000, 505200})
                .with("y", new double[] {220000, 220100})
                .with("area", new double[] {900, 2000});
        FittedKriging fitted = Kriging.using(Gstat.M).fit(Gstat.P);
        Predictions map = fitted.predict(pair);
        double covariance = map.errorCorrelation(new int[] {0, 1})[0][1]
                * Math.sqrt(map.sharedVariances()[0] * map.sharedVariances()[1]);
        assertThat(fitted.predictMeans(Blocks.groups(pair, Locations.from(pair), Groups.single(2)))
                        .variances()[0])
                .isCloseTo((Vectors.sum(map.variances()) + 2 * covariance) / 4, within(1e-12));
    }
}
