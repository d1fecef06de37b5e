package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DbaseTest {
    @TempDir
    Path folder;

    /** Each field reads like "name C 10". The records hold a byte for each character, after their mark of deletion. */
    static byte[] table(int version, int language, List<String> fields, String... records) {
        int header = 33 + 32 * fields.size();
        ByteBuffer bytes = ByteBuffer.allocate(header + records.length * records[0].length())
                .order(ByteOrder.LITTLE_ENDIAN);
        bytes.put(new byte[] {(byte) version, 120, 1, 1})
                .putInt(records.length)
                .putShort((short) header)
                .putShort((short) records[0].length())
                .put(29, (byte) language);
        for (int k = 0; k < fields.size(); k++) {
            String[] parts = fields.get(k).split(" ", -1);
            int at = 32 + 32 * k;
            bytes.put(at, parts[0].getBytes(StandardCharsets.ISO_8859_1))
                    .put(at + 11, (byte) parts[1].charAt(0))
                    .putShort(at + 16, Short.parseShort(parts[2]))
                    .put(at + 18, (byte) (parts.length > 3 ? 2 : 0));
        }
        return bytes.position(header - 1)
                .put(("\r" + String.join("", records)).getBytes(StandardCharsets.ISO_8859_1))
                .array();
    }

    static byte[] foxPro() {
        return table(
                0x30,
                3,
                List.of("i I 4 null", "y Y 8", "t T 8", "note M 4", "_NullFlags 0 1"),
                " \7\0\0\0" + "\u0098:\0\0\0\0\0\0" + "Y\u0084%\0\u00e8\3\0\0" + "\0\0\0\0" + "\0",
                " " + "\0".repeat(24) + "\1");
    }

    private Path write(byte[] bytes) throws IOException {
        return Files.write(Files.createTempFile(folder, "t", ".dbf"), bytes);
    }

    @Test
    void aTableAloneKeepsItsTypesAndSkipsDeletedRecords() throws IOException {
        Path file = write(table(
                3,
                0,
                List.of("id N 20", "day D 8", "ok L 1", "long C 300"),
                " 1234567890123451.00020200321T" + "x".repeat(300),
                "*" + "1".repeat(329),
                " " + "*".repeat(20) + "00000000?" + " ".repeat(300)));

        assertThat(Read.lines(file))
                .containsExactly("id|day|ok|long", "1234567890123451|2020-03-21|1|" + "x".repeat(300), "|||");
        assertThat(Read.notices(file)).contains("1 record marked as deleted");
    }

    @Test
    void foxProsBinaryFieldsAreNumbersAndItsMemosAreReported() throws IOException {
        Path file = write(foxPro());

        assertThat(Read.lines(file)).containsExactly("i|y|t", "7|1.5|2019-08-17T00:00:01", "|0|");
        assertThat(Read.notices(file)).contains("memo or binary fields 'note'");
    }

    @ParameterizedTest
    @CsvSource({
        "38, IBM866, \u041C\u043E\u0441\u043A\u0432\u0430",
        "77, GBK, \u5317\u4EAC",
        "19, MS932, \u6771\u4EAC",
        "2, IBM850, K\u00F6ln",
        "87, windows-1252, Bogot\u00E1",
        "87, UTF-8, Bogot\u00E1",
        "0, windows-1252, Bogot\u00E1"
    })
    void theHeadersCodePageIsHeeded(int language, String encoding, String text) throws IOException {
        String stored = new String(text.getBytes(encoding), StandardCharsets.ISO_8859_1);

        assertThat(Read.lines(write(table(3, language, List.of("name C " + stored.length()), " " + stored))))
                .endsWith(text);
    }

    @Test
    void aZippedShapefileIsReadLikeALooseOne() throws IOException {
        Map<String, byte[]> parts = new HashMap<>();
        for (String ending : List.of("shp", "dbf", "prj", "cpg")) {
            parts.put(
                    "maps/areas." + ending.toUpperCase(Locale.ROOT),
                    Files.readAllBytes(FormatsTest.FILES.resolve("areas." + ending)));
            parts.put("__MACOSX/maps/._areas." + ending, new byte[4]);
        }
        FileContents zipped = Tables.read(Read.zip(folder.resolve("t.zip"), parts), ReadOptions.detect());

        assertThat(Read.lines(zipped.table())).isEqualTo(Read.lines(FormatsTest.FILES.resolve("areas.shp")));
        assertThat(zipped.crs().orElseThrow().epsg()).hasValue(32639);
        assertThat(zipped.notices()).isEmpty();
    }
}
