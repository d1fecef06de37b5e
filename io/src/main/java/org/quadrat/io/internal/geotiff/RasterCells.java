package org.quadrat.io.internal.geotiff;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.Limits;

/** The cells of a raster that have a value in any band. Memory is needed only for those. */
final class RasterCells {
    private final TiffImage image;
    private final Optional<TiffImage> mask;
    private final int alpha;
    private final LongPredicate[] isMissing;

    /** A block that is left out holds no-data where the band has such a value, and otherwise zeros. */
    private final boolean[] hasNoData;

    private final LongStream.Builder places = LongStream.builder();
    private final List<LongStream.Builder> samples;
    private final List<BitSet> gaps;
    private int count;
    private boolean hidesAny;

    /** The mask, and the alpha band unless it is -1, hide the cells in which they are 0. */
    RasterCells(TiffImage image, Optional<TiffImage> mask, int alpha, RasterNotes notes) {
        this.image = image;
        this.mask = mask;
        this.alpha = alpha;
        isMissing = IntStream.range(0, image.bands)
                .mapToObj(band -> image.type.missing(notes.noData(band)))
                .toArray(LongPredicate[]::new);
        hasNoData = new boolean[image.bands];
        IntStream.range(0, image.bands)
                .forEach(band -> hasNoData[band] = !notes.noData(band).isEmpty());
        samples = Stream.generate(LongStream::builder).limit(image.bands).toList();
        gaps = Stream.generate(BitSet::new).limit(image.bands).toList();
    }

    /** Reads the image, and returns each cell's place as its row times the width, plus its column. */
    long[] read(Path file) throws IOException {
        boolean skipsAbsent = alpha >= 0 || IntStream.range(0, image.bands).allMatch(band -> hasNoData[band]);
        for (int row = 0; row < image.height; row++) {
            image.nextRow();
            if (mask.isPresent()) {
                mask.get().nextRow();
            }
            int column = next(0, skipsAbsent);
            while (column < image.width) {
                if (hasValue(column)) {
                    add((long) row * image.width + column, column);
                    Limits.requirePlausible(file, count, image.bands);
                    Limits.requireRoom(file, count * (24.0 * image.bands + 70));
                } else if (mask.isEmpty()) {
                    column = image.lastAlike(column);
                }
                column = next(column + 1, skipsAbsent);
            }
        }
        return places.build().toArray();
    }

    private int next(int column, boolean skipsAbsent) {
        return skipsAbsent
                ? image.nextStored(column)
                : mask.isPresent() ? mask.get().nextStored(column) : column;
    }

    private boolean hasValue(int column) {
        for (int band = 0; band < image.bands; band++) {
            if (band != alpha && isPresent(column, band)) {
                if (isShown(column, band)) {
                    return true;
                }
                hidesAny = true;
            }
        }
        return false;
    }

    private boolean isPresent(int column, int band) {
        return image.isStored(column, band) ? !isMissing[band].test(image.sample(column, band, 0)) : !hasNoData[band];
    }

    private boolean isShown(int column, int band) {
        return (alpha < 0 || image.type.value(image.sample(column, alpha, 0)) > 0)
                && (mask.isEmpty() || mask.get().sample(column, Math.min(band, mask.get().bands - 1), 0) != 0);
    }

    private void add(long place, int column) {
        for (int band = 0; band < image.bands; band++) {
            samples.get(band).add(image.sample(column, band, 0));
            gaps.get(band).set(count, !isPresent(column, band) || !isShown(column, band));
        }
        places.add(place);
        count++;
    }

    /** Whether a mask or an alpha band hid a cell that would have had a value. */
    boolean hidesAny() {
        return hidesAny;
    }

    /** Adds a band as a column. Whole numbers that are too long for a double become text, and stay exact. */
    Table addBand(Table table, String name, int band, double scale, double offset) {
        long[] bits = samples.get(band).build().toArray();
        BitSet missing = gaps.get(band);
        double[] values = Vectors.of(
                count, cell -> missing.get(cell) ? Double.NaN : offset + scale * image.type.shortValue(bits[cell]));
        if (!image.type.isFloating()
                && scale == 1
                && offset == 0
                && Arrays.stream(values).anyMatch(value -> Math.abs(value) >= 1e15)) {
            return table.with(
                    name,
                    IntStream.range(0, count)
                            .mapToObj(cell -> missing.get(cell) ? "" : image.type.text(bits[cell]))
                            .toList());
        }
        return table.withGaps(name, values);
    }
}
