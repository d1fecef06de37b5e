package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.results.stored.DesignFile;

/** A design from a frame of areas, measured by the conventional one and taken through its listing. */
class OfficeDesignCommandTest extends CommandLineCase {
    private static final String STORED = "src/test/resources/stored/v3/";
    private static final String DESIGN = "design " + LUCAS
            + "areas.csv --prior @prior.csv --prior-weight weight --formula log(price)~log(mean_area) --variogram 'exponential(nugget=0.1, psill=0.1, scale=2000)' --cluster ea --size households --seed 1 ";

    /** The number of rooms is made up from the price. */
    private static Table withRooms(Table houses) {
        double[] prices = houses.numbers("price");
        Random random = new Random(1);
        return houses.with(
                "rooms",
                Vectors.of(
                        prices.length,
                        row -> Math.max(1, Math.rint(Math.log(prices[row]) * 2 - 17 + random.nextGaussian() / 2))));
    }

    @BeforeEach
    void prepare() throws IOException {
        Table listing = withRooms(lucas("listing.csv", 1));
        Table prior = withRooms(lucas("areas-prior.csv", 1));
        Groups areas = listing.groups("ea");
        write("listing.csv", listing);
        write(
                "prior.csv",
                prior.with(
                        "listed",
                        Vectors.of(
                                prior.rowCount(),
                                row -> areas.size(
                                                areas.indexOf(prior.column("ea").label(row)))
                                        + 5 * (prior.groups("ea").groupOf(row) % 3))));
    }

    @Test
    void theSummarySaysWhatTheSampleIsAndThenWhatItSaves() throws IOException {
        List<String> lines = run(DESIGN + "--n 240 --prior-listed listed --out @d")
                .out()
                .lines()
                .toList();
        assertThat(lines.get(0)).startsWith("A sample of");
        assertThat(lines.get(1)).matches("Against a conventional design.* for about \\d+% less.");
        assertThat(table("d/comparison.csv").column("variable").identifiers())
                .containsExactly("price", "lowest fifth of price", "rooms");
        assertThat(run(DESIGN + "--n 240 --protect none --out @e").status()).isZero();
        assertThat(table("e/comparison.csv").groups("role").labels()).containsExactly("named", "other");
    }

    @Test
    void aRehearsalAndTheRealChainBothUseTheQuestions() throws IOException {
        succeed(
                "d",
                DESIGN
                        + "--n 240 --listing-covariates rooms --take-rule shared --frame-drift 0.2 --rehearse @listing.csv --draws 3");
        assertThat(table("d/draws.csv").where("draw", "2").rowCount()).isEqualTo(240);
        assertThat(table("d/rehearsal.csv").column("variable").identifiers()).containsExactly("price", "rooms");
        assertThat(succeed("h", "draw @listing.csv --first-stage @d/design.json --seed 2")
                        .get("take_rule")
                        .getAsString())
                .isEqualTo("shared");
        succeed("next", "draw @listing.csv --previous @h/design.json");
        assertThat(Files.readString(folder.resolve("next/design.json")))
                .contains("listing's predicted price", "\"format_version\": 3");
        assertThat(succeed("again", "replay @d")
                        .getAsJsonObject("replay")
                        .get("same")
                        .getAsBoolean())
                .isTrue();
    }

    @Test
    void whatWouldBeIgnoredOrMisreadIsRefused() throws IOException {
        refuse(DESIGN + "--n 240 --rehearse @listing.csv", "--draws");
        refuse(DESIGN + "--cv 0.05 --protect rooms", "name it in a formula");
        refuse(DESIGN + "--n 240 --listing-covariates room", "'rooms'");
        refuse(DESIGN + "--n 240 --prior-listed price", "is not the one count of its cluster");
        refuse(DESIGN + "--n 240 --prior-listed listed --frame-drift 0.2", "--frame-drift");
        write("part.csv", table("listing.csv").head(50));
        refuse(DESIGN + "--n 240 --rehearse @part.csv --draws 2", "A rehearsal needs the households of all of them");
    }

    @Test
    void evaluateKnowsTheConventionalDesign() throws IOException {
        succeed("s", "simulate --grid 30 --seed 1");
        succeed(
                "e",
                "evaluate @s/frame.csv --truth income --n 60 --cluster cluster --office-strata district --designs heis --baseline conventional --replicates 20");
        assertThat(table("e/efficiency.csv").column("design").identifiers()).containsExactly("conventional", "heis");
    }

    @ParameterizedTest
    @ValueSource(strings = {"areas", "households", "weighted", "rotating", "segments"})
    void formatVersionThreeOpensWhole(String name) throws IOException {
        Path stored = Path.of(STORED, name, "design.json");
        DesignFile.write(DesignFile.read(stored), folder.resolve("again.json"));
        assertThat(folder.resolve("again.json")).hasSameTextualContentAs(stored);
    }

    /** The standard error is the one that this version gave when the file was written. */
    @Test
    void aStoredRoundKeepsItsVacanciesInItsError() throws IOException {
        assertThat(succeed(
                                "e",
                                "estimate " + STORED + "weighted/sample.csv --y price --statistic total --design "
                                        + STORED + "weighted/design.json")
                        .get("se")
                        .getAsDouble())
                .isCloseTo(102105261.54038431, withinPercentage(1e-6));
    }
}
