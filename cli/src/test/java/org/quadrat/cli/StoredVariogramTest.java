package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.results.stored.VariogramFile;

/** Version 2 of {@code variogram.json}, which only nested models and those with measurement error need. */
class StoredVariogramTest extends CommandLineCase {
    private static final String STORED = "src/test/resources/stored/v2/variogram.json";
    private static final String FORMULA = " --formula 'log(price) ~ log(area)'";

    @Test
    void opensVersion2() throws IOException {
        VariogramModel model = VariogramModel.spherical(0.06639240947075316, 0.02615656064923278, 602.500168450318)
                .plus(VariogramModel.spherical(0, 0.33329086240219663, 8367.9991138027))
                .withMeasurementError(0.02);
        assertThat(VariogramFile.read(Path.of(STORED)).model()).isEqualTo(model);
        write("prior.csv", lucas("prior.csv", 20));
        JsonObject summary = succeed("k", "krige @prior.csv --cross-validate --variogram " + STORED + FORMULA)
                .getAsJsonObject("variogram");
        assertThat(summary.get("family").getAsString()).isEqualTo("spherical+spherical");
        assertThat(summary.get("psill").getAsDouble()).isEqualTo(model.psill());
        assertThat(summary.get("scale").isJsonNull()).isTrue();
        assertThat(summary.getAsJsonArray("structures")).hasSize(2);
    }

    @Test
    void writesTheOldestVersionThatHoldsTheModel() throws IOException {
        write("prior.csv", lucas("prior.csv", 25));
        String command = "variogram @prior.csv --family exponential" + FORMULA;
        assertThat(succeed("plain", command + " --nested").get("warnings").toString())
                .contains("do not support a second");
        assertThat(Files.readString(folder.resolve("plain/variogram.json"))).contains("\"format_version\": 1");
        succeed("error", command + " --measurement-error all");
        assertThat(Files.readString(folder.resolve("error/variogram.json"))).contains("\"format_version\": 2");
        VariogramModel plain =
                VariogramFile.read(folder.resolve("plain/variogram.json")).model();
        assertThat(VariogramFile.read(folder.resolve("error/variogram.json")).model())
                .isEqualTo(plain.withMeasurementError(plain.nugget()));
    }
}
