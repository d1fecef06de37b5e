package org.quadrat.kriging.variogram;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.internal.matrix.SmallCholesky;
import org.quadrat.core.work.Execution;

/**
 * The covariances of a model's spatially correlated part, without the nugget, at a set of points.
 *
 * <p>They are written as C(p, q) = a(p) + a(q) − γ(p − q), where γ is the semivariance and a(p) is half the variance at
 * p. With a sill, a is half the partial sill everywhere. A power model has no covariance of its own, so its field is
 * measured from its value at a fixed anchor, which gives a(p) = γ(p − anchor). The choice of anchor cancels from
 * kriging and from REML as long as the trend has a constant.
 */
@Internal
public final class Field {
    /** A nugget of this share of the sill dwarfs the error of interpolation. */
    private static final double SAFE_NUGGET = 1e-3;

    private final VariogramModel model;
    private final Points anchor;
    private final double levelAtAnchor;
    private final Points points;
    private final double[] halfVariance;
    private final double[] counts;

    private final @Nullable SemivarianceTable table;

    private Field(
            VariogramModel model,
            Points anchor,
            double levelAtAnchor,
            Points unstretched,
            double[] counts,
            @Nullable SemivarianceTable table) {
        this.model = model;
        this.counts = counts;
        this.anchor = anchor;
        this.levelAtAnchor = levelAtAnchor;
        this.table = table;
        this.points = stretched(model, unstretched);
        this.halfVariance = new double[points.size()];
        if (model.family().hasSill()) {
            Arrays.fill(halfVariance, model.psill() / 2);
        } else {
            Arrays.setAll(halfVariance, i -> levelAtAnchor + semivariance(points.squaredDistance(i, anchor, 0)));
        }
    }

    /**
     * Observed places, with what a field needs to know of them under any model.
     *
     * @param counts the number of observations whose mean each point holds; empty if each holds one
     */
    public record Domain(Points points, Points centre, double extent, double[] counts) {
        public static Domain of(Points points) {
            return of(points, new double[0]);
        }

        public static Domain of(Points points, double[] counts) {
            double[] centre = Vectors.of(3, axis -> Vectors.mean(points.axis(axis)));
            return new Domain(points, Points.of(1, only -> centre), points.extent(), counts);
        }

        public Domain select(int[] rows) {
            return of(points.select(rows), counts.length == 0 ? counts : Vectors.select(counts, rows));
        }
    }

    /** The field at the observations, anchored at their centre. */
    public static Field of(VariogramModel model, Points observations) {
        return of(model, Domain.of(observations));
    }

    public static Field of(VariogramModel model, Domain observations) {
        return anchored(model, observations, null);
    }

    /**
     * The field at the observations, for millions of covariances: they are interpolated, which is several times faster. The
     * spherical family is quick as it is, and the matrices of a very smooth field with next to no nugget are too near to singular
     * to bear any error.
     */
    public static Field tabulated(VariogramModel model, Domain observations) {
        boolean direct = has(model, Family.SPHERICAL)
                || (isSmooth(model) && model.nugget() < SAFE_NUGGET * model.spatialSemivariance(observations.extent));
        return anchored(
                model,
                observations,
                direct
                        ? null
                        : new SemivarianceTable(
                                model,
                                2 * observations.extent / model.anisotropy().ratio()));
    }

    /** Whether the field has a slope, which makes its covariance matrices nearly singular unless there is a nugget. */
    public static boolean isSmooth(VariogramModel model) {
        return model.parameters().getOrDefault("smoothness", 0.0) > 1 || has(model, Family.GAUSSIAN);
    }

    private static boolean has(VariogramModel model, Family family) {
        return model.structures().stream().anyMatch(part -> part.family() == family);
    }

    private static Field anchored(VariogramModel model, Domain observations, @Nullable SemivarianceTable table) {
        // A little variance is left at the anchor, in case an observation lies exactly there.
        return new Field(
                model,
                stretched(model, observations.centre),
                model.spatialSemivariance(observations.extent / 1000),
                observations.points,
                observations.counts,
                table);
    }

    /** Points stretched so that the model is isotropic among them. */
    public static Points stretched(VariogramModel model, Points points) {
        return points.stretch(model.anisotropy().azimuth(), model.anisotropy().ratio());
    }

    /** The same field at other points. */
    public Field at(Points others) {
        return new Field(model, anchor, levelAtAnchor, others, new double[0], table);
    }

    public int size() {
        return points.size();
    }

    /** The points, stretched so that the field is isotropic among them. */
    public Points points() {
        return points;
    }

    public VariogramModel model() {
        return model;
    }

    /** The whole nugget of the observation at a point, measurement error included. A mean of several has less. */
    public double nugget(int i) {
        return counts.length == 0 ? model.nugget() : model.nugget() / counts[i];
    }

    public double variance(int i) {
        return 2 * halfVariance[i];
    }

    public double covariance(int i, Field other, int j) {
        return halfVariance[i] + other.halfVariance[j] - semivariance(points.squaredDistance(i, other.points, j));
    }

    private double semivariance(double squaredDistance) {
        return table == null ? model.spatialSemivariance(Math.sqrt(squaredDistance)) : table.at(squaredDistance);
    }

    /** The covariance matrix of the observations, nugget included, factored. Empty if it is singular. */
    public Optional<Cholesky> factor(Execution execution) {
        int size = size();
        double[] matrix = new double[size * size];
        execution.silent().forEachBlock("", size, 128, (start, end) -> {
            for (int i = start; i < end; i++) {
                for (int j = 0; j < i; j++) {
                    matrix[i * size + j] = covariance(i, this, j);
                }
                matrix[i * size + i] = variance(i) + nugget(i);
            }
        });
        return Cholesky.factor(matrix, size);
    }

    /** Factors the covariance matrix of the first {@code count} members, nugget included; false if it is singular. */
    public boolean factor(int[] members, int count, SmallCholesky workspace) {
        for (int i = 0; i < count; i++) {
            double[] row = workspace.row(i);
            for (int j = 0; j < i; j++) {
                row[j] = covariance(members[i], this, members[j]);
            }
            row[i] = variance(members[i]) + nugget(members[i]);
        }
        return workspace.factor(count);
    }
}
