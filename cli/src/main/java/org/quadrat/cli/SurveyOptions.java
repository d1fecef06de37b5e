package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Benchmarks;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import picocli.CommandLine.Option;

/** A sample's design, from {@code design.json} or from its own columns, and the adjustments to its weights. */
final class SurveyOptions {
    enum Calibrating {
        LINEAR,
        RAKING
    }

    @Option(names = "--design", paramLabel = "FILE", description = "The design.json that was written with the sample.")
    @Nullable
    Path design;

    @Option(
            names = "--weight",
            paramLabel = "COL",
            description = "Or describe the design by columns. This one holds the weights.")
    @Nullable
    String weight;

    @Option(names = "--strata", paramLabel = "COL", description = "The strata of the first stage.")
    @Nullable
    String strata;

    @Option(
            names = "--cluster",
            paramLabel = "COL",
            split = ",",
            description = "The unit of each stage, from the first.")
    List<String> clusters = new ArrayList<>();

    @Option(
            names = "--population-size",
            paramLabel = "COL",
            split = ",",
            description = "For each stage, the count of units drawn from (default: drawn with replacement).")
    List<String> populationSizes = new ArrayList<>();

    @Option(
            names = "--lonely",
            paramLabel = "POLICY",
            description = "For a stratum with one cluster: refuse (default), certainty, centre or collapse.")
    LonelyPolicy lonely = LonelyPolicy.REFUSE;

    @Option(
            names = "--nonresponse",
            paramLabel = "CLASSES",
            description =
                    "Raise respondents' weights within 'strata' (the default with --design), 'all', or a column's classes.")
    @Nullable
    String nonresponse;

    @Option(
            names = "--calibrate",
            paramLabel = "FILE",
            description = "Make the weights reproduce totals: columns variable, level, total.")
    @Nullable
    Path calibrate;

    @Option(names = "--calibration", paramLabel = "M", description = "linear (default) or raking.")
    Calibrating calibration = Calibrating.LINEAR;

    @Option(
            names = "--bounds",
            paramLabel = "LOW,HIGH",
            split = ",",
            hideParamSyntax = true,
            description = "Limits on the calibration's factors, such as 0.5,2.")
    List<Double> bounds = new ArrayList<>();

    /** The rows that estimates use, and their design. */
    record Survey(Table rows, SurveyDesign design, int sampled) {}

    /** The predicate says which rows of the table have a response. */
    Survey read(Task task, Table table, IntPredicate responded, Run run) throws IOException {
        task.requireExactlyOne("--design", "--weight");
        int[] respondents =
                IntStream.range(0, table.rowCount()).filter(responded).toArray();
        Survey survey;
        if (design != null) {
            task.refuseIfGiven("with --design", "--strata", "--cluster", "--population-size");
            survey = fromFile(DesignFile.of(DesignFile.FORMAT.read(run.input(design))), table, respondents, run);
        } else {
            SurveyDesign described =
                    fromColumns(table, Objects.requireNonNull(weight), run).with(lonely);
            survey = nonresponse == null
                    ? new Survey(table, described, table.rowCount())
                    : new Survey(
                            table.select(respondents),
                            described.withRespondents(respondents, classes(described, () -> table)),
                            table.rowCount());
        }
        if (calibrate == null) {
            task.refuseIfGiven("without --calibrate", "--calibration", "--bounds");
            return survey;
        }
        Benchmarks benchmarks = Benchmarks.of(run.read(calibrate).table(), survey.rows);
        return new Survey(survey.rows, survey.design.calibrated(benchmarks, method()), survey.sampled);
    }

    private Survey fromFile(DesignFile stored, Table table, int[] respondents, Run run) {
        int[] designRows = stored.rowsOf(table, respondents, run);
        Groups classes = classes(stored.design(), () -> stored.inDesignOrder(table));
        Table rows = table.select(respondents);
        if (rows.has("weight") && !rows.column("weight").isMissing(0)) {
            double[] drawn = Vectors.select(stored.design().weights(), designRows);
            double[] typed = rows.column("weight").numbersOrNaN();
            if (IntStream.range(0, typed.length).anyMatch(row -> Math.abs(typed[row] / drawn[row] - 1) > 0.01)) {
                run.warn("The sample's column 'weight' differs from the design's weights, which were used.");
            }
        }
        return new Survey(
                rows,
                stored.design().with(lonely).withRespondents(designRows, classes),
                stored.ids().size());
    }

    /** The table must have a row for every sampled unit, in the design's order. */
    private Groups classes(SurveyDesign sampled, Supplier<Table> table) {
        if (nonresponse == null || nonresponse.equals("strata")) {
            return sampled.strata();
        }
        return nonresponse.equals("all")
                ? Groups.single(sampled.size())
                : table.get().column(nonresponse).groups();
    }

    private SurveyDesign fromColumns(Table table, String weightColumn, Run run) {
        int stageCount = Math.max(1, clusters.size());
        if (populationSizes.size() > stageCount + (clusters.isEmpty() ? 0 : 1)) {
            throw new InputException("--population-size names " + populationSizes.size()
                    + " columns, but there are not so many stages. Name each stage's unit with --cluster.");
        }
        List<Stage> stages = new ArrayList<>();
        for (int s = 0; s < Math.max(stageCount, populationSizes.size()); s++) {
            Stage stage = s < clusters.size()
                    ? Stage.ofClusters(labels(table, clusters.get(s)))
                    : Stage.ofUnits(table.rowCount());
            stage = s == 0 && strata != null ? stage.within(labels(table, strata)) : stage;
            stages.add(
                    s < populationSizes.size()
                            ? stage.withPopulationSizes(table.column(populationSizes.get(s))
                                    .numbers(
                                            size -> size >= 1,
                                            "a count of 1 or more (a sampling fraction will not do)"))
                            : stage);
        }
        if (!populationSizes.isEmpty() && populationSizes.size() < stageCount) {
            run.note(List.of(
                    Notice.approximation("Stages without a population size are taken as drawn with replacement.")));
        }
        return SurveyDesign.of(table.column(weightColumn).numbers(w -> w > 0, "a weight above 0"), stages);
    }

    /** In a column that places units in the design, NA can only mean that the place is unknown. */
    static Groups labels(Table table, String name) {
        Column column = table.column(name);
        if (column.isMostlyNumeric()) {
            column.refuseAny(column::isMissing, "is missing. Give the row a label, or remove it");
        }
        return column.groups();
    }

    private Calibration method() {
        Calibration method = calibration == Calibrating.LINEAR ? Calibration.linear() : Calibration.raking();
        if (bounds.isEmpty()) {
            return method;
        }
        if (bounds.size() != 2) {
            throw new InputException("--bounds needs two numbers, as in --bounds 0.5,2.");
        }
        return method.withBounds(bounds.get(0), bounds.get(1));
    }

    boolean adjustsWeights(Survey survey) {
        return calibrate != null || survey.rows.rowCount() < survey.sampled;
    }
}
