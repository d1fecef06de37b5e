package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.Outcome;
import org.quadrat.design.simulation.SimulatedFrame;
import org.quadrat.design.simulation.Simulator;

class OptimalDesignCommandTest extends CommandLineCase {
    private static final String DESIGN =
            "design @frame.csv --prior @prior.csv --formula log(rent)~log(area) --family exponential --seed 1 ";

    @BeforeEach
    void makeATown() throws IOException {
        SimulatedFrame town = Simulator.onGrid(30, 30, 1).simulate(RandomStreams.of(1));
        write("frame.csv", town.frame());
        write("prior.csv", town.prior());
    }

    @Test
    void aBalancedDesignIsEstimatedWithItsOwnVarianceAndWeights() throws IOException {
        JsonObject design = succeed("d", DESIGN + "--n 80 --selection balanced --draws 3");
        JsonObject estimate = succeed("e", "estimate @d/sample.csv --design @d/design.json --y pred");
        assertThat(estimate.get("variance_method").getAsString()).isEqualTo("balanced");
        assertThat(estimate.get("estimate").getAsDouble())
                .isCloseTo(design.get("mean").getAsDouble(), withinPercentage(1e-7));
        assertThat(table("d/draws.csv").where("draw", "3").rowCount()).isEqualTo(80);
        assertThat(table("d/gains.csv").column("ingredient").identifiers())
                .containsExactly("strata", "allocation", "map", "balance");

        double formula = succeed("f", "estimate @d/sample.csv --design @d/design.json --y rent")
                .get("se")
                .getAsDouble();
        assertThat(succeed("j", "estimate @d/sample.csv --design @d/design.json --y rent --variance jackknife")
                                .get("se")
                                .getAsDouble()
                        / formula)
                .isBetween(0.75, 1.35);
    }

    @Test
    void aClusteredRoundLeadsWithTheComparisonThatADirectorWants() throws IOException {
        Outcome outcome = run(
                DESIGN
                        + "--formula log(income)~log(area) --cluster cluster --by district --cv 0.08 --national-cv 0.05 --response-rate 0.9 --out @d");
        assertThat(outcome.out())
                .as(outcome.err())
                .startsWith("A sample of")
                .contains("Against a conventional design", "chance of at least");
        assertThat(table("d/targets.csv").rowCount()).isEqualTo(2 * 5);
        assertThat(table("d/clusters.csv").groups("cluster").labels())
                .isEqualTo(table("d/sample.csv").groups("cluster").labels());
    }

    @Test
    void optionsThatDoNotGoTogetherAreRefused() {
        refuse(DESIGN + "--n 60 --take 6", "--take has no effect without --cluster");
        refuse(DESIGN + "--n 60 --national-cv 0.05", "--national-cv has no effect");
        refuse(DESIGN + "--cv 0.1,0.2 --by district", "one for each --by");
        refuse(DESIGN + "--n 60 --selection balanced --allocation-method equal", "no choice of allocation method");
        refuse(DESIGN + "--n 60 --selection heis", "Choose from: srs, pivotal, balanced");
        refuse(DESIGN + "--n 60 --cluster cluster --take 1", "at least 2");
    }

    @Test
    void drawBalancesOnNumbersAndCategoriesWithOrWithoutCoordinates() throws IOException {
        Table frame = table("frame.csv");
        write(
                "named.csv",
                frame.with(
                        "zone",
                        frame.groups("district").rowLabels().stream()
                                .map(label -> "z" + label)
                                .toList()));
        for (String coords : List.of("x,y", "none")) {
            succeed(coords, "draw @named.csv --n 50 --method balanced --balance area,zone --seed 1 --coords " + coords);
            Table sample = table(coords + "/sample.csv");
            assertThat(Vectors.dot(sample.numbers("weight"), sample.numbers("area")))
                    .isCloseTo(Vectors.sum(frame.numbers("area")), withinPercentage(1e-7));
            assertThat(Vectors.sum(sample.where("zone", "z1").numbers("weight")))
                    .isCloseTo(225, within(1e-6));
        }
    }

    @Test
    void theNewDesignsCanBeEvaluatedAndStudied() throws IOException {
        JsonObject efficiency = succeed(
                        "e",
                        "evaluate @frame.csv --truth rent --prior @prior.csv --formula log(rent)~log(area) --family exponential --n 60 --cluster cluster"
                                + " --baseline heis --designs heis-sorted,heis-balanced,balanced --replicates 200 --seed 1")
                .getAsJsonObject("relative_efficiency");
        assertThat(efficiency.get("heis-balanced").getAsDouble())
                .isGreaterThan(3 * efficiency.get("heis-sorted").getAsDouble());
        succeed(
                "s",
                "study --grids 20 --moran 0.4 --frames 2 --replicates 20 --designs balanced,heis-balanced --seed 1");
        assertThat(table("s/efficiency.csv").groups("design").labels()).containsExactly("balanced", "heis-balanced");
    }

    @Test
    void krigeAddsForestsOnlyOnRequest() throws IOException {
        String krige =
                "krige @prior.csv --cross-validate --formula log(rent)~log(area) --family exponential --original-scale --seed 1";
        assertThat(succeed("linear", krige).has("blend")).isFalse();
        assertThat(succeed("forest", krige + " --trend forest")
                        .getAsJsonObject("blend")
                        .get("linear")
                        .getAsDouble())
                .isZero();
        assertThat(table("forest/predictions.csv").numbers("pred"))
                .isNotEqualTo(table("linear/predictions.csv").numbers("pred"));
    }
}
