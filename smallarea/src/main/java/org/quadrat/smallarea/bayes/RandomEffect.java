package org.quadrat.smallarea.bayes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.table.Groups;

/**
 * A random effect of the areas in a {@link BayesianModel}. It is a normal vector with the precision S/variance, where
 * the structure matrix S says how its elements are related, and may itself depend on a range.
 */
public final class RandomEffect {
    private static final int MOST_FIELD_AREAS = 400;

    /**
     * The structure matrix S at one range.
     *
     * @param values the upper triangle, in the order of the pattern
     * @param logDeterminant the log of the product of the non-zero eigenvalues, or 0 if that does not depend on the
     *     range
     */
    record Structure(double[] values, double logDeterminant) {}

    final String name;
    final int size;

    /** Each area's element of the vector, or −1 if the effect does not apply to that area. */
    final int[] elementOfArea;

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
        int areas = neighbours.size();
        List<Set<Integer>> links =
                Stream.<Set<Integer>>generate(TreeSet::new).limit(areas).toList();
        IntStream.range(0, areas)
                .forEach(a -> neighbours.forEach(a, (b, weight) -> {
                    if (weight != 1) {
                        throw new InputException(
                                "A BYM effect knows only whether two areas are neighbours, so it cannot use weighted ones. Choose others, or a field.",
                                "neighbours");
                    }
                    links.get(a).add(b);
                    links.get(b).add(a);
                }));
        int[] element = new int[areas];
        Arrays.fill(element, -1);
        List<Integer> visited = new ArrayList<>();
        List<int[]> components = new ArrayList<>();
        for (int start = 0; start < areas; start++) {
            if (element[start] < 0 && !links.get(start).isEmpty()) {
                int first = visited.size();
                element[start] = first;
                visited.add(start);
                for (int k = first; k < visited.size(); k++) {
                    links.get(visited.get(k)).stream()
                            .filter(other -> element[other] < 0)
                            .forEach(other -> {
                                element[other] = visited.size();
                                visited.add(other);
                            });
                }
                components.add(IntStream.range(first, visited.size()).toArray());
            }
        }
        if (visited.isEmpty()) {
            throw new InputException("No area has a neighbour, so there can be no spatial effect.", "neighbours");
        }
        List<int[]> pattern = visited.stream()
                .flatMap(a -> Stream.concat(Stream.of(a), links.get(a).stream())
                        .filter(b -> element[b] >= element[a])
                        .map(b -> new int[] {element[a], element[b]}))
                .toList();
        // S is singular, and a tiny addition to its diagonal lets it be factored. The addition matters only for shifts
        // of a whole connected part, which the constraints rule out.
        Optional<Structure> laplacian = Optional.of(new Structure(
                pattern.stream()
                        .mapToDouble(pair -> pair[0] == pair[1]
                                ? links.get(visited.get(pair[0])).size() + 1e-7
                                : -1)
                        .toArray(),
                0));
        List<Notice> notices = components.size() == 1 && visited.size() == areas
                ? List.of()
                : List.of(Notice.warning("The map falls into " + Text.count(components.size(), "connected part")
                        + " and " + Text.count((long) areas - visited.size(), "island")
                        + ". The spatial effect sums to 0 in each part, and islands have none."));
        return new RandomEffect(
                "spatial", visited.size(), element, pattern, components, new double[0], range -> laplacian, notices);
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
        Points points = Points.of(centroids);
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
        return new RandomEffect(
                "region",
                size,
                IntStream.range(0, regionOfArea.rowCount())
                        .map(area -> elementOfArea[regionOfArea.groupOf(area)])
                        .toArray(),
                pattern,
                constraints,
                logRanges,
                structure,
                notices);
    }

    int rank() {
        return size - constraints.size();
    }
}
