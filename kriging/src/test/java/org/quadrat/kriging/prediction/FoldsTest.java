package org.quadrat.kriging.prediction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.kriging.Lucas;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.VariogramModel;

class FoldsTest {
    private static final Groups FOLDS = Groups.of(200, row -> "f" + row % 4);

    /** Rows 0, 4 and 8, all of the first fold, are alone in their category. */
    private static final Table DATA = Lucas.SUBSET.with(
            "kind",
            IntStream.range(0, 200)
                    .mapToObj(row -> isRare(row) ? "a" : row % 3 == 0 ? "b" : "c")
                    .toList());

    private static boolean isRare(int row) {
        return row <= 8 && row % 4 == 0;
    }

    @ParameterizedTest
    @CsvSource({
        "1, 999",
        "1, 12",
        "log(area), 999",
        "log(area), 12",
        "log(area), 170",
        "log(area) + kind, 999",
        "log(area) + kind, 5",
        "kind + kind:log(area), 999",
        "kind - 1, 30",
        "kind*log(area), 9"
    })
    void equalsRefittingWithoutEachFold(String trend, int nearest) {
        Formula formula = Formula.parse("log(price) ~ " + trend);
        Kriging kriging = Kriging.using(Gstat.M).withNearest(nearest).forNewUnits();
        CrossValidation fast = kriging.fit(Observations.of(DATA, formula)).crossValidate(FOLDS);
        boolean loses = trend.contains("kind");
        int[] rows =
                IntStream.range(0, 200).filter(row -> !(loses && isRare(row))).toArray();
        assertThat(fast.rows()).isEqualTo(rows);
        assertThat(fast.predictions().notices().toString().contains("3 observations could not"))
                .isEqualTo(loses);
        for (int k = 0; k < FOLDS.count(); k++) {
            int fold = k;
            int[] held = IntStream.range(0, rows.length)
                    .filter(i -> FOLDS.groupOf(rows[i]) == fold)
                    .toArray();
            Table others = DATA.select(IntStream.range(0, 200)
                    .filter(row -> FOLDS.groupOf(row) != fold)
                    .toArray());
            Predictions slow =
                    kriging.fit(Observations.of(others, formula)).predict(DATA.select(Vectors.select(rows, held)));
            assertThat(fast.predictions().select(held).means()).containsExactly(slow.means(), within(1e-8));
            assertThat(fast.predictions().select(held).variances()).containsExactly(slow.variances(), within(1e-8));
        }
    }

    /**
     * With r <- 0:199 and p$b <- r %% 3 == 0: krige(log(price) ~ log(area) * b, p[r %% 4 != 1, ], p[c(18, 22, 30), ], m,
     * nmax = 15). These neighbourhoods lack the rare category, which gstat must therefore not be told of.
     */
    @Test
    void slopesWithinCategoriesMatchGstat() {
        String expected = "11.4640344623 12.1669630875 11.2585175761 0.341741274439 0.456114978487 0.397229027833";
        Formula formula = Formula.parse("log(price) ~ kind + kind:log(area)");
        Kriging kriging = Kriging.using(Gstat.M).withNearest(15);
        int[] rows = {17, 21, 29};
        Predictions held = kriging.fit(Observations.of(DATA, formula))
                .crossValidate(FOLDS)
                .predictions()
                .select(Arrays.stream(rows).map(row -> row - 3).toArray());
        Gstat.assertMatches(held.means(), held.variances(), expected, 1e-7);
        Table others =
                DATA.select(IntStream.range(0, 200).filter(row -> row % 4 != 1).toArray());
        Table units = DATA.select(rows);
        BlockMeans singles = kriging.fit(Observations.of(others, formula))
                .predictMeans(Blocks.groups(units, Locations.from(units), Groups.numbered(Vectors.indices(3))));
        Gstat.assertMatches(singles.means(), singles.variances(), expected, 1e-7);
    }

    @Test
    void warnsOfAnAveragedPlaceInTwoFolds() {
        Table twice = DATA.select(IntStream.range(0, 42).map(row -> row % 41).toArray());
        CrossValidation validation = Kriging.using(VariogramModel.exponential(0, 0.3, 3000))
                .fit(Observations.of(twice, Lucas.F))
                .crossValidate(Groups.of(42, row -> "f" + row % 2));
        assertThat(validation.predictions().notices())
                .anyMatch(notice -> notice.text().contains("different folds"));
    }
}
