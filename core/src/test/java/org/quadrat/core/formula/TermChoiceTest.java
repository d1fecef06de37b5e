package org.quadrat.core.formula;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

class TermChoiceTest {
    private static final int ROWS = 400;
    private static final Groups AREAS = Groups.of(ROWS, row -> "" + row / 20);

    private static Formula chosen(Table table, String text, String... kept) {
        Formula formula = Formula.parse(text);
        return TermChoice.of(table, formula, table.numbers("y"), Vectors.of(ROWS, row -> 1), AREAS, List.of(kept))
                .formula();
    }

    private static Table table(long seed) {
        Random random = new Random(seed);
        double[] x = Vectors.of(ROWS, row -> 1e8 * random.nextGaussian());
        double[] z = Vectors.of(ROWS, row -> random.nextGaussian());
        return Table.ofRows("units", ROWS)
                .with("x", x)
                .with("z", z)
                .with("noise", random.ints(ROWS, 0, 25).toArray())
                .with("y", Vectors.of(ROWS, row -> x[row] / 1e8 * z[row] + random.nextGaussian()));
    }

    @Test
    void aUselessFactorGoesAndTheMarginsOfAUsefulInteractionStay() {
        for (long seed = 0; seed < 10; seed++) {
            assertThat(chosen(table(seed), "y ~ factor(noise) + x * z + offset(0 * z)")
                            .toString())
                    .matches("y ~ x \\+ z \\+ x:z \\+ offset.*");
        }
    }

    @Test
    void aProtectedColumnStays() {
        assertThat(chosen(table(1), "y ~ factor(noise)", "noise")).hasToString("y ~ factor(noise)");
        assertThat(chosen(table(1), "y ~ factor(noise)")).hasToString("y ~ 1");
    }
}
