package org.quadrat.kriging.variogram;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;

/**
 * The sums of two structures. A point is one of the first structure's space, followed by the log of the second's
 * practical range and by the second's share of the semivariance at the reference distance. The two have any smoothness
 * and anisotropy in common, and either may have the longer range.
 */
record NestedSpace(FamilySpace first, FamilySpace second) implements SearchSpace {
    /**
     * Returns a space for each pair of the given families that is worth a search. The Matérn family is paired only with
     * itself, and like two Gaussian structures only if there is no other choice: two structures already bend as freely
     * as a smoothness does.
     */
    static List<SearchSpace> pairsOf(List<FamilySpace> singles) {
        List<FamilySpace> bounded =
                singles.stream().filter(space -> space.family().hasSill()).toList();
        if (bounded.isEmpty()) {
            throw new InputException(
                    "A power variogram cannot be nested. Use a family with a sill, or fit one structure.", "family");
        }
        List<FamilySpace> usable = bounded.stream()
                .filter(space -> bounded.size() == 1 || space.family() != Family.MATERN)
                .toList();
        List<SearchSpace> pairs = new ArrayList<>();
        for (int a = 0; a < usable.size(); a++) {
            for (int b = a; b < usable.size(); b++) {
                if (a != b || usable.size() == 1 || usable.get(a).family() != Family.GAUSSIAN) {
                    pairs.add(new NestedSpace(usable.get(a), usable.get(b)));
                }
            }
        }
        return pairs;
    }

    @Override
    public List<Family> families() {
        return List.of(first.family(), second.family());
    }

    @Override
    public double[] lower() {
        return point(first.lower(), second.lower()[0], 0);
    }

    @Override
    public double[] upper() {
        return point(first.upper(), second.upper()[0], 1);
    }

    @Override
    public List<double[]> starts(int count) {
        List<double[]> ranges = first.starts(count / 2);
        List<double[]> starts = new ArrayList<>();
        for (int a = 0; a < ranges.size(); a++) {
            // Two structures of one family are the same model in either order.
            for (int b = first.family() == second.family() ? a : 0; b < ranges.size(); b++) {
                if (a != b) {
                    starts.add(point(ranges.get(a), ranges.get(b)[0], 0.5));
                }
            }
        }
        return starts;
    }

    /**
     * Returns starts that add a small structure, of a shorter or a longer range, to a point of a single family's space.
     * There are none unless that family is one of these two.
     */
    List<double[]> startsBeside(SearchSpace single, double[] fitted) {
        if (!single.equals(first) && !single.equals(second)) {
            return List.of();
        }
        List<double[]> starts = new ArrayList<>();
        for (double step : new double[] {-3, -2, -1, 1.5}) {
            double logRange = Math.max(first.lower()[0], Math.min(first.upper()[0], fitted[0] + step));
            for (double share : new double[] {0.1, 0.3}) {
                double[] own = Arrays.copyOf(fitted, first.lower().length);
                if (single.equals(first)) {
                    starts.add(point(own, logRange, share));
                } else {
                    own[0] = logRange;
                    starts.add(point(own, fitted[0], 1 - share));
                }
            }
        }
        return starts;
    }

    private static double[] point(double[] ofFirst, double logRange, double share) {
        return DoubleStream.concat(Arrays.stream(ofFirst), DoubleStream.of(logRange, share))
                .toArray();
    }

    private double[] ofSecond(double[] point) {
        double[] own = point.clone();
        own[0] = point[first.lower().length];
        return own;
    }

    @Override
    public VariogramModel model(double[] point) {
        double share = point[first.lower().length + 1];
        VariogramModel one = first.model(point);
        VariogramModel other = second.model(ofSecond(point));
        if (share <= 0 || share >= 1) {
            return share <= 0 ? one : other;
        }
        return one.rescaled(0, 1 - share).plus(other.rescaled(0, share));
    }

    @Override
    public List<String> edges(double[] point) {
        return Stream.concat(first.edges(point).stream(), second.edges(ofSecond(point)).stream())
                .map(edge -> edge.replace("The range", "The range of one structure"))
                .distinct()
                .toList();
    }
}
