package org.quadrat.results.areas;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Report;
import org.quadrat.smallarea.bayes.Diagnostics;
import org.quadrat.smallarea.bayes.Posterior;

/** The chains of a Bayesian fit, as tables and plots. */
final class BayesReport {
    private static final int MOST_PLOTTED = 5;
    private static final int TRACE_POINTS = 320;
    private static final int BINS = 30;

    private BayesReport() {}

    static Table draws(Posterior posterior) {
        int count = posterior.areas().get(0).values().length;
        Table table = Table.ofRows("draws", count)
                .with(
                        "chain",
                        IntStream.range(0, count)
                                .map(k -> 1 + k / (count / posterior.chains()))
                                .toArray());
        for (Posterior.Draws each : Stream.concat(posterior.parameters().stream(), posterior.areas().stream())
                .toList()) {
            String name = posterior.parameters().contains(each) ? each.name() : "area " + each.name();
            table = table.with(table.has(name) ? name + " (" + table.columns().size() + ")" : name, each.values());
        }
        return table;
    }

    static void chains(Report report, Posterior posterior) {
        Diagnostics worst = posterior.worst();
        report.finding((worst.pass() ? "The chains converged" : "The chains DID NOT converge") + " in "
                        + Text.count(posterior.iterations(), "iteration") + ": R-hat is at most "
                        + Text.fixed(worst.rhat(), 3) + ", with at least " + Text.fixed(worst.effectiveSize(), 0)
                        + " effective draws.")
                .section("The chains")
                .text(
                        "DIC is " + Text.fixed(posterior.dic(), 1) + " and WAIC " + Text.fixed(posterior.waic(), 1)
                                + "; between models of the same data, lower is better. The parameters that mixed worst are plotted, and their chains should overlap. Residuals above are taken after the area effects, so they spread less than the line.")
                .table(posterior.parameterTable());
        posterior.parameters().stream()
                .sorted(Comparator.comparingDouble(each -> each.diagnostics().effectiveSize()))
                .limit(MOST_PLOTTED)
                .forEach(each -> plot(report, each, posterior));
    }

    private static void plot(Report report, Posterior.Draws draws, Posterior posterior) {
        boolean logged = draws.name().endsWith("_variance") && Vectors.min(draws.values()) > 0;
        String name = (logged ? "log " : "") + draws.name();
        double[] values = Arrays.stream(draws.values())
                .map(value -> logged ? Math.log(value) : value)
                .toArray();
        int length = values.length / posterior.chains();
        int points = Math.min(length, TRACE_POINTS);
        double low = Vectors.min(values);
        double width = Math.max((Vectors.max(values) - low) / BINS, 1e-100);
        Chart trace = Chart.of("Trace of " + name, "Iteration", name);
        Chart density = Chart.of("Density of " + name, name, "Density").fromZero();
        for (int c = 0; c < posterior.chains(); c++) {
            double[] own = Arrays.copyOfRange(values, c * length, (c + 1) * length);
            double[] heights = new double[BINS];
            Arrays.stream(own)
                    .forEach(value -> heights[Math.min(BINS - 1, (int) ((value - low) / width))] += 1 / width / length);
            trace = trace.line(
                    "chain " + (c + 1),
                    Vectors.of(points, k -> (double) k * posterior.iterations() / points),
                    Vectors.of(points, k -> own[k * length / points]));
            density = density.line("chain " + (c + 1), Vectors.of(BINS, bin -> low + (bin + 0.5) * width), heights);
        }
        report.row(trace, density);
    }
}
