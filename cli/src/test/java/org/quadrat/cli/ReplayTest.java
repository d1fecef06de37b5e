package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.quadrat.design.mapping.Outcome;

class ReplayTest extends CommandLineCase {
    @BeforeEach
    void draw() throws IOException {
        write("frame.csv", lucas("frame.csv", 100));
        write("sizes.csv", "stratum,n/all,9");
        succeed("first", "draw --n=20 @frame.csv --threads 1 --size area");
    }

    private void edit(String name, String from, String to) throws IOException {
        String text = Files.readString(folder.resolve(name));
        assertThat(text).containsPattern(from);
        Files.writeString(folder.resolve(name), text.replaceFirst(from, to));
    }

    @Test
    void aRunWithAChosenSeedGivesTheSameSampleAndSoDoesItsReplay() throws IOException {
        assertThat(succeed("second", "replay @first/run.json")
                        .getAsJsonObject("replay")
                        .get("same")
                        .getAsBoolean())
                .isTrue();
        assertThat(run("replay @second --out @third").out())
                .contains("the results are the same.", "The sample has the same units");
        assertThat(folder.resolve("third/sample.csv")).hasSameBinaryContentAs(folder.resolve("first/sample.csv"));
    }

    @Test
    void aChangedOrMissingInputIsNamedAndAMovedOneCanBePointedTo() throws IOException {
        Files.copy(folder.resolve("frame.csv"), folder.resolve("kept.csv"));
        edit("frame.csv", "H0", "X0");
        refuse("replay @first", "frame.csv has changed", "--input");
        succeed("second", "replay @first --input @frame.csv=@kept.csv");
        refuse("replay @first --input other.csv=@kept.csv", "does not read OLD=NEW");
        Files.delete(folder.resolve("frame.csv"));
        refuse("replay @first", "frame.csv is missing");
    }

    @Test
    void anEditedSampleAndAnEditedSeedAreBothExposed() throws IOException {
        edit("first/sample.csv", "H\\d", "X1");
        assertThat(succeed("second", "replay @first").get("warnings").toString())
                .contains("'sample.csv' has been changed since");
        edit("first/run.json", "\n  \"seed\": \\d+", "\n  \"seed\": -5");
        Outcome outcome = run("replay @first --out @third");
        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.out()).contains("NOT THOSE RECORDED", "'sample.csv'", "OTHER UNITS");
    }

    @Test
    void theCheckedRunIsNeverReplacedAndOtherFilesAreRefused() throws IOException {
        assertThat(run("replay @first --out @first --force").err()).contains("must not replace");
        refuse("replay @first/design.json", "not a quadrat-run file");
        refuse("replay @frame.csv", "not JSON");
        edit("first/run.json", "\"command\": \"draw\"", "\"command\": \"replay\"");
        refuse("replay @first", "damaged");
    }

    @Test
    void aCensusFolderThatGainedAPartIsRefused() throws IOException {
        succeed("s", "simulate --grid 20 --seed 1");
        Files.move(
                folder.resolve("s/frame.csv"),
                Files.createDirectory(folder.resolve("census")).resolve("a.csv"));
        succeed(
                "p",
                "smallarea poverty @s/prior.csv --census @census/ --area cluster --formula log(rent)~1 --poverty-line 4e6 --bootstrap 3");
        Files.move(folder.resolve("census"), folder.resolve("moved"));
        succeed("again", "replay @p --input @census=@moved");
        Files.copy(folder.resolve("moved/a.csv"), folder.resolve("moved/b.csv"));
        refuse("replay @p --input @census/=@moved", "b.csv was not an input");
    }

    @Test
    void aRunWithoutTablesIsComparedByItsSummary() throws IOException {
        succeed("m", "moran @frame.csv --formula area~1 --neighbours knn:4");
        edit("m/run.json", "(\"i\": .*,)\\s*(\"expected\": .*,)", "$2 $1");
        succeed("again", "replay @m");
        edit("m/run.json", "\"i\": 0\\.", "\"i\": 1.");
        assertThat(run("replay @m --out @other").out()).contains("NOT THOSE RECORDED", "'summary.json'");
    }

    @Test
    void anEditedReportAndADeletedTableAreReported() throws IOException {
        edit("first/report.html", "Drew", "Chose");
        Files.delete(folder.resolve("first/sample.csv"));
        Outcome outcome = run("replay @first --out @second");
        assertThat(outcome.out()).contains("HAVE BEEN EDITED: 'report.html'", "The inputs checked were");
        assertThat(outcome.err()).contains("'sample.csv' is not beside the record");
    }

    @Test
    void inputsAreFoundThroughALinkedFolderAndAColumnIsNoPath() throws IOException {
        write("block", lucas("frame.csv", 5));
        succeed("h", "draw @block --method heis --cluster block --n 12");
        // As if the run had been started in the scratch folder.
        Path record = folder.resolve("h/run.json");
        Files.writeString(
                record,
                Files.readString(record)
                        .replace(folder + "/", "")
                        .replaceFirst("\"started_in\": .*", "\"started_in\": \"..\","));
        Files.createSymbolicLink(
                Files.createDirectory(folder.resolve("elsewhere")).resolve("link"), folder.resolve("h"));
        succeed("again", "replay @elsewhere/link");
    }
}
