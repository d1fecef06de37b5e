package org.quadrat.kriging.variogram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.InputException;

class VariogramModelTest {
    /** From R 4.2: 2^(1 - nu) / gamma(nu) * h^nu * besselK(h, nu). */
    @ParameterizedTest
    @CsvSource({
        "0.05, 0.0001, 0.606442025582969",
        "0.05, 0.5, 0.0887343784361379",
        "0.05, 6, 0.000135027003042635",
        "0.3, 0.0001, 0.996201129197656",
        "0.3, 0.5, 0.430698853039908",
        "0.3, 6, 0.00116442143565055",
        "1, 0.0001, 0.99999995086864",
        "1, 0.5, 0.828220560001651",
        "1, 6, 0.00806351830641306",
        "2.7, 0.5, 0.964648098269061",
        "2.7, 6, 0.0546288713334623",
        "20, 0.5, 0.99671623021579",
        "20, 6, 0.626459484357535"
    })
    void maternMatchesTheBesselFunction(double smoothness, double distance, double correlation) {
        assertThat(1 - VariogramModel.matern(0, 1, 1, smoothness).semivariance(distance))
                .isCloseTo(correlation, within(1e-9));
    }

    @Test
    void maternOfAHalfIsExponential() {
        VariogramModel matern = VariogramModel.matern(0.1, 2, 30, 0.5);
        for (double distance = 1e-10; distance < 1e5; distance *= 1.37) {
            assertThat(matern.semivariance(distance))
                    .isCloseTo(VariogramModel.exponential(0.1, 2, 30).semivariance(distance), within(1e-9));
        }
        assertThat(matern.practicalRange()).isCloseTo(90, within(1e-6));
        assertThat(matern.spatialSemivariance(0)).isZero();
    }

    @Test
    void aSpecificationReadsBackExactly() {
        VariogramModel model = VariogramModel.matern(0.1 / 3, 2e-7, 1234.5, 1.3).with(new Anisotropy(220, 0.5));
        assertThat(VariogramModel.parse(model.toString())).isEqualTo(model);
        assertThat(VariogramModel.parse("Exponential(psill=1, practical_range=600)")
                        .scale())
                .isEqualTo(200);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "exponential(psill=1, range=3)|practical-range",
                "exponential(psill=NaN, scale=3)|Cannot read",
                "exponential(psill=-1, scale=3)|psill must be",
                "matern(psill=1, scale=3)|smoothness",
                "power(slope=1, exponent=2)|below 2",
                "sperical(psill=1, scale=3)|Did you mean 'spherical'",
                "gaussian(psill=1, scale=3, ratio=0.5)|azimuth"
            })
    void refusesABadSpecification(String specification, String cause) {
        assertThatThrownBy(() -> VariogramModel.parse(specification))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }
}
