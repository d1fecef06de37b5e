package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.quadrat.results.stored.DesignFile;

/** A balanced first stage of twelve of Lucas County's enumeration areas, in format version 2. */
class StoredBalancedDesignTest extends CommandLineCase {
    private static final String STORED = "src/test/resources/stored/v2/balanced/";

    /** The standard error is the one that this version gave when the file was written. */
    @Test
    void keepsItsBalanceAndItsPlannedClusters() throws IOException {
        Path design = Path.of(STORED, "design.json");
        JsonObject summary = succeed("e", "estimate " + STORED + "sample.csv --y mean_year --design " + design);
        assertThat(summary.get("variance_method").getAsString()).isEqualTo("balanced");
        assertThat(summary.get("se").getAsDouble()).isCloseTo(3.745558865914493, withinPercentage(1e-8));
        assertThat(DesignFile.read(design).plannedClusters()).hasSize(12);

        DesignFile.write(DesignFile.read(design), folder.resolve("again.json"));
        assertThat(folder.resolve("again.json")).hasSameTextualContentAs(design);
    }
}
