package org.quadrat.results.internal.replay;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AgreementTest {
    @TempDir
    Path folder;

    private void write(String name, String lines) throws IOException {
        Files.writeString(folder.resolve(name), lines.replace('/', '\n'));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "id,v/70000001,0.30000000001|true",
                "id,v/70000001,0.3001|false",
                "id,v/70000002,0.3|false",
                "id,v|false",
                "id,v,added/70000001,0.3,x|true",
                "id,v,added/70000001,0.4,x|false",
                "id,v,added/70000001,0.3,x/1,1,y|false",
                "id,v/70000001,0.3/1,1|false"
            })
    void onlyTheLastDigitsOfDecimalsMayDiffer(String lines, boolean agree) throws IOException {
        write("a.csv", "id,v/70000001,0.3");
        write("b.csv", lines);
        assertThat(Agreement.ofFiles(folder.resolve("a.csv"), folder.resolve("b.csv")) != Agreement.DIFFERENT)
                .isEqualTo(agree);
    }

    @Test
    void aSummaryMayGainEntriesButNotLoseOrChangeThem() {
        String recorded = "{'n': 3, 'parts': [{'se': 0.25}]}";
        assertThat(Agreement.ofFigures(recorded, "{'new': 1, 'parts': [{'se': 0.25, 'cv': 2}], 'n': 3}"))
                .isEqualTo(Agreement.SAME);
        assertThat(Agreement.ofFigures(recorded, "{'n': 3, 'parts': [{'se': 0.2500000001}]}"))
                .isEqualTo(Agreement.TO_ROUNDING);
        assertThat(Agreement.ofFigures(recorded, "{'n': 3, 'parts': [{}]}")).isEqualTo(Agreement.DIFFERENT);
        assertThat(Agreement.ofFigures(recorded, "{'n': 3, 'parts': [{'se': 0.25}, {'se': 1}]}"))
                .isEqualTo(Agreement.DIFFERENT);
    }
}
