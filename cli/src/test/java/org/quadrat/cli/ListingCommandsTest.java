package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.sampling.fieldwork.AbsentClusters;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.ListingDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;

/** From a frame of areas to field lists and later rounds, and the sizing of a round that takes many of its clusters. */
class ListingCommandsTest extends CommandLineCase {
    private static final String SECOND = "draw @listing.csv --first-stage @first/design.json --seed 2";

    /** Twenty areas of 30 households, of which the fifth has no coordinates. */
    @BeforeEach
    void drawAreas() throws IOException {
        write(
                "areas.csv",
                Table.ofRows("areas", 20)
                        .with(
                                "id",
                                IntStream.range(0, 20).mapToObj(c -> "E" + c).toList())
                        .with("households", Vectors.of(20, c -> 25 + c % 7))
                        .with("age, mean", Vectors.of(20, c -> c * 7 % 20)));
        write(
                "listing.csv",
                Table.ofRows("listing", 600)
                        .with(
                                "id",
                                IntStream.range(0, 600).mapToObj(k -> "H" + k).toList())
                        .with(
                                "ea",
                                IntStream.range(0, 600)
                                        .mapToObj(k -> "E" + k % 20)
                                        .toList())
                        .withGaps("lon", Vectors.of(600, k -> k / 20 == 4 ? Double.NaN : 51 + k % 20 * 0.01))
                        .with("lat", Vectors.of(600, k -> 35 + k * 1e-4))
                        .with("side", IntStream.range(0, 600).map(k -> k % 2).toArray())
                        .with(
                                "tenure",
                                IntStream.range(0, 600).map(k -> k / 20 % 2).toArray())
                        .with("count", Vectors.of(600, k -> 30))
                        .with("income", Vectors.of(600, k -> 100 + 9 * (k % 20) + k % 13)));
        succeed("first", "draw @areas.csv --size households --sort 'age, mean' --n 10 --seed 1");
    }

    @Test
    void aListingGivesFieldListsAndANextRound() throws IOException {
        JsonObject summary = succeed("one", SECOND + " --cluster ea --households 7 --format geojson");
        assertThat(summary.get("n").getAsInt()).isEqualTo(70);
        assertThat(summary.get("ignored_rows").getAsInt()).isEqualTo(300);
        Table list = table("one/field_list.csv");
        assertThat(list.where("role", "interview").column("id").identifiers())
                .containsExactlyInAnyOrderElementsOf(
                        table("one/sample.csv").column("id").identifiers());
        assertThat(list.head(21).groups("ea").count()).isEqualTo(1);
        assertThat(list.head(21).numbers("rotation_group")).isSorted();
        assertThat(Files.readString(folder.resolve("one/field_list.geojson"))).contains("\"substitute\"");

        Table last = list.where("rotation_group", "3");
        String refuser = last.column("id").label(0);
        String substitute = last.where("role", "substitute").column("id").label(0);
        write("outcomes.csv", "id,result/" + refuser + ",nonrespondent/" + substitute + ",respondent");
        succeed("two", "draw @listing.csv --previous @one/design.json --outcomes @outcomes.csv --status result");
        assertThat(table("two/sample.csv").column("id").identifiers())
                .hasSize(70)
                .contains(substitute)
                .doesNotContain(refuser);
        refuse("draw @listing.csv --previous @one/design.json --outcomes @outcomes.csv", "'status'", "--status");
        refuse("draw @listing.csv --previous @one/design.json --replace-clusters 0.2", "--first-stage");
    }

    @Test
    void theWrongFileOrColumnIsRefused() {
        refuse(SECOND, "identifies each row", "--cluster");
        refuse(SECOND + " --cluster side", "none of the chosen clusters");
        refuse("draw @areas.csv --first-stage @first/design.json --id none", "at most one row");
        refuse("draw @listing.csv --previous @first/design.json", "--first-stage");
        refuse(SECOND + " --cluster ea --take 8", "--households 8");
        refuse(SECOND + " --cluster ea --n 60", "--n has no effect");
    }

    @Test
    void anEmptyClusterSurvivesTheFileAsAZero() throws IOException {
        String lost = table("first/sample.csv").column("id").label(0);
        Table all = table("listing.csv");
        write(
                "listing.csv",
                all.select(IntStream.range(0, 600)
                        .filter(row -> !all.column("ea").label(row).equals(lost))
                        .toArray()));
        refuse(SECOND + " --cluster ea", lost, "--empty-clusters");
        succeed("one", SECOND + " --cluster ea --empty-clusters " + lost);
        JsonObject total =
                succeed("total", "estimate @one/sample.csv --design @one/design.json --y income --statistic total");

        DrawnSample drawn = ListingDrawer.after(DesignFile.read(folder.resolve("first/design.json")))
                .withClusters("ea")
                .with(new AbsentClusters(List.of(lost), List.of()))
                .draw(SamplingFrame.of(table("listing.csv")), 2);
        assertThat(total.get("se").getAsDouble())
                .isCloseTo(
                        Math.sqrt(drawn.sample()
                                .observe(drawn.toTable().numbers("income"))
                                .total()
                                .variance()),
                        withinPercentage(1e-9));
        assertThat(total.get("degrees_of_freedom").getAsInt()).isEqualTo(9);
        assertThat(total.get("missing").getAsInt()).isZero();
    }

    @Test
    void sizingKnowsHowManyClustersExistAndTakesSeveralLevels() throws IOException {
        succeed("one", "draw @listing.csv --method heis --cluster ea --n 72 --seed 1");
        String size = "sample-size @one/sample.csv --y income --weight weight --cluster ea ";
        JsonObject unknown = succeed("unknown", size + "--overall-cv 0.03");
        assertThat(unknown.get("clusters").getAsInt()).isGreaterThan(20);
        assertThat(unknown.get("warnings").toString()).contains("--frame-clusters");
        JsonElement known =
                succeed("known", size + "--overall-cv 0.03 --frame-clusters 20").get("clusters");
        assertThat(known.getAsInt()).isBetween(12, 19);
        assertThat(succeed("inferred", size + "--overall-cv 0.03 --size count").get("clusters"))
                .isEqualTo(known);
        write("fieldwork.csv", "stratum,frame_clusters/all,20");
        assertThat(succeed("file", size + "--overall-cv 0.03 --fieldwork @fieldwork.csv")
                        .get("clusters"))
                .isEqualTo(known);
        refuse(size + "--overall-cv 0.03 --frame-clusters 5", "surveyed 12");

        succeed("levels", size + "--frame-clusters 20 --by side --cv 0.1 --by tenure --cv 0.08");
        Table targets = table("levels/targets.csv");
        assertThat(targets.column("domain").identifiers()).containsExactly("side=0", "side=1", "tenure=0", "tenure=1");
        assertThat(targets.numbers("cv")).containsExactly(0.1, 0.1, 0.08, 0.08);
        refuse(size + "--by side --cv 0.1 --cv 0.08", "one for each --by");
    }
}
