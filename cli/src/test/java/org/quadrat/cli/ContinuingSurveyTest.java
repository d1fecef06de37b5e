package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.results.stored.DesignFile;

/** Panels of areas, months, segments, further stages and second surveys, through the files that one command hands to the next. */
class ContinuingSurveyTest extends CommandLineCase {
    private static final String OLD = "src/test/resources/stored/runs-0.2.0/";
    private static final String AREAS = "draw " + OLD + "areas.csv --id ea --size households ";

    @Test
    void aFirstStageOfTheLastReleaseRotatesAndItsHouseholdsGoOn() throws IOException {
        succeed("h1", "draw " + OLD + "listing.csv --first-stage " + OLD + "first-stage/design.json --seed 1");
        refuse("draw " + OLD + "areas.csv --previous " + OLD + "first-stage/design.json", "--panels");
        succeed(
                "a2",
                "draw " + OLD + "areas.csv --previous " + OLD
                        + "first-stage/design.json --panels 4 --periods 4 --seed 1");
        assertThat(table("a2/sample.csv").where("entry", "kept").rowCount()).isEqualTo(15);
        assertThat(Vectors.dot(
                        table("a2/sample.csv").numbers("weight"),
                        table("a2/sample.csv").numbers("households")))
                .isCloseTo(5509, withinPercentage(1e-4));
        assertThat(succeed("h2", "draw " + OLD + "listing.csv --previous @h1/design.json --first-stage @a2/design.json")
                        .get("overlap")
                        .getAsDouble())
                .isCloseTo(0.5, within(0.05));
        assertThat(table("h2/field_list.csv").columnNames()).contains("panel", "period");
        succeed("a3", "draw " + OLD + "areas.csv --previous @a2/design.json --seed 1");
        assertThat(table("a3/sample.csv").where("entry", "new").groups("panel").labels())
                .containsExactly("2");
    }

    @Test
    void aMissingPeriodIsNamedAndTheRemedyWorks() throws IOException {
        succeed("a", AREAS + "--n 24 --periods 4 --seed 1");
        succeed("h", "draw " + OLD + "listing.csv --first-stage @a/design.json --seed 1");
        Table all = table("h/sample.csv");
        write(
                "returns.csv",
                all.select(Vectors.where(
                        all.rowCount(), row -> !all.column("period").label(row).equals("4"))));
        refuse("weight @returns.csv --design @h/design.json", "Period 4 has no returns", "1,2,3", "--period");
        succeed("w", "weight @returns.csv --design @h/design.json --period 1,2,3");
        assertThat(Vectors.sum(table("w/sample.csv").numbers("final_weight"))).isCloseTo(5509, withinPercentage(1e-6));
        refuse("estimate @w/sample.csv --design @w/design.json --y price --period 1", "weight that period");
    }

    @Test
    void aSecondSurveyAvoidsADesignThatStoredOnlyItsSample() throws IOException {
        assertThat(succeed("b", AREAS + "--n 20 --seed 7 --avoid " + OLD + "first-stage/design.json")
                        .get("shared_clusters")
                        .getAsInt())
                .isZero();
        assertThat(table("b/sample.csv").column("ea").identifiers())
                .doesNotContainAnyElementsOf(
                        DesignFile.read(Path.of(OLD, "first-stage/design.json")).ids());
        assertThat(succeed("c", AREAS + "--n 120 --seed 1 --avoid @b/design.json")
                        .get("shared_clusters")
                        .getAsInt())
                .isEqualTo(table("c/sample.csv").where("shared", "yes").rowCount())
                .isPositive();
        refuse(AREAS + "--n 20 --avoid " + OLD + "two-stages/design.json", "more than one stage");
    }

    @Test
    void aDesignFromDwellingsHasMonthsAndSaysWhatItCannotRotate() throws IOException {
        String design = "design " + OLD + "houses.csv --prior " + OLD
                + "prior.csv --formula log(price)~log(area) --trend linear --cluster block --take 3 --icc 0.1 --n 36 --seed 1 ";
        succeed("d", design + "--periods 4");
        assertThat(table("d/clusters.csv").where("period", "4").rowCount()).isEqualTo(3);
        assertThat(table("d/sample.csv").where("period", "4").groups("block").labels())
                .isEqualTo(table("d/clusters.csv")
                        .where("period", "4")
                        .groups("block")
                        .labels());
        refuse(design + "--panels 4", "one row an area");
    }

    @Test
    void identifiersAndStrataMayBeSeveralColumns() throws IOException {
        Table frame = Table.ofRows("frame", 200)
                .with("province", IntStream.range(0, 200).map(k -> 1 + k / 50).toArray())
                .with("urban", IntStream.range(0, 200).map(k -> k % 2).toArray())
                .with("number", IntStream.range(0, 200).map(k -> k % 50).toArray())
                .with("income", Vectors.of(200, k -> 10 + k % 7));
        write("frame.csv", frame);
        write("n.csv", "province,urban,n/1,0,2/1,1,3/2,0,4/2,1,5/3,0,2/3,1,2/4,0,2/4,1,25");
        refuse("draw @frame.csv --id number --n 5", "name both columns");
        succeed("d", "draw @frame.csv --id province,number --strata province,urban --allocation @n.csv --seed 1");
        succeed("w", "weight @d/sample.csv --design @d/design.json");
        write("sized.csv", table("w/sample.csv").with("size", Vectors.filled(45, 25)));
        assertThat(succeed("e", "estimate @w/sample.csv --design @w/design.json --y income")
                        .get("se")
                        .getAsDouble())
                .isCloseTo(
                        succeed(
                                        "f",
                                        "estimate @sized.csv --weight weight --strata province,urban --population-size size --y income")
                                .get("se")
                                .getAsDouble(),
                        withinPercentage(1e-9));

        assertThat(succeed("codes", "draw @frame.csv --method balanced --balance province --n 20 --seed 1")
                        .get("warnings")
                        .toString())
                .contains("factor(province)");
        succeed("factor", "draw @frame.csv --method balanced --balance factor(province) --n 20 --seed 1");
        assertThat(table("factor/sample.csv").where("province", "3").numbers("weight"))
                .satisfies(weights -> assertThat(Vectors.sum(weights)).isCloseTo(50, within(1e-6)));
    }

    /** The standard error is the one that this version gave when the file was written. */
    @Test
    void aStoredSampleOfSegmentsKeepsItsError() throws IOException {
        String stored = "src/test/resources/stored/v3/segments/";
        assertThat(succeed("e", "estimate " + stored + "sample.csv --y price --design " + stored + "design.json")
                        .get("se")
                        .getAsDouble())
                .isCloseTo(3443.407491964678, withinPercentage(1e-6));
    }
}
