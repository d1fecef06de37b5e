package org.quadrat.core.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;

class FormulaTest {
    private static final Table TABLE = Table.ofRows("t", 12)
            .with("y", Vectors.of(12, i -> i + 1))
            .with(
                    "a",
                    IntStream.range(0, 12)
                            .mapToObj(i -> "uvw".substring(i % 3, i % 3 + 1))
                            .toList())
            .with("b", Vectors.of(12, i -> i < 6 ? 10 : 2))
            .with("x", new double[] {3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8});

    /** Names from R 4.2: colnames(model.matrix(formula, table)). */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "y~a*x|(Intercept);av;aw;x;av:x;aw:x",
                "y~a+factor(b)-1|au;av;aw;factor(b)10",
                "y~a:x|(Intercept);au:x;av:x;aw:x",
                "y~a:factor(b)+0|au:factor(b)2;av:factor(b)2;aw:factor(b)2;au:factor(b)10;av:factor(b)10;aw:factor(b)10",
                "y~x+a:factor(b)+a|(Intercept);x;av;aw;au:factor(b)10;av:factor(b)10;aw:factor(b)10",
                "y~I(x^2)+log(b+100000)+scale(x):a|(Intercept);I(x^2);log(b + 1e+05);scale(x):au;scale(x):av;scale(x):aw",
                "y~(a+x)*factor(b)-a:factor(b)|(Intercept);av;aw;x;factor(b)10;x:factor(b)10"
            })
    void namesColumnsAsRDoes(String formula, String names) {
        assertThat(String.join(
                        ";",
                        Regression.of(TABLE, Formula.parse(formula))
                                .predictors()
                                .names()))
                .isEqualTo(names);
    }

    @Test
    void aSecondTableIsCodedLikeTheFirst() {
        Regression regression = Regression.of(TABLE, Formula.parse("y ~ scale(x) + a + offset(-x^2/2)"));
        Predictors one = regression.predictorsFor(TABLE.select(new int[] {5}));
        assertThat(one.row(0)).containsExactly(regression.predictors().row(5));
        assertThat(one.offset(0)).isEqualTo(-40.5);
        Table unseen = Table.ofRows("new", 1).with("x", new double[] {1}).with("a", List.of("U"));
        assertThatThrownBy(() -> regression.predictorsFor(unseen))
                .hasMessageContainingAll("'U'", "differ only in case");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "log(x - 1) ~ 1|row 2, column 'x'",
                "y ~ x + I(2 * x)|'I(2 * x)' is aliased",
                "y ~ x^2|write I(x^2)",
                "y ~ system(x)|unknown function",
                "y x|needs '~'",
                "y ~ (x|needs ')'",
                "y ~ I(y/(x - 3))|column 'x' is 3"
            })
    void refusesWithTheCause(String formula, String cause) {
        assertThatThrownBy(() -> Regression.of(TABLE, Formula.parse(formula)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void aTypingErrorDoesNotMakeANumericColumnAFactor() {
        Table table = Table.ofRows("t", 5)
                .with("y", new double[] {1, 2, 4, 3, 9})
                .with("x", List.of("1", "2", "2", "1", "l"));
        assertThatThrownBy(() -> Regression.of(table, Formula.parse("y ~ x")))
                .hasMessageContainingAll("row 5", "not a number");
    }

    @ParameterizedTest
    @ValueSource(strings = {"y", "log(y + 1000)", "sqrt(2 * y - 1)", "log((y + 3)/10)", "log(20 - y)", "I(y/1000)"})
    void theResponseCanBeUndone(String response) {
        Formula formula = Formula.parse(response + " ~ 1");
        assertThat(formula.responseScale()
                        .original(Regression.of(TABLE, formula).response()[6]))
                .isCloseTo(7, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(strings = {"log(y + 5)", "sqrt(y/3)"})
    void backTransformedMomentsMatchQuadrature(String response) {
        ResponseScale scale = Formula.parse(response + " ~ 1").responseScale();
        NormalDistribution normal = new NormalDistribution(null, 2, 0.6);
        IntToDoubleFunction at = k -> -5 + k * 0.01;
        double mean = Vectors.sum(
                1500, k -> 0.01 * normal.density(at.applyAsDouble(k)) * scale.original(at.applyAsDouble(k)));
        double variance = Vectors.sum(
                1500,
                k -> 0.01
                        * normal.density(at.applyAsDouble(k))
                        * Vectors.square(scale.original(at.applyAsDouble(k)) - mean));
        assertThat(scale.mean(2, 0.36)).isCloseTo(mean, within(1e-8));
        assertThat(scale.covariance(2, 0.36, 0.36)).isCloseTo(variance, within(1e-7));
    }
}
