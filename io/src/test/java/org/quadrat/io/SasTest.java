package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;

class SasTest {
    @TempDir
    Path folder;

    /** Runs of every length, and stretches of the alphabet, which repeat at a distance. */
    static String text(Random random) {
        StringBuilder text = new StringBuilder();
        while (text.length() < SasFiles.TEXT_BYTES && random.nextInt(12) > 0) {
            text.append(
                    random.nextBoolean()
                            ? String.valueOf("9@ x".charAt(random.nextInt(4)))
                                    .repeat(1 + random.nextInt(random.nextInt(4) == 0 ? 400 : 20))
                            : "abcdefghijklmnopqrstuvwxyz".repeat(4).substring(random.nextInt(100)));
        }
        return text.substring(0, Math.min(text.length(), SasFiles.TEXT_BYTES)).stripTrailing();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "SASYZCRL", "SASYZCR2"})
    void everyLayoutGivesTheRowsThatAreNotDeleted(String compression) throws IOException {
        Random random = new Random(1);
        for (int layout = 0; layout < 12; layout++) {
            SasFiles files = new SasFiles(
                    layout % 2 == 0 ? 4 : 8,
                    layout % 4 < 2 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN,
                    compression);
            double[] numbers = Vectors.of(20, row -> row % 5 == 0 ? Double.NaN : 1e6 * random.nextGaussian());
            List<String> texts = Stream.generate(() -> text(random)).limit(20).toList();
            int deleted = List.of(-1, 2, 9).get(layout / 4);
            int[] kept = IntStream.range(0, 20).filter(row -> row != deleted).toArray();

            Table table = Tables.read(
                    Files.write(folder.resolve(layout + ".sas7bdat"), files.build(numbers, texts, deleted)));

            assertThat(table.column("v").numbersOrNaN()).containsExactly(Vectors.select(numbers, kept));
            assertThat(Read.lines(table.only("s")).subList(1, 1 + kept.length))
                    .isEqualTo(IntStream.of(kept).mapToObj(texts::get).toList());
            assertThat(table.notices()).hasSize(deleted < 0 ? 0 : 1);
        }
    }

    @Test
    void aLostPageIsNoticed() throws IOException {
        byte[] whole =
                new SasFiles(8, ByteOrder.LITTLE_ENDIAN, "").build(new double[20], Collections.nCopies(20, "x"), -1);
        Path file = Files.write(folder.resolve("t.sas7bdat"), Arrays.copyOf(whole, whole.length - 1));

        assertThatThrownBy(() -> Tables.read(file)).hasMessageContaining("claims 20 rows, and 18 were found");
    }
}
