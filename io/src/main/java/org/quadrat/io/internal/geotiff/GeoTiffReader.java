package org.quadrat.io.internal.geotiff;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import mil.nga.tiff.Rasters;
import mil.nga.tiff.TiffReader;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Limits;
import org.quadrat.io.internal.features.Features;

/** Reads a GeoTIFF as a frame: a row for each cell with a value, at its centre, by rows from the top left. */
public final class GeoTiffReader {
    private static final int USER_DEFINED = 32767;
    private static final Set<Integer> COMPRESSIONS = Set.of(1, 5, 8, 32946, 32773);

    private GeoTiffReader() {}

    public static FileContents read(Path file) throws IOException {
        TiffTags tags = new TiffTags(file);
        int bands = (int) tags.number(TiffTags.BANDS, 1);
        double cellCount = tags.number(TiffTags.WIDTH, 0) * tags.number(TiffTags.HEIGHT, 0);
        Limits.requirePlausible(
                file,
                Math.max(cellCount, tags.number(TiffTags.TILE_WIDTH, 0) * tags.number(TiffTags.TILE_HEIGHT, 0)),
                bands);
        Limits.requireRoom(file, 2.0 * Files.size(file) + cellCount * (24.0 * bands + 60));
        if (!COMPRESSIONS.contains((int) tags.number(TiffTags.COMPRESSION, 1))) {
            throw new InputException(file
                    + " uses a compression that cannot be read, such as ZSTD or JPEG. Save it with LZW or Deflate.");
        }
        double[] place = placement(file, tags);
        Rasters rasters;
        try {
            rasters = TiffReader.readTiff(file.toFile()).getFileDirectory().readRasters();
        } catch (RuntimeException unreadable) {
            throw InputFiles.damaged(file, String.valueOf(unreadable.getMessage()));
        }
        int width = rasters.getWidth();
        double noData = number(tags.text(TiffTags.NO_DATA));
        double[][] values = IntStream.range(0, bands)
                .mapToObj(band -> band(rasters, band, noData, tags))
                .toArray(double[][]::new);
        int[] valid = IntStream.range(0, values[0].length)
                .filter(cell -> Arrays.stream(values).anyMatch(band -> Double.isFinite(band[cell])))
                .toArray();
        if (valid.length == 0) {
            throw new InputException(file + " has no cell with a value.");
        }
        Table table = Table.ofRows(file.toString(), valid.length);
        for (int band = 0; band < bands; band++) {
            String name = item(tags, "DESCRIPTION", band).orElse(bands == 1 ? "value" : "band" + (band + 1));
            table = table.withGaps(
                    table.has(name) ? name + "_" + (band + 1) : name, Vectors.select(values[band], valid));
        }
        double centre = tags.geoKey(TiffTags.RASTER_TYPE) == 2 ? 0 : 0.5;
        IntFunction<double[]> axis = at -> Vectors.of(
                valid.length,
                k -> place[at] * (valid[k] % width + centre)
                        + place[at + 1] * (Math.floorDiv(valid[k], width) + centre)
                        + place[at + 2]);
        List<Notice> notices = new ArrayList<>();
        return Features.located(table, axis.apply(0), axis.apply(3), crs(file, tags, notices), notices);
    }

    /**
     * Returns the six coefficients a to f that place a cell on the map: x = a·column + b·row + c and y = d·column +
     * e·row + f.
     */
    private static double[] placement(Path file, TiffTags tags) {
        double[] matrix = tags.numbers(TiffTags.TRANSFORMATION);
        double[] scale = tags.numbers(TiffTags.PIXEL_SCALE);
        double[] tie = tags.numbers(TiffTags.TIE_POINT);
        if (matrix.length == 16) {
            return new double[] {matrix[0], matrix[1], matrix[3], matrix[4], matrix[5], matrix[7]};
        }
        if (scale.length < 2 || tie.length != 6) {
            throw new InputException(
                    file + " is a picture that does not say where its cells are. Save it as a GeoTIFF.");
        }
        return new double[] {scale[0], 0, tie[3] - tie[0] * scale[0], 0, -scale[1], tie[4] + tie[1] * scale[1]};
    }

    private static double[] band(Rasters rasters, int band, double noData, TiffTags tags) {
        double scale = item(tags, "SCALE", band).map(GeoTiffReader::number).orElse(1.0);
        double offset = item(tags, "OFFSET", band).map(GeoTiffReader::number).orElse(0.0);
        return Vectors.of(rasters.getWidth() * rasters.getHeight(), cell -> {
            Number sample = rasters.getPixelSample(band, cell % rasters.getWidth(), cell / rasters.getWidth());
            boolean single = sample instanceof Float;
            boolean missing = !Double.isFinite(sample.doubleValue())
                    || sample.doubleValue() == (single ? (double) (float) noData : noData)
                    // Some writers round a type's extreme value in the tag, as to -3.40282e+38.
                    || (Math.abs(noData) > 1e38 && Math.abs(sample.doubleValue() / noData - 1) < 1e-4);
            return missing
                    ? Double.NaN
                    : offset + scale * (single ? Double.parseDouble(sample.toString()) : sample.doubleValue());
        });
    }

    private static double number(String text) {
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException none) {
            return Double.NaN;
        }
    }

    /** What GDAL noted about a band. */
    private static Optional<String> item(TiffTags tags, String name, int band) {
        return Pattern.compile("<Item name=\"" + name + "\" sample=\"" + band + "\"[^>]*>([^<]+)<")
                .matcher(tags.text(TiffTags.GDAL_METADATA))
                .results()
                .findFirst()
                .map(match -> match.group(1));
    }

    private static Optional<Crs> crs(Path file, TiffTags tags, List<Notice> notices) {
        boolean degrees = tags.geoKey(TiffTags.MODEL_TYPE) == 2;
        int code = tags.geoKey(degrees ? TiffTags.GEOGRAPHIC_SYSTEM : TiffTags.PROJECTED_SYSTEM);
        if (code > 0 && code < USER_DEFINED) {
            return Optional.of(new Crs(code, "", degrees));
        }
        if (degrees || code == USER_DEFINED) {
            notices.add(Notice.warning(file + " has a coordinate system without an EPSG code. It is taken to be "
                    + (degrees ? "WGS 84." : "that of the other files.")));
        }
        return Optional.of(Crs.WGS84).filter(crs -> degrees);
    }
}
