package org.quadrat.io.internal.geotiff;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.crs.WellKnownText;
import org.quadrat.io.internal.features.Features;

/** Reads a GeoTIFF as a frame: a row for each cell with a value, at its centre, by rows from the top left. */
public final class GeoTiffReader {
    private static final int USER_DEFINED = 32767;
    private static final int TIED_TO_CENTRES = 2;
    /** An image's type has a bit for a reduced copy, and one for a mask. */
    private static final int REDUCED = 1;

    private static final int MASK = 4;

    private GeoTiffReader() {}

    /** The files beside a raster that bear on how it is read. */
    public static List<Path> companions(Path file) throws IOException {
        Optional<Path> notes =
                RasterNotes.beside(file).isEmpty() ? Optional.empty() : InputFiles.sidecar(file, "aux.xml");
        return Stream.concat(notes.stream(), InputFiles.sidecar(file, "msk").stream())
                .toList();
    }

    public static FileContents read(Path file) throws IOException {
        try (TiffFile tiff = new TiffFile(file)) {
            List<TiffTags> images = tiff.images();
            Optional<TiffTags> inner =
                    images.stream().skip(1).filter(tags -> kind(tags) == MASK).findFirst();
            Optional<Path> outer = InputFiles.sidecar(file, "msk").filter(mask -> inner.isEmpty());
            if (outer.isEmpty()) {
                return read(tiff, images, inner.map(tiff::open));
            }
            try (TiffFile mask = new TiffFile(outer.get())) {
                return read(tiff, images, Optional.of(mask.open(mask.images().get(0))));
            }
        }
    }

    private static int kind(TiffTags tags) {
        return tags.number(TiffTags.SUBFILE_TYPE, 0) & (REDUCED | MASK);
    }

    private static FileContents read(TiffFile tiff, List<TiffTags> images, Optional<TiffImage> mask)
            throws IOException {
        Path file = tiff.path;
        TiffTags tags = images.get(0);
        RasterNotes notes = new RasterNotes(file, tags);
        double[] place = placement(file, tags, notes);
        TiffImage image = tiff.open(tags);
        tiff.require(
                mask.isEmpty() || (mask.get().width == image.width && mask.get().height == image.height),
                "its mask has another size");
        RasterCells cells = new RasterCells(image, mask, alphaBand(tags, image.bands), notes);
        long[] valid = cells.read(file);
        if (valid.length == 0) {
            throw new InputException(file + " has no cell with a value.");
        }
        Table table = bands(file, cells, valid.length, image.bands, notes);
        List<Notice> notices = new ArrayList<>();
        if (cells.hidesAny()) {
            notices.add(Notice.approximation(file + ": the cells that its mask or alpha band hides were left out."));
        }
        long pages = images.stream().filter(each -> kind(each) == 0).count();
        if (pages > 1) {
            notices.add(Notice.warning(file + " holds " + pages + " images. The first was read."));
        }
        IntFunction<double[]> axis = at -> Vectors.of(
                valid.length,
                k -> place[at] * ((double) (valid[k] % image.width) + 0.5)
                        + place[at + 1] * ((double) Math.floorDiv(valid[k], image.width) + 0.5)
                        + place[at + 2]);
        Optional<Crs> crs = notes.get(RasterNotes.SYSTEM, RasterNotes.WHOLE)
                .filter(system -> !WellKnownText.isLocal(system))
                .map(Crs::parse)
                .or(() -> crs(file, tags, notices));
        return Features.located(table, axis.apply(0), axis.apply(3), crs, notices);
    }

    private static Table bands(Path file, RasterCells cells, int rows, int bands, RasterNotes notes) {
        Table table = Table.ofRows(file.toString(), rows);
        for (int band = 0; band < bands; band++) {
            String name = notes.get(RasterNotes.DESCRIPTION, band).orElse(bands == 1 ? "value" : "band" + (band + 1));
            table = cells.addBand(
                    table,
                    table.has(name) ? name + "_" + (band + 1) : name,
                    band,
                    factor(file, notes, RasterNotes.SCALE, band, 1),
                    factor(file, notes, RasterNotes.OFFSET, band, 0));
        }
        return table;
    }

    /** The band that says how opaque each cell is, or -1. The extra samples are the last bands. */
    private static int alphaBand(TiffTags tags, int bands) {
        double[] extra = tags.numbers(TiffTags.EXTRA_SAMPLES);
        return IntStream.range(0, extra.length)
                .filter(k -> extra[k] == 1 || extra[k] == 2)
                .map(k -> bands - extra.length + k)
                .filter(band -> band > 0)
                .findFirst()
                .orElse(-1);
    }

    private static double factor(Path file, RasterNotes notes, String name, int band, double otherwise) {
        double value = notes.get(name, band)
                .map(text -> RasterNotes.number(text, Double.NaN))
                .orElse(otherwise);
        if (!Double.isFinite(value)) {
            throw InputFiles.damaged(file, "its scale or offset is no number");
        }
        return value;
    }

    /**
     * Returns the six coefficients a to f that place a cell's corner on the map: x = a·column + b·row + c and y = d·column +
     * e·row + f.
     */
    private static double[] placement(Path file, TiffTags tags, RasterNotes notes) {
        double[] noted = notes.get(RasterNotes.PLACEMENT, RasterNotes.WHOLE).stream()
                .flatMap(text -> Stream.of(text.split(",", -1)))
                .mapToDouble(text -> RasterNotes.number(text, Double.NaN))
                .toArray();
        if (noted.length == 6) {
            return new double[] {noted[1], noted[2], noted[0], noted[4], noted[5], noted[3]};
        }
        double[] place = tagged(file, tags);
        if (tags.geoKey(TiffTags.RASTER_TYPE) == TIED_TO_CENTRES) {
            place[2] -= (place[0] + place[1]) / 2;
            place[5] -= (place[3] + place[4]) / 2;
        }
        return place;
    }

    private static double[] tagged(Path file, TiffTags tags) {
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
