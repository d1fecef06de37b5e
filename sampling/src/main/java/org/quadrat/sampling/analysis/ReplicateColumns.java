package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.ReplicateType;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.fieldwork.DesignColumns;

/** The replicate weights that come with a public file: which columns hold them, and how they were made. */
public final class ReplicateColumns {
    private final String pattern;
    private final ReplicateType type;
    private final double[] scales;

    private ReplicateColumns(String pattern, ReplicateType type, double[] scales) {
        this.pattern = pattern;
        this.type = type;
        this.scales = scales;
    }

    /**
     * Names columns that hold full weights, not factors. Fay's coefficient is read from the weights, to the nearest 0.05.
     *
     * @param pattern a name in which {@code *} stands for any text, such as {@code rw*}; or several, with commas. The main
     *     weight is never one of them
     */
    public static ReplicateColumns matching(String pattern, ReplicateType type) {
        return new ReplicateColumns(pattern, type, new double[0]);
    }

    /** Replaces the type's scale in Σ scale·(θ_r − θ̄)², by one number for all replicates or one for each in the file's order. */
    public ReplicateColumns withScales(double... given) {
        return new ReplicateColumns(
                pattern, type, Require.all(given, scale -> scale >= 0, "The replicates' scale", "0 or more"));
    }

    ReplicateType type() {
        return type;
    }

    Replicates in(Table returns, DesignColumns columns, SurveyDesign design) {
        Column main = returns.column(columns.weight());
        Pattern wanted = Pattern.compile(
                Columns.named(returns, List.of(pattern)).stream()
                        .map(each -> Arrays.stream(each.strip().split("\\*", -1))
                                .map(Pattern::quote)
                                .collect(Collectors.joining(".*")))
                        .collect(Collectors.joining("|")),
                Pattern.CASE_INSENSITIVE);
        List<Column> found = returns.columns().stream()
                .filter(column -> !column.equals(main)
                        && wanted.matcher(column.name().strip()).matches())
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
        List<double[]> weights = found.stream().map(Column::numbers).toList();
        for (int r = 0; r < found.size(); r++) {
            double own = Vectors.sum(weights.get(r));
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
        double common = scales.length > 0 ? scales[0] : scale(full, weights);
        List<Notice> notices = new ArrayList<>(List.of(Notice.approximation("Variances come from the " + found.size()
                + " replicate weights " + Text.quote(found.get(0).name()) + " to "
                + Text.quote(found.get(found.size() - 1).name())
                + (scales.length > 1
                        ? ", with the given scales."
                        : ", with the scale " + Text.rounded(common)
                                + ". Check it against the file's documentation."))));
        if (type == ReplicateType.BRR
                && scales.length == 0
                && weights.stream()
                        .allMatch(own ->
                                IntStream.range(0, full.length).noneMatch(row -> full[row] > 0 && own[row] == 0))) {
            notices.add(
                    Notice.warning(
                            "No replicate has a weight of 0, as a half-sample would. If they are Fay's, give the type 'fay': these standard errors are then too small."));
        }
        if (design.stages().get(0).clusters().isEmpty()) {
            notices.add(
                    Notice.approximation(
                            "No clusters were named, so each row counts as one in a domain's degrees of freedom. A small domain's interval may then be too narrow."));
        }
        return Replicates.supplied(
                design, weights, scales.length > 1 ? scales : Vectors.of(found.size(), r -> common), notices);
    }

    private double scale(double[] full, List<double[]> weights) {
        double count = weights.size();
        return switch (type) {
            case BOOTSTRAP -> 1 / (count - 1);
            case BRR -> 1 / count;
            case SDR -> 4 / count;
            case FAY -> {
                double moved = Math.rint(20 * typicalChange(full, weights)) / 20;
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
                                    + " Give the scales from the file's documentation: (n - 1)/n for a stratum of n clusters, or 1 for paired replicates (JK2).",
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
