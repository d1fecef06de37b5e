package org.quadrat.kriging.internal;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.internal.matrix.SmallCholesky;
import org.quadrat.core.work.Execution;
import org.quadrat.kriging.variogram.Family;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * The covariances of a model's spatially correlated part, without the nugget, at a set of points.
 *
 * <p>They are written as C(p, q) = a(p) + a(q) − γ(p − q), where γ is the semivariance and a(p) is half the variance at
 * p. With a sill, a is half the partial sill everywhere. A power model has no covariance of its own, so its field is
 * measured from its value at a fixed anchor, which gives a(p) = γ(p − anchor). The choice of anchor cancels from
 * kriging and from REML as long as the trend has a constant.
 */
public final class Field {
    private final VariogramModel model;
    private final Points anchor;
    private final double levelAtAnchor;
    private final Points points;
    private final double[] halfVariance;
    private @Nullable SemivarianceTable table;

    private Field(VariogramModel model, Points anchor, double levelAtAnchor, Points unstretched) {
        this.model = model;
        this.anchor = anchor;
        this.levelAtAnchor = levelAtAnchor;
        this.points = stretched(model, unstretched);
        this.halfVariance = Vectors.of(
                points.size(),
                i -> model.family().hasSill()
                        ? model.psill() / 2
                        : levelAtAnchor + model.spatialSemivariance(Math.sqrt(points.squaredDistance(i, anchor, 0))));
    }

    /** The field at the observations, anchored at their centre. */
    public static Field of(VariogramModel model, Points observations) {
        Points centre = new Points(
                new double[] {Vectors.mean(observations.x())},
                new double[] {Vectors.mean(observations.y())},
                new double[] {Vectors.mean(observations.z())});
        // A little variance is left at the anchor, in case an observation lies exactly there.
        return new Field(
                model, stretched(model, centre), model.spatialSemivariance(observations.extent() / 1000), observations);
    }

    /** Points stretched so that the model is isotropic among them. */
    public static Points stretched(VariogramModel model, Points points) {
        return points.stretch(model.anisotropy().azimuth(), model.anisotropy().ratio());
    }

    /** The same field at other points. */
    public Field at(Points others) {
        Field field = new Field(model, anchor, levelAtAnchor, others);
        field.table = table;
        return field;
    }

    /**
     * The field at the observations, for millions of covariances: they are interpolated, which is several times faster. The
     * spherical family is quick as it is, and the matrices of a very smooth field are too near to singular to bear any error.
     */
    public static Field tabulated(VariogramModel model, Points observations) {
        Field field = of(model, observations);
        if (model.structures().stream()
                        .noneMatch(part -> part.family() == Family.SPHERICAL || part.family() == Family.GAUSSIAN)
                && (model.nugget() > 0 || model.parameters().getOrDefault("smoothness", 0.0) <= 1)) {
            field.table = new SemivarianceTable(model, 2 * field.points.extent());
        }
        return field;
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

    /** The whole nugget of an observation, measurement error included. */
    public double nugget() {
        return model.nugget();
    }

    public double variance(int i) {
        return 2 * halfVariance[i];
    }

    public double covariance(int i, Field other, int j) {
        double squared = points.squaredDistance(i, other.points, j);
        return halfVariance[i]
                + other.halfVariance[j]
                - (table == null ? model.spatialSemivariance(Math.sqrt(squared)) : table.at(squared));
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
                matrix[i * size + i] = variance(i) + nugget();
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
            row[i] = variance(members[i]) + nugget();
        }
        return workspace.factor(count);
    }
}
