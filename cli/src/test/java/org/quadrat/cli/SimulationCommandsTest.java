package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.quadrat.io.internal.ResultFolder;

class SimulationCommandsTest extends CommandLineCase {
    private static final String EVALUATE =
            "evaluate @s/frame.csv --truth income --n 60 --prior @s/prior.csv --family exponential --replicates 30 --seed 1";

    @Test
    void aSimulatedFrameCanBeEvaluatedOnAnotherVariable() throws IOException {
        succeed("s", "simulate --units 900 --towns 3 --seed 1");
        JsonObject summary = succeed("e", EVALUATE + " --formula 'log(rent) ~ log(area)' --cluster cluster");
        assertThat(summary.getAsJsonObject("relative_efficiency").keySet())
                .hasSize(12)
                .contains("conventional");
        assertThat(summary.getAsJsonObject("relative_efficiency").get("ospats").getAsDouble())
                .isGreaterThan(1.1);
        assertThat(summary.get("warnings").toString()).contains("225 frame units");

        refuse(EVALUATE + " --formula 'log(rent) ~ log(income + 1)'", "cannot know the true values");
        refuse("evaluate @s/frame.csv --truth rent --pred rent --n 60 --designs ospats", "not the truth itself");
        refuse("evaluate @s/frame.csv --truth rent --n 64 --designs heis --cluster cluster", "Use 66");

        succeed("again", "simulate --grid 12x9 --variogram @e/variogram.json --seed 1");
        assertThat(table("again/frame.csv").rowCount()).isEqualTo(108);
        refuse("simulate --grid 20 --moran 0.5 --neighbours inverse-distance", "cannot be reached");
    }

    @Test
    void aStudyIsTheSameForOneAndTwoThreadsAndNamesWhatItCannotReach() throws IOException {
        String study =
                "study --grids 10,14 --moran 0.12,0.4 --neighbours inverse-distance --frames 4 --replicates 10 --seed 5 --threads ";
        assertThat(succeed("one", study + 1).get("unreachable").getAsInt()).isEqualTo(2);
        succeed("two", study + 2);
        assertThat(folder.resolve("two/efficiency.csv")).hasSameBinaryContentAs(folder.resolve("one/efficiency.csv"));
        assertThat(ResultFolder.namesIn(folder)).containsExactly("one", "two");
    }
}
