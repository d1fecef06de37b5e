package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

class DesignChainTest extends CommandLineCase {
    private static final String FORMULA = " --formula 'log(price) ~ log(area)'";
    private static final String DESIGN = "design @frame.csv --prior @prior.csv" + FORMULA;

    @BeforeEach
    void writeInputs() throws IOException {
        write("frame.csv", lucas("population.csv", 15));
        write("prior.csv", lucas("prior.csv", 12));
    }

    @Test
    void theStepsChainFromObservationsToAnEstimate() throws IOException {
        succeed("v", "variogram @prior.csv --family exponential" + FORMULA);
        succeed("k", "krige @prior.csv --at @frame.csv --variogram @v/variogram.json --original-scale" + FORMULA);
        succeed("s", "stratify @k/predictions.csv --strata 5 --practical-range 1000 --seed 1");
        JsonObject allocation = succeed("a", "allocate @s/strata.csv --cv 0.03");
        succeed("d", "draw @s/frame.csv --allocation @a/allocation.csv --seed 1");
        JsonObject stored = succeed("e", "estimate @d/sample.csv --design @d/design.json --y price");

        double truth = Vectors.mean(table("frame.csv").column("price").numbers());
        assertThat(allocation.get("cv").getAsDouble()).isBetween(0.029, 0.03);
        assertThat(stored.get("estimate").getAsDouble())
                .isCloseTo(truth, within(3 * stored.get("se").getAsDouble()));

        Table sample = table("d/sample.csv");
        Groups strata = table("s/frame.csv").column("stratum").groups();
        write(
                "flags.csv",
                sample.with(
                        "N",
                        Vectors.of(
                                sample.rowCount(),
                                row -> strata.size(
                                        strata.indexOf(sample.column("stratum").label(row))))));
        JsonObject flagged =
                succeed("f", "estimate @flags.csv --y price --strata stratum --weight weight --population-size N");
        assertThat(flagged.get("se").getAsDouble()).isCloseTo(stored.get("se").getAsDouble(), withinPercentage(1e-9));
    }

    @Test
    void oneSeedGivesOneDesignWhateverTheThreads() throws IOException {
        succeed("one", DESIGN + " --n 100 --seed 7 --threads 1 --selection pivotal");
        succeed("two", DESIGN + " --n 100 --seed 7 --threads 2 --selection pivotal");
        for (String file : List.of("frame.csv", "sample.csv", "design.json", "summary.json")) {
            assertThat(folder.resolve("two/" + file)).hasSameBinaryContentAs(folder.resolve("one/" + file));
        }
        assertThat(table("one/frame.csv").column("id").identifiers())
                .isEqualTo(table("frame.csv").column("id").identifiers());
    }

    @Test
    void eachDomainMeetsItsPrecision() throws IOException {
        Table frame = table("frame.csv");
        write(
                "frame.csv",
                frame.with(
                        "side",
                        Arrays.stream(frame.column("x").numbers())
                                .mapToObj(x -> x < 507_000 ? "west" : "east")
                                .toList()));
        succeed("out", DESIGN + " --cv 0.05 --by side --strata 4 --seed 1");
        assertThat(Arrays.stream(table("out/domains.csv").column("cv").numbers()))
                .hasSize(2)
                .allMatch(cv -> cv > 0.045 && cv <= 0.05);
    }

    @Test
    void theOtherSpatialCommandsRun() throws IOException {
        assertThat(succeed("m", "moran @prior.csv --neighbours knn:6" + FORMULA)
                        .get("p_value")
                        .getAsDouble())
                .isLessThan(1e-6);
        assertThat(succeed("c", "krige @prior.csv --cross-validate --family power" + FORMULA)
                        .get("mean_squared_zscore")
                        .getAsDouble())
                .isBetween(0.8, 1.25);
        assertThat(succeed("v", "variogram @prior.csv --anisotropy --fit wls" + FORMULA)
                        .get("ratio")
                        .getAsDouble())
                .isLessThan(1);
        assertThat(succeed("k", "stratify @frame.csv --method kmeans --strata 3")
                        .get("objective")
                        .isJsonNull())
                .isTrue();
        assertThat(succeed("r", "stratify @frame.csv --method cumrootf --pred area --strata 3")
                        .get("objective")
                        .getAsDouble())
                .isPositive();
    }

    @Test
    void badInputIsRefusedWithItsPlace() throws IOException {
        refuse(DESIGN + " --n 5000", "5000", "1557");
        refuse(DESIGN + " --n 10 --strata 8", "too small", "16");
        refuse(DESIGN + " --n 100 --cv 0.1", "exactly one");
        refuse(DESIGN + " --n 100 --selection pivitol", "Did you mean 'pivotal'?");
        refuse("design @frame.csv --prior @priors.csv --n 100" + FORMULA, "Did you mean 'prior.csv'?");
        write("frame.csv", "id,x,y,area/a,1,1,90/b,2,1,0/c,3,1,80");
        assertThat(succeed("zero", DESIGN + " --n 2 --trend linear --family exponential")
                        .get("warnings")
                        .toString())
                .contains("formula cannot take, for 1 unit");
        write("frame.csv", "id,x,y,area/a,1,1,90/b,2,one,10/c,3,1,80");
        refuse(DESIGN + " --n 2", "row 2", "column 'y'", "not a number");
        write("frame.csv", "id,x,y,area/a,1,1,90/b,2,1,10/a,3,1,80");
        refuse(DESIGN + " --n 2", "row 3", "duplicate of row 1");
        succeed("v", "variogram @prior.csv --family exponential --fit wls" + FORMULA);
        refuse(
                "krige @prior.csv --cross-validate --formula price~1 --variogram @v/variogram.json",
                "variogram of log(price)");
    }
}
