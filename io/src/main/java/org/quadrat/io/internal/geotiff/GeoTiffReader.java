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
import org.quadrat.io.internal.TextFile;
import org.quadrat.io.internal.crs.WellKnownText;
import org.quadrat.io.internal.features.Features;

/** Reads a GeoTIFF as a frame: a row for each cell with a value, at its centre, by rows from the top left. */
public final class GeoTiffReader {

    private static final int TIED_TO_CENTRES = 2;
    /** An image's type has a bit for a reduced copy, and one for a mask. */
    private static final int REDUCED = 1;

    private static final int MASK = 4;

    private GeoTiffReader() {}

    /** The files beside a raster that bear on how it is read. */
    public static List<Path> companions(Path file) throws IOException {
        Optional<Path> notes =
                RasterNotes.beside(file).isEmpty() ? Optional.empty() : InputFiles.sidecar(file, "aux.xml");
        return Stream.of(
                        notes,
                        InputFiles.sidecar(file, "msk"),
                        worldFile(file),
                        worldFile(file).flatMap(any -> InputFiles.companion(file, "prj")))
                .flatMap(Optional::stream)
                .toList();
    }

    /** The file that places a picture which has no tags for that. */
    private static Optional<Path> worldFile(Path file) throws IOException {
        Optional<Path> found = Stream.of("tfw", "tifw", "wld")
                .flatMap(ending -> InputFiles.companion(file, ending).stream())
                .findFirst();
        if (found.isEmpty()) {
            return found;
        }
        try (TiffFile tiff = new TiffFile(file)) {
            TiffTags tags = tiff.images().get(0);
            return tags.numbers(TiffTags.TRANSFORMATION).length + tags.numbers(TiffTags.PIXEL_SCALE).length == 0
                    ? found
                    : Optional.empty();
        }
    }

    private static String smallText(Path file) throws IOException {
        return TextFile.start(file, 1 << 16).strip();
    }

    /** A world file lists a, d, b, e, and then the centre of the first cell. */
    private static double[] placementIn(Path world) throws IOException {
        double[] terms = Stream.of(smallText(world).split("\\s+", -1))
                .mapToDouble(text -> RasterNotes.number(text.replace(',', '.'), Double.NaN))
                .toArray();
        if (terms.length != 6 || !Double.isFinite(Vectors.sum(terms))) {
            throw InputFiles.damaged(world, "a world file holds six numbers");
        }
        return new double[] {
            terms[0],
            terms[2],
            terms[4] - (terms[0] + terms[2]) / 2,
            terms[1],
            terms[3],
            terms[5] - (terms[1] + terms[3]) / 2
        };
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
                .or(() -> new GeoKeys(tags).crs(file, notices));
        Optional<Path> projection = worldFile(file).flatMap(any -> InputFiles.companion(file, "prj"));
        if (crs.isEmpty() && projection.isPresent()) {
            crs = Optional.of(smallText(projection.get()))
                    .filter(system -> !WellKnownText.isLocal(system))
                    .map(Crs::parse);
        }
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
    private static double[] placement(Path file, TiffTags tags, RasterNotes notes) throws IOException {
        double[] noted = notes.get(RasterNotes.PLACEMENT, RasterNotes.WHOLE).stream()
                .flatMap(text -> Stream.of(text.split(",", -1)))
                .mapToDouble(text -> RasterNotes.number(text, Double.NaN))
                .toArray();
        if (noted.length == 6) {
            return new double[] {noted[1], noted[2], noted[0], noted[4], noted[5], noted[3]};
        }
        Optional<Path> world = worldFile(file);
        if (world.isPresent()) {
            return placementIn(world.get());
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
                    file
                            + " is a picture that does not say where its cells are. Save it as a GeoTIFF, or put its .tfw beside it.");
        }
        return new double[] {scale[0], 0, tie[3] - tie[0] * scale[0], 0, -scale[1], tie[4] + tie[1] * scale[1]};
    }
}
