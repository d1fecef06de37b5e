package org.quadrat.sampling.internal.statistics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;

/**
 * Totals and ratios of totals in many domains at once, under one set of weights after another. Rows that lie in the same
 * domains form a piece. Each piece is summed once, and a domain or a margin then only adds up its pieces.
 */
public final class DomainSums {
    /** The rows, piece by piece. */
    private final int[] order;

    private final int[] starts;
    private final List<int[]> piecesOfDomain;
    private final List<double[]> columns = new ArrayList<>();

    public DomainSums(int rowCount, List<int[]> domains) {
        int[] code = new int[rowCount];
        int next = 1;
        for (int[] rows : domains) {
            Map<Integer, Integer> split = new HashMap<>();
            int base = next;
            for (int row : rows) {
                code[row] = split.computeIfAbsent(code[row], old -> base + split.size());
            }
            next += split.size();
        }
        int[] sorted = Vectors.order(Vectors.of(rowCount, row -> code[row]));
        order = sorted;
        starts = IntStream.rangeClosed(0, rowCount)
                .filter(k -> k == 0 || k == rowCount || code[sorted[k]] != code[sorted[k - 1]])
                .toArray();
        int[] pieceOfRow = new int[rowCount];
        for (int piece = 0; piece + 1 < starts.length; piece++) {
            for (int k = starts[piece]; k < starts[piece + 1]; k++) {
                pieceOfRow[order[k]] = piece;
            }
        }
        piecesOfDomain = domains.stream()
                .map(rows -> Arrays.stream(rows)
                        .map(row -> pieceOfRow[row])
                        .distinct()
                        .toArray())
                .toList();
    }

    /** Adds a value for each row, and returns its number among the columns. Equal columns are summed only once. */
    public int add(double[] values) {
        double[] ordered = Vectors.select(values, order);
        for (int c = 0; c < columns.size(); c++) {
            if (Arrays.equals(columns.get(c), ordered)) {
                return c;
            }
        }
        columns.add(ordered);
        return columns.size() - 1;
    }

    /** Returns each column's weighted total in each domain. */
    public double[][] under(double[] weights) {
        double[] ordered = Vectors.select(weights, order);
        double[] pieces = new double[starts.length - 1];
        double[][] totals = new double[columns.size()][piecesOfDomain.size()];
        for (int c = 0; c < totals.length; c++) {
            for (int p = 0; p < pieces.length; p++) {
                pieces[p] = Vectors.dot(ordered, starts[p], columns.get(c), starts[p], starts[p + 1] - starts[p]);
            }
            for (int d = 0; d < totals[c].length; d++) {
                for (int piece : piecesOfDomain.get(d)) {
                    totals[c][d] += pieces[piece];
                }
            }
        }
        return totals;
    }
}
