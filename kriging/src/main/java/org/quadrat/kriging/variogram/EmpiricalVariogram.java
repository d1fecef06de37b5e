package org.quadrat.kriging.variogram;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;

/**
 * Half the mean squared difference of least-squares residuals, in distance bins (low, high]. As in gstat, pairs at one
 * place fall in the first bin, and empty bins are left out.
 */
public final class EmpiricalVariogram implements Tabular {
    /** The number of sectors into which a directional variogram cuts the half circle. */
    static final int SECTORS = 6;

    /** Beyond this many observations, a random subset already gives billions of pairs. */
    private static final int MOST_OBSERVATIONS = 50_000;

    private static final int MOST_BINS = 10_000;

    /** A bin's count of pairs, their mean distance, and their semivariance. */
    public record Bin(long pairs, double distance, double semivariance) {}

    /** The bins of the pairs whose direction is within 15 degrees of an azimuth. */
    public record Direction(double azimuth, List<Bin> bins) {
        public Direction {
            bins = List.copyOf(bins);
        }
    }

    private final double cutoff;
    private final double width;
    private final List<Bin> bins;
    private final List<Direction> directions;
    private final List<Notice> notices = new ArrayList<>();

    /** The cutoff defaults to a third of the bounding box's diagonal, and the width to a fifteenth of the cutoff. */
    EmpiricalVariogram(
            Points all,
            double[] residuals,
            OptionalDouble givenCutoff,
            OptionalDouble givenWidth,
            boolean directional,
            Execution execution) {
        cutoff = givenCutoff.orElse(all.extent() / 3);
        width = givenWidth.orElse(cutoff / 15);
        if (!(cutoff / width <= MOST_BINS)) {
            throw new InputException(
                    "A cutoff of " + Text.rounded(cutoff) + " and a width of " + Text.rounded(width)
                            + " make more than " + MOST_BINS + " bins. Use wider bins.",
                    "width");
        }
        int[] used = Vectors.randomSubset(
                all.size(),
                Math.min(all.size(), MOST_OBSERVATIONS),
                RandomStreams.of(0).generator());
        if (used.length < all.size()) {
            notices.add(Notice.approximation("The empirical variogram uses a random "
                    + Text.count(used.length, "observation") + " of the " + Text.rounded(all.size()) + "."));
        }
        PairSums sums = PairSums.of(
                all.select(used), Vectors.select(residuals, used), cutoff, width, directional ? SECTORS : 1, execution);
        bins = sums.pooled();
        directions = IntStream.range(0, directional ? SECTORS : 0)
                .mapToObj(s -> new Direction(180.0 * s / SECTORS, sums.sector(s)))
                .toList();
    }

    /** Returns the greatest distance at which pairs were counted, in the coordinates' unit or metres for degrees. */
    public double cutoff() {
        return cutoff;
    }

    /** Returns the width of a distance bin, in the same unit as the cutoff. */
    public double binWidth() {
        return width;
    }

    /** Returns the bins for all directions together, by increasing distance. */
    public List<Bin> bins() {
        return bins;
    }

    /** Returns the bins of each of six directions. The list is empty unless anisotropy was asked for. */
    public List<Direction> directions() {
        return directions;
    }

    @Override
    public List<Notice> notices() {
        return List.copyOf(notices);
    }

    /** Returns a row for each bin, with the columns {@code pairs, distance, semivariance}. */
    @Override
    public Table toTable() {
        return table(bins);
    }

    /** Returns a row for each bin of each direction, with the columns of {@link #toTable} and {@code azimuth}. */
    public Table directionTable() {
        return table(directions.stream()
                        .flatMap(direction -> direction.bins().stream())
                        .toList())
                .with(
                        "azimuth",
                        directions.stream()
                                .flatMapToDouble(
                                        direction -> direction.bins().stream().mapToDouble(bin -> direction.azimuth()))
                                .toArray());
    }

    private static Table table(List<Bin> bins) {
        return Table.ofRows("bins", bins.size())
                .with(
                        "pairs",
                        bins.stream().mapToDouble(bin -> (double) bin.pairs()).toArray())
                .with("distance", bins.stream().mapToDouble(Bin::distance).toArray())
                .with(
                        "semivariance",
                        bins.stream().mapToDouble(Bin::semivariance).toArray());
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
