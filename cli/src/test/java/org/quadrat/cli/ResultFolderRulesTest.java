package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.quadrat.io.internal.InputFiles;

class ResultFolderRulesTest extends CommandLineCase {
    @BeforeEach
    void drawOnce() throws IOException {
        write("frame.csv", "code,weight/01,70/02,80/03,90/04,60");
        succeed("out", "draw @frame.csv --n 2");
    }

    @Test
    void aDrawnSampleIsNotReplacedByAccident() throws IOException {
        String before = Files.readString(folder.resolve("out/sample.csv"));
        assertThat(run("draw @frame.csv --n 3 --out @out").err()).contains("--force");
        assertThat(run("draw @frame.csv --n 9 --out @out --force").status()).isEqualTo(2);
        assertThat(run("draw @out/sample.csv --n 1 --out @out --force").err()).contains("is an input");
        write("out/field-notes.txt", "mine");
        assertThat(run("draw @frame.csv --n 3 --out @out --force").err()).contains("field-notes.txt");
        assertThat(folder.resolve("out/sample.csv")).hasContent(before);

        Files.delete(folder.resolve("out/field-notes.txt"));
        assertThat(run("draw @frame.csv --n 3 --out @out --force").status()).isZero();
        assertThat(table("out/sample.csv").rowCount()).isEqualTo(3);
    }

    @Test
    void theRecordedSeedRepeatsTheDraw() throws IOException {
        JsonObject record = JsonParser.parseString(Files.readString(folder.resolve("out/run.json")))
                .getAsJsonObject();
        assertThat(record.getAsJsonObject("options").get("method").getAsString())
                .isEqualTo("srs");
        assertThat(record.getAsJsonArray("inputs")
                        .get(0)
                        .getAsJsonObject()
                        .get("sha256")
                        .getAsString())
                .isEqualTo(InputFiles.sha256(folder.resolve("frame.csv")));
        succeed("again", "draw @frame.csv --n 2 --seed " + record.get("seed"));
        assertThat(folder.resolve("again/design.json")).hasSameTextualContentAs(folder.resolve("out/design.json"));
    }

    @Test
    void anInputColumnWithAResultsNameIsKept() {
        assertThat(table("out/sample.csv").columnNames())
                .containsExactly("code", "weight_input", "inclusion_probability", "weight", "frame_row");
        assertThat(table("out/sample.csv").column("weight").numbers()).containsExactly(2, 2);
    }
}
