package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.simulation.Simulator;

class SmallAreaCommandsTest extends CommandLineCase {
    @BeforeEach
    void simulate() throws IOException {
        succeed("s", "simulate --grid 30 --seed 1 --districts 36");
    }

    @Test
    void directEstimatesFeedAModelThatAlsoCoversUnsampledAreas() throws IOException {
        succeed("d", "draw @s/frame.csv --n 70 --seed 1");
        succeed("e", "estimate @d/sample.csv --design @d/design.json --y rent --by district");
        write(
                "x.csv",
                Table.ofRows("x", 36)
                        .with("district", Vectors.of(36, d -> d + 1))
                        .with("z", Vectors.of(36, Math::sin)));
        String model =
                " @e/estimates.csv --area district --covariates @x.csv --formula 'log(estimate) ~ z' --sampling-variance variance --smooth-variances n";
        for (String command : List.of("fay-herriot", "kernel")) {
            assertThat(succeed(command, "smallarea " + command + model)
                            .get("synthetic_areas")
                            .getAsInt())
                    .isPositive()
                    .isEqualTo(36 - table("e/estimates.csv").rowCount());
        }
        write("x.csv", "district,z/01,1/02,2");
        refuse("smallarea fay-herriot" + model, "'1' and '01' differ only in");
    }

    @Test
    void aDesignGivesAMapItsWeights() throws IOException {
        succeed("d", "draw @s/frame.csv --n 300 --size area --method systematic --seed 1");
        String map =
                "smallarea poverty @d/sample.csv --census @s/frame.csv --area district --formula 'log(rent) ~ log(area)'"
                        + " --poverty-line 4e6 --bootstrap 0 --no-checks --seed 1";
        succeed("designed", map + " --design @d/design.json");
        succeed("weighted", map + " --weight weight");
        assertThat(table("designed/estimates.csv").numbers("poverty_rate"))
                .containsExactly(table("weighted/estimates.csv").numbers("poverty_rate"), within(1e-9));
    }

    @Test
    void aModelIsTriedOnADesignsOwnDraws() throws IOException {
        succeed(
                "d",
                "design @s/frame.csv --prior @s/prior.csv --formula 'log(rent) ~ log(area)' --n 200 --draws 2 --seed 1");
        succeed(
                "v",
                "smallarea validate @s/frame.csv --design @d/design.json --area district --formula 'log(rent) ~ log(area)'"
                        + " --poverty-line 4e6 --estimators census-eb --bootstrap 3 --replicates 2 --seed 1");
        assertThat(table("v/performance.csv").columnNames()).contains("marked_error", "marked_coverage");
    }

    @Test
    void intervalsOfAmountsStopAtZero() throws IOException {
        succeed("d", "draw ../examples/lucas/population.csv --n 1500 --seed 1");
        succeed(
                "n",
                "smallarea nested-error @d/sample.csv --area block --formula 'price ~ area + year_built'"
                        + " --area-means ../examples/lucas/blocks.csv --bootstrap 20 --seed 1");
        assertThat(Vectors.min(table("n/estimates.csv").numbers("lower"))).isZero();
    }

    @Test
    void aMarginIsNotTakenForAnArea() throws IOException {
        succeed("d", "draw @s/frame.csv --n 300 --seed 1");
        succeed("e", "estimate @d/sample.csv --design @d/design.json --y rent --by district --margins");
        refuse(
                "smallarea fay-herriot @e/estimates.csv --area district --formula estimate~1 --sampling-variance variance",
                "without margins");
    }

    @Test
    void povertyIsMappedAtEveryLevel() throws IOException {
        succeed(
                "p",
                "smallarea poverty @s/prior.csv --census @s/frame.csv --area cluster --formula 'log(rent) ~ log(area)' --poverty-line 4e6 --level district --bootstrap 5 --quantiles 0.5 --simulations 3 --method eb");
        assertThat(table("p/estimates_district.csv").columnNames())
                .contains("poverty_rate_mse", "gini_cv", "quantile_50", "basis");
        assertThat(Vectors.sum(table("p/estimates.csv").column("population").numbers()))
                .isEqualTo(900);
    }

    @Test
    void aFailedCheckOpensTheSummaryAndTheReport() throws IOException {
        Table frame = table("s/frame.csv");
        double[] floor = frame.numbers("area");
        write("other.csv", frame.only("cluster", "district").with("area", Vectors.of(900, i -> 1.5 * floor[i])));
        String command =
                "smallarea poverty @s/prior.csv --census @other.csv --area district --cluster cluster --formula log(rent)~log(area) --bootstrap 5 --poverty-line ";
        assertThat(succeed("p", command + "4e6").get("failed_checks").toString())
                .contains("Covariates");
        assertThat(Files.readString(folder.resolve("p/report.html")))
                .containsPattern("</h1><p class=\"alert\">(A CHECK|\\d+ CHECKS) FAILED");
        assertThat(table("p/estimates.csv").groups("publishable").labels()).containsExactly("no");
        assertThat(succeed("q", command + "4e6 --no-checks").get("warnings").toString())
                .contains("not checked");
        refuse(command + "rnet", "a number or a column", "'rent'");
    }

    @Test
    void validationOfAWholePopulationFindsNoErrorInTheDirectEstimatesOrInEb() throws IOException {
        String command =
                "smallarea validate @s/frame.csv --area district --formula log(rent)~log(area) --poverty-line 4e6 --bootstrap 3 --replicates 2 --n 900";
        succeed("v", command + " --estimators eb,census-eb");
        Table scores = table("v/performance.csv").where("indicator", "poverty_gap");
        assertThat(scores.groups("method").rowLabels()).containsExactly("direct", "eb", "census-eb");
        assertThat(scores.numbers("figures")).containsOnly(72);
        assertThat(scores.numbers("true_error")[0]).isLessThan(1e-12);
        assertThat(scores.numbers("true_error")[1]).isLessThan(1e-12);
        assertThat(scores.numbers("true_error")[2]).isGreaterThan(1e-3);
        refuse(command + " --method heis", "needs --cluster");
    }

    @Test
    void theSummaryGivesTheRootOfTheMeanDirectVariance() throws IOException {
        write("m.csv", "a,d,v,code/1,10,1,1/2,20,16,2/3,30,81,3a/4,40,256,4");
        write("c.csv", "a,z/1,1/2,3/3,2/4,5");
        assertThat(
                        run("smallarea fay-herriot @m.csv --covariates @c.csv --area a --formula d~z --sampling-variance v --out @m")
                                .out())
                .contains("goes from 9.407");
    }

    @Test
    void optionsThatWouldMisleadAreRefused() throws IOException {
        write("xy.csv", "a,x,y,v/1,1,2,1/2,2,5,1/3,3,3,1/4,4,9,1");
        refuse(
                "smallarea fay-herriot @xy.csv --area a --formula y~x --sampling-variance v --effects sar --neighbours knn:1",
                "the formula's response",
                "--coords");
        String poverty =
                "smallarea poverty @s/prior.csv --census @s/frame.csv --area cluster --formula log(rent)~1 --poverty-line 4e6";
        refuse(poverty + " --level district --by district", "only one of");
        refuse(poverty + " --simulations 9", "has no effect");
        refuse(poverty + " --bootstrap 1", "0, or at least 2");
    }

    @Test
    void subgroupsWithLikeNamesGetAFileEach() throws IOException {
        Table houses = Simulator.onGrid(12, 12, 1).simulate(RandomStreams.of(1)).frame();
        write(
                "census.csv",
                houses.with("age group", IntStream.range(0, 144).map(k -> k % 2).toArray())
                        .with(
                                "age_group",
                                IntStream.range(0, 144).map(k -> k % 3).toArray()));
        JsonObject summary = succeed(
                "p",
                "smallarea poverty @census.csv --census @census.csv --area district --formula log(rent)~log(area) --poverty-line 4e6 --bootstrap 2 --by 'age group,age_group'");
        assertThat(table("p/estimates_age_group.csv").rowCount()).isEqualTo(4 * 2);
        assertThat(table("p/estimates_age_group_2.csv").rowCount()).isEqualTo(4 * 3);
        assertThat(summary.get("warnings").toString()).contains("estimates_age_group_2.csv");
    }

    @Test
    void aReportIsTitledByWhatTheSurveyMeasured() throws IOException {
        write(
                "sample.csv",
                Simulator.onGrid(20, 20, 1).simulate(RandomStreams.of(1)).frame());
        succeed("direct", "estimate @sample.csv --y rent --statistic quantile --weight area --by cluster --means area");
        succeed(
                "model",
                "smallarea fay-herriot @direct/estimates.csv --area cluster --formula estimate~area --sampling-variance variance");
        assertThat(Files.readString(folder.resolve("model/report.html")))
                .contains("<h1>Small-area estimates of the median of rent</h1>");
    }
}
