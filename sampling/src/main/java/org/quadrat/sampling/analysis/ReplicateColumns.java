package org.quadrat.sampling.analysis;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.ReplicateCentre;
import org.quadrat.sampling.estimation.ReplicateType;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.fieldwork.DesignColumns;

/** The replicate weights that come with a public file: which columns hold them, and how they were made. */
public final class ReplicateColumns extends CopyOnChange<ReplicateColumns> {
    /** Outside these limits, the variance that the replicates give a single row is too far from the 1 that it should be. */
    private static final double LEAST_SPREAD = 0.6;

    private static final double MOST_SPREAD = 1.7;

    private final String pattern;
    private final ReplicateType type;
    private double[] scales = new double[0];
    private ReplicateCentre centre;
    private OptionalDouble rho = OptionalDouble.empty();

    private ReplicateColumns(String pattern, ReplicateType type) {
        this.pattern = pattern;
        this.type = type;
        centre = type == ReplicateType.JK2 ? ReplicateCentre.FULL : ReplicateCentre.MEAN;
    }

    /**
     * Names columns that hold full weights, not factors. Unless it is given, Fay's coefficient is read from the weights; to the nearest 0.05 if they were calibrated.
     *
     * @param pattern a name in which {@code *} stands for any text, such as {@code rw*}; or several, with commas. The main
     *     weight is never one of them
     */
    public static ReplicateColumns matching(String pattern, ReplicateType type) {
        return new ReplicateColumns(pattern, type);
    }

    /** Replaces the type's scale in Σ scale·(θ_r − θ̄)², by one number for all replicates or one for each in the file's order. */
    public ReplicateColumns withScales(double... given) {
        double[] own = Require.all(given, scale -> scale >= 0, "The replicates' scale", "0 or more");
        return changed(copy -> copy.scales = own);
    }

    /** By default, the paired jackknife is centred on the full sample and every other type on the replicates' mean. */
    public ReplicateColumns with(ReplicateCentre from) {
        return changed(copy -> copy.centre = from);
    }

    /** Gives Fay's coefficient ρ: the replicates multiply a weight by ρ or 2 − ρ. */
    public ReplicateColumns withFayRho(double coefficient) {
        if (type != ReplicateType.FAY) {
            throw new InputException("Only Fay's replicates have a coefficient.", "replicate-type");
        }
        Require.that(coefficient >= 0 && coefficient < 1, coefficient, "Fay's coefficient", "at least 0 and below 1");
        return changed(copy -> copy.rho = OptionalDouble.of(coefficient));
    }

    ReplicateType type() {
        return type;
    }

    Replicates in(Table returns, DesignColumns columns, SurveyDesign design) {
        if (columns.weight().isEmpty()) {
            throw new InputException("Replicate weights go with a column of full weights.", "weight");
        }
        Column main = returns.column(columns.weight());
        List<Column> found = Columns.matching(returns, pattern).stream()
                .filter(column -> !column.equals(main))
                .toList();
        if (found.size() < 2) {
            throw new InputException(
                    Text.quote(pattern) + " matches " + Text.count(found.size(), "column") + " of " + returns.source()
                            + ", but replicates need at least two. Its columns are " + Text.list(returns.columnNames())
                            + ".",
                    "replicate-weights");
        }
        double[] full = main.numbers();
        double sum = Vectors.sum(full);
        // A census sample's replicates would not fit in memory as numbers, so each is made when it is used.
        List<double[]> weights = new AbstractList<>() {
            @Override
            public double[] get(int replicate) {
                return found.get(replicate).numbers();
            }

            @Override
            public int size() {
                return found.size();
            }
        };
        int[] typical = typicalRows(full);
        List<double[]> factors = new ArrayList<>();
        for (int r = 0; r < found.size(); r++) {
            double[] replicate = weights.get(r);
            factors.add(Vectors.of(typical.length, k -> replicate[typical[k]] / full[typical[k]]));
            double own = Vectors.sum(replicate);
            if (!(own > sum / 5 && own < sum * 5)) {
                throw new InputException(
                        returns.source() + ", column " + Text.quote(found.get(r).name()) + " adds up to "
                                + Text.rounded(own) + ", and the weights to " + Text.rounded(sum)
                                + ". If the replicates are factors, multiply them by the weight; if this column is no replicate, narrow the pattern.",
                        "replicate-weights");
            }
        }
        if (scales.length > 1 && scales.length != found.size()) {
            throw new InputException(
                    "There are " + scales.length + " scales for " + found.size()
                            + " replicates. Give one for all, or one for each.",
                    "replicate-scale");
        }
        double common = scales.length > 0 ? scales[0] : scale(full, weights, factors);
        List<Notice> notices = new ArrayList<>(List.of(Notice.approximation("Variances come from the " + found.size()
                + " replicate weights " + Text.quote(found.get(0).name()) + " to "
                + Text.quote(found.get(found.size() - 1).name())
                + (scales.length > 1
                        ? ", with the given scales."
                        : ", with the scale " + Text.rounded(common) + ". Check it against the file's documentation.")
                + (centre == ReplicateCentre.MEAN
                        ? " They are centred on their mean; many producers centre on the full sample"
                                + Settings.see("replicate-centre") + "."
                        : ""))));
        double[] each = scales.length > 1 ? scales : Vectors.filled(found.size(), common);
        boolean doubtful = isDoubtful(factors, each, notices);
        if (design.stages().get(0).clusters().isEmpty()) {
            notices.add(
                    Notice.approximation(
                            "No clusters were named, so each row counts as one in a domain's degrees of freedom. A small domain's interval may then be too narrow."));
        }
        return Replicates.supplied(design, weights, each, notices, doubtful).with(centre);
    }

    /**
     * Checks the scale against the weights. Under every method, Σ scale·(f − 1)² is about 1 for a row's factors f, less any
     * finite-population correction. Any other draws a warning, and leaves the figures in doubt unless the user gave it.
     */
    private boolean isDoubtful(List<double[]> factors, double[] each, List<Notice> notices) {
        double spread = Vectors.median(Vectors.of(
                factors.get(0).length,
                k -> Vectors.sum(each.length, r -> each[r] * Vectors.square(factors.get(r)[k] - 1))));
        if (spread >= LEAST_SPREAD && spread <= MOST_SPREAD) {
            return false;
        }
        String fault = "With this scale the replicates vary " + Text.rounded(spread)
                + " times as much as they should, so standard errors would be " + Text.rounded(Math.sqrt(spread))
                + " of the true ones, unless that is a finite-population correction.";
        if (scales.length > 0) {
            notices.add(Notice.warning(fault + " Check the scale against the file's documentation."));
            return false;
        }
        notices.add(Notice.warning(fault
                + " No figure is marked publishable. They may be of another type, such as 'fay', or averages of several bootstrap samples. "
                + "Give the type or the scale from the file's documentation"
                + (spread > 0 ? "; the weights suggest a scale near " + Text.rounded(each[0] / spread) : "")
                + Settings.see("replicate-scale") + "."));
        return true;
    }

    /** A few thousand rows with a weight, spread through the file. */
    private static int[] typicalRows(double[] full) {
        int step = 1 + full.length / 5000;
        int[] weighted = Vectors.where(full.length, row -> full[row] > 0);
        return Vectors.select(weighted, Vectors.where(weighted.length, k -> k % step == 0));
    }

    /** The lower and the upper quartile of the shares by which replicates change weights. */
    private static double[] changeQuartiles(List<double[]> factors) {
        double[] changes = factors.stream()
                .flatMapToDouble(Arrays::stream)
                .map(factor -> Math.abs(factor - 1))
                .sorted()
                .toArray();
        return new double[] {changes[changes.length / 4], changes[3 * changes.length / 4]};
    }

    /** @param factors what each replicate multiplies the typical rows' weights by */
    private double scale(double[] full, List<double[]> weights, List<double[]> factors) {
        double count = weights.size();
        return switch (type) {
            case BOOTSTRAP -> 1 / (count - 1);
            case BRR -> 1 / count;
            case SDR -> 4 / count;
            case JK2 -> 1;
            case FAY -> {
                double[] quartiles = changeQuartiles(factors);
                if (rho.isEmpty() && quartiles[0] < 0.4 * quartiles[1]) {
                    throw new InputException(
                            "Many of these weights equal the main weight, as Fay's never do. They look like successive differences: "
                                    + "give the type 'sdr', or Fay's coefficient if the file's documentation states one.",
                            "replicate-type");
                }
                // Replicates that were calibrated again show the coefficient only roughly.
                double steps = quartiles[1] - quartiles[0] < 1e-3 ? 1000 : 20;
                double moved = rho.isPresent()
                        ? 1 - rho.getAsDouble()
                        : Math.rint(steps * typicalChange(full, weights)) / steps;
                if (!(moved > 0 && moved <= 1)) {
                    throw new InputException(
                            "These weights do not look like Fay's, which are the main weight times k or 2 - k. Give their scale, 1/(R(1 - k)^2).",
                            "replicate-scale");
                }
                yield 1 / (count * moved * moved);
            }
            case JACKKNIFE -> {
                if (typicalChange(full, weights) < 0.2 / (count - 1)
                        || concentration(full, weights) > Math.max(0.3, 3 / (count - 1))) {
                    throw new InputException(
                            "Each replicate gives the weight that it drops to a few rows, so this jackknife has strata, and the scale (R - 1)/R would be wrong."
                                    + " Give the scales from the file's documentation: (n - 1)/n for a stratum of n clusters, or 1 for paired replicates, which is the type 'jk2'.",
                            "replicate-scale");
                }
                yield (count - 1) / count;
            }
        };
    }

    /**
     * Σw·(change)² over the rows that a replicate keeps, over the weight that it drops. That is about 1/(n − 1) where n
     * clusters share the dropped weight, and calibration adds little to it.
     */
    private static double concentration(double[] full, List<double[]> weights) {
        return Vectors.median(weights.stream()
                .mapToDouble(own -> {
                    double dropped = Vectors.sum(full.length, row -> own[row] == 0 ? full[row] : 0);
                    double moved = Vectors.sum(
                            full.length,
                            row -> own[row] > 0 && full[row] > 0
                                    ? Vectors.square(own[row] - full[row]) / full[row]
                                    : 0);
                    return dropped > 0 ? moved / dropped : 0;
                })
                .toArray());
    }

    /** The median share by which a replicate changes a weight. */
    private static double typicalChange(double[] full, List<double[]> weights) {
        return Vectors.median(weights.stream()
                .mapToDouble(own -> Vectors.median(IntStream.range(0, full.length)
                        .filter(row -> full[row] > 0)
                        .mapToDouble(row -> Math.abs(own[row] / full[row] - 1))
                        .toArray()))
                .toArray());
    }
}
