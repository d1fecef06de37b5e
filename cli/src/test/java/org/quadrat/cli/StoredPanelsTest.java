package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.results.stored.DesignFile;

/**
 * Panels in format version 2, each in its second round after births and deaths. One is from a listing, with a substitute
 * that was kept; the other drew its own clusters from a sorted list, and has replaced one and gained two.
 */
class StoredPanelsTest extends CommandLineCase {
    private static final String V2 = "src/test/resources/stored/v2/";

    /** The standard error and the next round are those that format version 2 gave when it was written. */
    @ParameterizedTest
    @CsvSource({
        "listing, 3224.475897372091, H200 H202 H203 H208 H400 H606 H607 H802 H804 H809 N40 N60 N80",
        "updated-panel, 2740.7980236573294, H203 H205 H409 H700 H703 N20 N90 N91 N93 N101 N102 N103"
    })
    void aPanelGivesItsEstimatesAndItsNextRound(String name, double standardError, String next) throws IOException {
        Path design = Path.of(V2, name, "design.json");
        Table sample = Tables.read(Path.of(V2, name, "sample.csv"));
        JsonObject summary =
                succeed("e", "estimate " + V2 + name + "/sample.csv --y income --statistic total --design " + design);
        assertThat(summary.get("estimate").getAsDouble())
                .isCloseTo(Vectors.dot(sample.numbers("weight"), sample.numbers("income")), withinPercentage(1e-10));
        assertThat(summary.get("se").getAsDouble()).isCloseTo(standardError, withinPercentage(1e-8));

        succeed("next", "draw " + V2 + "homes.csv --previous " + design);
        assertThat(table("next/sample.csv").column("id").identifiers()).containsExactly(next.split(" "));

        DesignFile.write(DesignFile.read(design), folder.resolve("again.json"));
        assertThat(folder.resolve("again.json")).hasSameTextualContentAs(design);
    }

    @Test
    void aPanelIsInVersionOneUntilItsFrameChanges() throws IOException {
        String houses = "src/test/resources/stored/v1/houses.csv";
        Path first = Path.of("src/test/resources/stored/v1/panel/design.json");
        succeed("same", "draw " + houses + " --previous " + first);
        assertThat(Files.readString(folder.resolve("same/design.json"))).contains("\"format_version\": 1");

        Table all = Tables.read(Path.of(houses));
        List<String> staying =
                new ArrayList<>(table("same/sample.csv").column("id").identifiers());
        staying.retainAll(DesignFile.read(first).ids());
        String gone = staying.remove(0);
        write(
                "fewer.csv",
                all.select(IntStream.range(0, all.rowCount())
                        .filter(row -> !all.column("id").label(row).equals(gone))
                        .toArray()));
        succeed("changed", "draw @fewer.csv --previous " + first);
        assertThat(Files.readString(folder.resolve("changed/design.json"))).contains("\"format_version\": 2");
        assertThat(table("changed/sample.csv").column("id").identifiers()).containsAll(staying);
    }
}
