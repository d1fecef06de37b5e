package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.ObservedSample;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "estimate",
        description = "Estimates from a sample, with the standard error that its design implies.",
        footer = {
            "%nWrites estimates.csv.%n%nExample, after the one in 'quadrat draw --help':",
            "  quadrat estimate results/draw/sample.csv --design results/draw/design.json --y area"
        })
final class EstimateCommand extends Task {
    enum Kind {
        MEAN,
        TOTAL
    }

    @Parameters(paramLabel = "SAMPLE", description = "One row a sampled unit.")
    Path sample;

    @Option(names = "--y", required = true, paramLabel = "COL", description = "The study variable.")
    String y;

    @Option(names = "--statistic", paramLabel = "S", description = "mean (default) or total.")
    Kind statistic = Kind.MEAN;

    @Option(names = "--design", paramLabel = "FILE", description = "The design.json that was written with the sample.")
    @Nullable
    Path design;

    @Option(names = "--weight", paramLabel = "COL", description = "Or describe the design: the column of weights,")
    @Nullable
    String weight;

    @Option(names = "--strata", paramLabel = "COL", description = "the strata,")
    @Nullable
    String strata;

    @Option(
            names = "--population-size",
            paramLabel = "COL",
            description = "and the number of units in each stratum of the population.")
    @Nullable
    String populationSize;

    @Option(
            names = "--lonely",
            paramLabel = "POLICY",
            description = "For a stratum with one unit: refuse (default), certainty, centre or collapse.")
    LonelyPolicy lonely = LonelyPolicy.REFUSE;

    @Override
    void execute(Run run) throws IOException {
        requireExactlyOne("--design", "--weight");
        Table table = run.read(sample).table();
        ObservedSample observed;
        if (design != null) {
            refuseIfGiven("with --design", "--strata", "--population-size");
            DesignFile stored = DesignFile.of(DesignFile.FORMAT.read(run.input(design)));
            observed = stored.design()
                    .with(lonely)
                    .withRespondents(stored.rowsOf(table), stored.design().strata())
                    .observe(table.column(y).numbers());
        } else {
            Stage stage = Stage.ofUnits(table.rowCount());
            stage = strata == null ? stage : stage.within(table.column(strata).groups());
            stage = populationSize == null
                    ? stage
                    : stage.withPopulationSizes(
                            table.column(populationSize).numbers(size -> size >= 1, "a count of 1 or more"));
            double[] weights = table.column(Objects.requireNonNull(weight)).numbers(w -> w > 0, "a weight above 0");
            observed = SurveyDesign.of(weights, List.of(stage))
                    .with(lonely)
                    .observe(table.column(y).numbers());
        }
        Estimate estimate = statistic == Kind.MEAN ? observed.mean() : observed.total();
        run.note(observed.notices());
        Table result = Table.withRows("estimates", 1)
                .with("estimate", new double[] {estimate.value()})
                .with("se", new double[] {estimate.standardError()})
                .withOptional("cv", List.of(estimate.cv()))
                .with("lower", new double[] {estimate.lower()})
                .with("upper", new double[] {estimate.upper()})
                .withOptional("deff", List.of(estimate.designEffect()))
                .with("n", new int[] {estimate.n()});
        run.write("estimates.csv", result);
        run.summarise("estimate", estimate.value(), "se", estimate.standardError(), "n", estimate.n());
        run.report()
                .title("Estimate")
                .finding("The " + Text.label(statistic) + " of " + y + " is " + Text.rounded(estimate.value())
                        + ", with a standard error of " + Text.rounded(estimate.standardError()) + ".")
                .table(result);
    }
}
