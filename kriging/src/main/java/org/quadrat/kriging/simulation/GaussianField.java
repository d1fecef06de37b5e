package org.quadrat.kriging.simulation;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Places;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.variogram.Anisotropy;
import org.quadrat.kriging.variogram.Field;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.kriging.variogram.Vecchia;

/** A zero-mean Gaussian field at fixed places, prepared so that it can be drawn many times, from any thread. */
public final class GaussianField {
    private static final int MOST_EXACT_POINTS = 4000;

    /** Keeps the covariance matrix of a very smooth field from being singular; too small to measure. */
    private static final double JITTER = 1e-9;

    private final Function<UniformRandomProvider, double[]> spatialPart;
    private final double nugget;
    private final List<Notice> notices;

    private GaussianField(Function<UniformRandomProvider, double[]> spatialPart, double nugget, List<Notice> notices) {
        this.spatialPart = spatialPart;
        this.nugget = nugget;
        this.notices = notices;
    }

    /** The cell centres of a grid, by rows from the south-west, as {@link #onGrid} orders them. */
    public static Locations gridCells(int columns, int rows, double cellSize) {
        Require.atLeast(1, Math.min(columns, rows), "A grid's side");
        Require.positive(cellSize, "The cell size");
        Require.memory(300.0 * columns * rows, "A grid of " + columns + " by " + rows, "use a smaller one", "grid");
        return Locations.planar(
                Vectors.of(columns * rows, k -> (k % columns + 1) * cellSize),
                Vectors.of(columns * rows, k -> (Math.floorDiv(k, columns) + 1) * cellSize));
    }

    /**
     * Prepares a field on a grid, by circulant embedding, which is exact and takes time near linear in the cells. A
     * smooth field whose range exceeds a large grid may have no exact embedding; its error is then reported in the
     * notices.
     *
     * @param model a variogram with a sill
     * @param cellSize the side of a cell, in the unit of the variogram's scale
     */
    public static GaussianField onGrid(
            VariogramModel model, int columns, int rows, double cellSize, Execution execution) {
        Locations cells = gridCells(columns, rows, cellSize);
        if (model.psill() == 0) {
            return at(model, cells, execution);
        }
        CirculantEmbedding embedding = CirculantEmbedding.best(model, columns, rows, cellSize, execution.silent());
        if (embedding.isExact()) {
            return new GaussianField(embedding::draw, model.nugget(), List.of());
        }
        if (cells.size() <= MOST_EXACT_POINTS) {
            return at(model, cells, execution);
        }
        return new GaussianField(
                embedding::draw,
                model.nugget(),
                List.of(Notice.warning(
                        "The field's range is too long for an exact simulation on this grid. Its covariances may be off by up to "
                                + Text.percent(embedding.error()) + " of the partial sill.")));
    }

    /**
     * Prepares a field at any places, under a variogram with a sill. It is exact for up to 4,000 distinct places. With
     * more, each value is drawn given only its 30 nearest predecessors (Vecchia's approximation), and a notice says so.
     * Units at one place differ only by the nugget.
     */
    public static GaussianField at(VariogramModel model, Locations locations, Execution execution) {
        int size = locations.size();
        if (model.psill() == 0) {
            return new GaussianField(random -> new double[size], model.nugget(), List.of());
        }
        Places places = Places.of(Embedding.pointsOf(locations));
        VariogramModel smooth = model.rescaled(JITTER * model.psill(), 1);
        UnaryOperator<double[]> colour;
        List<Notice> notices = List.of();
        if (places.count() <= MOST_EXACT_POINTS) {
            colour = Field.of(smooth, places.points()).factor(execution).orElseThrow()::coloured;
        } else {
            Points stretched = Field.stretched(model, places.points());
            Vecchia vecchia = Vecchia.of(stretched, execution);
            colour = noise -> vecchia.coloured(smooth.with(Anisotropy.NONE), noise);
            notices = List.of(Notice.approximation("With more than " + Text.count(MOST_EXACT_POINTS, "place")
                    + ", each value of the field is drawn given only its " + Vecchia.NEIGHBOURS
                    + " nearest predecessors."));
        }
        return new GaussianField(
                random -> {
                    double[] values = colour.apply(ZigguratSampler.NormalizedGaussian.of(random)
                            .samples(places.count())
                            .toArray());
                    return Vectors.of(size, unit -> values[places.placeOf(unit)]);
                },
                model.nugget(),
                notices);
    }

    /** Draws a value for each unit, nugget and any measurement error included. The same random streams give the same values. */
    public double[] draw(RandomStreams random) {
        UniformRandomProvider generator = random.stream("field").generator();
        double[] values = spatialPart.apply(generator);
        Vectors.addScaled(
                values,
                Math.sqrt(nugget),
                ZigguratSampler.NormalizedGaussian.of(generator)
                        .samples(values.length)
                        .toArray());
        return values;
    }

    public List<Notice> notices() {
        return notices;
    }
}
