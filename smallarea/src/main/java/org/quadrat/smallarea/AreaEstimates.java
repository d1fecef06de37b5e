package org.quadrat.smallarea;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/** Every area's estimate, and the model behind them. */
public record AreaEstimates(List<AreaEstimate> areas, ModelFit fit) implements Tabular {
    public AreaEstimates {
        areas = List.copyOf(areas);
    }

    /**
     * Multiplies all estimates by one factor, so that Σ size·estimate equals a published total. Each MSE grows by the
     * square of its estimate's change.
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
        List<AreaEstimate> scaled =
                areas.stream().map(area -> scaled(area, factor)).toList();
        return new AreaEstimates(
                scaled,
                fit.withNotices(List.of(Notice.approximation(
                        "Benchmarking multiplied every estimate by " + Text.fixed(factor, 4) + "."))));
    }

    /** The interval moves with the estimate, and widens as the root of the MSE does. */
    private static AreaEstimate scaled(AreaEstimate area, double factor) {
        double before = area.mse().orElse(Double.NaN);
        double mse = before + Vectors.square((factor - 1) * area.estimate());
        double widening = before > 0 ? Math.sqrt(mse / before) : 1;
        Function<OptionalDouble, Double> moved =
                end -> factor * area.estimate() + widening * (end.orElse(Double.NaN) - area.estimate());
        return AreaEstimate.of(
                area.area(),
                area.direct().orElse(Double.NaN),
                area.directVariance().orElse(Double.NaN),
                factor * area.estimate(),
                mse,
                moved.apply(area.lower()),
                moved.apply(area.upper()),
                area.sampled());
    }

    /**
     * Returns the columns {@code area, direct, estimate, mse, cv, lower, upper, basis, publishable, direct_cv}. Nothing
     * from a fit that did not converge is publishable, whatever its CV.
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
                        each(area -> !fit.converged() || area.isImprecise()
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

    private <T> List<T> each(Function<AreaEstimate, T> field) {
        return areas.stream().map(field).toList();
    }

    @Override
    public List<Notice> notices() {
        return fit.notices();
    }
}
