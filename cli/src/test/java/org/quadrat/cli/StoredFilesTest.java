package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.results.Results;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.results.survey.EstimateResults;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.fieldwork.DrawnDesign;

/** Files as each format version wrote them. They are never rewritten: every later release must still open them. */
class StoredFilesTest extends CommandLineCase {
    private static final String V1 = "src/test/resources/stored/v1/";

    @Test
    void aVariogramKrigesAsItsModelWrittenOutDoes() throws IOException {
        String command = "krige " + V1 + "houses.csv --cross-validate --formula log(price)~log(area) --variogram ";
        JsonObject parameters = JsonParser.parseString(Files.readString(Path.of(V1, "variogram.json")))
                .getAsJsonObject()
                .getAsJsonObject("parameters");
        assertThat(parameters.keySet())
                .containsExactlyInAnyOrder("nugget", "psill", "scale", "smoothness", "azimuth", "ratio");
        String model = parameters.entrySet().stream()
                .map(entry -> entry.getKey() + "=" + entry.getValue())
                .collect(Collectors.joining(",", "matern(", ")"));
        assertThat(succeed("file", command + V1 + "variogram.json").get("rmse"))
                .isEqualTo(succeed("text", command + model).get("rmse"));
    }

    /** The sum of weight times price over each sample.csv, and the standard error that format version 1 gave. */
    @ParameterizedTest
    @CsvSource({"stratified, 2174450.5959999287", "pivotal, 1008370.0957485798", "panel, 4920531.364178486"})
    void aDesignGivesItsEstimates(String name, double standardError) throws IOException {
        Table sample = Tables.read(Path.of(V1, name, "sample.csv"));
        JsonObject summary = succeed(
                "e",
                "estimate " + V1 + name + "/sample.csv --y price --statistic total --design " + V1 + name
                        + "/design.json");
        assertThat(summary.get("estimate").getAsDouble())
                .isCloseTo(Vectors.dot(sample.numbers("weight"), sample.numbers("price")), withinPercentage(1e-10));
        assertThat(summary.get("se").getAsDouble()).isCloseTo(standardError, withinPercentage(1e-8));
    }

    @Test
    void aPanelGoesOnToItsNextRound() throws IOException {
        JsonObject summary = succeed("next", "draw " + V1 + "houses.csv --previous " + V1 + "panel/design.json");
        assertThat(summary.get("overlap").getAsDouble()).isCloseTo(2.0 / 3, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(strings = {"stratified", "pivotal", "panel"})
    void aRunIsReplayedToTheSameSample(String name) throws IOException {
        succeed("again", "replay " + V1 + name + "/run.json");
        assertThat(table("again/sample.csv").column("id").identifiers())
                .isEqualTo(Tables.read(Path.of(V1, name, "sample.csv"))
                        .column("id")
                        .identifiers());
    }

    @ParameterizedTest
    @CsvSource({
        "variogram.json, krige V1houses.csv --cross-validate --formula log(price)~log(area) --variogram",
        "variogram.json, simulate --variogram",
        "panel/design.json, estimate V1panel/sample.csv --y price --design",
        "panel/design.json, draw V1houses.csv --previous",
        "panel/run.json, replay"
    })
    void aNewerVersionIsRefused(String file, String command) throws IOException {
        Files.writeString(
                folder.resolve("new.json"),
                Files.readString(Path.of(V1, file)).replace("\"format_version\": 1", "\"format_version\": 99"));
        refuse(command.replace("V1", V1) + " @new.json", "format version 99", "Use a newer Quadrat");
    }

    @ParameterizedTest
    @ValueSource(strings = {"stratified", "pivotal", "panel"})
    void aDesignOpensWholeInTheLibrary(String name) throws IOException {
        Path stored = Path.of(V1, name, "design.json");
        DesignFile.write(DesignFile.read(stored), folder.resolve("again.json"));
        assertThat(folder.resolve("again.json")).hasSameTextualContentAs(stored);
    }

    /** The steps of the notebook on finishing a round. */
    @Test
    void theLibraryAppliesSubstitutesAndReportsAsTheCommandDoes() throws IOException {
        DrawnDesign design = DesignFile.read(Path.of(V1, "panel/design.json"));
        Table houses = Tables.read(Path.of(V1, "houses.csv"));
        Groups ids = houses.groups("id");
        write(
                "returns.csv",
                houses.select(design.ids().stream()
                        .map(id -> id.equals("H15828") ? "H15844" : id)
                        .mapToInt(ids::firstRowOf)
                        .toArray()));
        JsonObject summary = succeed("e", "estimate @returns.csv --y price --design " + V1 + "panel/design.json");

        Results results =
                EstimateResults.of(SurveyEstimator.of(Measure.mean("price")).estimate(table("returns.csv"), design));

        assertThat(results.summary())
                .containsEntry("substitutes", 1)
                .containsEntry("estimate", summary.get("estimate").getAsDouble());
        assertThat(Files.readString(folder.resolve("e/report.html")))
                .startsWith(results.html().replaceFirst("(?s)</footer>.*", ""));
    }

    /** These commands have other defaults or more columns now. */
    @ParameterizedTest
    @ValueSource(strings = {"planned", "estimated", "evaluated"})
    void aRunIsReplayedWithTheDefaultsOfItsOwnRelease(String name) throws IOException {
        assertThat(succeed("again", "replay " + V1 + name)
                        .getAsJsonObject("replay")
                        .get("same")
                        .getAsBoolean())
                .isTrue();
    }
}
