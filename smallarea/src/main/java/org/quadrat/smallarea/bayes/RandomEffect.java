package org.quadrat.smallarea.bayes;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Groups;

/**
 * A random effect of the areas in a {@link BayesianModel}. It is a normal vector with the precision S/variance, where
 * the structure matrix S says how its elements are related, and may itself depend on a range.
 */
public final class RandomEffect extends CopyOnChange<RandomEffect> {
    private static final int MOST_FIELD_AREAS = 400;

    /**
     * The structure matrix S at one range.
     *
     * @param values the upper triangle, in the order of the pattern
     * @param logDeterminant the log of the product of the non-zero eigenvalues, or 0 if that does not depend on the
     *     range
     */
    record Structure(double[] values, double logDeterminant) {}

    String name;
    final int size;

    /** Each area's element of the vector, or −1 if the effect does not apply to that area. */
    int[] elementOfArea;

    /** Whether those elements are instead each observation's, so that the effect is in no area's estimate. */
    boolean isOfObservations;

    /** In BYM2, the autoregression that takes a share of this effect's variance. */
    Optional<RandomEffect> spatialPart = Optional.empty();

    /** Whether this is such a part, whose parameter is that share and not a variance. */
    boolean isShare;

    /** The positions at which S is not 0, as pairs of elements with the smaller first. */
    final List<int[]> pattern;

    /** Sets of elements that sum to 0. */
    final List<int[]> constraints;

    /** The ends of the uniform prior on the log range; empty if there is no range. */
    final double[] logRanges;

    final DoubleFunction<Optional<Structure>> structure;
    final List<Notice> notices;

    private RandomEffect(
            String name,
            int size,
            int[] elementOfArea,
            List<int[]> pattern,
            List<int[]> constraints,
            double[] logRanges,
            DoubleFunction<Optional<Structure>> structure,
            List<Notice> notices) {
        this.name = name;
        this.size = size;
        this.elementOfArea = elementOfArea;
        this.pattern = pattern;
        this.constraints = constraints;
        this.logRanges = logRanges;
        this.structure = structure;
        this.notices = notices;
    }

    /** Returns independent effects for this number of areas. Their variance is called {@code area_variance}. */
    public static RandomEffect independent(int areas) {
        Optional<Structure> identity = Optional.of(new Structure(Vectors.of(areas, d -> 1), 0));
        return new RandomEffect(
                "area",
                areas,
                Vectors.indices(areas),
                IntStream.range(0, areas).mapToObj(d -> new int[] {d, d}).toList(),
                List.of(),
                new double[0],
                range -> identity,
                List.of());
    }

    /**
     * Returns Besag's intrinsic autoregression, whose variance is called {@code spatial_variance}. Together with {@link
     * #independent} it makes the BYM model. The effects sum to 0 within each connected part of the map, and an island
     * has none.
     *
     * @param neighbours the links between the areas, each of which counts in both directions
     * @throws InputException if the links are weighted, or no area has a neighbour
     */
    public static RandomEffect intrinsic(Neighbours neighbours) {
        return autoregression(Adjacency.of(neighbours), false);
    }

    /**
     * Returns the BYM2 effect, which stands in place of {@link #independent} and {@link #intrinsic}. Its covariance is
     * σ²[(1 − φ)I + φQ⁺/s], where Q⁺ is that of the intrinsic autoregression, and s the geometric mean of its diagonal in each
     * connected part. So σ², called {@code area_variance}, is a typical area's whole variance on any map, an island's too. The
     * share φ is called {@code spatial_share}, and has a uniform prior.
     *
     * <p>See Riebler, Sørbye, Simpson and Rue (2016), "An intuitive Bayesian spatial model for disease mapping that accounts for
     * scaling", Statistical Methods in Medical Research 25.
     *
     * @throws InputException if the links are weighted, or no area has a neighbour
     */
    public static RandomEffect bym2(Neighbours neighbours) {
        return independent(neighbours.size())
                .changed(copy -> copy.spatialPart = Optional.of(autoregression(Adjacency.of(neighbours), true)));
    }

    /** In the scaled form, each part has the typical variance 1, and each island an independent element with that variance. */
    private static RandomEffect autoregression(Adjacency graph, boolean scaled) {
        List<int[]> pattern = new ArrayList<>();
        List<Double> values = new ArrayList<>();
        for (int[] part : graph.parts()) {
            double scale = scaled ? graph.typicalVariance(part) : 1;
            for (int a : part) {
                // S is singular, and a tiny addition to its diagonal lets it be factored. The addition matters only for
                // shifts
                // of a whole connected part, which the constraints rule out.
                pattern.add(new int[] {a, a});
                values.add(scale * (graph.links().get(a).length + 1e-7));
                for (int b : graph.links().get(a)) {
                    if (b > a) {
                        pattern.add(new int[] {a, b});
                        values.add(-scale);
                    }
                }
            }
        }
        int[] element = graph.element().clone();
        int size = graph.links().size();
        for (int area = 0; scaled && area < element.length; area++) {
            if (element[area] < 0) {
                element[area] = size++;
                pattern.add(new int[] {element[area], element[area]});
                values.add(1.0);
            }
        }
        Optional<Structure> laplacian = Optional.of(new Structure(Vectors.of(values), 0));
        List<Notice> notices = graph.parts().size() == 1 && graph.islands() == 0
                ? List.of()
                : List.of(Notice.warning("The map falls into "
                        + Text.count(graph.parts().size(), "connected part") + " and "
                        + Text.count(graph.islands(), "island") + ". The spatial effect sums to 0 in each part, and "
                        + (scaled ? "an island's is independent." : "islands have none.")));
        return new RandomEffect(
                        "spatial", size, element, pattern, graph.parts(), new double[0], range -> laplacian, notices)
                .changed(copy -> copy.isShare = scaled);
    }

    /** Returns independent effects of a survey's clusters, whose variance is called {@code cluster_variance}. */
    static RandomEffect ofClusters(Groups clusters) {
        return independent(clusters.count()).changed(copy -> {
            copy.name = "cluster";
            copy.isOfObservations = true;
            copy.elementOfArea = IntStream.range(0, clusters.rowCount())
                    .map(clusters::groupOf)
                    .toArray();
        });
    }

    /** Returns this effect, followed by its spatial part if it has one. */
    Stream<RandomEffect> parts() {
        return Stream.concat(Stream.of(this), spatialPart.stream());
    }

    /**
     * Returns a Gaussian field with the correlation exp(−h/scale) at the distance h. Its parameters are called {@code
     * field_variance} and {@code field_scale}. The prior of the log scale is uniform, from 1% to 100% of the map's
     * diagonal.
     *
     * @throws InputException if there are more than 400 centroids, or all lie at one place
     */
    public static RandomEffect field(Locations centroids) {
        int size = centroids.size();
        Require.that(
                size <= MOST_FIELD_AREAS,
                size,
                "For a field between centroids, whose matrix is dense, the number of areas",
                "at most " + MOST_FIELD_AREAS);
        Points points = Embedding.pointsOf(centroids);
        double extent = Require.positive(points.extent(), "The extent of the centroids");
        List<int[]> pattern = IntStream.range(0, size)
                .boxed()
                .flatMap(a -> IntStream.range(a, size).mapToObj(b -> new int[] {a, b}))
                .toList();
        DoubleFunction<Optional<Structure>> structure = range -> Cholesky.factor(
                        Vectors.of(
                                size * size,
                                k -> Math.exp(-points.distance(k / size, k % size) / range)
                                        + (k / size == k % size ? 1e-8 : 0)),
                        size)
                .map(factor -> {
                    double[] identity = Vectors.of(size * size, k -> k / size == k % size ? 1 : 0);
                    factor.whiten(identity, size);
                    double[] inverse = factor.innerProducts(identity, size);
                    return new Structure(
                            pattern.stream()
                                    .mapToDouble(pair -> inverse[pair[1] * size + pair[0]])
                                    .toArray(),
                            -factor.logDeterminant());
                });
        return new RandomEffect(
                "field",
                size,
                Vectors.indices(size),
                pattern,
                List.of(),
                new double[] {Math.log(extent / 100), Math.log(extent)},
                structure,
                List.of());
    }

    /**
     * Turns an effect that is defined on regions into one that all areas of a region share. Its variance is called
     * {@code region_variance}.
     *
     * @param regionOfArea each area's region; this effect must have been made for those regions, in the order of their
     *     labels
     */
    public RandomEffect sharedWithin(Groups regionOfArea) {
        Require.sameSize(elementOfArea.length, regionOfArea.count(), "regions");
        return changed(copy -> {
            copy.name = isShare ? "region_spatial" : "region";
            copy.elementOfArea = IntStream.range(0, regionOfArea.rowCount())
                    .map(area -> elementOfArea[regionOfArea.groupOf(area)])
                    .toArray();
            copy.spatialPart = spatialPart.map(part -> part.sharedWithin(regionOfArea));
        });
    }

    int rank() {
        return size - constraints.size();
    }
}
