package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.ObservedSample;
import org.quadrat.sampling.estimation.Replicates;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.VarianceForm;
import picocli.CommandLine.Option;

/** How {@code estimate} finds variances. */
final class VarianceOptions {
    enum Method {
        LINEARISATION,
        JACKKNIFE,
        BOOTSTRAP,
        LOCAL,
        POISSON
    }

    @Option(
            names = "--variance",
            paramLabel = "M",
            description =
                    "linearisation (default), jackknife, bootstrap (Rao-Wu), local (for a well-spread sample) or poisson.")
    Method method = Method.LINEARISATION;

    @Option(names = "--replicates", paramLabel = "R", description = "Bootstrap replicates (default: ${DEFAULT-VALUE}).")
    int count = 500;

    @Option(names = "--export-replicates", description = "Write replicate_weights.csv and replicate_scales.csv.")
    boolean export;

    @Option(
            names = "--joint-probabilities",
            paramLabel = "FILE",
            description =
                    "For the Sen-Yates-Grundy variance: columns from, to, probability, by the sample's id or row number.")
    @Nullable
    Path joint;

    /** Joins a survey to its values, under the chosen variance. */
    ObservedSample observe(
            Task task, SurveyOptions.Survey survey, double[] values, Supplier<Locations> locations, Run run)
            throws IOException {
        if (method != Method.BOOTSTRAP) {
            task.refuseIfGiven("unless --variance is bootstrap", "--replicates");
        }
        if (joint != null) {
            task.refuseIfGiven("with --joint-probabilities", "--variance");
        }
        SurveyDesign design = survey.design();
        if (method == Method.JACKKNIFE || method == Method.BOOTSTRAP) {
            Replicates replicates = (method == Method.JACKKNIFE
                            ? Replicates.jackknife(design)
                            : Replicates.raoWu(design, count, run.random()))
                    .with(run.execution());
            run.summarise("replicates", replicates.count());
            if (export) {
                export(survey, replicates, run);
            }
            return replicates.observe(values);
        }
        task.refuseIfGiven("unless --variance is jackknife or bootstrap", "--export-replicates");
        if (joint != null
                || (method == Method.LOCAL && design.varianceForm().spread().isEmpty())) {
            if (survey.rows().rowCount() < survey.sampled()) {
                throw new InputException(
                        "This variance form needs every sampled unit to have responded. Use linearisation, or replicates.",
                        "variance");
            }
            int[] rowOfUnit = design.rowOfEachSampledUnit();
            design = design.with(
                    joint != null
                            ? jointForm(run.read(joint).table(), survey, rowOfUnit)
                            : VarianceForm.local(Spread.over(locations.get().select(rowOfUnit))));
        }
        return (method == Method.POISSON ? design.with(VarianceForm.poisson()) : design).observe(values);
    }

    String describe(SurveyDesign design) {
        return joint != null
                ? "sen-yates-grundy"
                : method == Method.LINEARISATION
                                && design.varianceForm().spread().isPresent()
                        ? "local"
                        : Text.label(method);
    }

    private static VarianceForm jointForm(Table pairs, SurveyOptions.Survey survey, int[] rowOfUnit) {
        int n = rowOfUnit.length;
        Require.memory(
                24.0 * n * n,
                "A matrix of joint probabilities for " + Text.count(n, "unit"),
                "use another variance form",
                "variance");
        Table rows = survey.rows();
        List<String> ids = rows.has("id")
                ? rows.column("id").identifiers()
                : IntStream.rangeClosed(1, n).mapToObj(Integer::toString).toList();
        Map<String, Integer> unitOfId =
                IntStream.range(0, n).boxed().collect(Collectors.toMap(unit -> ids.get(rowOfUnit[unit]), unit -> unit));
        double[] probabilities = pairs.column("probability").numbers(p -> p > 0 && p <= 1, "a probability above 0");
        Column from = pairs.column("from");
        Column to = pairs.column("to");
        double[] weights = survey.design().designWeights();
        double[][] matrix = new double[n][n];
        IntStream.range(0, n).forEach(unit -> matrix[unit][unit] = Math.min(1, 1 / weights[unit]));
        for (Column side : List.of(from, to)) {
            side.refuseAny(
                    row -> !unitOfId.containsKey(side.label(row)),
                    "is no unit of the sample. Correct it, or remove the row");
        }
        for (int row = 0; row < probabilities.length; row++) {
            int i = unitOfId.getOrDefault(from.label(row), 0);
            int j = unitOfId.getOrDefault(to.label(row), 0);
            matrix[i][j] = probabilities[row];
            matrix[j][i] = matrix[j][i] == 0 ? probabilities[row] : matrix[j][i];
        }
        for (int k = 0; k < n * n; k++) {
            if (matrix[k / n][k % n] == 0) {
                throw new InputException(pairs.source() + " has no row for the pair "
                        + Text.list(List.of(ids.get(rowOfUnit[k / n]), ids.get(rowOfUnit[k % n])))
                        + ". Every pair of sampled units needs one.");
            }
        }
        return VarianceForm.senYatesGrundy(matrix);
    }

    private static void export(SurveyOptions.Survey survey, Replicates replicates, Run run) throws IOException {
        Table rows = survey.rows();
        Require.memory(
                17.0 * rows.rowCount() * replicates.count(),
                Text.count(replicates.count(), "replicate") + " of " + Text.count(rows.rowCount(), "weight"),
                "export a few hundred bootstrap replicates",
                "variance");
        List<String> names = IntStream.rangeClosed(1, replicates.count())
                .mapToObj(r -> "replicate_" + r)
                .toList();
        List<double[]> weights =
                run.execution().map("Making replicate weights", replicates.count(), replicates::weights);
        Table columns =
                Run.columnsFor(rows).with("final_weight", survey.design().weights());
        for (int r = 0; r < names.size(); r++) {
            columns = columns.with(names.get(r), weights.get(r));
        }
        run.write("replicate_weights.csv", run.extend(rows, columns));
        run.write(
                "replicate_scales.csv",
                Table.ofRows("scales", names.size()).with("replicate", names).with("scale", replicates.scales()));
    }
}
