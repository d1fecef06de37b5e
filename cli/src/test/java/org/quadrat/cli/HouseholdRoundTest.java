package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.util.Collections;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;

class HouseholdRoundTest extends CommandLineCase {
    private static final String FIRST = "draw @frame.csv --method heis --cluster-size 40 --n 240 --seed 1";

    @BeforeEach
    void writeFrame() throws IOException {
        write("frame.csv", lucas("population.csv", 5));
    }

    private static Table reversed(Table table, int skipped) {
        return table.select(IntStream.range(0, table.rowCount() - skipped)
                .map(k -> table.rowCount() - 1 - k)
                .toArray());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--method systematic",
                "--method pivotal",
                "--size area",
                "--method heis --cluster block",
                "--method heis-ospats --cluster block --pred area --var year_built"
            })
    void aResortedSampleGivesTheSameEstimate(String method) throws IOException {
        succeed("d", "draw @frame.csv --n 120 --seed 2 " + method);
        JsonObject clean =
                succeed("clean", "estimate @d/sample.csv --design @d/design.json --y price --statistic total");
        write(
                "back.csv",
                reversed(table("d/sample.csv"), 0)
                        .without(column -> !Set.of("id", "price").contains(column.name())));
        JsonObject back = succeed("back", "estimate @back.csv --design @d/design.json --y price --statistic total");
        assertThat(back.get("se").getAsDouble()).isCloseTo(clean.get("se").getAsDouble(), withinPercentage(1e-9));

        write("fewer.csv", reversed(table("d/sample.csv"), 9));
        assertThat(succeed("fewer", "estimate @fewer.csv --design @d/design.json --y price")
                        .get("missing")
                        .getAsInt())
                .isEqualTo(9);
        assertThat(Vectors.sum(table("fewer/weights.csv").column("final_weight").numbers()))
                .isCloseTo(Vectors.sum(table("d/sample.csv").column("weight").numbers()), withinPercentage(1e-9));
    }

    @Test
    void aPanelRotatesThroughAResortedFrame() throws IOException {
        succeed("1", FIRST);
        write("later.csv", reversed(table("1/frame.csv"), 0));
        assertThat(succeed("2", "draw @later.csv --previous @1/design.json")
                        .get("overlap")
                        .getAsDouble())
                .isEqualTo(2.0 / 3);
        succeed("3", "draw @1/frame.csv --previous @2/design.json");
        assertThat(table("3/sample.csv").column("id").identifiers())
                .filteredOn(table("1/sample.csv").column("id").identifiers()::contains)
                .hasSize(80);
        refuse("draw @frame.csv --previous @1/design.json", "frame.csv of the first round");
    }

    @Test
    void aSubstituteTakesThePlaceOfAMissingHousehold() throws IOException {
        succeed("d", FIRST);
        Table sample = table("d/sample.csv");
        Table spare = table("d/substitutes.csv");
        int replaced = sample.column("cluster")
                .groups()
                .rowLabels()
                .indexOf(spare.column("cluster").label(0));
        IntFunction<String> line = row -> "/" + sample.column("id").label(row) + ","
                + sample.column("price").label(row);
        String substitute =
                "/" + spare.column("id").label(0) + "," + sample.column("price").label(replaced);
        write(
                "back.csv",
                "id,price" + substitute
                        + IntStream.range(0, 240)
                                .filter(row -> row != replaced)
                                .mapToObj(line)
                                .collect(Collectors.joining()));
        JsonObject back = succeed("back", "estimate @back.csv --design @d/design.json --y price");
        assertThat(back.get("substitutes").getAsInt()).isOne();
        assertThat(back.get("se").getAsDouble())
                .isCloseTo(
                        succeed("clean", "estimate @d/sample.csv --design @d/design.json --y price")
                                .get("se")
                                .getAsDouble(),
                        withinPercentage(1e-9));

        write(
                "extra.csv",
                "id,price" + substitute + IntStream.range(0, 240).mapToObj(line).collect(Collectors.joining()));
        assertThat(succeed("needless", "estimate @extra.csv --design @d/design.json --y price")
                        .get("warnings")
                        .toString())
                .contains("Left out");
        write("wrong.csv", "id,price/H99999,1");
        refuse("estimate @wrong.csv --design @d/design.json --y price", "H99999", "not a unit of this design");
    }

    @Test
    void exportedReplicatesGiveTheReportedVariance() throws IOException {
        succeed("d", FIRST);
        JsonObject summary = succeed(
                "e",
                "estimate @d/sample.csv --design @d/design.json --y price --statistic total --variance bootstrap --replicates 50 --export-replicates");
        Table weights = table("e/replicate_weights.csv");
        double[] totals = Vectors.of(
                50,
                r -> Vectors.dot(
                        weights.column("replicate_" + (r + 1)).numbers(),
                        weights.column("price").numbers()));
        double scale = table("e/replicate_scales.csv").column("scale").numbers()[0];
        assertThat(Math.sqrt(scale * 49 * Vectors.variance(totals)))
                .isCloseTo(summary.get("se").getAsDouble(), withinPercentage(1e-9));
    }

    @Test
    void oneRoundSizesTheNext() throws IOException {
        succeed("d", FIRST);
        JsonObject size = succeed(
                "s",
                "sample-size @d/sample.csv --y price,area --weight weight --cluster cluster --overall-cv 0.06 --response-rate 0.8");
        write(
                "all.csv",
                table("d/frame.csv")
                        .with("stratum", Collections.nCopies(table("frame.csv").rowCount(), "all")));
        assertThat(succeed("next", "draw @all.csv --method heis --cluster cluster --allocation @s/allocation.csv")
                        .get("n"))
                .isEqualTo(size.get("n"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"-2", ""})
    void aNegativeOrBlankWeightIsRefused(String weight) throws IOException {
        write("s.csv", "y,w/1,2/2," + weight + "/3,2");
        refuse("estimate @s.csv --y y --weight w", "row 2", "column 'w'");
    }

    @Test
    void jointProbabilitiesOfARandomSampleGiveItsUsualVariance() throws IOException {
        write("s.csv", "id,y,w,N/a,1,2,6/b,2,2,6/c,7,2,6");
        write("joint.csv", "from,to,probability/a,b,0.2/c,a,0.2/b,c,0.2");
        assertThat(succeed("j", "estimate @s.csv --y y --weight w --joint-probabilities @joint.csv")
                        .get("se")
                        .getAsDouble())
                .isCloseTo(
                        succeed("u", "estimate @s.csv --y y --weight w --population-size N")
                                .get("se")
                                .getAsDouble(),
                        within(1e-12));
    }

    @Test
    void aDomainWithoutRespondentsIsNamed() throws IOException {
        write("s.csv", "y,w,d/1,2,here/2,2,here/,2,gone");
        assertThat(succeed("e", "estimate @s.csv --y y --weight w --by d --nonresponse all")
                        .get("warnings")
                        .toString())
                .contains("'gone'");
    }
}
