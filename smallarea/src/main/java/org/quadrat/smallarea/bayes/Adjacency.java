package org.quadrat.smallarea.bayes;

import edu.emory.mathcs.csparsej.tdouble.Dcs_chol;
import edu.emory.mathcs.csparsej.tdouble.Dcs_common;
import edu.emory.mathcs.csparsej.tdouble.Dcs_compress;
import edu.emory.mathcs.csparsej.tdouble.Dcs_entry;
import edu.emory.mathcs.csparsej.tdouble.Dcs_lsolve;
import edu.emory.mathcs.csparsej.tdouble.Dcs_ltsolve;
import edu.emory.mathcs.csparsej.tdouble.Dcs_schol;
import edu.emory.mathcs.csparsej.tdouble.Dcs_util;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Neighbours;

/**
 * The graph of an intrinsic autoregression. The areas that have neighbours are numbered as its elements, one connected part
 * after another.
 *
 * @param element each area's element, or −1 for an island
 * @param links each element's neighbours
 * @param parts the elements of each connected part, which are consecutive
 */
record Adjacency(int[] element, List<int[]> links, List<int[]> parts) {

    /** Each link counts in both directions. */
    static Adjacency of(Neighbours neighbours) {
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

        return new Adjacency(
                element,
                visited.stream()
                        .map(area -> links.get(area).stream()
                                .mapToInt(other -> element[other])
                                .toArray())
                        .toList(),
                components);
    }

    int islands() {
        return element.length - links.size();
    }

    /**
     * Returns the geometric mean of the variances that a unit intrinsic autoregression has in one part: the diagonal of the
     * pseudo-inverse of its Laplacian. With G the inverse of the Laplacian without its last element, bordered by zeros,
     * that diagonal is G_ii less twice the mean of row i, plus the mean of all G.
     */
    double typicalVariance(int[] part) {
        int size = part.length - 1;
        Dcs_common.Dcs entries = Dcs_util.cs_spalloc(size, size, size, true, true);
        for (int i = 0; i < size; i++) {
            Dcs_entry.cs_entry(entries, i, i, links.get(part[i]).length);
            for (int other : links.get(part[i])) {
                if (other < part[i]) {
                    Dcs_entry.cs_entry(entries, other - part[0], i, -1);
                }
            }
        }
        Dcs_common.Dcs laplacian = Dcs_compress.cs_compress(entries);
        Dcs_common.Dcss ordering = Dcs_schol.cs_schol(1, laplacian);
        Dcs_common.Dcs factor = Dcs_chol.cs_chol(laplacian, ordering).L;
        // The order of the elements does not matter to the mean, so all is done in the factor's order.
        double[] rowSums = Vectors.of(size, i -> 1);
        Dcs_lsolve.cs_lsolve(factor, rowSums);
        Dcs_ltsolve.cs_ltsolve(factor, rowSums);
        double mean = Vectors.sum(rowSums) / part.length / part.length;
        double logs = Math.log(mean);
        for (int i = 0; i < size; i++) {
            double[] column = new double[size];
            column[i] = 1;
            Dcs_lsolve.cs_lsolve(factor, column);
            logs += Math.log(Vectors.dot(column, column) - 2 * rowSums[i] / part.length + mean);
        }
        return Math.exp(logs / part.length);
    }
}
