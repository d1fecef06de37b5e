package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.InputException;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.Partitions;

/** A damaged file must give a table or a refusal: no other exception, no endless loop, and no exhausted heap. */
@org.junit.jupiter.api.Timeout(value = 300, threadMode = org.junit.jupiter.api.Timeout.ThreadMode.SEPARATE_THREAD)
class MutationFuzzTest {
    /** For a longer search: {@code -Dfuzz.times=15 -Dfuzz.seed=1}. */
    private static final int TIMES = Integer.getInteger("fuzz.times", 1);

    private static final int SEED = Integer.getInteger("fuzz.seed", 0);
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
            // Formats that are made of pages are mostly zeros, which say nothing.
            for (int tries = 0; tries < 20 && ByteBuffer.wrap(bytes).getInt(at) == 0; tries++) {
                at = random.nextInt(bytes.length - 3);
            }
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

    /** Makes the sound file, with those that are read along with it, and returns the one that is named for reading. */
    private Path prepare(String name) throws IOException {
        for (Path source : List.of(FormatsTest.FILES, RastersTest.GRIDS)) {
            for (Path file : Partitions.files(source)) {
                Files.copy(file, folder.resolve(file.getFileName()));
            }
        }
        Path file = folder.resolve(name);
        Table table = Table.ofRows("t", 2).with("code", List.of("007", "x")).with("v", new double[] {1.5, 2});
        Random random = new Random(1);
        switch (name.replaceFirst(".*\\.(SASYZCR.|xlsx?)", "$1")) {
            case "text.csv" ->
                Files.writeString(
                        file,
                        "Title\nname;value\n;kg\n\"a;\"\"b\";1,5\nc;\u06F2\n" + "d;1.000,25\n".repeat(5)
                                + "Source: x\n");
            case "xlsx", "xls" ->
                Workbooks.write(
                        file,
                        "Title/id,money,/,in,out/1~000,2,43911~d-mmm-yy/,x,0.5~h:mm//Source: x",
                        "B2:C2",
                        "A4:A5");
            case "t.parquet" -> Tables.writeParquet(table, file);
            case "t.gpkg" ->
                Tables.writeGeoPackage(
                        table,
                        Shapes.of(
                                Tables.read(folder.resolve("areas.shp"), ReadOptions.detect())
                                        .areas()
                                        .orElseThrow(),
                                Optional.of(Crs.parse("EPSG:32639"))),
                        file);
            case "fox.dbf" -> Files.write(file, DbaseTest.foxPro());
            case "SASYZCRL", "SASYZCR2" ->
                Files.write(
                        file,
                        new SasFiles(8, ByteOrder.BIG_ENDIAN, name.substring(2))
                                .build(
                                        new double[8],
                                        Stream.generate(() -> SasTest.text(random))
                                                .limit(8)
                                                .toList(),
                                        1));
            case "old.dcf", "new.dcf", "old.dat" -> {
                Files.writeString(
                        folder.resolve(name.replace("dat", "dcf")),
                        name.startsWith("old") ? CsProTest.OLD_DICTIONARY : CsProTest.NEW_DICTIONARY);
                return Files.writeString(folder.resolve(name.replace("dcf", "dat")), CsProTest.DATA);
            }
            case "areas.zip" ->
                Read.zip(
                        file,
                        Map.of(
                                "a.shp",
                                Files.readAllBytes(folder.resolve("areas.shp")),
                                "a.dbf",
                                Files.readAllBytes(folder.resolve("areas.dbf")),
                                "a.cpg",
                                Files.readAllBytes(folder.resolve("areas.cpg"))));
            case "rain.tif.aux.xml" ->
                Files.writeString(
                        file,
                        "<PAMDataset><GeoTransform>0,1,0,9,0,-1</GeoTransform><PAMRasterBand band='1'><NoDataValue>3</NoDataValue><Scale>2</Scale></PAMRasterBand></PAMDataset>");
            default -> {}
        }
        return folder.resolve(name.replaceFirst("areas.(dbf|prj)", "areas.shp").replaceFirst("\\.(msk|aux.xml)", ""));
    }

    /** A change to the archive itself would only fail its checksum, so this one changes a part inside. */
    private static void mutateInside(Path file, Map<String, byte[]> sound, Random random) throws IOException {
        Map<String, byte[]> parts = new TreeMap<>(sound);
        List<String> names =
                parts.keySet().stream().filter(name -> name.startsWith("xl/")).toList();
        parts.computeIfPresent(names.get(random.nextInt(names.size())), (name, xml) -> {
            // Most random bytes only make the XML malformed, so half the changes are to a value.
            String text = new String(xml, StandardCharsets.UTF_8);
            List<MatchResult> values = Pattern.compile("(?<==\")[^\"]*|(?<=>)[^<]+")
                    .matcher(text)
                    .results()
                    .toList();
            MatchResult value = values.get(random.nextInt(values.size()));
            String other = random.nextBoolean()
                    ? "" + AWKWARD[random.nextInt(AWKWARD.length)]
                    : values.get(random.nextInt(values.size())).group();
            return random.nextBoolean()
                    ? mutated(xml, random)
                    : (text.substring(0, value.start()) + other + text.substring(value.end()))
                            .getBytes(StandardCharsets.UTF_8);
        });
        Read.zip(file, parts);
    }

    @ParameterizedTest
    @CsvSource({
        "stata10.dta, 1200",
        "stata14.dta, 1200",
        "stata110.dta, 300",
        "typed.dta, 300",
        "spss-none.sav, 1200",
        "spss-byte.sav, 1200",
        "spss-zsav.sav, 1200",
        "typed.sav, 300",
        "long-missing.sav, 300",
        "typed.sas7bdat, 500",
        "t.SASYZCRL, 300",
        "t.SASYZCR2, 300",
        "typed5.xpt, 300",
        "typed8.xpt, 300",
        "areas.shp, 1200",
        "areas.dbf, 1200",
        "areas.prj, 1200",
        "areas.zip, 200",
        "fox.dbf, 300",
        "areas.geojson, 1200",
        "rain.tif, 1200",
        "rain.tif.aux.xml, 200",
        "big-endian.tif, 200",
        "long.tif, 200",
        "sparse.tif, 200",
        "planes.tif, 200",
        "inner-mask.tif, 200",
        "outer-mask.tif.msk, 200",
        "text.csv, 1200",
        "old.dcf, 300",
        "new.dcf, 300",
        "old.dat, 200",
        "t.xlsx, 100",
        "inside.xlsx, 300",
        "t.xls, 300",
        "t.gpkg, 150",
        "t.parquet, 50"
    })
    @Tag("simulation")
    void aDamagedFileIsReadOrRefused(String name, int mutants) throws IOException {
        Path input = prepare(name);
        Path file = folder.resolve(name);
        byte[] original = Files.readAllBytes(file);
        Map<String, byte[]> parts = name.startsWith("inside") ? Read.unzip(file) : Map.of();
        Random random = new Random(name.hashCode() + (long) SEED);
        int refused = 0;
        for (int mutant = 0; mutant < TIMES * mutants; mutant++) {
            // A new file each time, since the last one may still be mapped into memory.
            Files.delete(file);
            if (parts.isEmpty()) {
                Files.write(file, mutated(original, random));
            } else {
                mutateInside(file, parts, random);
            }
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
        assertThat(refused).isBetween(1, TIMES * mutants - 1);
    }
}
