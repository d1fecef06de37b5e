package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.quadrat.design.mapping.Outcome;

class OfficeFilesTest extends CommandLineCase {
    private static final String DICTIONARY =
            "[Dictionary]/[IdItems]/[Item]/Name=id/Start=1/Len=16/[Record]/Name=HOUSE/[Item]/Name=size/Start=17/Len=2";
    private static final String DATA = "123456789012345103/123456789012345204/123456789012345305";

    @Test
    void aSampleOfACsProFileGoesToStataWithItsIdentifiersWhole() throws IOException {
        write("census.dat", DATA);
        write("layout.dcf", DICTIONARY);
        refuse("draw @census.dat --n 3", "fixed-width", "--dictionary");
        refuse("draw @census.dat --dictionary @layuot.dcf --n 3", "There is no file", "layout.dcf");

        succeed("drawn", "draw @census.dat --dictionary @layout.dcf --n 3 --format dta");

        assertThat(table("drawn/sample.dta").column("id").identifiers())
                .containsExactly("1234567890123451", "1234567890123452", "1234567890123453");
        assertThat(table("drawn/sample.dta").numbers("weight")).containsOnly(1);
        write("layout.dcf", DICTIONARY + "/Decimal=1");
        refuse("replay @drawn", "layout.dcf has changed");
    }

    @Test
    void aDictionaryBesideItsDataMovesWithThem() throws IOException {
        write("census.dat", DATA);
        write("census.dcf", DICTIONARY);
        succeed("drawn", "draw @census.dat --n 2");
        Files.move(folder.resolve("census.dat"), folder.resolve("moved.dat"));
        Files.move(folder.resolve("census.dcf"), folder.resolve("moved.dcf"));

        Outcome replay = run("replay @drawn --input @census.dat=@moved.dat --out @again");

        assertThat(replay.status()).as(replay.err()).isZero();
    }

    @Test
    void snapGivesAUnitInAGapItsNearestArea() throws IOException {
        String square =
                "{'properties': {'name': '%s'}, 'geometry': {'type': 'Polygon', 'coordinates': [[[%s, 0], [%s, 0], [%3$s, 1], [%2$s, 1]]]}}";
        write(
                "areas.json",
                ("{'type': 'FeatureCollection', 'features': [" + square.formatted("west", 0, 1) + ","
                                + square.formatted("east", 1.0001, 2) + "]}")
                        .replace('\'', '"'));
        write("units.csv", "id,lon,lat/1,1.00008,0.5");
        refuse("frame @units.csv --areas @areas.json --snap 2", "--snap");

        succeed("snapped", "frame @units.csv --areas @areas.json --snap 3");

        assertThat(table("snapped/frame.csv").column("name").text(0)).isEqualTo("east");
    }
}
