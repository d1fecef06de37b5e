package org.quadrat.smallarea.bayes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;

class SeparationTest {
    private static Table areas(double[] x, double[] y, double trials) {
        return Table.ofRows("areas", x.length).with("x", x).with("y", y).with("n", Vectors.of(x.length, d -> trials));
    }

    private static List<String> labels(int count) {
        return IntStream.range(0, count).mapToObj(d -> "a" + d).toList();
    }

    private static Responses poisson(double[] x, double[] y) {
        return Responses.poisson(areas(x, y, 1), labels(x.length), Formula.parse("y ~ x"));
    }

    private static Responses binary(double[] x, double[] y) {
        Table table = areas(x, y, 1);
        return Responses.binomial(table, labels(x.length), Formula.parse("y ~ x"), table.column("n"));
    }

    @Test
    void aCategoryOfZerosIsNamedWhicheverIsTheBaseline() {
        for (double[] x : new double[][] {{0, 0, 1, 1, 1}, {1, 1, 0, 0, 0}}) {
            for (double size : new double[] {1, 10_000}) {
                assertThatThrownBy(() -> Separation.refuse(poisson(x, new double[] {0, 0, 5 * size, 9 * size, 0})))
                        .isInstanceOf(InputException.class)
                        .hasMessageContaining("'a0'", "'a1'")
                        .hasMessageNotContaining("'a4'");
            }
        }
    }

    /** With one covariate, binary outcomes are separated exactly when their ranges do not overlap. */
    @Test
    void binaryOutcomesAreRefusedExactlyWhenAThresholdSplitsThem() {
        Random random = new Random(1);
        double[] x = Vectors.of(8, d -> d + 0.9 * random.nextDouble());
        for (int pattern = 1; pattern < 255; pattern++) {
            int bits = pattern;
            double[] y = Vectors.of(8, d -> (bits >> d) & 1);
            boolean split = IntStream.range(1, 8).filter(d -> y[d] != y[d - 1]).count() == 1;
            assertThat(catchThrowable(() -> Separation.refuse(binary(x, y))) instanceof InputException)
                    .as("pattern %d", pattern)
                    .isEqualTo(split);
        }
    }

    @Test
    void aZeroThatIsMerelyFarOutIsAccepted() {
        assertThatCode(() ->
                        Separation.refuse(poisson(new double[] {-100, 1, 2, 3, 4}, new double[] {0, 3, 7, 20, 55})))
                .doesNotThrowAnyException();
    }
}
