package org.quadrat.kriging.variogram;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The shapes of one family, as a box that an optimiser can search.
 *
 * <p>A point's first entry is the log of the practical range, or a power model's exponent. Next comes the log of
 * Matérn's smoothness, if that is estimated. Last comes any anisotropy, as the two numbers log(1/ratio)·(cos 2φ, sin
 * 2φ) for the azimuth φ. In that form isotropy is the ordinary point (0, 0), where an azimuth by itself would be
 * undefined.
 */
final class FamilySpace implements SearchSpace {
    private static final double LEAST_EXPONENT = 0.02;
    private static final double MOST_EXPONENT = 1.98;
    private static final double LEAST_FITTED_SMOOTHNESS = 0.1;
    private static final double MOST_FITTED_SMOOTHNESS = 10;
    private static final double MOST_LOG_ELONGATION = Math.log(20);

    private final Family family;
    private final OptionalDouble smoothness;
    private final boolean anisotropic;
    private final Distances distances;

    FamilySpace(Family family, OptionalDouble smoothness, boolean anisotropic, Distances distances) {
        this.family = family;
        this.smoothness = smoothness;
        this.anisotropic = anisotropic;
        this.distances = distances;
    }

    Family family() {
        return family;
    }

    private boolean hasFreeSmoothness() {
        return family == Family.MATERN && smoothness.isEmpty();
    }

    @Override
    public List<Family> families() {
        return List.of(family);
    }

    @Override
    public double[] lower() {
        return point(
                family.hasSill() ? Math.log(distances.gap() / 4) : LEAST_EXPONENT,
                LEAST_FITTED_SMOOTHNESS,
                -MOST_LOG_ELONGATION);
    }

    @Override
    public double[] upper() {
        return point(
                family.hasSill() ? Math.log(30 * distances.extent()) : MOST_EXPONENT,
                MOST_FITTED_SMOOTHNESS,
                MOST_LOG_ELONGATION);
    }

    @Override
    public List<double[]> starts(int count) {
        double first = family.hasSill() ? Math.log(distances.gap()) : 0.1;
        double last = family.hasSill() ? Math.log(3 * distances.extent()) : 1.9;
        return IntStream.range(0, count)
                .mapToObj(k -> point(first + (last - first) * k / (count - 1), 0.8, 0))
                .toList();
    }

    private double[] point(double logRangeOrExponent, double freeSmoothness, double elongation) {
        DoubleStream.Builder point = DoubleStream.builder().add(logRangeOrExponent);
        if (hasFreeSmoothness()) {
            point.add(Math.log(freeSmoothness));
        }
        if (anisotropic) {
            point.add(elongation).add(elongation);
        }
        return point.build().toArray();
    }

    @Override
    public VariogramModel model(double[] point) {
        Anisotropy anisotropy = Anisotropy.NONE;
        if (anisotropic) {
            int at = hasFreeSmoothness() ? 2 : 1;
            anisotropy = new Anisotropy(
                    Math.toDegrees(Math.atan2(point[at + 1], point[at]) / 2),
                    Math.exp(-Math.hypot(point[at], point[at + 1])));
        }
        // The searched range and the reference distance are geometric means of the two axes.
        double toMajorAxis = 1 / Math.sqrt(anisotropy.ratio());
        Shape shape = new Shape(
                family, !family.hasSill() ? point[0] : hasFreeSmoothness() ? Math.exp(point[1]) : smoothness.orElse(0));
        double scale = family.hasSill() ? toMajorAxis * Math.exp(point[0]) / shape.rangeInScales() : 1;
        return new VariogramModel(
                shape, 0, 1 / shape.rise(toMajorAxis * distances.reference() / scale), scale, anisotropy);
    }

    @Override
    public List<String> edges(double[] point) {
        double[] lower = lower();
        double[] upper = upper();
        List<String> found = new ArrayList<>();
        for (int k = 0; k < lower.length; k++) {
            boolean atTop = point[k] > upper[k] - 0.005;
            if (atTop || point[k] < lower[k] + 0.005) {
                found.add(meaningOfEdge(k, atTop));
            }
        }
        return found.stream().distinct().toList();
    }

    private String meaningOfEdge(int coordinate, boolean atTop) {
        if (coordinate > 0) {
            return coordinate == 1 && hasFreeSmoothness()
                    ? "The smoothness stopped at its " + (atTop ? "upper" : "lower")
                            + " limit: the data say little about it."
                    : "The anisotropy stopped at its limit: the data vary almost only along one direction.";
        }
        String parameter = family.hasSill() ? "The range" : "The exponent";
        return atTop
                ? parameter
                        + " stopped at its upper limit: the semivariance is still rising at the edge of the data, so there is no sill to read off. A trend in the formula may help."
                : parameter
                        + " stopped at its lower limit: any correlation is over shorter distances than the data can show.";
    }
}
