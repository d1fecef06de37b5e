package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.stream.ImageOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;

/** {@code make.py} made the files that are not made here. */
class RastersTest {
    static final Path GRIDS = Path.of("src/test/resources/grids");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {"big-endian", "bigtiff", "sparse", "long", "planes", "half", "alpha", "outer-mask", "inner-mask"
            })
    void everyLayoutGivesTheSameCells(String name) {
        Table table = Tables.read(GRIDS.resolve(name + ".tif"));

        assertThat(table.columns().get(0).numbers())
                .containsExactly(Vectors.of(18 * 16, k -> 37 * Math.floorDiv(k, 16) - 11 * (k % 16) + 300));
        assertThat(table.numbers("x")).containsExactly(Vectors.of(18 * 16, k -> 500_050 + 100 * (k % 16)));
        assertThat(table.numbers("y"))
                .containsExactly(Vectors.of(18 * 16, k -> 3_899_950 - 100 * Math.floorDiv(k, 16)));
        assertThat(table.notices()).hasSize(name.matches("alpha|.*mask") ? 1 : 0);
    }

    @Test
    void aVastEmptyRasterNeedsMemoryOnlyForItsValues() {
        assertThat(Read.lines(FormatsTest.FILES.resolve("vast.tif")))
                .containsExactly(
                        "value|x|y",
                        "1|90000.5|29999.5",
                        "2|90001.5|29999.5",
                        "3|90000.5|29998.5",
                        "4|90001.5|29998.5");
    }

    /** Java's own TIFF writer is the reference. The pictures are large enough to fill LZW's table several times. */
    @ParameterizedTest
    @CsvSource({"LZW, false", "LZW, true", "PackBits, false", "ZLib, true"})
    void randomPicturesAreReadWithTheNotesBesideThem(String compression, boolean tiled) throws IOException {
        int[] cells = new Random(1)
                .ints(150 * 130, 0, 1000)
                .map(value -> value < 500 ? 0 : value * 60)
                .toArray();
        BufferedImage picture = new BufferedImage(150, 130, BufferedImage.TYPE_USHORT_GRAY);
        picture.getRaster().setPixels(0, 0, 150, 130, cells);
        ImageWriter writer = ImageIO.getImageWritersByFormatName("tiff").next();
        ImageWriteParam settings = writer.getDefaultWriteParam();
        settings.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
        settings.setCompressionType(compression);
        if (tiled) {
            settings.setTilingMode(ImageWriteParam.MODE_EXPLICIT);
            settings.setTiling(128, 112, 0, 0);
        }
        Path file = folder.resolve("t.tif");
        try (ImageOutputStream out = ImageIO.createImageOutputStream(file.toFile())) {
            writer.setOutput(out);
            writer.write(null, new IIOImage(picture, null, null), settings);
        }
        Path notes = Files.writeString(folder.resolve("t.tif.aux.xml"), """
                <PAMDataset><SRS>EPSG:32639</SRS><GeoTransform>1000, 10, 0, 2000, 0, -10</GeoTransform>
                <PAMRasterBand band="1"><NoDataValue>0.0E+00</NoDataValue><Offset>3</Offset><Scale>0.5</Scale></PAMRasterBand></PAMDataset>""");
        int[] valid = IntStream.range(0, cells.length)
                .filter(cell -> cells[cell] != 0)
                .toArray();

        Table table = Tables.read(file);

        assertThat(table.numbers("value")).isEqualTo(Vectors.of(valid.length, k -> 3 + 0.5 * cells[valid[k]]));
        assertThat(table.numbers("x")).isEqualTo(Vectors.of(valid.length, k -> 1005 + 10 * (valid[k] % 150)));
        assertThat(Tables.companions(file, ReadOptions.detect())).containsExactly(notes);
    }
}
