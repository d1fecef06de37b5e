package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.InputException;
import org.quadrat.core.space.Locations;
import org.quadrat.io.internal.Partitions;

/** A damaged file must give a table or a refusal: no other exception, no endless loop, and no exhausted heap. */
@org.junit.jupiter.api.Timeout(value = 300, threadMode = org.junit.jupiter.api.Timeout.ThreadMode.SEPARATE_THREAD)
class MutationFuzzTest {
    private static final int MUTANTS = 1200;
    private static final int[] AWKWARD = {
        0, 1, -1, 127, 128, 255, 65_535, Integer.MAX_VALUE, Integer.MIN_VALUE, 100_000_000
    };

    @TempDir
    Path folder;

    private static byte[] mutated(byte[] original, Random random) {
        byte[] bytes = random.nextInt(8) == 0
                ? Arrays.copyOf(original, 4 + random.nextInt(original.length - 3))
                : original.clone();
        for (int edit = random.nextInt(3); edit >= 0; edit--) {
            // Half the edits go to the start, where the structure is.
            int at = random.nextInt((random.nextBoolean() ? Math.min(400, bytes.length) : bytes.length) - 3);
            switch (random.nextInt(3)) {
                case 0 -> bytes[at] = (byte) random.nextInt(256);
                case 1 -> bytes[at] = bytes[random.nextInt(bytes.length)];
                default ->
                    ByteBuffer.wrap(bytes)
                            .order(ByteOrder.LITTLE_ENDIAN)
                            .putInt(at, AWKWARD[random.nextInt(AWKWARD.length)]);
            }
        }
        return bytes;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "stata10.dta",
                "stata14.dta",
                "spss-none.sav",
                "spss-byte.sav",
                "spss-zsav.sav",
                "areas.shp",
                "areas.dbf",
                "areas.prj",
                "areas.geojson",
                "rain.tif",
                "text.csv"
            })
    void aDamagedFileIsReadOrRefused(String name) throws IOException {
        for (Path file : Partitions.files(FormatsTest.FILES)) {
            Files.copy(file, folder.resolve(file.getFileName()));
        }
        Files.writeString(
                folder.resolve("text.csv"),
                "Title\nname;value\n\"a;\"\"b\";1,5\nc;\u06F2\n" + "d;1.000,25\n".repeat(5));
        byte[] original = Files.readAllBytes(folder.resolve(name));
        Path input = folder.resolve(name.replaceFirst("dbf|prj", "shp"));
        Random random = new Random(name.hashCode());
        int refused = 0;
        for (int mutant = 0; mutant < MUTANTS; mutant++) {
            // A new file each time, since the last one may still be mapped into memory.
            Files.delete(folder.resolve(name));
            Files.write(folder.resolve(name), mutated(original, random));
            try {
                FileContents dataset = Tables.read(input, ReadOptions.detect());
                assertThat(dataset.table().rowCount()).isPositive();
                if (name.endsWith("prj")) {
                    dataset.crs().ifPresent(crs -> crs.transform(Locations.from(dataset.table()), Crs.WGS84));
                }
            } catch (InputException refusal) {
                refused++;
            }
        }
        assertThat(refused).isBetween(1, MUTANTS - 1);
    }
}
