package org.quadrat.smallarea;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/** Every area's estimate, and the model behind them. */
public record AreaEstimates(List<AreaEstimate> areas, ModelFit fit) implements Tabular {
    public AreaEstimates {
        areas = List.copyOf(areas);
    }

    /**
     * Multiplies all estimates by one factor, so that Σ size·estimate equals a published total. Each MSE grows by the
     * square of its estimate's change. If the figures all lie between 0 and 1 they are taken for shares, and stay in that range:
     * where the factor would take one above 1, their odds are multiplied instead.
     *
     * @param sizes each area's number of units, in the order of the areas
     * @param total the benchmark, which is a total over all areas and not a mean
     * @throws InputException unless the factor lies between 0.5 and 2, since any other suggests a mistake in the units
     */
    public AreaEstimates benchmarked(double[] sizes, double total) {
        Require.sameSize(areas.size(), sizes.length, "area sizes");
        double factor =
                total / Vectors.sum(sizes.length, d -> sizes[d] * areas.get(d).estimate());
        if (!(factor > 0.5 && factor < 2)) {
            throw new InputException(
                    "The estimates add up to " + Text.rounded(total / factor) + ", too far from the benchmark of "
                            + Text.rounded(total) + ". It must be a total, in the same units.",
                    "benchmark");
        }
        boolean areShares = areas.stream()
                        .allMatch(area -> area.estimate() >= 0
                                && area.estimate() <= 1
                                && area.direct().orElse(0) >= 0
                                && area.direct().orElse(0) <= 1)
                && total < Vectors.sum(sizes);
        boolean overflows = areShares && areas.stream().anyMatch(area -> factor * area.estimate() > 1);
        double odds = overflows ? oddsFactor(sizes, total) : Double.NaN;
        List<AreaEstimate> scaled = areas.stream()
                .map(area -> {
                    double value = overflows ? byOdds(area.estimate(), odds) : factor * area.estimate();
                    AreaEstimate moved =
                            area.moved(value, area.mse().orElse(Double.NaN) + Vectors.square(value - area.estimate()));
                    return areShares ? moved.asShare() : moved;
                })
                .toList();
        return new AreaEstimates(
                scaled,
                fit.withNotices(List.of(Notice.approximation(
                        overflows
                                ? "To keep the shares below 1, benchmarking multiplied their odds by "
                                        + Text.fixed(odds, 4) + "."
                                : "Benchmarking multiplied every estimate by " + Text.fixed(factor, 4) + "."))));
    }

    private static double byOdds(double share, double factor) {
        return factor * share / (1 - share + factor * share);
    }

    /** Finds by bisection the factor above 1 on the odds of all shares that makes them add up to the total. */
    private double oddsFactor(double[] sizes, double total) {
        double low = 0;
        double high = 30;
        while (high - low > 1e-13) {
            double middle = (low + high) / 2;
            if (Vectors.sum(sizes.length, d -> sizes[d] * byOdds(areas.get(d).estimate(), Math.exp(middle))) < total) {
                low = middle;
            } else {
                high = middle;
            }
        }
        if (high == 30) {
            throw new InputException(
                    "Shares between 0 and 1 cannot reach the benchmark of " + Text.rounded(total)
                            + ", because too many are estimated as 0. Check the total, and model them on the arcsine scale"
                            + Settings.see("arcsine") + ".",
                    "benchmark");
        }
        return Math.exp(high);
    }

    /** Withholds the areas whose size is 0, since a mean over nobody describes nothing. */
    @Internal
    public AreaEstimates withEmptyAreas(double[] sizes) {
        List<String> empty = IntStream.range(0, sizes.length)
                .filter(d -> sizes[d] == 0)
                .mapToObj(d -> areas.get(d).area())
                .toList();
        return empty.isEmpty()
                ? this
                : new AreaEstimates(
                        IntStream.range(0, sizes.length)
                                .mapToObj(d -> sizes[d] == 0 ? areas.get(d).withheldFromPublication() : areas.get(d))
                                .toList(),
                        fit.withNotices(List.of(Notice.warning("Nobody lives in " + Text.list(empty)
                                + ", so the total there is 0, and the estimate is not marked publishable."))));
    }

    /**
     * Returns the columns {@code area, direct, estimate, mse, cv, lower, upper, basis, publishable, direct_cv}. Nothing
     * from a fit that did not converge is publishable, whatever its CV, and nor is an estimate that a check withheld.
     */
    @Override
    public Table toTable() {
        return Table.ofRows("estimates", areas.size())
                .with("area", each(AreaEstimate::area))
                .withGaps("direct", each(AreaEstimate::direct))
                .with("estimate", Vectors.of(each(AreaEstimate::estimate)))
                .withGaps("mse", each(AreaEstimate::mse))
                .withGaps("cv", each(AreaEstimate::cv))
                .withGaps("lower", each(AreaEstimate::lower))
                .withGaps("upper", each(AreaEstimate::upper))
                .with("basis", each(area -> area.sampled() ? "sample" : "synthetic"))
                .with(
                        "publishable",
                        each(area -> !fit.converged() || area.withheld() || area.isImprecise()
                                ? "no"
                                : area.cv().isEmpty() ? "" : "yes"))
                .withGaps("direct_cv", each(AreaEstimate::directCv));
    }

    /**
     * Returns the table with two more columns: {@code total}, which is the estimate times the area's size, and {@code
     * total_mse}, which is the MSE times the size squared.
     *
     * @param sizes each area's number of units, in the order of the areas
     */
    public Table toTableWithTotals(double[] sizes) {
        Require.sameSize(areas.size(), sizes.length, "area sizes");
        return toTable()
                .with(
                        "total",
                        Vectors.of(sizes.length, d -> sizes[d] * areas.get(d).estimate()))
                .withGaps(
                        "total_mse",
                        Vectors.of(
                                sizes.length,
                                d -> sizes[d] * sizes[d] * areas.get(d).mse().orElse(Double.NaN)));
    }

    /**
     * Returns the tables of several responses one below the other, with a column "response" after "area".
     *
     * @param responses the estimates of the same areas from one fit, under each response's name
     * @param sizes each area's number of units, which adds totals
     */
    public static Table toTable(Map<String, AreaEstimates> responses, Optional<double[]> sizes) {
        AreaEstimates first = responses.values().iterator().next();
        int count = first.areas.size();
        AreaEstimates all = new AreaEstimates(
                responses.values().stream().flatMap(each -> each.areas.stream()).toList(), first.fit);
        Table table = sizes.map(own -> all.toTableWithTotals(Vectors.of(all.areas.size(), row -> own[row % count])))
                .orElseGet(all::toTable);
        return table.only("area")
                .with(
                        "response",
                        responses.keySet().stream()
                                .flatMap(name -> Collections.nCopies(count, name).stream())
                                .toList())
                .withColumnsOf(table.without(column -> column.name().equals("area")));
    }

    private <T> List<T> each(Function<AreaEstimate, T> field) {
        return areas.stream().map(field).toList();
    }

    @Override
    public List<Notice> notices() {
        return fit.notices();
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
