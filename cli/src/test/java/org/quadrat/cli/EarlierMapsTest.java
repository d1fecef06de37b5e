package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.simulation.SimulatedFrame;
import org.quadrat.design.simulation.Simulator;

class EarlierMapsTest extends CommandLineCase {
    private static final String FILES = "design @frame.csv --prior @prior.csv --seed 1 ";
    private static final String DESIGN = FILES + "--formula log(rent)~log(area) --family exponential ";

    @BeforeEach
    void makeATown() throws IOException {
        SimulatedFrame town = Simulator.onGrid(30, 30, 1).simulate(RandomStreams.of(1));
        Table frame = town.frame();
        write(
                "frame.csv",
                frame.with(
                        "gappy",
                        IntStream.range(0, frame.rowCount())
                                .mapToObj(row -> row % 50 == 0
                                        ? ""
                                        : frame.column("area").text(row))
                                .toList()));
        write("prior.csv", town.prior().with("gappy", town.prior().numbers("area")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--formula log(rent)~log(area) --family exponential --trend linear | --n 60 --by district",
                "--formula rent~gappy --variogram exponential(nugget=1,psill=2,scale=3) --trend forest | --n 60 --selection balanced",
                "--formula log(rent)~log(area) --formula income~area --family gaussian --cluster cluster | --cv 0.1 --by district"
            })
    void anotherVariantIsWhatItWouldBeWithNewMaps(String model, String variant) throws IOException {
        succeed("first", FILES + model + " --n 120");
        JsonObject fresh = succeed("fresh", FILES + model + " " + variant);
        JsonObject quick = succeed("quick", FILES + model + " " + variant + " --maps @first");
        assertThat(quick.remove("approximations").toString()).contains("The maps are those of");
        fresh.remove("approximations");
        assertThat(quick).isEqualTo(fresh);
        for (String file : List.of("frame.csv", "sample.csv", "design.json", "maps.bin")) {
            assertThat(folder.resolve("quick/" + file)).hasSameBinaryContentAs(folder.resolve("fresh/" + file));
        }
        assertThat(run("replay @quick/run.json --out @again").out()).contains("the results are the same");
    }

    @Test
    void mapsOfAnythingElseAreRefused() throws IOException {
        succeed("first", DESIGN + "--n 120");
        String maps = " --n 60 --maps @first";
        refuse(FILES + "--formula rent~area --family exponential" + maps, "has no map for 'rent ~ area'", "--maps");
        refuse(DESIGN + "--trend linear" + maps, "other options");
        refuse(DESIGN + "--prior-weight area" + maps, "another last round");
        refuse(DESIGN + "--where area>60" + maps, "another frame");
        refuse(DESIGN + "--n 60 --maps @nowhere", "has no maps.bin");
        Table frame = table("frame.csv");
        double[] areas = frame.numbers("area");
        areas[7]++;
        write("frame.csv", frame.without(column -> column.name().equals("area")).with("area", areas));
        refuse(DESIGN + maps, "another frame");
        byte[] bytes = Files.readAllBytes(folder.resolve("first/maps.bin"));
        bytes[bytes.length / 2]++;
        Files.write(folder.resolve("first/maps.bin"), bytes);
        refuse(DESIGN + maps, "is damaged");
    }
}
