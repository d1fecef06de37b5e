package org.quadrat.io.internal.geotiff;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Grid;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Longitudes;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;

/** Writes an uncompressed GeoTIFF of doubles, with NaN in cells that have no unit. */
public final class GeoTiffWriter {
    private record Entry(int type, int count, byte[] bytes) {}

    private final Map<Integer, Entry> entries = new TreeMap<>();

    private GeoTiffWriter() {}

    public static void write(Table bands, Locations cells, Optional<Crs> crs, Path file) throws IOException {
        Grid grid = Grid.detect(cells)
                .orElseThrow(() -> new InputException(
                        "A GeoTIFF needs the cells of a regular grid, and these places are scattered. Write a GeoPackage instead.",
                        "format"));
        double[] x = Longitudes.eastings(cells);
        double west = Vectors.min(x);
        double north = Vectors.max(Vectors.of(cells.size(), cells::y));
        int[] column = IntStream.range(0, cells.size())
                .map(unit -> (int) Math.round((x[unit] - west) / grid.cellWidth()))
                .toArray();
        int[] row = IntStream.range(0, cells.size())
                .map(unit -> (int) Math.round((north - cells.y(unit)) / grid.cellHeight()))
                .toArray();
        int width = Arrays.stream(column).max().orElseThrow() + 1;
        int height = Arrays.stream(row).max().orElseThrow() + 1;
        int count = bands.columns().size();
        if (8.0 * width * height * count > Integer.MAX_VALUE - 1e6) {
            throw new InputException("This grid is too large for a classic TIFF. Write Parquet instead.", "format");
        }
        ByteBuffer pixels = ByteBuffer.allocate(8 * width * height * count);
        while (pixels.hasRemaining()) {
            pixels.putDouble(Double.NaN);
        }
        for (int band = 0; band < count; band++) {
            double[] values = bands.columns().get(band).numbersOrNaN();
            for (int unit = 0; unit < values.length; unit++) {
                pixels.putDouble(8 * ((row[unit] * width + column[unit]) * count + band), values[unit]);
            }
        }
        GeoTiffWriter tiff = new GeoTiffWriter();
        tiff.describeImage(width, height, bands.columnNames(), pixels.capacity());
        tiff.doubles(TiffTags.PIXEL_SCALE, grid.cellWidth(), grid.cellHeight(), 0);
        tiff.doubles(TiffTags.TIE_POINT, 0, 0, 0, west - grid.cellWidth() / 2, north + grid.cellHeight() / 2, 0);
        int code = crs.map(system -> system.epsg().orElse(0)).orElse(cells.isGeographic() ? 4326 : 0);
        if (code > 0) {
            tiff.shorts(
                    TiffTags.GEO_KEYS,
                    1,
                    1,
                    0,
                    3,
                    TiffTags.MODEL_TYPE,
                    0,
                    1,
                    cells.isGeographic() ? 2 : 1,
                    TiffTags.RASTER_TYPE,
                    0,
                    1,
                    1,
                    cells.isGeographic() ? TiffTags.GEOGRAPHIC_SYSTEM : TiffTags.PROJECTED_SYSTEM,
                    0,
                    1,
                    code);
        }
        try (OutputStream out = Files.newOutputStream(file)) {
            out.write(ByteBuffer.allocate(8)
                    .putShort((short) 0x4d4d)
                    .putShort((short) 42)
                    .putInt(8 + pixels.capacity())
                    .array());
            out.write(pixels.array());
            out.write(tiff.directory(8 + pixels.capacity()));
        }
    }

    /** One strip of interleaved floating-point bands, straight after the header. */
    private void describeImage(int width, int height, List<String> names, int bytes) {
        IntFunction<int[]> eachBand =
                value -> names.stream().mapToInt(name -> value).toArray();
        Map.of(
                        TiffTags.WIDTH,
                        width,
                        TiffTags.HEIGHT,
                        height,
                        TiffTags.STRIP_OFFSETS,
                        8,
                        TiffTags.ROWS_A_STRIP,
                        height,
                        TiffTags.STRIP_BYTES,
                        bytes)
                .forEach((tag, value) -> entries.put(
                        tag,
                        new Entry(
                                TiffTags.LONG,
                                1,
                                ByteBuffer.allocate(4).putInt(value).array())));
        Map.of(
                        TiffTags.COMPRESSION,
                        1,
                        TiffTags.COLOUR_MODEL, /* black is zero */
                        1,
                        TiffTags.BANDS,
                        names.size(),
                        TiffTags.PLANES, /* interleaved */
                        1)
                .forEach((tag, value) -> shorts(tag, value));
        shorts(TiffTags.BITS, eachBand.apply(64));
        shorts(TiffTags.SAMPLE_FORMAT, eachBand.apply(/* floating point */ 3));
        if (names.size() > 1) {
            shorts(TiffTags.EXTRA_SAMPLES, new int[names.size() - 1]);
        }
        text(TiffTags.NO_DATA, "nan");
        text(
                TiffTags.GDAL_METADATA,
                IntStream.range(0, names.size())
                        .mapToObj(band -> "<Item name=\"DESCRIPTION\" sample=\"" + band + "\" role=\"description\">"
                                + names.get(band).replaceAll("[<>&]", "_") + "</Item>")
                        .collect(Collectors.joining("", "<GDALMetadata>", "</GDALMetadata>")));
    }

    private void shorts(int tag, int... values) {
        ByteBuffer bytes = ByteBuffer.allocate(2 * values.length);
        Arrays.stream(values).forEach(value -> bytes.putShort((short) value));
        entries.put(tag, new Entry(TiffTags.SHORT, values.length, bytes.array()));
    }

    private void doubles(int tag, double... values) {
        ByteBuffer bytes = ByteBuffer.allocate(8 * values.length);
        bytes.asDoubleBuffer().put(values);
        entries.put(tag, new Entry(TiffTags.DOUBLE, values.length, bytes.array()));
    }

    private void text(int tag, String value) {
        byte[] bytes = (value + "\0").getBytes(StandardCharsets.UTF_8);
        entries.put(tag, new Entry(TiffTags.TEXT, bytes.length, bytes));
    }

    /** Values of over four bytes follow the entries, each at an even offset. */
    private byte[] directory(int start) {
        int extra = 2 + 12 * entries.size() + 4;
        ByteBuffer out = ByteBuffer.allocate(extra
                        + entries.values().stream()
                                .mapToInt(entry -> entry.bytes.length + 1)
                                .sum())
                .putShort((short) entries.size());
        for (Map.Entry<Integer, Entry> tag : entries.entrySet()) {
            Entry entry = tag.getValue();
            out.putShort(tag.getKey().shortValue()).putShort((short) entry.type).putInt(entry.count);
            if (entry.bytes.length <= 4) {
                out.put(Arrays.copyOf(entry.bytes, 4));
            } else {
                out.putInt(start + extra).put(extra, entry.bytes);
                extra += (entry.bytes.length + 1) / 2 * 2;
            }
        }
        return out.array();
    }
}
